//! The line under the cursor, broken or not, and the place for a new directive.

use tinalens_grammar::{
    Edit, Keyword, MAX_LINE_BYTES, Span, Token, TokenKind, line_at, line_spans, tokens,
};

use crate::model::Model;

pub(super) struct CursorLine {
    pub span: Span,
    pub tokens: Vec<Token>,
}

impl CursorLine {
    /// `None` in a file that is not made of our lines.
    pub fn at(model: &Model, offset: u32) -> Option<Self> {
        let text = &model.source.text;
        let span = line_at(text, offset);
        let is_read = model.has_lines() && span.range().len() <= MAX_LINE_BYTES;
        is_read.then(|| Self { span, tokens: tokens(text, span) })
    }

    pub fn keyword(&self) -> Option<Keyword> {
        opening(&self.tokens)
    }

    /// The token under the cursor, or else the one that ends at it.
    pub fn token_at(&self, offset: u32) -> Option<Token> {
        self.tokens.iter().rfind(|token| token.span.touches(offset)).copied()
    }
}

pub(super) fn opening(tokens: &[Token]) -> Option<Keyword> {
    tokens.iter().take(2).find_map(|token| match token.kind {
        TokenKind::Keyword(keyword) => Some(keyword),
        _ => None,
    })
}

pub(super) fn is_word(token: &Token) -> bool {
    use TokenKind::{Braced, Field, Keyword, UnclosedBrace, Word};
    matches!(token.kind, Word | Braced | UnclosedBrace | Field | Keyword(_))
}

/// After the last directive or the `net` line, or else after the comments that open the file.
pub(super) fn add_directive(model: &Model, directive: &str) -> Edit {
    let (source, line) = (&model.source, format!("#@ {directive}"));
    let net_line = Some(&model.header).filter(|header| header.text().eq_ignore_ascii_case("net"));
    if let Some(last) = model.directives.last().map(|last| &last.location).or(net_line) {
        return source.line_after(last.span.start, &line);
    }
    let comments = line_spans(&source.text)
        .take_while(|&line| source.text[line].trim_start().starts_with('#'));
    match comments.last() {
        Some(comment) => source.line_after(comment.start, &line),
        None => Edit::new(Span::at(0), line + source.line_end()),
    }
}
