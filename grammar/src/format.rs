//! The formatter. It changes the white space within a line and nothing else.

use crate::TokenKind::{
    Arrow, Bang, Comma, Comment, Dropped, LeftBracket, LeftParenthesis, Minus, Question,
    RightBracket, RightParenthesis, Slash, Star, StarStar,
};
use crate::syntax::{Command, Declaration, Directive};
use crate::{Edit, LineEnds, Span, Token, line_at, parse_line, tokens};

/// The edits that tidy the lines which `range` touches. Broken lines are left alone.
pub fn format_lines(text: &str, range: Span) -> Vec<Edit> {
    // A selection of whole lines ends at the start of the next one.
    let last = line_at(text, range.end.saturating_sub(1).max(range.start));
    let lines = line_at(text, range.start).to(last);
    LineEnds::of(text)
        .spans(&text[lines])
        .map(|line| line.shifted(lines.start))
        .filter_map(|line| {
            let tidy = tidy(text, line)?;
            (tidy != text[line]).then(|| Edit::new(line, tidy))
        })
        .collect()
}

fn tidy(text: &str, line: Span) -> Option<String> {
    let parsed = parse_line(text, line);
    if parsed.is_broken() {
        return None;
    }
    let Some(declaration) = parsed.declaration else {
        return Some(trim_end(&text[line]).into());
    };
    let removes_label = |slash: &Token| match &declaration {
        Declaration::Command(Command::Rename { pairs }) => {
            let next = pairs.partition_point(|pair| pair.old.span.start < slash.span.start);
            pairs[next].new.is_none()
        }
        _ => false,
    };

    let is_formula = matches!(declaration, Declaration::Directive(Directive::Assert { .. }));

    let tokens = tokens(text, line);
    let mut tidy = String::from(&text[tokens[0].span]);
    let mut in_interval = false;
    for (index, (before, token)) in tokens.iter().zip(&tokens[1..]).enumerate() {
        let gap = &text[Span { start: before.span.end, end: token.span.start }];
        tidy += match (before.kind, token.kind) {
            // People align their comments.
            (_, Comment) if !gap.is_empty() => gap,
            (_, Dropped) if gap.is_empty() => "",
            (_, Comment | Arrow) => " ",
            // Where a formula has spaces is its author's choice.
            _ if is_formula && gap.is_empty() && index > 1 => "",
            _ if is_formula => " ",
            _ if in_interval => "",
            (_, Slash) if removes_label(token) => " ",
            (_, Comma | RightParenthesis | Star | StarStar | Question | Bang | Minus | Slash)
            | (LeftParenthesis | Star | Question | Bang | Minus | Slash, _) => "",
            _ => " ",
        };
        tidy += if token.kind == Comment { trim_end(&text[token.span]) } else { &text[token.span] };
        in_interval ^= matches!(token.kind, LeftBracket | RightBracket);
    }
    Some(tidy)
}

fn trim_end(text: &str) -> &str {
    text.trim_end_matches([' ', '\t', '\r'])
}
