//! One driver for every question that can be decided in several ways.
//!
//! A question says what there is to know of it, and when that decides it. Each of its methods tightens
//! what is known, from one side or from both, or gives up with its reason. The driver runs them side
//! by side, joins what they find, and keeps an [`Account`] of who proved what.
//!
//! Methods are ordered by the work that they count, and not by real time. So without a time limit,
//! neither an answer nor its witness depends on timing or on the number of threads.

mod account;
mod board;
mod driver;
mod features;
mod method;
mod question;
mod settings;
#[cfg(test)]
mod tests;

pub use self::account::{Account, Attempt, Ending, Range, Size};
pub(crate) use self::driver::{Outcome, decide};
pub use self::features::Feature;
pub(crate) use self::method::{GaveUp, Method, Turn};
pub(crate) use self::question::{Knowledge, Question};
pub use self::settings::{Settings, Update};

/// The name of the plain search of all classes of a net.
pub(crate) const WHOLE_GRAPH: &str = "whole-graph";
