//! State class graphs, products and fault diagnosis for time Petri nets.
//!
//! In a *time Petri net*, each transition has an interval. It may fire once it has been enabled for a
//! time in that interval, and it must fire or be disabled before the interval ends. The crate answers
//! questions about all runs of such a net, exactly. It does no I/O and knows no source text: it speaks
//! of a [`Net`] by typed index.
//!
//! # Example
//!
//! A server takes a request, and replies within 1 to 2 time units. It can stall, which nobody sees, and
//! then it replies only after 5 to 6. How long can a stall go unnoticed?
//!
//! ```
//! use tinalens_checker::diagnosis::{self, Detection, Fault, Question};
//! use tinalens_checker::{
//!     Abstraction, Answer, Arc, ArcKind, Control, Interval, Net, Place, System, Transition,
//! };
//!
//! let mut net = Net::default();
//! let [idle, busy, stalled] = [("idle", 1), ("busy", 0), ("stalled", 0)]
//!     .map(|(name, tokens)| net.add_place(Place { name: name.into(), label: None, tokens }));
//! for (name, label, interval, from, to) in [
//!     ("take", "request", Interval::ANY, idle, busy),
//!     ("answer", "reply", Interval::closed(1, 2), busy, idle),
//!     ("stall", "fault", Interval::ANY, busy, stalled),
//!     ("answer_late", "reply", Interval::closed(5, 6), stalled, idle),
//! ] {
//!     let arcs = vec![
//!         Arc { place: from, kind: ArcKind::Input, weight: 1 },
//!         Arc { place: to, kind: ArcKind::Output, weight: 1 },
//!     ];
//!     net.add_transition(Transition { name: name.into(), label: Some(label.into()), interval, arcs });
//! }
//! // A system is a net that is known to be well formed.
//! let system = System::new(net)?;
//!
//! // A control holds the budget, a cancel flag and a progress callback. This one has no limit.
//! let control = Control::default();
//!
//! // The state class graph folds the infinitely many states into a few classes.
//! let graph = system.class_graph(Abstraction::Automatic, &control)?;
//! assert_eq!((graph.summary().classes, graph.summary().stop), (3, None));
//!
//! // A healthy server replies within 2, so a longer silence gives the stall away.
//! let question = Question { fault: Fault::Label("fault"), hidden: &[], within: Some(1) };
//! let report = diagnosis::diagnose(&system, &question, &control)?;
//! assert!(matches!(report.answer, Answer::Proved(Detection::Within(2))));
//!
//! // The deadline of 1 is missed. Two dated runs that look alike for longer show it.
//! let witness = report.missed_deadline.and_then(|pair| pair.witness()).unwrap();
//! let faulty_run = witness.prefix.iter().flat_map(|step| &step.faulty);
//! assert!(faulty_run.map(|&t| &system[t].name).eq(["take", "stall"]));
//! assert_eq!(witness.until, Some(2.into()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # What to ask
//!
//! | Question | Where |
//! |---|---|
//! | Which classes of states does the net have? | [`System::class_graph`] |
//! | What do two nets do together? | [`System::product`] |
//! | Does a fault show, how soon, and with which sensors? | [`diagnosis`] |
//! | Can the net deadlock, stop time or fill a place? | [`mod@behaviour`] |
//! | Can an observer reach a forbidden transition? | [`observer`] |
//! | Does a formula hold? How long does a reply take? | [`temporal`], [`latency`] |
//! | What can fire next? What does this log mean? | [`stepper`], [`monitor`] |
//! | Which sums of tokens never change? | [`invariants`] |
//! | Which method has decided, and what have the others tried? | [`portfolio`] |
//! | Which net without firing sets behaves the same? | [`encoding`] |
//!
//! # How to read an answer
//!
//! A net can have infinitely many classes, so any search may run out of its [`Budget`]. An [`Answer`]
//! is therefore proved, refuted, or unknown with a [`Reason`]. A refutation comes with [`Evidence`]: a
//! [`TimedRun`] with exact dates, or an [`Outline`] if the run is too long to date. An [`Error`] means
//! that the question cannot be put to this net at all.
//!
//! The functions at the top level of the crate, such as [`diagnose`] and [`class_graph`], ask the same
//! questions of a bare [`Net`], and return fewer details.

#![warn(missing_docs)]

// Foundations.
mod answer;
mod budget;
mod dbm;
mod effort;
pub mod invariants;
mod linear;
mod net;
pub mod portfolio;
mod run;
mod sat;
mod storage;

// State classes, and the searches on them.
mod classes;
mod search;
mod unrolling;

// Reductions, and what several questions ask.
mod reachability;
mod reduction;
mod state_equation;

// Questions.
pub mod behaviour;
pub mod diagnosis;
pub mod encoding;
pub mod latency;
pub mod monitor;
pub mod observer;
pub mod stepper;
pub mod temporal;

pub use answer::Answer;
pub use behaviour::{Behaviour, DeathCause, Pump, Timelock, WholeGraphFacts, Window, behaviour};
pub use budget::{Budget, Control, Progress, Reason, Stop};
pub use dbm::Limit;
pub use diagnosis::released::{
    Delay, Diagnosis, PairStep, Sensors, Twin, TwinCycle, Verdict, Witness, diagnose,
    diagnose_depth_first, sensors, twin, twin_cycle,
};
pub use diagnosis::{Disagreement, Fault, Question};
pub use net::{
    Arc, ArcKind, Endpoint, Error, Feature, FiringSet, Interval, MAX_BOUND, MAX_SETS, MAX_TOKENS,
    Malformed, Marking, Name, Net, PatternError, Place, PlaceId, Relation, RelationKind, SetId,
    System, Transition, TransitionId, common_labels, priority_cycle, product,
};
pub use observer::{Interference, Observation, observe};
pub use run::{Date, Ending, Evidence, Outline, Run, Step, Stretch, TimedRun};
pub use search::graph::{
    Abstraction, Class, ClassGraph, ClassId, Edge, Status, Summary, class_graph,
};
