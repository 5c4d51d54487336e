//! What each method has tried, and which of them an answer rests on.

use super::features::Feature;
use crate::Stop;

/// How a question was decided, or why it was not.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Account {
    /// The names of the methods that the answer rests on. None of them could be left out.
    pub decided_by: Vec<&'static str>,
    /// One for each method, in a fixed order.
    pub attempts: Vec<Attempt>,
}

/// What one method has done.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Attempt {
    /// Its name, such as `whole-twin`.
    pub method: &'static str,
    /// In a unit that is the same in every run, and that takes about a nanosecond.
    pub work: u64,
    /// The largest thing that it has explored. If it was overtaken, this depends on timing.
    pub size: Size,
    /// The bounds that it has reached by itself.
    pub range: Range,
    /// Why it went no further.
    pub ending: Ending,
}

/// A number of classes, clauses or the like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// How many.
    pub count: u64,
    /// Of what, in the plural.
    pub unit: &'static str,
}

/// What is proved of the time that a question asks for, such as a detection delay.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Range {
    /// A real run takes this long, or comes as close to it as one likes.
    pub at_least: Option<u64>,
    /// No run takes longer.
    pub at_most: Option<u64>,
}

/// Why a method went no further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The answer rests on it, or it has found all that it can.
    Finished,
    /// Other methods decided the question first.
    Overtaken,
    /// It does not handle nets with this feature.
    Declined(Feature),
    /// It gave up by itself, for this reason, which is a clause such as "the net has a choice".
    GaveUp(&'static str),
    /// The budget ran out.
    Stopped(Stop),
}
