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
    Directive { Assert = "assert", Verify = "verify", Latency = "latency" }
}

impl Keyword {
    /// How a line with this keyword is written. Brackets mark optional parts.
    pub const fn usage(self) -> &'static str {
        match self {
            Self::Tr => "tr NAME [: LABEL] [INTERVAL] [INPUTS -> OUTPUTS]",
            Self::Pl => "pl NAME [: LABEL] [(TOKENS)] [PRODUCERS -> CONSUMERS]",
            Self::Net => "net NAME",
            Self::Pr => "pr HIGHER... > LOWER...",
            Self::Lb => "lb NODE LABEL",
            Self::Nt => "nt NAME 0|1 TEXT",
            Self::An => "an NAME 0|1 TEXT",
            Self::Pxl => "pxl TRANSITION...",
            Self::DrawnEdge => "e FROM [ANGLE RADIUS] TO [ANGLE RADIUS] WEIGHT ANCHOR",
            Self::DrawnPlace => "p X Y NAME TOKENS ANCHOR [LABEL ANCHOR]",
            Self::DrawnTransition => "t X Y NAME [ANCHOR] EFT LFT ANCHOR [LABEL ANCHOR]",
            Self::DrawnNote => "n X Y NAME 0|1 TEXT",
            Self::DrawnAnnotation => "a X Y NAME 0|1 TEXT",
            Self::DrawnHeader => "h NAME",
            Self::New => "new",
            Self::Dup => "dup [N]",
            Self::Source => "source FILE",
            Self::Load => "load FILE",
            Self::Ren => "ren NEW/OLD... /OLD...",
            Self::Merge => "merge [N]",
            Self::Sync => "sync [N]",
            Self::Chain => "chain [N]",
            Self::Intersect => "intersect [LABEL...]",
            Self::Fault => "#@ fault LABEL... [within N]",
            Self::Hide => "#@ hide LABEL...",
            Self::Product => "#@ product FILE [never TRANSITION...]",
            Self::Pattern => "#@ pattern FILE [within N]",
            Self::Allow => "#@ allow CODE...",
            Self::Assert => "#@ assert FORMULA",
            Self::Verify => "#@ verify FILE",
            Self::Latency => "#@ latency FROM TO [within N]",
            Self::Within => "within N",
            Self::Never => "never TRANSITION...",
        }
    }

    /// The keyword of one of `dialects` that `word` spells, in any case.
    pub(crate) fn find(word: &str, dialects: &[Dialect]) -> Option<Self> {
        Self::ALL.iter().copied().find(|keyword| {
            keyword.as_str().eq_ignore_ascii_case(word) && dialects.contains(&keyword.dialect())
        })
    }
}
