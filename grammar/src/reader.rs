//! Turns the words of a parsed line into values, and notes what is wrong with them.

use crate::number::{MAX_AMOUNT, coordinate, digits, scaled};
use crate::syntax::{
    Arc, ArcKind, Bound, Command, Composition, Declaration, Interval, Name, Number, RelationKind,
};
use crate::{
    Edit, Keyword, Problem, ProblemKind, Span, TokenKind, in_backticks, is_bare_name, quote,
};

/// The longest name, label or path that is read.
pub const MAX_NAME_BYTES: usize = 65_536;
/// About how many warnings one line gets.
pub(crate) const MAX_WARNINGS: usize = 50;

const MAX_BOUND: u32 = 1_073_741_822;

pub(crate) struct Reader<'a> {
    text: &'a str,
    key_of: &'a mut dyn FnMut(&str) -> u32,
    is_on_place_line: bool,
    /// The leftmost one.
    pub error: Option<Problem>,
    pub warnings: Vec<Problem>,
}

/// An arc before its side of the arrow is known. A plain one has no kind.
pub(crate) struct WrittenArc {
    pub span: Span,
    pub node: Name,
    pub kind: Option<ArcKind>,
    pub weight: u32,
}

impl<'a> Reader<'a> {
    pub fn new(
        text: &'a str,
        keyword: Option<Keyword>,
        key_of: &'a mut dyn FnMut(&str) -> u32,
    ) -> Self {
        let is_on_place_line = keyword == Some(Keyword::Pl);
        Self { text, key_of, is_on_place_line, error: None, warnings: Vec::new() }
    }

    pub fn any_name(&mut self, span: Span) -> Name {
        if span.range().len() > MAX_NAME_BYTES {
            let message = format!("this name is longer than the limit of {MAX_NAME_BYTES} bytes");
            self.report(Problem::new(ProblemKind::TooLong, Span::at(span.start), message));
        }
        Name { span, key: (self.key_of)(&crate::unquote(&self.text[span])) }
    }

    #[inline]
    pub fn name(&mut self, span: Span) -> Name {
        let written = &self.text[span];
        if !is_bare_name(written) && !written.starts_with('{') {
            let is_accent = |c: char| ('\u{300}'..='\u{36F}').contains(&c);
            let is_letter = |c: char| c.is_alphanumeric() || is_accent(c) || "_'".contains(c);
            self.report(match written.chars().find(|&c| !is_letter(c)) {
                Some(odd) => needs_braces(span, written, odd),
                None => Problem::not_tina(span, "Tina needs braces round a name that is not ASCII")
                    .rewritten(&quote(written)),
            });
        }
        self.any_name(span)
    }

    pub fn net(&mut self, name: Name, dropped: Option<Span>) -> Declaration {
        if let Some(dropped) = dropped {
            let kept = &self.text[name.span];
            let message = format!("Tina drops this text, and names the net {}", in_backticks(kept));
            let whole = name.span.to(dropped);
            let edit = Edit::new(whole, quote(&self.text[whole]));
            let problem = Problem::new(ProblemKind::NameCutShort, dropped, message);
            self.report(problem.repaired("Put the whole name in braces", edit));
        }
        Declaration::Net { name }
    }

    pub fn note(&mut self, name: Name, shown: Span, text: Name) -> Declaration {
        if !matches!(&self.text[shown], "0" | "1") {
            self.report(Problem::syntax(
                shown,
                "a note needs 0 or 1 between its name and its text",
            ));
        }
        Declaration::Note { name, shown: &self.text[shown] == "1", text }
    }

    /// The arcs into and out of a transition, in the order in which they are written.
    pub fn arcs(&mut self, inputs: Vec<WrittenArc>, outputs: Vec<WrittenArc>) -> Vec<Arc> {
        if let Some(special) = outputs.iter().find(|arc| arc.kind.is_some()) {
            let message = "read, inhibitor, stopwatch and reset arcs go into a transition, \
                so this belongs on the other side of the arrow";
            self.report(Problem::syntax(special.span, message));
        }
        let mut sides = [(inputs, ArcKind::Input), (outputs, ArcKind::Output)];
        let mut arcs = Vec::with_capacity(sides[0].0.len() + sides[1].0.len());
        sides.sort_by_key(|(side, _)| side.first().map(|arc| arc.span));
        for (side, plain) in sides {
            arcs.extend(side.into_iter().map(|WrittenArc { span, node, kind, weight }| Arc {
                span,
                node,
                kind: kind.unwrap_or(plain),
                weight,
            }));
        }
        arcs
    }

    pub fn interval(
        &mut self,
        span: Span,
        opening: TokenKind,
        lower: Span,
        upper: Span,
        closing: TokenKind,
    ) -> Interval {
        let lower = Bound { value: self.bound(lower), open: opening == TokenKind::RightBracket };
        let open = closing == TokenKind::LeftBracket;
        let written = &self.text[upper];
        if !is_infinity(written) {
            return Interval { span, lower, upper: Some(Bound { value: self.bound(upper), open }) };
        }
        if written != "w" || !open {
            let message = match written {
                "w" => "Tina needs an interval to be open at `w`",
                _ => "Tina writes infinity as `w`",
            };
            self.report(
                Problem::not_tina(Span { end: span.end, ..upper }, message).rewritten("w["),
            );
        }
        Interval { span, lower, upper: None }
    }

    pub fn relation(&mut self, left: Vec<Name>, sign: Span, right: Vec<Name>) -> Declaration {
        if let Some(name) = left.iter().find(|name| name.text(self.text) == "o") {
            let message = "Tina refuses the name `o` on the left of a relation";
            self.report(Problem::not_tina(name.span, message));
        }
        let sign = &self.text[sign];
        let kind = if sign.contains('o') { RelationKind::Forbids } else { RelationKind::Permits };
        let (from, to) = if sign.starts_with('-') { (left, right) } else { (right, left) };
        Declaration::Relation { kind, from, to }
    }

    /// The weight of an arc on a `tr` or `pl` line.
    pub fn weight(&mut self, arc: Span, weight: Span) -> u32 {
        let value = self.scaled(weight).value;
        let written = &self.text[weight];
        if written.ends_with(|last: char| last.is_ascii_lowercase()) {
            let (number, suffix) = self.text[arc].split_at(arc.range().len() - 1);
            let message = format!(
                "Tina reads this as {} and a {} `{suffix}`; for {value} it needs the suffix in upper case",
                in_backticks(number),
                if self.is_on_place_line { "transition" } else { "place" },
            );
            self.report(
                Problem::not_tina(weight, message).rewritten(&written.to_ascii_uppercase()),
            );
        }
        value
    }

    /// A number of tokens, or a weight in a drawing.
    pub fn amount(&mut self, span: Span) -> Number {
        let written = &self.text[span];
        if written.ends_with(|last: char| last.is_ascii_lowercase()) {
            let problem = Problem::not_tina(span, "Tina needs the suffix in upper case");
            self.report(problem.rewritten(&written.to_ascii_uppercase()));
        }
        self.scaled(span)
    }

    fn scaled(&mut self, span: Span) -> Number {
        let written = &self.text[span];
        let value = match scaled(written) {
            Some(value) if value <= u64::from(MAX_AMOUNT) => value as u32,
            Some(_) => self.refuse(span, format!("weights and tokens stop at {MAX_AMOUNT}")),
            None => self.refuse(span, format!("{} is not a whole number", in_backticks(written))),
        };
        Number { value, span }
    }

    /// A number of nets, or a delay.
    pub fn count(&mut self, span: Span) -> Number {
        let written = &self.text[span];
        let value = match digits(written).map(u32::try_from) {
            Some(Ok(value)) => value,
            Some(Err(_)) => self.refuse(span, format!("this number is above {}", u32::MAX)),
            None => self.refuse(span, format!("{} is not a whole number", in_backticks(written))),
        };
        Number { value, span }
    }

    /// `sync ring 10`: the word declares a symmetry, which does not change the net.
    pub fn symmetric(&mut self, how: Composition, symmetry: Span, count: Number) -> Command {
        if !matches!(&self.text[symmetry], "ring" | "pool") {
            self.refuse(symmetry, "only `ring` or `pool` may stand before the number of nets");
        }
        Command::Compose { how, count: Some(count) }
    }

    pub fn drawn_place(&mut self, name: Name, tokens: Span, label: Option<Name>) -> Declaration {
        Declaration::Place { name, label, tokens: Some(self.amount(tokens)), arcs: Vec::new() }
    }

    pub fn drawn_transition<const N: usize>(
        &mut self,
        name: Name,
        earliest: Span,
        latest: Span,
        label: Option<Name>,
        anchors: [Span; N],
    ) -> Declaration {
        anchors.into_iter().for_each(|anchor| self.anchor(anchor));
        let lower = self.drawn_bound(earliest);
        let upper = (&self.text[latest] != "w").then(|| self.drawn_bound(latest));
        let interval = Some(Interval { span: earliest.to(latest), lower, upper });
        Declaration::Transition { name, label, interval, arcs: Vec::new() }
    }

    pub fn edge(&mut self, from: Name, to: Span, weight: Span) -> Declaration {
        let to = self.name(to);
        let related = |kind| Declaration::Relation { kind, from: vec![from], to: vec![to] };
        match &self.text[weight] {
            "o" => return related(RelationKind::Forbids),
            "*" => return related(RelationKind::Permits),
            "**" => {
                let weight = Number { value: 1, span: weight };
                return Declaration::Edge { from, to, kind: ArcKind::Reset, weight };
            }
            _ => {}
        }
        let signs = [
            ("?-", ArcKind::Inhibitor),
            ("?", ArcKind::Read),
            ("!-", ArcKind::StopwatchInhibitor),
            ("!", ArcKind::Stopwatch),
        ];
        let (sign, kind) = (signs.into_iter())
            .find(|(sign, _)| self.text[weight].starts_with(sign))
            .unwrap_or(("", ArcKind::Input));
        let weight = self.amount(Span { start: weight.start + sign.len() as u32, ..weight });
        Declaration::Edge { from, to, kind, weight }
    }

    pub fn coordinates<const N: usize>(&mut self, fields: [Span; N]) {
        for field in fields {
            let written = &self.text[field];
            if coordinate(written).is_none() {
                self.refuse(field, format!("{} is not a coordinate", in_backticks(written)));
            }
        }
    }

    /// Anchors mean nothing to the net, but a wrong one shows that the fields have slipped.
    pub fn anchor(&mut self, field: Span) {
        const ANCHORS: [&str; 9] = ["n", "ne", "e", "se", "s", "sw", "w", "nw", "c"];
        let written = &self.text[field];
        if !ANCHORS.iter().any(|anchor| anchor.eq_ignore_ascii_case(written)) {
            let written = in_backticks(written);
            self.refuse(field, format!("{written} is not an anchor, such as `n`, `se` or `c`"));
        }
    }

    /// `-n` is the open bound at n - 1.
    fn drawn_bound(&mut self, span: Span) -> Bound {
        match self.text[span].strip_prefix('-').and_then(digits) {
            Some(0) => Bound { value: 0, open: false },
            Some(value) => Bound { value: self.checked_bound(span, value - 1), open: true },
            None => Bound { value: self.bound(span), open: false },
        }
    }

    fn bound(&mut self, span: Span) -> u32 {
        let written = &self.text[span];
        if let Some(value) = digits(written) {
            return self.checked_bound(span, value);
        }
        self.report(match scaled(written) {
            Some(value) => {
                Problem::syntax(span, "a bound takes no suffix").rewritten(&value.to_string())
            }
            None if is_infinity(written) => {
                Problem::syntax(span, "only the upper bound can be `w`")
            }
            None => {
                let written = in_backticks(written);
                Problem::syntax(
                    span,
                    format!("a bound is a whole number or `w`, and {written} is neither"),
                )
            }
        });
        0
    }

    fn checked_bound(&mut self, span: Span, value: u64) -> u32 {
        if value > u64::from(MAX_BOUND) {
            return self.refuse(span, format!("bounds stop at {MAX_BOUND}"));
        }
        value as u32
    }

    /// Reports an error, and gives a value to carry on with.
    fn refuse(&mut self, span: Span, message: impl Into<String>) -> u32 {
        self.report(Problem::syntax(span, message));
        0
    }

    fn report(&mut self, problem: Problem) {
        if !problem.is_error() {
            self.warnings.extend((self.warnings.len() < MAX_WARNINGS).then_some(problem));
        } else if self.error.as_ref().is_none_or(|first| problem.span < first.span) {
            self.error = Some(problem);
        }
    }
}

pub(crate) fn needs_braces(span: Span, name: &str, odd: char) -> Problem {
    let odd = in_backticks(odd.encode_utf8(&mut [0; 4]));
    Problem::syntax(span, format!("a name that holds {odd} needs braces")).rewritten(&quote(name))
}

fn is_infinity(word: &str) -> bool {
    ["w", "inf", "infty", "infinity", "oo", "∞", "ω"].iter().any(|w| w.eq_ignore_ascii_case(word))
}
