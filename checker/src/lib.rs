//! State class graphs, products and fault diagnosis for time Petri nets.
//!
//! The crate does no I/O and knows no source text: it speaks of a [`Net`] by typed index.

mod behaviour;
mod control;
mod diagnosis;
mod engine;
mod error;
mod graph;
mod interval;
mod net;
mod observer;
mod priority;
mod product;
mod run;
mod schedule;

pub use behaviour::{Behaviour, DeathCause, Pump, Timelock, WholeGraphFacts, Window, behaviour};
pub use control::{Budget, Control, Progress, Stop};
pub use diagnosis::{
    Delay, Diagnosis, Disagreement, Fault, Question, Sensors, TwinCycle, Verdict, diagnose,
    diagnose_depth_first, sensors, twin_cycle,
};
pub use error::{Error, Feature, PatternError};
pub use graph::{
    Abstraction, Class, ClassGraph, ClassId, Edge, Limit, Status, Summary, class_graph,
};
pub use interval::{Endpoint, Interval, MAX_BOUND};
pub use net::{
    Arc, ArcKind, FiringSet, MAX_TOKENS, Marking, Name, Net, Place, PlaceId, SetId, Transition,
    TransitionId,
};
pub use observer::{Interference, Observation, observe};
pub use priority::priority_cycle;
pub use product::{MAX_SETS, Twin, common_labels, product, twin};
pub use run::{Date, PairStep, Run, Step, Witness};
