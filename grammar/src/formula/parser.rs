//! Runs the grammar on one formula, and builds its tree.

use lalrpop_util::{ParseError, lalrpop_mod};

use super::explain::{chained, explain};
use super::foreign;
use super::items::{Item, Meaning, Part, Scope, items};
use super::lexer::tokens;
use super::primitives::Primitive;
use super::tree::{Form, Node, NodeId, Tree};
use crate::{Problem, ProblemKind, Span, Token, TokenKind, in_backticks};

lalrpop_mod!(
    #[allow(clippy::all, unused_imports, reason = "generated")]
    grammar,
    "/formula/formula.rs"
);

// A pattern of the grammar cannot hold a number.
pub(super) const LEVEL_0: u8 = 0;
pub(super) const LEVEL_1: u8 = 1;
pub(super) const LEVEL_2: u8 = 2;
pub(super) const LEVEL_3: u8 = 3;
pub(super) const LEVEL_4: u8 = 4;
pub(super) const LEVEL_5: u8 = 5;

/// How many parentheses and prefixes may be open at once.
pub const MAX_NESTING: usize = 2_000;
/// The names and signs of one formula.
pub const MAX_TOKENS: usize = 1_000_000;

/// Parses the one formula at `span` of `text`, which may end with `;`. Spans index `text`.
pub fn parse(text: &str, span: Span, scope: &dyn Scope) -> Result<Tree, Problem> {
    let tokens = tokens(text, span).filter(|token| token.kind != TokenKind::Comment);
    let mut tokens: Vec<Token> = tokens.take(MAX_TOKENS + 2).collect();
    tokens.pop_if(|last| last.kind == TokenKind::Semicolon);
    parse_tokens(text, &tokens, span, scope)
}

/// If there is no token, the problem points at `place`.
pub(super) fn parse_tokens(
    text: &str,
    tokens: &[Token],
    place: Span,
    scope: &dyn Scope,
) -> Result<Tree, Problem> {
    let Some(first) = tokens.first() else {
        return Err(Problem::syntax(place, "a formula is missing here"));
    };
    if tokens.len() > MAX_TOKENS {
        let message =
            format!("this formula has more than the limit of {MAX_TOKENS} names and signs");
        return Err(Problem::new(ProblemKind::TooLong, first.span, message));
    }
    build(text, tokens, scope).map_err(|problem| match problem.kind {
        ProblemKind::Syntax => foreign::notation(text, tokens, scope).unwrap_or(problem),
        _ => problem,
    })
}

fn build(text: &str, tokens: &[Token], scope: &dyn Scope) -> Result<Tree, Problem> {
    let items = items(text, tokens, scope)?;
    check_nesting(&items)?;
    let mut builder = Builder { text, tree: Tree { nodes: Vec::new() }, error: None, chain: None };
    let input = items.iter().enumerate().map(|(index, &item)| Ok((index, item, index + 1)));
    match grammar::FormulaParser::new().parse(&mut builder, input) {
        Ok(_) => match builder.error.or_else(|| Some(chained(text, &builder.tree, builder.chain?)))
        {
            Some(problem) => Err(problem),
            None => Ok(builder.tree),
        },
        Err(
            ParseError::UnrecognizedToken { token: (stop, ..), .. }
            | ParseError::ExtraToken { token: (stop, ..) },
        ) => Err(explain(text, &items, stop, scope)),
        Err(_) => Err(explain(text, &items, items.len(), scope)),
    }
}

fn check_nesting(items: &[Item]) -> Result<(), Problem> {
    // The depth at which the innermost parentheses stand, and the depth inside those around them.
    let (mut depth, mut floor, mut outer) = (0, 0, Vec::new());
    for item in items {
        depth = match item.part {
            Part::Prefix | Part::LoosePrefix => depth + 1,
            Part::Open => {
                outer.push(std::mem::replace(&mut floor, depth + 1));
                floor
            }
            Part::Close => {
                floor = outer.pop().unwrap_or(0);
                floor
            }
            _ => floor,
        };
        if depth > MAX_NESTING {
            let message = format!("this formula nests deeper than the limit of {MAX_NESTING}");
            return Err(Problem::new(ProblemKind::TooLong, item.span, message));
        }
    }
    Ok(())
}

pub(super) struct Builder<'a> {
    text: &'a str,
    tree: Tree,
    /// The first.
    error: Option<Problem>,
    /// The first comparison that has another for its right side, from where that chain starts.
    chain: Option<NodeId>,
}

impl Builder<'_> {
    pub fn operand(&mut self, item: Item) -> NodeId {
        self.add(item, Vec::new())
    }

    pub fn prefix(&mut self, item: Item, operand: NodeId) -> NodeId {
        self.add(item, vec![operand])
    }

    pub fn infix(&mut self, left: NodeId, item: Item, right: NodeId) -> NodeId {
        let compares = |tree: &Tree, id: NodeId| matches!(tree[id].form, Form::Binary(binary, ..) if binary.is_comparison());
        let node = self.add(item, vec![left, right]);
        if compares(&self.tree, node)
            && compares(&self.tree, right)
            && self.chain.is_none_or(|chain| chain == right)
        {
            self.chain = Some(node);
        }
        node
    }

    pub fn call(&mut self, item: Item, arguments: Vec<NodeId>) -> NodeId {
        if let Part::Function(wanted) = item.part
            && wanted != arguments.len()
        {
            let (name, given) = (in_backticks(&self.text[item.span]), arguments.len());
            let noun = if wanted == 1 { "argument" } else { "arguments" };
            let message = format!("{name} takes {wanted} {noun}, not {given}");
            self.error.get_or_insert(Problem::syntax(item.span, message));
        }
        self.add(item, arguments)
    }

    pub fn parentheses(&mut self, open: Item, inner: NodeId, close: Item) -> NodeId {
        let span = open.span.to(close.span);
        self.push(Node { form: Form::Parentheses(inner), span, word: open.span })
    }

    fn add(&mut self, item: Item, operands: Vec<NodeId>) -> NodeId {
        let span = operands.iter().map(|&id| self.tree[id].span).fold(item.span, |all, span| {
            Span { start: all.start.min(span.start), end: all.end.max(span.end) }
        });
        let form = match (item.meaning, &operands[..]) {
            (Meaning::Integer(value), []) => Form::Integer(value),
            (Meaning::Name(qualifier), []) => Form::Name(qualifier),
            (Meaning::Primitive(Primitive::Constant(constant)), []) => Form::Constant(constant),
            (Meaning::Primitive(Primitive::Unary(unary)), &[only]) => Form::Unary(unary, only),
            (Meaning::Primitive(Primitive::Binary(binary)), &[left, right]) => {
                Form::Binary(binary, left, right)
            }
            _ => Form::Call(operands),
        };
        self.push(Node { form, span, word: item.word })
    }

    fn push(&mut self, node: Node) -> NodeId {
        self.tree.nodes.push(node);
        self.tree.root()
    }
}
