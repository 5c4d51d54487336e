//! The commands of an `.ltl` file, each of which ends with `;`.

use super::items::{Fixity, Scope};
use super::lexer::Lexer;
use super::parser::{MAX_TOKENS, parse_tokens};
use super::primitives::COMMANDS;
use super::tree::Tree;
use crate::TokenKind::{Braced, Comment, Operator, Semicolon, Text, Word};
use crate::number::digits;
use crate::{Problem, Span, Token, unquote};

/// The most parameters of one definition.
const MAX_PARAMETERS: usize = 100;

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

/// Reads the commands of a text one at a time. Spans index the text.
pub struct Commands<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
}

impl<'a> Commands<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, lexer: Lexer::new(text, Span::new(0, text.len())) }
    }

    /// The next command, read with the definitions that `scope` has by now.
    pub fn read(&mut self, scope: &dyn Scope) -> Option<Command> {
        let mut words = self.lexer.by_ref().filter(|token| token.kind != Comment);
        let first = words.find(|token| token.kind != Semicolon)?;
        let mut rest = words.take_while(|token| token.kind != Semicolon);
        let tokens: Vec<Token> =
            [first].into_iter().chain(rest.by_ref().take(MAX_TOKENS + 8)).collect();
        if tokens.len() > MAX_TOKENS + 8 {
            rest.for_each(drop);
        }

        let opening = &self.text[first.span];
        Some(match COMMANDS.contains(&opening).then(|| self.command(&tokens, scope)) {
            Some(Ok(command)) => command,
            // A net may well have a place called `source` or `output`.
            Some(Err(usage)) if !scope.is_atom(opening) => Command::Broken(Problem::syntax(
                first.span,
                format!("this command is written {usage}"),
            )),
            _ => self.check(&tokens, first.span, None, scope),
        })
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
