//! From what a file asks for, through the checker, to findings at source spans.
//!
//! Running a [`Check`] gives an [`Outcome`], which speaks of the net by index. [`reports`] places
//! it in the text of any model with the same meaning, so an edit to the layout needs no new run.

mod behaviour;
mod check;
mod composition;
mod facts;
mod fault;
mod graph;
mod json;
mod observer;
mod question;
mod report;
mod resources;
mod sensors;
mod trace;

pub use behaviour::BehaviourOutcome;
pub use check::{Check, Outcome, ProductCheck, behaviour_checks, directive_checks, reports};
pub use composition::{GraphOf, composed_net};
pub use facts::{Bound, Facts, LabelFacts, LabelRole, LabelRoles};
pub use fault::{FaultJson, FaultOutcome, Faults, PaperTest};
pub use graph::{Graph, GraphFormat, GraphJson, GraphPage, PageRequest};
pub use json::{CheckJson, FileJson};
pub use observer::ObserverOutcome;
pub use question::{FaultQuestion, Overrides};
pub use report::{Refusal, Report, Standing, summary, usable};
pub use resources::{CHECK_MEMORY, MAX_THREADS, MEGABYTE, memory_to_spare, search_memory};
pub use sensors::{SensorJson, SensorOutcome};
pub use trace::{RunJson, RunKind, RunView, Trace, TraceStep};
