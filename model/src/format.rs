//! The formats in which a net can be written.

use std::path::Path;

use tinalens_grammar::Dialect;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Net,
    Script,
    Drawing,
    Pnml,
}

impl Format {
    /// The format that the ending of the path names, in any case.
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "net" => Some(Self::Net),
            "tpn" => Some(Self::Script),
            "ndr" => Some(Self::Drawing),
            "pnml" => Some(Self::Pnml),
            _ => None,
        }
    }

    /// Whether lines of the dialect may stand in such a file.
    pub fn takes(self, dialect: Dialect) -> bool {
        match dialect {
            Dialect::Net => self != Self::Drawing,
            Dialect::Drawing => matches!(self, Self::Drawing | Self::Script),
            Dialect::Script => self == Self::Script,
            Dialect::Directive | Dialect::Clause => true,
        }
    }
}

/// Splits `a.pnml#two` into the file and the net that it picks there.
pub fn split_pick(written: &str) -> (&str, Option<&str>) {
    const MARK: &str = ".pnml#";
    let end = written.to_ascii_lowercase().rfind(MARK).map(|at| at + MARK.len());
    match end.filter(|&end| end < written.len()) {
        Some(end) => (&written[..end - 1], Some(&written[end..])),
        None => (written, None),
    }
}

/// Whether the path ends with `.ltl`, in any case.
pub(crate) fn holds_formulas(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("ltl"))
}
