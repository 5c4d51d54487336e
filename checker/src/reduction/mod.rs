//! Reductions: answers about a large net from small parts of it.
//!
//! The *core* is the set of places that seem to bear on a question. It starts with the conservative
//! [`components`] around the transitions that are asked about. A [`projection`] on the core is a small
//! net, which a question explores as it would any other. A run of it is then [`lift`]ed: played on the
//! real net, whose other parts go along as they must. Where that fails it names the places in its way,
//! and the core grows by them. This is counter-example guided abstraction [`refinement`] (Clarke,
//! Grumberg, Jha, Lu and Veith, CAV 2000).
//!
//! An answer rests on two things only: an abstraction has every run of the net, and a lifted run has
//! been played on the net. All else is guesswork, which can cost time but not truth.

mod components;
mod enablers;
mod lift;
mod player;
mod projection;
mod reachability;
mod recurrence;
mod refinement;
mod rota;
mod script;

pub(crate) use self::lift::{Lifted, Pace, lift};
pub(crate) use self::player::Cast;
pub(crate) use self::projection::{Colour, Fidelity, Focus, Projection};
pub(crate) use self::reachability::{Target, by_refinement, find_path};
pub(crate) use self::refinement::{Attempt, refine};
pub(crate) use self::script::Script;
