//! The codes of all diagnostics. Each has an entry in `docs/diagnostics.md`.

use std::fmt;

/// From the most severe to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
    Information,
    Hint,
}

macro_rules! codes {
    ($($variant:ident = $name:literal, $severity:ident, $summary:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Code {
            $(#[doc = $summary] $variant,)*
        }

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub const fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The severity that a finding with this code starts with.
            pub const fn severity(self) -> Severity {
                match self {
                    $(Self::$variant => Severity::$severity,)*
                }
            }

            /// One sentence on what the code means.
            pub const fn summary(self) -> &'static str {
                match self {
                    $(Self::$variant => $summary,)*
                }
            }
        }
    };
}

codes! {
    Syntax = "syntax", Error, "A line cannot be read.";
    NotANet = "not-a-net", Error, "The file holds something other than a net.";
    LimitExceeded = "limit-exceeded", Error, "The input is past one of the stated limits.";
    EmptyInterval = "empty-interval", Error, "An interval holds no date.";
    NameClash = "name-clash", Error, "A place and a transition have one name.";
    UnknownNode = "unknown-node", Error, "A line needs a place or transition that is not declared.";
    PriorityCycle = "priority-cycle", Error, "A transition has priority over itself.";
    InvalidFiringSet = "invalid-firing-set", Error, "The transitions of a `pxl` line cannot fire together.";
    InvalidScript = "invalid-script", Error, "A command of a script cannot be carried out.";
    InvalidPnml = "invalid-pnml", Error, "The PNML is malformed, or is no place/transition net.";
    UnknownFile = "unknown-file", Error, "A named file cannot be read.";
    BrokenFile = "broken-file", Error, "A named file is no net, or has errors.";
    NotTina = "not-tina", Warning, "The meaning is plain, but Tina refuses the spelling.";
    SimilarName = "similar-name", Warning, "A name used once is close to another.";
    RepeatedDeclaration = "repeated-declaration", Warning, "Something is declared twice, and the two add up.";
    UnusedPlace = "unused-place", Hint, "A place has no arc.";
    NeverMarked = "never-marked", Warning, "A transition needs a place that nothing ever marks.";
    NameCutShort = "name-cut-short", Hint, "Tina drops the text after the name of the net.";
    UnknownDirective = "unknown-directive", Warning, "The word after `#@` is no directive.";
    UnknownCode = "unknown-code", Warning, "`#@ allow` names no diagnostic code.";
    UnknownLabel = "unknown-label", Warning, "A line names a label that no transition has.";
    HiddenFault = "hidden-fault", Warning, "A fault is also hidden.";
    NoCommonLabel = "no-common-label", Warning, "The two nets of a product share no label.";
    IgnoredDirective = "ignored-directive", Hint, "The directives of a component do not apply to the script.";
    SyncOnTimed = "sync-on-timed", Hint, "`sync` fuses timed transitions, which does not intersect the languages.";
    NotDiagnosable = "not-diagnosable", Warning, "A fault can stay hidden for ever.";
    UnboundedDelay = "unbounded-delay", Information, "A fault is diagnosable, but not within any fixed time.";
    DeadlineMissed = "deadline-missed", Warning, "A fault can stay hidden for longer than its `within`.";
    FaultNeverFires = "fault-never-fires", Warning, "No run holds the fault.";
    InvalidPattern = "invalid-pattern", Error, "The net of `#@ pattern` is no pattern.";
    ObserverFires = "observer-fires", Warning, "A transition named after `never` can fire.";
    ObserverInterferes = "observer-interferes", Information, "An observer can block the net or stop its time.";
    DeadTransition = "dead-transition", Hint, "A transition never fires.";
    Deadlock = "deadlock", Information, "The net can reach a marking that enables nothing.";
    Timelock = "timelock", Warning, "The net can reach a state where nothing fires and time cannot pass.";
    UnboundedPlace = "unbounded-place", Warning, "A place can hold any number of tokens.";
    Unsupported = "unsupported", Warning, "The net uses something that cannot be analysed.";
    Inconclusive = "inconclusive", Information, "A budget ran out before the answer.";
    InternalError = "internal-error", Error, "A check failed because of a fault in tinalens.";
    ZenoTrap = "zeno-trap", Warning, "A net or a product can reach a state where transitions fire but time never goes on.";
    AssertionFails = "assertion-fails", Warning, "A run of the net makes a formula false.";
    VacuousAssertion = "vacuous-assertion", Information, "An implication holds only because its left side never does.";
    LatencyMissed = "latency-missed", Warning, "The time between two events can be longer than its `within`.";
    AmbiguousFormula = "ambiguous-formula", Warning, "A formula may not mean what it seems to.";
    StrayCharacter = "stray-character", Warning, "A byte is not in the encoding of the file, or a CR does not end its line.";
    DroppedDetail = "dropped-detail", Hint, "Another tool's timing, priorities or data in a PNML file are not read.";
    UnplayableStep = "unplayable-step", Error, "A step of a scenario cannot be played.";
}

impl Code {
    pub fn parse(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.as_str() == name)
    }
}

impl Severity {
    pub const fn as_str(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Information => "information",
            Self::Hint => "hint",
        }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl serde::Serialize for Code {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}
