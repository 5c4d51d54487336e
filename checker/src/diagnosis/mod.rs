//! Diagnosability: whether a fault always shows in what is observed, how soon, and which sensors
//! would make it show.
//!
//! A *pair* is a run with the fault and a run without it that show the same labels at the same dates:
//! a run of the [`TwinPlant`]. A fault is *diagnosable* if no pair stays alike for ever, and its
//! *delay* is the longest that a pair lasts after the fault. The definitions are those of Sampath,
//! Sengupta, Lafortune, Sinnamohideen and Teneketzis (IEEE TAC 1995), with time as in Tripakis
//! (FTRTFT 2002). Start with [`diagnose`].

mod bounds;
mod busiest;
mod delay;
mod exploration;
mod goal;
mod hitting_set;
mod methods;
mod minimise;
mod mirror;
mod pair_run;
mod paper;
mod pattern;
mod plant;
mod pre_fault;
mod question;
pub(crate) mod released;
mod replay;
mod report;
mod sensors;
mod twin;
mod twin_rules;
mod watched;

pub use self::methods::method_names;
pub use self::pair_run::PairRun;
pub use self::paper::{CycleTest, Disagreement, cycle_test};
pub use self::pattern::check_pattern;
pub use self::question::{Fault, Question, Request};
pub use self::released::{Method, diagnose_by};
pub use self::report::{Detection, Report, decide, diagnose};
pub use self::sensors::{Placement, SensorReport, SensorRules, place_sensors};
pub use self::twin::{HealthyFault, Origin, TwinPlant};
pub(crate) use self::watched::Watched;
