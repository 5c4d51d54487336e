//! Cuts formulas into tokens. A run of symbols is one token, since only a scope can split it.

use crate::token::is_space;
use crate::{LineEnds, Span, Token, TokenKind};

/// What `selt` makes its symbolic names of.
const SYMBOLS: &str = "~`!@$%^&*-+=:?|/\\<>[]";
/// Each of these is an operator by itself.
const MATHEMATICS: &str = "⊤⊥□◻◇◊♢⋄○◯¬⇒→⇔↔∧∨≤≥≠×";

/// The tokens of the formulas at `span` of `text`, comments included. Spans index `text`.
pub fn tokens(text: &str, span: Span) -> impl Iterator<Item = Token> {
    Lexer::new(text, span)
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    rest: Span,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, span: Span) -> Self {
        Self { text, rest: span }
    }

    /// Goes on after the line that holds `start`, and returns what that leaves out.
    pub fn skip_line(&mut self, start: u32) -> Span {
        let length = self.line_length(&self.text[Span { start, ..self.rest }]);
        self.rest.start = start + length as u32;
        Span { start, end: self.rest.start }
    }

    fn line_length(&self, rest: &str) -> usize {
        let end = rest.find('\n').or_else(|| rest.find(char::from(LineEnds::of(self.text).byte())));
        rest[..end.unwrap_or(rest.len())].trim_end_matches('\r').len()
    }
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let is_blank = |c: char| c.is_ascii_whitespace() || !c.is_ascii_graphic() && is_space(c);
        let rest = self.text[self.rest].trim_start_matches(is_blank);
        let first = rest.chars().next()?;
        let (kind, length) = match first {
            '#' => (TokenKind::Comment, self.line_length(rest)),
            ';' => (TokenKind::Semicolon, 1),
            '(' if rest.starts_with("()") => (TokenKind::Operator, 2),
            '(' => (TokenKind::LeftParenthesis, 1),
            ')' => (TokenKind::RightParenthesis, 1),
            '{' => match closed(rest, '}') {
                Some(length) => (TokenKind::Braced, length),
                None => (TokenKind::UnclosedBrace, self.line_length(rest)),
            },
            '"' => closed(rest, '"').map_or((TokenKind::Unknown, 1), |n| (TokenKind::Text, n)),
            'S' | 'E' | 'L' if rest[1..].starts_with('.') => (TokenKind::Operator, 2),
            _ if SYMBOLS.contains(first) => {
                (TokenKind::Operator, rest.find(|c| !SYMBOLS.contains(c)).unwrap_or(rest.len()))
            }
            _ if MATHEMATICS.contains(first) => (TokenKind::Operator, first.len_utf8()),
            _ if is_letter(first) => (TokenKind::Word, word_length(rest)),
            _ => (TokenKind::Unknown, first.len_utf8()),
        };
        let span = Span::new(0, length).shifted(self.rest.end - rest.len() as u32);
        self.rest.start = span.end;
        Some(Token { kind, span })
    }
}

fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '\'' | '\u{300}'..='\u{36F}')
}

/// A word goes on over a dot before a digit, as in the `p.1` of a product.
fn word_length(text: &str) -> usize {
    let goes_on = |&(at, character): &(usize, char)| {
        is_letter(character)
            || character == '.' && text[at + 1..].starts_with(|next: char| next.is_ascii_digit())
    };
    text.char_indices().find(|place| !goes_on(place)).map_or(text.len(), |(at, _)| at)
}

/// The length of what `rest` opens, if `closer` closes it on the same line.
fn closed(rest: &str, closer: char) -> Option<usize> {
    let mut characters = rest.char_indices().skip(1).take_while(|&(_, c)| c != '\n');
    while let Some((at, character)) = characters.next() {
        match character {
            '\\' if closer == '}' => _ = characters.next(),
            _ if character == closer => return Some(at + 1),
            _ => {}
        }
    }
    None
}
