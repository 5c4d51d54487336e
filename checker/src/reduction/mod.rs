//! Counter-example guided abstraction refinement (Clarke, Grumberg, Jha, Lu and Veith, CAV 2000): answers
//! about a large net from small parts of it.
//!
//! The *visible* places are those that seem to bear on a question. At first they are the conservative
//! [`components`] around the transitions that are asked about. A [`projection`] on them is a small net,
//! which a question explores as it would any other. The [`concretisation`] of a run of it plays that run
//! on the real net, whose other parts go along as they must. Where that fails, it names the places in its
//! way. Those are the candidates for the next round of [`refinement`].
//!
//! An answer rests on two things only: an abstraction has every run of the net, and a concrete run has
//! been played on the net. All else is guesswork, which can cost time but not truth.

mod abstract_run;
pub(crate) mod approximations;
mod components;
mod concretisation;
mod counters;
mod enablers;
mod projection;
mod recurrence;
mod refinement;
mod simulation;

pub(crate) use self::abstract_run::AbstractRun;
pub(crate) use self::concretisation::{ConcreteRun, Cycle, Pace, concretise};
pub(crate) use self::projection::{Focus, ObservationId, Projection};
pub(crate) use self::refinement::{Recipe, Round, refine};
pub(crate) use self::simulation::Guide;
