//! Cuts a line into tokens.
//!
//! Keywords are legal names, and paths and coordinates are no names at all, so the first word of
//! a line decides how the rest is cut.

use logos::Logos;

use crate::{Dialect, Keyword, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(subpattern space = r"[ \t\x0B\x0C\x1A\u{85}\u{A0}\u{2000}-\u{200B}\u{2028}\u{2029}\u{202F}\u{205F}\u{3000}\u{FEFF}]")]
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
}

/// The tokens of the line of `text` at `line`, broken or not. Spans index `text`.
pub fn tokens(text: &str, line: Span) -> Vec<Token> {
    let mut cutter = Cutter { text, rest: line, tokens: Vec::with_capacity(16) };
    match cutter.opening() {
        Some(Keyword::Net) => {
            cutter.token();
            cutter.dropped();
        }
        Some(Keyword::Source | Keyword::Load | Keyword::Product | Keyword::Pattern) => {
            cutter.field();
        }
        Some(keyword) if keyword == Keyword::Allow || keyword.dialect() == Dialect::Drawing => {
            while cutter.field() {}
        }
        _ => {}
    }
    while cutter.token() {}
    cutter.mark_clause();
    cutter.tokens
}

/// Whether the lexer skips the character. Tina skips only spaces and tabs.
pub(crate) fn is_space(character: char) -> bool {
    TokenKind::lexer(character.encode_utf8(&mut [0; 4])).next().is_none()
}

struct Cutter<'a> {
    text: &'a str,
    rest: Span,
    tokens: Vec<Token>,
}

impl Cutter<'_> {
    /// Cuts the keyword, with the `#@` before it.
    fn opening(&mut self) -> Option<Keyword> {
        let mut dialects = &[Dialect::Net, Dialect::Drawing, Dialect::Script][..];
        let mut first = self.peek()?;
        if let Some(directive) = self.text[first.span].strip_prefix("#@")
            && directive.trim_start_matches(is_space).chars().next().is_none_or(char::is_alphabetic)
        {
            let span = Span { start: first.span.start, end: first.span.start + 2 };
            self.take(Token { kind: TokenKind::DirectiveMark, span });
            dialects = &[Dialect::Directive];
            first = self.peek()?;
        }
        let keyword = Keyword::find(&self.text[first.span], dialects)?;
        self.take(Token { kind: TokenKind::Keyword(keyword), span: first.span });
        Some(keyword)
    }

    #[inline]
    fn token(&mut self) -> bool {
        self.peek().map(|token| self.take(token)).is_some()
    }

    /// Cuts a name in braces, a comment, or else all up to the next space.
    fn field(&mut self) -> bool {
        let Some(mut token) = self.peek() else { return false };
        if !matches!(token.kind, TokenKind::Braced | TokenKind::UnclosedBrace | TokenKind::Comment)
        {
            let rest = &self.text[token.span.to(self.rest)];
            token.kind = TokenKind::Field;
            token.span.end = token.span.start + rest.find(is_space).unwrap_or(rest.len()) as u32;
        }
        self.take(token);
        true
    }

    /// Cuts all up to the comment as one token.
    fn dropped(&mut self) {
        let mut dropped: Option<Span> = None;
        while let Some(token) = self.peek().filter(|token| token.kind != TokenKind::Comment) {
            self.rest.start = token.span.end;
            dropped = Some(dropped.unwrap_or(token.span).to(token.span));
        }
        self.tokens.extend(dropped.map(|span| Token { kind: TokenKind::Dropped, span }));
    }

    /// Turns the first bare `within` or `never` of a directive that takes it into a keyword.
    fn mark_clause(&mut self) {
        let clause = match self.tokens.get(1).map(|token| token.kind) {
            Some(TokenKind::Keyword(Keyword::Fault | Keyword::Pattern)) => Keyword::Within,
            Some(TokenKind::Keyword(Keyword::Product)) => Keyword::Never,
            _ => return,
        };
        let text = self.text;
        let spells_it = |token: &&mut Token| text[token.span].eq_ignore_ascii_case(clause.as_str());
        if let Some(token) = self.tokens.iter_mut().skip(3).find(spells_it) {
            token.kind = TokenKind::Keyword(clause);
        }
    }

    #[inline]
    fn peek(&self) -> Option<Token> {
        let mut lexer = TokenKind::lexer(&self.text[self.rest]);
        let kind = lexer.next()?.unwrap_or(TokenKind::Unknown);
        let span = Span::new(lexer.span().start, lexer.span().end).shifted(self.rest.start);
        let span = if kind == TokenKind::Comment { span.to(self.rest) } else { span };
        Some(Token { kind, span })
    }

    #[inline]
    fn take(&mut self, token: Token) {
        self.rest.start = token.span.end;
        self.tokens.push(token);
    }
}
