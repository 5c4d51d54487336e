//! The least and the greatest time from one event to the next occurrence of another.
//!
//! The net gets an observer that may start a measure at any one firing of the first event. The
//! measure is one more variable of each class, so both ends are exact: they are read off the DBMs,
//! as in Courcoubetis and Yannakakis, *Minimum and Maximum Delay Problems in Real-Time Systems*
//! (CAV 1991). The greatest is unbounded if time can diverge while the measure runs.
//! Beside these searches of the whole net, the same ones run on the parts that bear on the events.
//!
//! ```
//! use tinalens_checker::latency::{self, Question};
//! use tinalens_checker::{Control, Interval, Net, System, Transition};
//!
//! // From one firing of a periodic transition to the next.
//! let mut net = Net::default();
//! let tick = net.add_transition(Transition { interval: Interval::closed(1, 7), ..Default::default() });
//!
//! let question = Question::new(vec![tick], vec![tick]).within(10);
//! let latency = latency::latency(&System::new(net)?, &question, &Control::default())?;
//! assert_eq!((latency.least.time(), latency.greatest.time()), (Some(1), Some(7)));
//! assert_eq!(latency.deadline.and_then(|answer| answer.holds()), Some(true));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod elapsed_time;
mod endless;
mod exact;
mod greatest;
mod least;
mod methods;
mod question;
mod reduced;
mod symmetric;

pub use question::{Extreme, Latency, Measured, Question};

use crate::classes::rules::Rules;
use crate::portfolio::Settings;
use crate::{Control, Error, System};

/// Measures the time from each firing of one event to the next firing of another.
///
/// Fails if the net cannot be analysed, or lacks a transition of the question.
pub fn latency(system: &System, question: &Question, control: &Control) -> Result<Latency, Error> {
    decide(system, question, &control.into())
}

/// [`latency`], with settings that can gain fields.
pub fn decide(system: &System, question: &Question, settings: &Settings) -> Result<Latency, Error> {
    system.has_all(question.from.iter().chain(&question.to).copied())?;
    Ok(methods::measure(&Rules::new(system)?, question, settings))
}
