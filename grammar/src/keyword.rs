//! The words that open a line. Anywhere else they are ordinary names.

/// The part of the language that a keyword belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dialect {
    Net,
    Script,
    Drawing,
    /// After `#@`.
    Directive,
    /// Inside a directive.
    Clause,
}

macro_rules! keywords {
    ($($dialect:ident { $($variant:ident = $spelling:literal),* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Keyword {
            $($($variant,)*)*
        }

        impl Keyword {
            pub const ALL: &[Self] = &[$($(Self::$variant,)*)*];

            pub const fn as_str(self) -> &'static str {
                match self {
                    $($(Self::$variant => $spelling,)*)*
                }
            }

            pub const fn dialect(self) -> Dialect {
                match self {
                    $($(Self::$variant => Dialect::$dialect,)*)*
                }
            }
        }
    };
}

keywords! {
    Net {
        Tr = "tr", Pl = "pl", Net = "net", Pr = "pr", Lb = "lb", Nt = "nt", An = "an", Pxl = "pxl"
    }
    Drawing {
        DrawnEdge = "e", DrawnPlace = "p", DrawnTransition = "t", DrawnNote = "n",
        DrawnAnnotation = "a", DrawnHeader = "h"
    }
    Script {
        New = "new", Dup = "dup", Source = "source", Load = "load", Ren = "ren", Merge = "merge",
        Sync = "sync", Chain = "chain", Intersect = "intersect"
    }
    Directive {
        Fault = "fault", Hide = "hide", Product = "product", Pattern = "pattern", Allow = "allow"
    }
    Clause { Within = "within", Never = "never" }
}

impl Keyword {
    /// The keyword of one of `dialects` that `word` spells, in any case.
    pub(crate) fn find(word: &str, dialects: &[Dialect]) -> Option<Self> {
        Self::ALL.iter().copied().find(|keyword| {
            keyword.as_str().eq_ignore_ascii_case(word) && dialects.contains(&keyword.dialect())
        })
    }
}
