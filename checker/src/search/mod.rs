//! The searches that every question uses. They know nothing of faults, labels or twins.
//!
//! | Search | Finds |
//! |---|---|
//! | [`graph`] | every class and edge, on all cores |
//! | [`Reach`] | a state or an edge, breadth first, with subsumption |
//! | [`SccSearch`] | an accepting cycle, depth first |
//! | [`Fragment`] | a short lasso, in a small part of the graph |
//!
//! The last three run on any [`TransitionSystem`]. Each search counts its states against the budget,
//! looks at the clock and the cancel flag, and reports progress, so its callers do none of that.

mod antichain;
mod fragment;
pub(crate) mod graph;
mod grid;
mod markings;
mod reach;
mod scc;
mod system;

pub(crate) use self::fragment::{Fragment, LOOK_WEIGHT, Lasso};
pub(crate) use self::markings::MarkingGraph;
pub(crate) use self::reach::{Reach, Tree};
pub(crate) use self::scc::SccSearch;
pub(crate) use self::system::{Acceptance, Inclusion, TransitionSystem};
