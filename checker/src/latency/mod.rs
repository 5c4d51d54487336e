//! The least and the greatest time from one event to the next occurrence of another.
//!
//! The net gets an observer that may start a stopwatch at any one firing of the first event. The
//! stopwatch is one more variable of each class, so both ends are exact: they are read off the DBMs,
//! as in Courcoubetis and Yannakakis, *Minimum and Maximum Delay Problems in Real-Time Systems*
//! (CAV 1991). The greatest is unbounded if time can diverge while the stopwatch runs.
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

mod endless;
mod exact;
mod greatest;
mod least;
mod question;
mod reduced;
mod stopwatch;

pub use question::{Extreme, Latency, Measured, Question};

use crate::budget::{Finish, Meter, race};
use crate::classes::rules::Rules;
use crate::{Control, Error, System};

/// Measures the time from each firing of one event to the next firing of another.
///
/// Fails if the net cannot be analysed, or lacks a transition of the question.
pub fn latency(system: &System, question: &Question, control: &Control) -> Result<Latency, Error> {
    system.has_all(question.from.iter().chain(&question.to).copied())?;
    let rules = Rules::new(system)?;
    let whole = |meter: &Meter| exact::measure(&rules, question, meter);
    let parts = |meter: &Meter| reduced::measure(&rules, question, meter);
    Ok(match race(control, whole, parts, |latency| latency.reason().is_none(), |_| true) {
        Finish::Decided(latency) | Finish::Undecided(latency, None) => latency,
        Finish::Undecided(whole, Some(parts)) => whole.completed_by(parts),
    })
}
