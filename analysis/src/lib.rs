//! From what a file asks for, through the checker, to findings at source spans.
//!
//! Running a [`Check`] gives an [`Outcome`], which speaks of the net by index. [`reports`] places
//! it in the text of any model with the same meaning, so an edit to the layout needs no new run.
//! Every sentence that a user reads about an answer is made here, so that all clients say the same.
//!
//! ```
//! use tinalens_analysis::{directive_checks, reports, summary};
//! use tinalens_checker::Control;
//! use tinalens_model::{Disk, Model, Source};
//!
//! let text = "#@ fault hang\npl on (1)\ntr beat : alive [2,4] on -> on\ntr freeze : hang on ->";
//! let model = Model::load(Source::new(Some("task.net".into()), text.into()), &Disk);
//! let checks = directive_checks(&model);
//! let outcomes: Vec<_> = checks.iter().map(|check| check.run(&model, &Control::default())).collect();
//! assert_eq!(
//!     summary(&model, &outcomes, &reports(&outcomes, &model)),
//!     "task.net: no errors or warnings; hang: diagnosable within 4"
//! );
//! ```
//!
//! Questions that no directive asks have their own entry points: [`Graph`], [`FormulaQuestion`],
//! [`LatencyQuestion`], [`Invariants`], [`Stepper`], [`monitor_log`] and [`written_net`].

mod behaviour;
mod check;
mod composition;
mod deadline;
mod facts;
mod fault;
mod findings;
mod footprint;
mod graph;
mod invariants;
mod json;
mod monitor;
mod observer;
mod pattern;
mod product_check;
mod question;
mod report;
mod requirement;
mod resources;
mod sensors;
mod sharing;
mod size;
mod slips;
mod standing;
mod stepper;
mod trace;
mod wording;
mod written;

pub use behaviour::BehaviourOutcome;
pub use check::{Check, Outcome, behaviour_checks, directive_checks};
pub use composition::{ComposedNet, GraphOf, composed_net, composed_system};
pub use facts::{Bound, Facts, LabelFacts, LabelRole, LabelRoles};
pub use fault::{FaultJson, FaultOutcome, Faults, PaperTest};
pub use findings::{reports, summary, unasked_faults};
pub use footprint::budget_beside;
pub use graph::{Graph, GraphFormat, GraphJson, GraphPage, PageRequest};
pub use invariants::{Invariants, InvariantsJson};
pub use json::{CheckJson, FileJson};
pub use monitor::{MonitorError, MonitorJson, MonitorOutcome, monitor_log};
pub use observer::ObserverOutcome;
pub use product_check::ProductCheck;
pub use question::{FaultQuestion, Overrides};
pub use report::Report;
pub use requirement::{
    FormulaQuestion, LatencyJson, LatencyOutcome, LatencyQuestion, RequirementCheck,
    RequirementOutcome, Verification, VerifyJson,
};
pub use resources::{CHECK_MEMORY, MAX_THREADS, MEGABYTE, memory_to_spare, search_memory};
pub use sensors::{SensorJson, SensorOutcome};
pub use sharing::share_time;
pub use standing::{Refusal, Standing, usable};
pub use stepper::{Choice, MarkedPlace, PlayJson, PlayedStep, Stepper, StepperView};
pub use trace::{Fired, Move, RunCopy, RunJson, RunKind, RunView, Trace, TraceStep};
pub use wording::bounds_so_far;
pub use written::{NetEncoding, NetFormat, Unwritten, written_net};
