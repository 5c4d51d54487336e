//! What is asked.

use crate::{Name, Net};

/// One fault, and what is observed while it is looked for.
#[derive(Clone, Debug)]
pub struct Question<'a> {
    /// What is to be detected.
    pub fault: Fault<'a>,
    /// Labels that are not observed, other faults included.
    pub hidden: &'a [Name],
    /// The longest acceptable detection delay.
    pub within: Option<u64>,
}

/// A [`Question`] that can gain fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request<'a> {
    /// What is to be detected.
    pub fault: Fault<'a>,
    /// Labels that are not observed, other faults included.
    pub hidden: &'a [Name],
    /// The longest acceptable detection delay.
    pub within: Option<u64>,
}

impl<'a> From<&Question<'a>> for Request<'a> {
    fn from(&Question { fault, hidden, within }: &Question<'a>) -> Self {
        Self { fault, hidden, within }
    }
}

impl<'a> Request<'a> {
    /// Asks about the fault, with every other label observed and no deadline.
    pub fn new(fault: Fault<'a>) -> Self {
        Self { fault, hidden: &[], within: None }
    }
}

/// What counts as the fault.
#[derive(Clone, Copy, Debug)]
pub enum Fault<'a> {
    /// Any transition with this label.
    Label(&'a str),
    /// The marking of the place `found` in this net, which follows unobservable labels.
    Pattern(&'a Net),
}

impl Fault<'_> {
    /// The labels that are unobservable because they make up the fault.
    pub(crate) fn labels(self) -> Vec<Name> {
        match self {
            Self::Label(label) => vec![label.into()],
            Self::Pattern(pattern) => pattern.labels(),
        }
    }
}
