//! Says, in the user's words, why the grammar stopped on a line.

use crate::TokenKind::{
    Arrow, Bang, Braced, Colon, Comma, DirectiveMark, Field, Greater, LeftBracket, LeftParenthesis,
    Less, Minus, Question, RightBracket, RightParenthesis, Slash, Star, StarStar, UnclosedBrace,
    Unknown, Word,
};
use crate::number::digits;
use crate::reader::needs_braces;
use crate::{
    Dialect, Edit, Keyword, Problem, ProblemKind, Span, Token, TokenKind, closest, in_backticks,
    quote_path,
};

/// `stop` is the index of the token that the grammar refused, or the length if the line ended.
pub(crate) fn explain(
    text: &str,
    keyword: Option<Keyword>,
    tokens: &[Token],
    stop: usize,
) -> Problem {
    let stuck = Stuck { text, tokens, stop };
    let Some(keyword) = keyword else { return stuck.unknown_opening() };
    if stuck.kind(0) == Some(UnclosedBrace) {
        return stuck.error("a name in braces needs a closing `}`");
    }
    let cause = match keyword {
        Keyword::Tr | Keyword::Pl => stuck.in_node(keyword),
        Keyword::Pr => stuck.in_priority(),
        Keyword::Load | Keyword::Source => stuck.spaced_path().map(|path| {
            Problem::syntax(path, "Tina takes no space in the path of a script; rename the file")
        }),
        Keyword::Product | Keyword::Pattern | Keyword::Verify => stuck.spaced_path().map(|path| {
            let braced = quote_path(text[path].trim_matches('"'));
            Problem::syntax(path, "a path that holds a space needs braces").rewritten(&braced)
        }),
        _ => None,
    };
    cause.or_else(|| stuck.in_delay()).or_else(|| stuck.in_name()).unwrap_or_else(|| {
        let usage = keyword.usage();
        stuck.error(match stuck.token(0) {
            Some(comma) if comma.kind == Comma => "names are separated by spaces alone".into(),
            Some(token) => {
                let found = in_backticks(&text[token.span]);
                format!("{found} does not belong here; the line is written `{usage}`")
            }
            None => format!("the line ends too early; it is written `{usage}`"),
        })
    })
}

struct Stuck<'a> {
    text: &'a str,
    tokens: &'a [Token],
    stop: usize,
}

impl Stuck<'_> {
    fn unknown_opening(&self) -> Problem {
        let first = self.tokens[0];
        if first.kind == DirectiveMark {
            let word = self.tokens.get(1).unwrap_or(&first);
            let message = "the directives are `fault`, `hide`, `product`, `pattern`, `assert`, \
                `verify`, `latency` and `allow`; this line is read as a comment";
            let problem = Problem::new(ProblemKind::UnknownDirective, word.span, message);
            return self.with_nearest_keyword(problem, &[Dialect::Directive]);
        }
        let rest = &self.text[first.span.to(self.tokens[self.tokens.len() - 1].span)];
        if let Some(mark) = ["//", "--", "%", ";"].iter().find(|mark| rest.starts_with(**mark)) {
            let span = Span::new(0, mark.len()).shifted(first.span.start);
            return Problem::syntax(span, "a comment starts with `#`").rewritten("#");
        }
        let message = format!(
            "{} starts no declaration; a line starts with `tr`, `pl`, `pr`, `lb`, `nt`, `pxl` or `net`",
            in_backticks(&self.text[first.span])
        );
        let problem = Problem::syntax(first.span, message);
        match &*self.text[first.span].to_lowercase() {
            "place" => problem.rewritten("pl"),
            "transition" | "trans" => problem.rewritten("tr"),
            _ => self.with_nearest_keyword(problem, &[Dialect::Net, Dialect::Script]),
        }
    }

    fn with_nearest_keyword(&self, problem: Problem, dialects: &[Dialect]) -> Problem {
        let keywords = Keyword::ALL.iter().filter(|keyword| dialects.contains(&keyword.dialect()));
        match closest(&self.text[problem.span], keywords.map(|keyword| keyword.as_str())) {
            Some(nearest) => problem.rewritten(nearest),
            None => problem,
        }
    }

    /// On a `tr` or `pl` line.
    fn in_node(&self, keyword: Keyword) -> Option<Problem> {
        let is_transition = keyword == Keyword::Tr;
        if self.stop == 1 {
            let node = if is_transition { "transition" } else { "place" };
            return Some(self.error(format!("`{}` needs the name of a {node}", keyword.as_str())));
        }
        let read = &self.tokens[..self.stop];
        let is_bracket = |token: &&Token| matches!(token.kind, LeftBracket | RightBracket);
        let has = |kind| read.iter().any(|token| token.kind == kind);
        if read.iter().filter(is_bracket).count() == 1 {
            return Some(self.in_interval());
        }
        if has(LeftParenthesis) && !has(RightParenthesis) {
            return Some(self.error(match (self.kind(-1), self.kind(0)) {
                (Some(Word), None | Some(Arrow)) => "the tokens need a closing `)`",
                _ => "the tokens are one whole number, as in `(1000)`",
            }));
        }
        if let Some(arrow) = self.misspelt_arrow() {
            return Some(Problem::syntax(arrow, "the arrow is written `->`").rewritten("->"));
        }
        Some(self.error(match (self.kind(-1)?, self.kind(0)) {
            (Colon, _) => "`:` needs a label after it",
            (Star, Some(Minus)) => {
                "a weight cannot be negative; an inhibitor arc is written `p?-1`"
            }
            (Star | Question | Bang | Minus, _) => {
                "the arc needs a weight here, as in `p*2` or `p?1`"
            }
            (Word, Some(Unknown))
                if matches!(self.kind(-2), Some(Star | Question | Bang | Minus)) =>
            {
                "a weight is a whole number"
            }
            (LeftBracket | RightBracket | RightParenthesis, Some(Colon)) => {
                return Some(self.late_label(is_transition));
            }
            (_, Some(Colon)) => "a node has one label, which stands right after its name",
            (_, Some(Arrow)) => "a line has one arrow",
            (_, Some(LeftBracket | RightBracket)) if is_transition => {
                "a transition has one interval, which stands before its arcs"
            }
            (_, Some(LeftBracket | RightBracket)) => "only a transition has an interval",
            (_, Some(LeftParenthesis)) if is_transition && self.kind(2) == Some(Comma) => {
                "an open bound is written with a bracket that faces out, as in `]2,5[`"
            }
            (_, Some(LeftParenthesis)) if is_transition => {
                "tokens are given on a `pl` line, and a weight is written `p*2`"
            }
            (_, Some(LeftParenthesis)) => "a place has one number of tokens, before its arcs",
            (Word | Braced | StarStar, None) => return Some(self.missing_arrow(is_transition)),
            _ => return None,
        }))
    }

    fn in_interval(&self) -> Problem {
        let after_comma = self.kind(-2) == Some(Comma);
        let is_fraction = self.spelling(0) == "." && self.spelling(1) != "."
            || self.kind(0) == Some(Slash)
            || self.kind(0) == Some(Comma) && self.kind(1) == Some(Word);
        match (self.kind(-1), self.kind(0)) {
            (Some(Word), _) if is_fraction => self.error(
                "an interval has two bounds, which are whole numbers: scale all the bounds of the net to integers",
            ),
            (Some(Word), Some(RightParenthesis)) if after_comma => self
                .error("an open bound is written with a bracket that faces out, as in `]2,5[`")
                .rewritten("["),
            (Some(Word), _) if after_comma => {
                let bound = self.tokens[self.stop - 1].span;
                let bracket = if digits(&self.text[bound]).is_some() { "]" } else { "[" };
                let edit = Edit::new(Span::at(bound.end), bracket);
                Problem::syntax(self.tokens[self.stop - 4].span.to(bound), "an interval needs a closing bracket")
                    .repaired(format!("Add `{bracket}`"), edit)
            }
            (Some(Word), _) => self.error("an interval needs two bounds with a comma between them, as in `[2,5]`"),
            (_, Some(Minus)) => self.error("a bound cannot be negative"),
            (Some(Comma), _) => self.error("an interval needs an upper bound: a whole number, or `w` for none"),
            _ => self.error("an interval needs a lower bound, as in `[2,5]`"),
        }
    }

    /// `=>`, `-->`, `- >`, `>`, or one with a typographic dash.
    fn misspelt_arrow(&self) -> Option<Span> {
        if matches!(self.kind(0)?, Arrow | Word | Braced) {
            return None;
        }
        let is_shaft = |offset| matches!(self.spelling(offset), "-" | "=" | "–" | "—" | "−");
        let first = if is_shaft(-1) { -1 } else { 0 };
        let head = (0..3).find(|&offset| !is_shaft(offset))?;
        let head = self.token(head).filter(|head| matches!(head.kind, Greater | Arrow))?;
        Some(self.token(first)?.span.to(head.span))
    }

    fn late_label(&self, is_transition: bool) -> Problem {
        let what = if is_transition { "interval" } else { "tokens" };
        let problem = self.error(format!("the label stands before the {what}"));
        match self.token(1).filter(|label| matches!(label.kind, Word | Braced)) {
            Some(label) if self.tokens[2].kind != Colon => {
                let early = self.tokens[2].span.to(self.tokens[self.stop - 1].span);
                let swapped = format!(": {} {}", &self.text[label.span], &self.text[early]);
                problem.repaired("Move the label", Edit::new(early.to(label.span), swapped))
            }
            _ => problem,
        }
    }

    fn missing_arrow(&self, is_transition: bool) -> Problem {
        let last = self.spelling(-1);
        let is_only_arc = self.stop == 3 || self.stop == 5 && self.tokens[2].kind == Colon;
        if is_transition {
            self.error(
                "the arcs need an arrow, as in `INPUTS -> OUTPUTS`; either side may be empty",
            )
        } else if is_only_arc && digits(last).is_some() {
            self.error("the tokens stand in parentheses").rewritten(&format!("({last})"))
        } else {
            self.error(
                "the arcs need an arrow, as in `PRODUCERS -> CONSUMERS`; either side may be empty",
            )
        }
    }

    fn in_priority(&self) -> Option<Problem> {
        let has =
            |kinds: &[TokenKind]| self.tokens[..self.stop].iter().any(|t| kinds.contains(&t.kind));
        match self.kind(0) {
            Some(Less | Greater) if has(&[Less, Greater]) => {
                Some(self.error("priorities cannot be chained; give each step a `pr` line"))
            }
            Some(Minus | Star) if has(&[TokenKind::Relation]) => {
                Some(self.error("relations cannot be chained; give each step a `pr` line"))
            }
            _ if has(&[Less, Greater, TokenKind::Relation]) => None,
            Some(Comma) => None,
            _ => self.in_name().or_else(|| {
                let signs = "`>`, `<`, `-o`, `o-`, `-*` and `*-`";
                Some(self.error(format!("a `pr` line needs one of the signs {signs}")))
            }),
        }
    }

    /// The path ended at a space, but more of it follows.
    fn spaced_path(&self) -> Option<Span> {
        let path = self.token(-1).filter(|path| path.kind == Field)?;
        let rest = self.tokens[self.stop..].iter();
        let last = rest.take_while(|token| !matches!(token.kind, TokenKind::Keyword(_))).last()?;
        let has_ending = self.text[self.tokens[self.stop].span.to(last.span)].contains('.');
        has_ending.then_some(path.span.to(last.span))
    }

    fn in_delay(&self) -> Option<Problem> {
        let within = TokenKind::Keyword(Keyword::Within);
        let has_within = self.tokens[..self.stop].iter().any(|token| token.kind == within);
        has_within.then(|| self.error("`within` takes one whole number, and ends the line"))
    }

    /// A character that only a name in braces may hold, as in `p.1`.
    fn in_name(&self) -> Option<Problem> {
        self.kind(0).filter(|kind| matches!(kind, Unknown | Minus | Slash))?;
        let joins = |left: usize| {
            self.tokens.get(left..left + 2).is_some_and(|pair| {
                pair[0].span.end == pair[1].span.start
                    && pair.iter().all(|token| matches!(token.kind, Word | Unknown | Minus | Slash))
            })
        };
        let first = (1..=self.stop).rev().find(|&index| !joins(index - 1))?;
        let last = (self.stop..).find(|&index| !joins(index))?;
        let span = self.tokens[first].span.to(self.tokens[last].span);
        let odd = self.spelling(0).chars().next()?;
        (first < last).then(|| needs_braces(span, &self.text[span], odd))
    }

    /// At the refused token, or at the last one if the line ended too early.
    fn error(&self, message: impl Into<String>) -> Problem {
        Problem::syntax(self.tokens[self.stop.min(self.tokens.len() - 1)].span, message)
    }

    /// Counted from the refused token.
    fn token(&self, offset: isize) -> Option<Token> {
        self.tokens.get(self.stop.checked_add_signed(offset)?).copied()
    }

    fn kind(&self, offset: isize) -> Option<TokenKind> {
        self.token(offset).map(|token| token.kind)
    }

    fn spelling(&self, offset: isize) -> &str {
        self.token(offset).map_or("", |token| &self.text[token.span])
    }
}
