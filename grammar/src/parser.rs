//! Runs the grammar on one line.

use lalrpop_util::{ParseError, lalrpop_mod};

use crate::number::coordinate;
use crate::reader::Reader;
use crate::{
    Keyword, Line, Problem, ProblemKind, Span, Token, TokenKind, explain, portability, tokens,
};

lalrpop_mod!(
    #[allow(clippy::type_complexity, reason = "generated")]
    line
);

/// The longest line that is read.
pub const MAX_LINE_BYTES: usize = 4 << 20;

/// Parses the line of `text` at `span`, which leaves out the line end. Spans index `text`.
pub fn parse_line(text: &str, span: Span) -> Line {
    parse_line_with(text, span, &mut |_| 0)
}

/// As [`parse_line`], and keeps with each name the number that `key_of` gives for it.
pub fn parse_line_with(text: &str, span: Span, key_of: &mut dyn FnMut(&str) -> u32) -> Line {
    if span.range().len() > MAX_LINE_BYTES {
        let message = format!("this line is longer than the limit of {} MB", MAX_LINE_BYTES >> 20);
        let problem = Problem::new(ProblemKind::TooLong, Span::at(span.start), message);
        return Line { problems: vec![problem], ..Line::default() };
    }
    let mut tokens = tokens(text, span);
    let comment = tokens.pop_if(|last| last.kind == TokenKind::Comment).map(|last| last.span);
    let keyword = tokens.iter().take(2).find_map(|token| match token.kind {
        TokenKind::Keyword(keyword) => Some((keyword, token.span)),
        _ => None,
    });

    let mut reader = Reader::new(text, keyword.map(|(keyword, _)| keyword), key_of);
    let mut declaration = None;
    if !tokens.is_empty() {
        let input = tokens.iter().map(|&Token { kind, span }| Ok((span.start, kind, span.end)));
        match line::LineParser::new().parse(&mut reader, input) {
            Ok(parsed) => declaration = Some(parsed),
            Err(error) => {
                let stop = match error {
                    ParseError::UnrecognizedToken { token: (start, ..), .. }
                    | ParseError::ExtraToken { token: (start, ..) } => start,
                    _ => span.end,
                };
                let stop = tokens.partition_point(|token| token.span.start < stop);
                let problem = explain::explain(text, keyword.map(|(k, _)| k), &tokens, stop);
                return Line { keyword, declaration, comment, problems: vec![problem] };
            }
        }
    }
    if let Some(error) = reader.error {
        return Line { keyword, declaration: None, comment, problems: vec![error] };
    }
    let mut problems = reader.warnings;
    portability::check(text, span, &tokens, comment, &mut problems);
    problems.sort_by_key(|problem| problem.span);
    Line { keyword, declaration, comment, problems }
}

/// Where the `p` or `t` line of a drawing at `span` puts its node, as x and y.
pub fn drawn_position(text: &str, span: Span) -> Option<(f64, f64)> {
    let [opening, x, y, ..] = tokens(text, span)[..] else { return None };
    matches!(opening.kind, TokenKind::Keyword(Keyword::DrawnPlace | Keyword::DrawnTransition))
        .then(|| coordinate(&text[x.span]).zip(coordinate(&text[y.span])))?
}
