//! How the line under the cursor is written, and which part of it is being typed.

use tinalens_grammar::{Keyword, Span, Token, TokenKind};

use super::hover::keyword_manual;
use super::line::{CursorLine, is_word};
use crate::model::Model;

#[derive(Clone, Debug)]
pub struct Signature {
    pub usage: &'static str,
    pub manual: &'static str,
    /// Spans of `usage`.
    pub parameters: Vec<Span>,
    pub active: usize,
}

pub fn signature(model: &Model, offset: u32) -> Option<Signature> {
    let line = CursorLine::at(model, offset)?;
    let keyword = line.keyword()?;
    let arguments =
        line.tokens.iter().position(|token| token.kind == TokenKind::Keyword(keyword))? + 1;
    let is_done =
        |token: &Token| token.span.end < offset || token.span.end == offset && !is_word(token);
    let before = line.tokens.get(arguments..line.tokens.partition_point(is_done))?;
    if line
        .tokens
        .last()
        .is_some_and(|last| last.kind == TokenKind::Comment && last.span.start < offset)
    {
        return None;
    }

    let usage = keyword.usage();
    let words = usage
        .split(|c: char| !c.is_ascii_uppercase() && !"01|".contains(c))
        .filter(|word| !word.is_empty());
    let span = |word: &str| {
        Span::new(0, word.len()).shifted((word.as_ptr().addr() - usage.as_ptr().addr()) as u32)
    };
    let parameters: Vec<Span> = words.map(span).collect();
    let active = active(keyword, before).min(parameters.len().checked_sub(1)?);
    Some(Signature { usage, manual: keyword_manual(keyword), parameters, active })
}

fn active(keyword: Keyword, before: &[Token]) -> usize {
    use TokenKind::*;
    let count =
        |kinds: &[TokenKind]| before.iter().filter(|token| kinds.contains(&token.kind)).count();
    match keyword {
        self::Keyword::Tr | self::Keyword::Pl => match before {
            [] => 0,
            [.., last] if last.kind == Colon => 1,
            _ if count(&[Arrow]) > 0 => 4,
            _ if count(&[LeftBracket, RightBracket, LeftParenthesis, RightParenthesis]) == 1 => 2,
            _ if before.len() == 1 + 2 * count(&[Colon]) => 2,
            _ => 3,
        },
        self::Keyword::Pr => count(&[Greater, Relation]),
        self::Keyword::Fault => count(&[Keyword(self::Keyword::Within)]),
        self::Keyword::Ren => usize::from(before.last().is_some_and(|last| last.kind == Slash)),
        _ => before.len(),
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{cursor, load};

    #[test]
    fn the_active_part_follows_the_cursor() {
        for (line, expected) in [
            ("tr na$0", Some("NAME")),
            ("tr t : $0", Some("LABEL")),
            ("tr t : a [1,$0", Some("INTERVAL")),
            ("tr t [1,2] p $0", Some("INPUTS")),
            ("tr t p -> $0", Some("OUTPUTS")),
            ("pl p ($0)", Some("TOKENS")),
            ("nt n $0", Some("0|1")),
            ("#@ fault f g $0", Some("LABEL")),
            ("#@ fault f within $0", Some("N")),
            ("#@ product a.net never $0", Some("TRANSITION")),
            ("tr$0", None),
            ("tr t # $0", None),
        ] {
            let (text, offset) = cursor(line);
            let found = super::signature(&load(&text), offset);
            assert_eq!(found.map(|s| &s.usage[s.parameters[s.active]]), expected, "{line}");
        }
    }
}
