//! Cuts a line into tokens.
//!
//! Keywords are legal names, and paths and coordinates are no names at all, so the first word of
//! a line decides how the rest is cut.

use logos::Logos;

use crate::number::{MAX_AMOUNT, SUFFIXES, scaled};
use crate::token::is_space;
use crate::{Dialect, Keyword, Span, Token, TokenKind, formula};

/// The tokens of the line of `text` at `line`, broken or not. Spans index `text`.
pub fn tokens(text: &str, line: Span) -> Vec<Token> {
    let mut cutter = Cutter { text, rest: line, tokens: Vec::with_capacity(16) };
    let keyword = cutter.opening();
    match keyword {
        Some(Keyword::Net) => {
            cutter.token();
            cutter.dropped();
        }
        Some(
            Keyword::Source | Keyword::Load | Keyword::Product | Keyword::Pattern | Keyword::Verify,
        ) => _ = cutter.field(),
        Some(Keyword::Assert) => cutter.formula(),
        Some(Keyword::Tr | Keyword::Pl) => while cutter.arc_token() {},
        Some(keyword) if keyword == Keyword::Allow || keyword.dialect() == Dialect::Drawing => {
            while cutter.field() {
                if keyword == Keyword::DrawnHeader && cutter.tokens.len() == 3 {
                    cutter.colour();
                }
            }
        }
        _ => {}
    }
    while cutter.token() {}
    match keyword {
        Some(Keyword::Pr) => cutter.mark_relation(),
        Some(Keyword::Fault | Keyword::Pattern) => cutter.mark_clause(Keyword::Within, 3),
        Some(Keyword::Latency) => cutter.mark_clause(Keyword::Within, 4),
        Some(Keyword::Product) => cutter.mark_clause(Keyword::Never, 3),
        _ => {}
    }
    cutter.tokens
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

    /// As in Tina, a weight ends with its digits and its suffix: `p*2q` is `p*2 q`.
    #[inline]
    fn arc_token(&mut self) -> bool {
        use TokenKind::{Bang, Minus, Question, Star, Word};
        let Some(mut token) = self.peek() else { return false };
        if token.kind == Word
            && self.tokens.last().is_some_and(|t| matches!(t.kind, Star | Question | Bang | Minus))
        {
            token.span.end = token.span.start + weight_length(&self.text[token.span]) as u32;
        }
        self.take(token);
        true
    }

    /// Cuts the `#ffffff` of a drawing's header, which is no comment.
    fn colour(&mut self) {
        let Some(comment) = self.peek().filter(|token| token.kind == TokenKind::Comment) else {
            return;
        };
        let digits = self.text[comment.span][1..].trim_end_matches(is_space);
        if digits.len() >= 3 && digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            let span = Span::new(0, 1 + digits.len()).shifted(comment.span.start);
            self.take(Token { kind: TokenKind::Field, span });
        }
    }

    fn formula(&mut self) {
        let tokens = formula::tokens(self.text, self.rest);
        for token in tokens.take_while(|token| token.kind != TokenKind::Comment) {
            self.take(token);
        }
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

    /// Turns the first bare spelling of the clause, after `skipped` tokens, into a keyword.
    fn mark_clause(&mut self, clause: Keyword, skipped: usize) {
        let text = self.text;
        let spells_it = |token: &&mut Token| text[token.span].eq_ignore_ascii_case(clause.as_str());
        if let Some(token) = self.tokens.iter_mut().skip(skipped).find(spells_it) {
            token.kind = TokenKind::Keyword(clause);
        }
    }

    /// Makes one token of the sign of a relation, on a `pr` line that is no priority.
    fn mark_relation(&mut self) {
        use TokenKind::{Greater, Less, Minus, Relation, Star, Word};
        if self.tokens.iter().any(|token| matches!(token.kind, Less | Greater)) {
            return;
        }
        let Some(index) = self.tokens.iter().position(|token| token.kind == Minus) else { return };
        let (before, minus) = (self.tokens[index - 1], self.tokens[index].span);
        let sign = |span| Token { kind: Relation, span };
        let is_reversed = before.span.end == minus.start
            && (before.kind == Star || index > 2 && &self.text[before.span] == "o");
        if is_reversed {
            self.tokens.splice(index - 1..=index, [sign(before.span.to(minus))]);
        } else if let Some(&after) = self.tokens.get(index + 1)
            && after.span.start == minus.end
            && (after.kind == Star || after.kind == Word && self.text[after.span].starts_with('o'))
        {
            let rest = Span { start: minus.end + 1, ..after.span };
            let name = (!rest.is_empty()).then_some(Token { kind: Word, span: rest });
            let sign = sign(Span { end: rest.start, ..minus });
            self.tokens.splice(index..=index + 1, [sign].into_iter().chain(name));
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

/// How much of a word is a weight. `2k` stays whole, since its author surely means 2000.
fn weight_length(word: &str) -> usize {
    let digits = word.bytes().take_while(u8::is_ascii_digit).count();
    if digits == 0 || scaled(word).is_some_and(|value| value <= MAX_AMOUNT.into()) {
        return word.len();
    }
    digits + usize::from(word[digits..].starts_with(|suffix| SUFFIXES.contains(suffix)))
}
