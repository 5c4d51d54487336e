//! Gives each token its part in the grammar: operand, prefix, or infix of some precedence.
//!
//! Whatever `selt` reads gets the parts that it gets there. Other spellings get one only where
//! `selt` would stop, so they never change the meaning of a formula that it accepts.

use super::primitives::{PRIMITIVES, Primitive, is_infix};
use super::tree::{Binary, Constant, Qualifier, Unary};
use crate::number::digits;
use crate::{Problem, Span, Token, TokenKind, in_backticks, unquote};

/// The longest operator that is sought inside a longer run of symbols.
const LONGEST_OPERATOR: usize = 8;

/// The names that a formula may use.
pub trait Scope {
    /// Whether a place, a transition or a label has this name.
    fn is_atom(&self, name: &str) -> bool;

    /// Whether [`Scope::is_atom`] knows all the names, so that any other is a mistake.
    fn is_whole(&self) -> bool {
        true
    }

    /// How the name is used, if a definition or a parameter has it.
    fn fixity(&self, _name: &str) -> Option<Fixity> {
        None
    }
}

/// Where a defined operator stands among its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    /// Before this many arguments, which may be none.
    Function(usize),
    Prefix,
    /// With a precedence from 0 to 5.
    Infix(u8),
}

/// A token as the grammar sees it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    pub part: Part,
    pub meaning: Meaning,
    /// With the qualifier.
    pub span: Span,
    pub word: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part {
    Operand,
    /// It takes this many arguments.
    Function(usize),
    Prefix,
    /// A prefix that takes the whole comparison after it, as in `[] p <= 2`.
    LoosePrefix,
    Infix(u8),
    /// The one infix that groups to the left.
    Subtraction,
    Open,
    Close,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    Integer(i64),
    Primitive(Primitive),
    /// A node, a label, a parameter or a definition.
    Name(Option<Qualifier>),
    Parenthesis,
}

const NOT: Meaning = Meaning::Primitive(Primitive::Unary(Unary::Not));
const MINUS: Meaning = Meaning::Primitive(Primitive::Unary(Unary::Minus));

pub(super) fn items(text: &str, tokens: &[Token], scope: &dyn Scope) -> Result<Vec<Item>, Problem> {
    let mut reader = Reader { text, scope, items: Vec::new(), wanted: 1, outer: Vec::new() };
    let tokens = reader.split(tokens)?;
    let mut rest = &tokens[..];
    while let [token, later @ ..] = rest {
        rest = later;
        if let Some(prefixes) = reader.joined_prefixes(*token, rest.first()) {
            prefixes.into_iter().for_each(|prefix| reader.push(prefix));
            continue;
        }
        let item = match &text[token.span] {
            "S." | "E." | "L." => reader.qualified(token.span, rest.split_off_first())?,
            _ => reader.item(*token, rest.first())?,
        };
        reader.push(item);
    }
    let mut items = reader.items;
    loosen_prefixes(text, &mut items);
    Ok(items)
}

struct Reader<'a> {
    text: &'a str,
    scope: &'a dyn Scope,
    items: Vec<Item>,
    /// The operands that must come before an infix can.
    wanted: usize,
    /// The same, outside each open parenthesis.
    outer: Vec<usize>,
}

impl Reader<'_> {
    /// Splits each run of symbols that is no operator, as in `[]<>`, into the longest that are.
    fn split(&self, tokens: &[Token]) -> Result<Vec<Token>, Problem> {
        let is_known = |name: &str| {
            matches!(name, "S." | "E." | "L.")
                || Primitive::find(name).is_some()
                || self.scope.fixity(name).is_some()
        };
        let mut split = Vec::with_capacity(tokens.len());
        for &token in tokens {
            if token.kind != TokenKind::Operator || is_known(&self.text[token.span]) {
                split.push(token);
                continue;
            }
            let mut rest = token.span;
            while !rest.is_empty() {
                let run = &self.text[rest];
                let length = (1..=run.len().min(LONGEST_OPERATOR)).rfind(|&n| is_known(&run[..n]));
                let length = length.ok_or_else(|| no_operator(self.text, rest))?;
                split.push(Token { span: Span::new(0, length).shifted(rest.start), ..token });
                rest.start += length as u32;
            }
        }
        Ok(split)
    }

    /// `GF` in `GF a` is `G F`, unless something has that name.
    fn joined_prefixes(&self, token: Token, next: Option<&Token>) -> Option<Vec<Item>> {
        let written = &self.text[token.span];
        let prefix = |(at, letter)| {
            let unary = match letter {
                'G' => Unary::Always,
                'F' => Unary::Eventually,
                'X' => Unary::Next,
                _ => return None,
            };
            let span = Span::new(at, at + 1).shifted(token.span.start);
            let meaning = Meaning::Primitive(Primitive::Unary(unary));
            Some(Item { part: Part::Prefix, meaning, span, word: span })
        };
        if written.len() < 2 || self.wanted != 1 {
            return None;
        }
        let prefixes = written.char_indices().map(prefix).collect::<Option<_>>()?;
        let is_name = self.scope.is_atom(written) || self.scope.fixity(written).is_some();
        (!is_name && self.starts_operand(next?)).then_some(prefixes)
    }

    fn item(&self, token: Token, next: Option<&Token>) -> Result<Item, Problem> {
        let written = &self.text[token.span];
        let refuse = |message: String| Err(Problem::syntax(token.span, message));
        let (part, meaning) = match token.kind {
            TokenKind::LeftParenthesis => (Part::Open, Meaning::Parenthesis),
            TokenKind::RightParenthesis => (Part::Close, Meaning::Parenthesis),
            TokenKind::Braced => {
                (part_of(self.scope.fixity(&unquote(written))), Meaning::Name(None))
            }
            TokenKind::Word if digits(written).is_some() => match written.parse() {
                Ok(value) => (Part::Operand, Meaning::Integer(value)),
                Err(_) => return refuse(format!("numbers stop at {}", i64::MAX)),
            },
            TokenKind::Word | TokenKind::Operator => self.spelt(written, next),
            TokenKind::UnclosedBrace => {
                return refuse("a name in braces needs a closing `}`".into());
            }
            TokenKind::Semicolon => return refuse("only one formula can stand here".into()),
            _ => return refuse(format!("{} has no meaning in a formula", in_backticks(written))),
        };
        Ok(Item { part, meaning, span: token.span, word: token.span })
    }

    fn spelt(&self, written: &str, next: Option<&Token>) -> (Part, Meaning) {
        let name = |fixity| (part_of(fixity), Meaning::Name(None));
        if let Some(fixity) = self.scope.fixity(written) {
            return name(Some(fixity));
        }
        let Some(primitive) = Primitive::find(written) else { return name(None) };
        // A word that `selt` does not know may be a name of the net.
        let is_ours = !PRIMITIVES.contains(&written) && written.starts_with(char::is_alphabetic);
        let has_operand = || next.is_some_and(|next| self.starts_operand(next));
        let (part, primitive) = match primitive {
            Primitive::Binary(_) if is_ours && self.wanted > 0 => return name(None),
            Primitive::Binary(binary) => (Part::Infix(binary.level()), primitive),
            _ if is_ours && self.scope.is_atom(written) => return name(None),
            Primitive::Unary(_) if is_ours && !has_operand() => return name(None),
            Primitive::Unary(_) if written == "-" && self.wanted == 0 => {
                (Part::Subtraction, Primitive::Binary(Binary::Subtract))
            }
            Primitive::Unary(_) => (Part::Prefix, primitive),
            Primitive::Constant(Constant::False)
                if written == "F" && self.wanted == 1 && has_operand() =>
            {
                (Part::Prefix, Primitive::Unary(Unary::Eventually))
            }
            Primitive::Constant(_) => (Part::Operand, primitive),
        };
        (part, Meaning::Primitive(primitive))
    }

    fn starts_operand(&self, token: &Token) -> bool {
        let written = &self.text[token.span];
        match (token.kind, self.scope.fixity(&unquote(written))) {
            (_, Some(fixity)) => !matches!(fixity, Fixity::Infix(_)),
            (TokenKind::Word | TokenKind::Operator, None) => !is_infix(written),
            (kind, None) => matches!(kind, TokenKind::LeftParenthesis | TokenKind::Braced),
        }
    }

    /// After `L.`, a primitive stands before all its operands, as in `L./\ a b`.
    fn qualified(&self, qualifier: Span, name: Option<&Token>) -> Result<Item, Problem> {
        use TokenKind::{Braced, Operator, Word};
        let written = &self.text[qualifier];
        let Some(name) = name.filter(|name| matches!(name.kind, Word | Braced | Operator)) else {
            return Err(Problem::syntax(qualifier, format!("`{written}` needs a name after it")));
        };
        let primitive = Some(&self.text[name.span]).filter(|name| PRIMITIVES.contains(name));
        let (part, meaning) = match (written, primitive.and_then(Primitive::find)) {
            ("S.", _) => (Part::Operand, Meaning::Name(Some(Qualifier::State))),
            ("E.", _) => (Part::Operand, Meaning::Name(Some(Qualifier::Event))),
            (_, None) => (Part::Operand, Meaning::Name(Some(Qualifier::Label))),
            (_, Some(it @ Primitive::Constant(_))) => (Part::Operand, Meaning::Primitive(it)),
            (_, Some(it @ Primitive::Unary(_))) => (Part::Function(1), Meaning::Primitive(it)),
            (_, Some(it @ Primitive::Binary(_))) => (Part::Function(2), Meaning::Primitive(it)),
        };
        Ok(Item { part, meaning, span: qualifier.to(name.span), word: name.span })
    }

    fn push(&mut self, item: Item) {
        self.wanted = match item.part {
            Part::Operand => self.wanted.saturating_sub(1),
            Part::Function(arguments) => arguments,
            Part::Prefix | Part::LoosePrefix => self.wanted.max(1),
            Part::Infix(_) | Part::Subtraction => 1,
            Part::Open => {
                self.outer.push(self.wanted);
                1
            }
            Part::Close => self.outer.pop().unwrap_or(0).saturating_sub(1),
        };
        self.items.push(item);
    }
}

fn part_of(fixity: Option<Fixity>) -> Part {
    match fixity {
        None | Some(Fixity::Function(0)) => Part::Operand,
        Some(Fixity::Function(arguments)) => Part::Function(arguments),
        Some(Fixity::Prefix) => Part::Prefix,
        Some(Fixity::Infix(level)) => Part::Infix(level),
    }
}

fn no_operator(text: &str, run: Span) -> Problem {
    let written = &text[run];
    Problem::syntax(
        run,
        match written {
            _ if written.starts_with(['[', ']']) => {
                "always is written `[]`; a formula has no intervals, but `#@ latency` \
                measures time"
                    .into()
            }
            _ => format!("{} is no operator", in_backticks(written)),
        },
    )
}

/// `selt` reads `[] p <= 2` as `([] p) <= 2` and refuses it. Here the prefix takes the whole
/// comparison, and a `-` that can only be a sign is one.
fn loosen_prefixes(text: &str, items: &mut [Item]) {
    let takes_numbers = |item: &Item| {
        matches!(item.part, Part::Infix(_) | Part::Subtraction)
            && matches!(item.meaning, Meaning::Primitive(Primitive::Binary(b)) if b.takes_numbers())
    };
    // For each item, whether the next infix within the same parentheses takes numbers.
    let mut is_before_numbers = vec![false; items.len()];
    let (mut next, mut outer) = (false, Vec::new());
    for (index, item) in items.iter().enumerate().rev() {
        match item.part {
            Part::Close => outer.push(std::mem::take(&mut next)),
            Part::Open => next = outer.pop().unwrap_or(false),
            Part::Infix(_) | Part::Subtraction => next = takes_numbers(item),
            _ => is_before_numbers[index] = next,
        }
    }
    for index in 0..items.len() {
        let item = items[index];
        if item.part != Part::Prefix || !matches!(item.meaning, Meaning::Primitive(_)) {
            continue;
        }
        let before = index.checked_sub(1).map(|before| items[before]);
        let is_before_integer =
            items.get(index + 1).is_some_and(|next| matches!(next.meaning, Meaning::Integer(_)));
        let is_in_number = before.is_some_and(|b| takes_numbers(&b) || b.meaning == MINUS);
        let opens_formula = before
            .is_none_or(|b| matches!(b.part, Part::Open | Part::Infix(..=2) | Part::LoosePrefix));
        if item.meaning == NOT
            && &text[item.word] == "-"
            && (is_in_number || opens_formula && is_before_integer && is_before_numbers[index])
        {
            items[index].meaning = MINUS;
        } else if item.meaning != MINUS && opens_formula && is_before_numbers[index] {
            items[index].part = Part::LoosePrefix;
        }
    }
}
