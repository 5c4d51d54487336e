//! The syntax tree of one line. It holds spans, not text, so it is small and borrows nothing.

use std::borrow::Cow;

use crate::{Keyword, Problem, Span, unquote};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Line {
    /// The word that opens the line, or its directive, even if the rest is broken.
    pub keyword: Option<(Keyword, Span)>,
    /// `None` if the line is blank, a comment, or broken.
    pub declaration: Option<Declaration>,
    /// From `#` to the end of the line.
    pub comment: Option<Span>,
    pub problems: Vec<Problem>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Declaration {
    /// `net`, or the `h` line of a drawing.
    Net {
        name: Name,
    },
    /// `tr`, or the `t` line of a drawing. The arcs name places.
    Transition {
        name: Name,
        label: Option<Name>,
        interval: Option<Interval>,
        arcs: Vec<Arc>,
    },
    /// `pl`, or the `p` line of a drawing. The arcs name transitions.
    Place {
        name: Name,
        label: Option<Name>,
        tokens: Option<Number>,
        arcs: Vec<Arc>,
    },
    /// `pr` with `>` or `<`. Either side may be empty.
    Priority {
        higher: Vec<Name>,
        lower: Vec<Name>,
    },
    /// `lb`.
    Label {
        node: Name,
        label: Name,
    },
    /// `nt` or `an`, or the `n` or `a` line of a drawing.
    Note {
        name: Name,
        /// Whether Tina's editor shows it.
        shown: bool,
        text: Name,
    },
    /// `pxl`.
    FiringSet {
        members: Vec<Name>,
    },
    /// The `e` line of a drawing. A plain edge has the kind `Input`, whichever way it points.
    Edge {
        from: Name,
        to: Name,
        kind: ArcKind,
        weight: Number,
    },
    Directive(Directive),
    Command(Command),
    /// `pr` with `-o` or `-*` either way round, or such an `e` line of a drawing.
    /// Each of `from` forbids or permits each of `to`.
    Relation {
        kind: RelationKind,
        from: Vec<Name>,
        to: Vec<Name>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RelationKind {
    /// `-o`.
    Forbids,
    /// `-*`.
    Permits,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Directive {
    Fault {
        labels: Vec<Name>,
        within: Option<Number>,
    },
    Hide {
        labels: Vec<Name>,
    },
    Product {
        file: Name,
        never: Vec<Name>,
    },
    Pattern {
        file: Name,
        within: Option<Number>,
    },
    Allow {
        codes: Vec<Name>,
    },
    /// [`crate::formula::parse`] reads the formula, once the names of the net are known.
    Assert {
        formula: Span,
    },
    Verify {
        file: Name,
    },
    Latency {
        from: Name,
        to: Name,
        within: Option<Number>,
    },
}

/// A command of a `.tpn` script.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    New,
    Dup { count: Option<Number> },
    Source { file: Name },
    Load { file: Name },
    Rename { pairs: Vec<Relabelling> },
    Compose { how: Composition, count: Option<Number> },
    Intersect { labels: Vec<Name> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Composition {
    Merge,
    Sync,
    Chain,
}

/// `new/old`, or `/old` to remove the label.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relabelling {
    pub new: Option<Name>,
    pub old: Name,
}

/// A name, label or path. The span includes its braces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name {
    pub span: Span,
    /// What the caller of [`crate::parse_line_with`] gave for it.
    pub key: u32,
}

/// A number, with its suffix applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number {
    pub value: u32,
    pub span: Span,
}

/// An interval as written, which may be empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub span: Span,
    pub lower: Bound,
    /// `None` is `w`.
    pub upper: Option<Bound>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bound {
    pub value: u32,
    pub open: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arc {
    /// The name and what follows it, as in `p?-2`.
    pub span: Span,
    pub node: Name,
    pub kind: ArcKind,
    pub weight: u32,
}

/// What an arc is to its transition, on a `pl` line too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArcKind {
    Input,
    Output,
    Read,
    Inhibitor,
    Stopwatch,
    StopwatchInhibitor,
    Reset,
}

impl Line {
    pub fn is_broken(&self) -> bool {
        self.problems.iter().any(Problem::is_error)
    }
}

impl Name {
    /// The name without braces or escapes, from the text that was parsed.
    #[inline]
    pub fn text(self, parsed: &str) -> Cow<'_, str> {
        unquote(&parsed[self.span])
    }
}
