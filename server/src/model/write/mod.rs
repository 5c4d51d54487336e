//! Writes a net as `.net`, PNML or DOT. What a format cannot hold is refused, never dropped.

use tinalens_checker::Net;

/// Names the part of a net that a format cannot hold.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{format} cannot hold {what}")]
pub struct Refusal {
    format: &'static str,
    what: String,
}

pub fn to_net(_net: &Net) -> Result<String, Refusal> {
    unimplemented!()
}

pub fn to_pnml(_net: &Net) -> Result<String, Refusal> {
    unimplemented!()
}

pub fn to_dot(_net: &Net) -> String {
    unimplemented!()
}

/// A DOT string, with its quotes, that Graphviz shows as exactly `text`.
pub fn dot_string(_text: &str) -> String {
    unimplemented!()
}
