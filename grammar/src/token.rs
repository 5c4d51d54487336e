//! The words and signs that lines and formulas are made of.

use logos::Logos;

use crate::{Keyword, Span};

/// A word or sign of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(subpattern space = r"[ \t\r\x0B\x0C\x1A\u{85}\u{A0}\u{2000}-\u{200B}\u{2028}\u{2029}\u{202F}\u{205F}\u{3000}\u{FEFF}]")]
#[logos(skip r"(?&space)+")]
pub enum TokenKind {
    Keyword(Keyword),
    /// `#@`.
    DirectiveMark,
    /// A bare name or a number.
    #[regex(r"[A-Za-z0-9_'[^\x00-\x7F→\u{85}\u{A0}\u{2000}-\u{200B}\u{2028}\u{2029}\u{202F}\u{205F}\u{3000}\u{FEFF}]]+")]
    Word,
    #[regex(r"\{([^}\\]|\\.)*\}")]
    Braced,
    /// From `{` to the end of the line.
    #[regex(r"\{([^}\\]|\\.)*\\?")]
    UnclosedBrace,
    /// A run without spaces: a path, a diagnostic code, or a field of a drawing.
    Field,
    /// What follows the name on a `net` line.
    Dropped,
    /// From `#` to the end of the line.
    #[token("#")]
    Comment,
    #[token("[")]
    LeftBracket,
    #[token("]")]
    RightBracket,
    #[token("(")]
    LeftParenthesis,
    #[token(")")]
    RightParenthesis,
    #[token(",")]
    #[token(";")]
    Comma,
    #[token(":")]
    Colon,
    #[token("->")]
    #[token("→")]
    Arrow,
    #[token("*")]
    Star,
    #[token("**")]
    StarStar,
    #[token("?")]
    Question,
    #[token("!")]
    Bang,
    #[token("-")]
    Minus,
    #[token("<")]
    Less,
    #[token(">")]
    Greater,
    #[token("/")]
    Slash,
    /// A character that the language has no use for.
    Unknown,
    /// `-o`, `o-`, `-*` or `*-` on a `pr` line.
    Relation,
    /// In a formula: a run of symbols, or one of the qualifiers `S.`, `E.` and `L.`.
    Operator,
    /// In a formula: the end of a command.
    Semicolon,
    /// In a formula: text in double quotes.
    Text,
}

/// Whether the lexer skips the character. Tina skips only spaces, tabs and CR.
pub(crate) fn is_space(character: char) -> bool {
    TokenKind::lexer(character.encode_utf8(&mut [0; 4])).next().is_none()
}
