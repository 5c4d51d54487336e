//! Spellings and spacing that we read and Tina refuses. Names and numbers are the reader's.

use crate::reader::MAX_WARNINGS;
use crate::token::is_space;
use crate::{Dialect, Edit, Keyword, Problem, ProblemKind, Span, Token, TokenKind};

pub(crate) fn check(
    text: &str,
    line: Span,
    tokens: &[Token],
    comment: Option<Span>,
    problems: &mut Vec<Problem>,
) {
    let end = comment.map_or(line.end, |comment| comment.start);
    // Tina reads nothing after `#@`.
    if let Some(mark) = tokens.first().filter(|first| first.kind == TokenKind::DirectiveMark) {
        return problems.extend(odd_space(text, Span { end: mark.span.start, ..line }));
    }
    if tokens.is_empty() {
        problems.extend(comment.and_then(|comment| spaced_directive(text, comment)));
    }
    problems.extend(tokens.windows(2).filter_map(odd_pair).take(MAX_WARNINGS));
    let mut gap_start = line.start;
    for token in tokens {
        if problems.len() < MAX_WARNINGS {
            problems.extend(odd_space(text, Span { start: gap_start, end: token.span.start }));
            problems.extend(odd_spelling(text, token));
        }
        gap_start = token.span.end;
    }
    problems.extend(odd_space(text, Span { start: gap_start, end }));

    if let (Some(comment), Some(first), Some(last)) = (comment, tokens.first(), tokens.last())
        // Tina drops what follows the name of the net.
        && first.kind != TokenKind::Keyword(Keyword::Net)
    {
        let code = &text[Span { end: last.span.end, ..line }];
        let indent = &text[Span { end: first.span.start, ..line }];
        let words = &text[comment];
        let edit = Edit::new(line, format!("{indent}{words}\n{code}"));
        let message = match words.starts_with("#@") {
            true => "a directive needs a line of its own; here it is a comment, which Tina refuses",
            false => "Tina refuses a comment after a declaration",
        };
        problems.push(
            Problem::not_tina(comment, message)
                .repaired("Move the comment to the line above", edit),
        );
    }
}

/// `# @fault f`, which is a plain comment.
fn spaced_directive(text: &str, comment: Span) -> Option<Problem> {
    let after_hash = &text[comment][1..];
    let rest = after_hash.trim_start_matches(is_space).strip_prefix('@')?;
    let word = rest.trim_start_matches(is_space).split(is_space).next()?;
    let keyword = Keyword::find(word, &[Dialect::Directive])?.as_str();
    let length = text[comment].len() - rest.trim_start_matches(is_space).len() + word.len();
    let span = Span::new(0, length).shifted(comment.start);
    let message = "a directive starts with `#@`, with no space between; this line is a comment";
    let problem = Problem::new(ProblemKind::UnknownDirective, span, message);
    Some(problem.rewritten(&format!("#@ {keyword}")))
}

#[inline]
fn odd_pair(pair: &[Token]) -> Option<Problem> {
    let [first, second] = [pair[0].span, pair[1].span];
    match (pair[0].kind, pair[1].kind) {
        (TokenKind::Question | TokenKind::Bang, TokenKind::Minus) if first.end < second.start => {
            let gap = Edit::new(Span { start: first.end, end: second.start }, "");
            let problem = Problem::not_tina(first.to(second), "Tina refuses a space in this sign");
            Some(problem.repaired("Remove the space", gap))
        }
        (TokenKind::Keyword(Keyword::Load | Keyword::Source), TokenKind::Braced) => {
            let message = "Tina takes no braces round a path, and no space in one";
            Some(Problem::not_tina(second, message))
        }
        _ => None,
    }
}

#[inline]
fn odd_spelling(text: &str, token: &Token) -> Option<Problem> {
    let (portable, message) = match token.kind {
        TokenKind::Keyword(keyword) => (keyword.as_str(), "Tina needs keywords in lower case"),
        TokenKind::Arrow => ("->", "Tina needs the arrow written `->`"),
        TokenKind::Comma => (",", "Tina needs a comma between the bounds"),
        _ => return None,
    };
    (&text[token.span] != portable)
        .then(|| Problem::not_tina(token.span, message).rewritten(portable))
}

#[inline]
fn odd_space(text: &str, gap: Span) -> Option<Problem> {
    let first = text[gap].bytes().position(|byte| !b" \t\r".contains(&byte))?;
    let span = Span { start: gap.start + first as u32, ..gap };
    let character = text[span].chars().next().filter(|&character| is_space(character))?;
    let what = match character {
        '\u{A0}' | '\u{202F}' => "a non-breaking space".into(),
        '\u{FEFF}' => "a byte-order mark".into(),
        _ => format!("the invisible character U+{:04X}", u32::from(character)),
    };
    let problem = Problem::not_tina(span, format!("Tina refuses {what}"));
    let at_an_end = |rest: Option<char>| rest.is_none_or(|c| c == '\n' || c == '\r');
    let separates = !at_an_end(text[..span.start as usize].chars().next_back())
        && !at_an_end(text[span.end as usize..].chars().next());
    Some(match separates {
        true => problem.repaired("Write a plain space", Edit::new(span, " ")),
        false => problem.repaired("Remove it", Edit::new(span, "")),
    })
}
