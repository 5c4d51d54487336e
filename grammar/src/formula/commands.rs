//! The commands of an `.ltl` file, each of which ends with `;`.

use super::items::{Fixity, Scope};
use super::lexer::Lexer;
use super::parser::{MAX_TOKENS, parse_tokens};
use super::primitives::COMMANDS;
use super::tree::{Form, Node, Tree};
use crate::TokenKind::{Braced, Comment, Operator, Semicolon, Text, Word};
use crate::number::digits;
use crate::{Problem, Span, Token, unquote};

/// The most parameters of one definition.
const MAX_PARAMETERS: usize = 100;
/// How other languages open a comment.
const COMMENT_MARKS: [&str; 5] = ["//", "/*", "(*", "--", "%"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    /// A formula alone, or after `assert` with what to say if it holds and if it does not.
    Check {
        span: Span,
        formula: Result<Tree, Problem>,
        messages: Option<[Span; 2]>,
    },
    /// `op`, `infix` or `prefix`.
    Define(Definition),
    Forget {
        names: Vec<Span>,
    },
    /// The span leaves out the quotes.
    Source {
        path: Span,
    },
    /// `verb` or `output`, which only tell `selt` what to print.
    Setting,
    Quit,
    /// A command whose words do not fit.
    Broken(Problem),
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Definition {
    pub name: Span,
    pub fixity: Fixity,
    pub parameters: Vec<Span>,
    pub body: Result<Tree, Problem>,
}

/// What stands after a `;` on its line. `selt` skips that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remainder {
    /// A command, which is read all the same. `gap` is what lies between the `;` and its first word.
    Command { gap: Span, first: Span },
    /// Text that is no command and opens no comment. It is skipped here too.
    Skipped(Span),
}

/// Reads the commands of a text one at a time. Spans index the text.
pub struct Commands<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
    /// The end of the last `;`.
    closed_at: Option<u32>,
    remainders: Vec<Remainder>,
    skips_remarks: bool,
}

impl<'a> Commands<'a> {
    pub fn new(text: &'a str) -> Self {
        let lexer = Lexer::new(text, Span::new(0, text.len()));
        Self { text, lexer, closed_at: None, remainders: Vec::new(), skips_remarks: false }
    }

    /// As `selt` does in a file, skips text after a `;` that is no command, and not only a comment.
    pub fn skipping_remarks(self, skips_remarks: bool) -> Self {
        Self { skips_remarks, ..self }
    }

    /// The next command, read with the definitions that `scope` has by now.
    pub fn read(&mut self, scope: &dyn Scope) -> Option<Command> {
        loop {
            let (before, tokens) = self.next_tokens()?;
            let (first, command) = (tokens[0].span, self.interpret(&tokens, scope));
            let gap = before.map(|start| Span { start, end: first.start });
            let Some(gap) = gap.filter(|&gap| self.is_on_one_line(gap)) else {
                return Some(command);
            };
            let rest = &self.text[first.start as usize..];
            let is_comment = COMMENT_MARKS.iter().any(|mark| rest.starts_with(mark));
            let is_closed =
                self.closed_at.is_some_and(|end| self.is_on_one_line(Span { end, ..first }));
            // What has its own `;` is meant as a command, so its errors must show.
            if self.is_sound(&command, scope) || !is_comment && (is_closed || !self.skips_remarks) {
                self.remainders.push(Remainder::Command { gap, first });
                return Some(command);
            }
            let skipped = self.lexer.skip_line(first.start);
            self.closed_at = None;
            self.remainders.extend((!is_comment).then_some(Remainder::Skipped(skipped)));
        }
    }

    /// Those that were met since the last call.
    pub fn take_remainders(&mut self) -> Vec<Remainder> {
        std::mem::take(&mut self.remainders)
    }

    /// The end of the `;` before the next command, and its tokens.
    fn next_tokens(&mut self) -> Option<(Option<u32>, Vec<Token>)> {
        let (mut before, mut tokens) = (self.closed_at.take(), Vec::new());
        for token in self.lexer.by_ref() {
            match token.kind {
                Semicolon if tokens.is_empty() => before = Some(token.span.end),
                Semicolon => {
                    self.closed_at = Some(token.span.end);
                    break;
                }
                _ if token.kind == Comment || tokens.len() > MAX_TOKENS + 8 => {}
                _ => tokens.push(token),
            }
        }
        (!tokens.is_empty()).then_some((before, tokens))
    }

    fn is_on_one_line(&self, span: Span) -> bool {
        !self.text[span].contains(['\n', '\r'])
    }

    /// Whether the command can be read, and the names of its formula are known.
    fn is_sound(&self, command: &Command, scope: &dyn Scope) -> bool {
        let is_known = |node: &Node| {
            let name = unquote(&self.text[node.word]);
            node.form != Form::Name(None) || scope.is_atom(&name) || scope.fixity(&name).is_some()
        };
        match command {
            Command::Check { formula, .. } => formula
                .as_ref()
                .is_ok_and(|tree| !scope.is_whole() || tree.nodes().iter().all(is_known)),
            Command::Broken(_) => false,
            _ => true,
        }
    }

    fn interpret(&self, tokens: &[Token], scope: &dyn Scope) -> Command {
        let first = tokens[0].span;
        let opening = &self.text[first];
        match COMMANDS.contains(&opening).then(|| self.command(tokens, scope)) {
            Some(Ok(command)) => command,
            // A net may well have a place called `source` or `output`.
            Some(Err(usage)) if !scope.is_atom(opening) => {
                Command::Broken(Problem::syntax(first, format!("this command is written {usage}")))
            }
            _ => self.check(tokens, first, None, scope),
        }
    }

    /// An error is how the command is written.
    fn command(&self, tokens: &[Token], scope: &dyn Scope) -> Result<Command, &'static str> {
        let (opening, rest) = (tokens[0].span, &tokens[1..]);
        let ends_its_line = || self.text[opening.to(rest[0].span)].contains(['\n', '\r']);
        let is_one_of = |words: &[&str]| match rest {
            [] => true,
            [only] => words.contains(&&self.text[only.span]),
            _ => false,
        };
        match &self.text[opening] {
            "op" => self.operator(rest, scope).ok_or("`op NAME PARAMETER... = FORMULA;`"),
            "infix" => self.infix(rest, scope).ok_or("`infix [0..5] LEFT NAME RIGHT = FORMULA;`"),
            "prefix" => (rest.split_at_checked(2))
                .and_then(|(head, body)| {
                    self.define(head[0], Fixity::Prefix, &head[1..], body, scope)
                })
                .ok_or("`prefix NAME PARAMETER = FORMULA;`"),
            "assert" => Ok(match rest {
                [formula @ .., yes, no] if yes.kind == Text && no.kind == Text => {
                    self.check(formula, opening, Some([unquoted(yes), unquoted(no)]), scope)
                }
                [.., last] if last.kind == Text => return Err("`assert FORMULA \"yes\" \"no\";`"),
                formula => self.check(formula, opening, None, scope),
            }),
            "forget" if !scope.is_atom("forget") && rest.iter().all(is_name) => {
                Ok(Command::Forget { names: rest.iter().map(|name| name.span).collect() })
            }
            "forget" => Err("`forget NAME...;`"),
            "source" => self
                .source(rest, scope)
                .ok_or("`source FILE;`, with quotes round a path that has a space"),
            "verb" if is_one_of(&["true", "false", "debug"]) => Ok(Command::Setting),
            "verb" => Err("`verb true;` or `verb false;`"),
            "output" if is_one_of(&["proof", "fullproof", "quiet", "stepper", "graph"]) => {
                Ok(Command::Setting)
            }
            "output" => Err("`output` and one of `proof`, `fullproof`, `quiet` and `stepper`"),
            _ if rest.is_empty() || ends_its_line() && !scope.is_atom("quit") => Ok(Command::Quit),
            _ => Err("`quit;`"),
        }
    }

    fn check(
        &self,
        tokens: &[Token],
        place: Span,
        messages: Option<[Span; 2]>,
        scope: &dyn Scope,
    ) -> Command {
        let span = tokens.first().zip(tokens.last()).map_or(place, |(a, z)| a.span.to(z.span));
        Command::Check { span, formula: parse_tokens(self.text, tokens, place, scope), messages }
    }

    fn source(&self, tokens: &[Token], scope: &dyn Scope) -> Option<Command> {
        if let [quoted @ Token { kind: Text, .. }] = tokens {
            return Some(Command::Source { path: unquoted(quoted) });
        }
        let path = tokens.first()?.span.to(tokens.last()?.span);
        let written = &self.text[path];
        let is_path = !scope.is_atom("source") || written.ends_with(".ltl");
        (is_path && !written.contains(char::is_whitespace)).then_some(Command::Source { path })
    }

    fn operator(&self, tokens: &[Token], scope: &dyn Scope) -> Option<Command> {
        let (&name, rest) = tokens.split_first()?;
        let (parameters, body) = rest.split_at(rest.iter().position(|t| self.is_equals(t))?);
        match parameters {
            // The manual of `selt` defines a comparison in this way.
            &[sign @ Token { kind: Operator, .. }, right] => {
                self.define(sign, Fixity::Infix(3), &[name, right], body, scope)
            }
            _ => self.define(name, Fixity::Function(parameters.len()), parameters, body, scope),
        }
    }

    fn infix(&self, tokens: &[Token], scope: &dyn Scope) -> Option<Command> {
        let (level, tokens) = match digits(&self.text[tokens.first()?.span]) {
            Some(level @ ..=5) => (level as u8, &tokens[1..]),
            Some(_) => return None,
            None => (0, tokens),
        };
        let (&[left, name, right], body) = tokens.split_first_chunk()?;
        self.define(name, Fixity::Infix(level), &[left, right], body, scope)
    }

    /// `body` starts with the `=`.
    fn define(
        &self,
        name: Token,
        fixity: Fixity,
        parameters: &[Token],
        body: &[Token],
        scope: &dyn Scope,
    ) -> Option<Command> {
        let (equals, body) = body.split_first().filter(|(first, _)| self.is_equals(first))?;
        let are_words = parameters.iter().all(|token| matches!(token.kind, Word | Braced));
        if !is_name(&name) || !are_words || parameters.len() > MAX_PARAMETERS {
            return None;
        }
        // In `op g =[]p`, the `=` and the operator after it are one run of symbols.
        let joined =
            Token { span: Span { start: equals.span.start + 1, ..equals.span }, ..*equals };
        let joined = Some(joined).filter(|joined| !joined.span.is_empty());
        let tokens: Vec<Token> = joined.into_iter().chain(body.iter().copied()).collect();
        let parameters: Vec<Span> = parameters.iter().map(|token| token.span).collect();
        let inside = Inside { text: self.text, parameters: &parameters, outside: scope };
        let own = &self.text[name.span];
        let is_new = inside.fixity(&unquote(own)).is_none() && !inside.is_atom(&unquote(own));
        let body = parse_tokens(self.text, &tokens, equals.span, &inside).map_err(|problem| {
            let recursion = tokens.iter().find(|token| is_new && self.text[token.span] == *own);
            recursion.map_or(problem, |token| {
                Problem::syntax(token.span, "a definition cannot use itself")
            })
        });
        Some(Command::Define(Definition { name: name.span, fixity, parameters, body }))
    }

    fn is_equals(&self, token: &Token) -> bool {
        token.kind == Operator && self.text[token.span].starts_with('=')
    }
}

/// The scope of the body of a definition.
struct Inside<'a> {
    text: &'a str,
    parameters: &'a [Span],
    outside: &'a dyn Scope,
}

impl Scope for Inside<'_> {
    fn is_atom(&self, name: &str) -> bool {
        self.outside.is_atom(name)
    }

    fn fixity(&self, name: &str) -> Option<Fixity> {
        match self.parameters.iter().any(|&parameter| unquote(&self.text[parameter]) == name) {
            true => Some(Fixity::Function(0)),
            false => self.outside.fixity(name),
        }
    }
}

fn is_name(token: &Token) -> bool {
    matches!(token.kind, Word | Braced | Operator)
}

fn unquoted(text: &Token) -> Span {
    Span { start: text.span.start + 1, end: text.span.end - 1 }
}
