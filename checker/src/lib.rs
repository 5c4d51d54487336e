//! State class graphs, products and fault diagnosis for time Petri nets.
//!
//! The crate does no I/O and knows no source text: it speaks of a [`Net`] by typed index.

mod answer;
pub mod behaviour;
mod control;
pub mod diagnosis;
pub mod encoding;
mod engine;
mod error;
mod graph;
pub mod latency;
pub mod monitor;
mod net;
pub mod observer;
mod run;
mod schedule;
pub mod stepper;
pub mod temporal;

pub use answer::{Answer, Reason};
pub use behaviour::{Behaviour, DeathCause, Pump, Timelock, WholeGraphFacts, Window, behaviour};
pub use control::{Budget, Control, Progress, Stop};
pub use diagnosis::{
    Delay, Diagnosis, Disagreement, Fault, Question, Sensors, TwinCycle, Verdict, diagnose,
    diagnose_depth_first, sensors, twin_cycle,
};
pub use diagnosis::{PairStep, Twin, Witness, twin};
pub use error::{Error, Feature, PatternError};
pub use graph::{
    Abstraction, Class, ClassGraph, ClassId, Edge, Limit, Status, Summary, class_graph,
};
pub use net::{
    Arc, ArcKind, Endpoint, FiringSet, Interval, MAX_BOUND, MAX_SETS, MAX_TOKENS, Malformed,
    Marking, Name, Net, Place, PlaceId, Relation, RelationKind, SetId, System, Transition,
    TransitionId, common_labels, priority_cycle, product,
};
pub use observer::{Interference, Observation, observe};
pub use run::{Date, Ending, Evidence, Outline, Run, Step, Stretch, TimedRun};
