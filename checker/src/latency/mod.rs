//! The least and the greatest time from one event to the next occurrence of another.
//!
//! The net gets an observer that may start a stopwatch at any one firing of the first event. The
//! stopwatch is one more variable of each class, so both ends are exact: they are read off the DBMs,
//! as in Courcoubetis and Yannakakis, *Minimum and Maximum Delay Problems in Real-Time Systems*
//! (CAV 1991). The greatest is unbounded if time can diverge while the stopwatch runs.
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
mod greatest;
mod least;
mod question;
mod stopwatch;

pub use question::{Extreme, Latency, Measured, Question};

use self::stopwatch::Stopwatch;
use crate::budget::Meter;
use crate::{Answer, Control, Error, Stop, System};

/// The work, roughly in bytes of successors, of the first look for a missed deadline.
const FIRST_LOOK: u64 = 4 << 20;

/// Measures the time from each firing of one event to the next firing of another.
///
/// Fails if the net cannot be analysed, or lacks a transition of the question.
pub fn latency(system: &System, question: &Question, control: &Control) -> Result<Latency, Error> {
    system.has_all(question.from.iter().chain(&question.to).copied())?;
    let meter = Meter::new(control);
    let mut stopwatch = Stopwatch::new(system, question, &meter)?;
    let unknown = |stop: Stop| Extreme::Unknown(stop.into());

    // A net with infinitely many classes can use up the budget before any extreme is known.
    let early_miss = question.within.and_then(|within| {
        greatest::exceeding(&mut stopwatch, within, &meter.with_effort(FIRST_LOOK)).ok()?
    });
    let greatest = greatest::measure(&mut stopwatch).unwrap_or_else(unknown);
    let deadline = question.within.map(|within| match (&greatest, &early_miss) {
        (Extreme::Never, _) => Answer::Proved(()),
        (&Extreme::Finite { time, .. }, _) if time <= within => Answer::Proved(()),
        (Extreme::Finite { run, .. } | Extreme::Unbounded(run), _) | (_, Some(run)) => {
            Answer::Refuted(run.clone())
        }
        (Extreme::Unknown(_), None) => greatest::exceeding(&mut stopwatch, within, &meter).into(),
    });
    let least = match greatest {
        Extreme::Never => Extreme::Never,
        _ => least::measure(&mut stopwatch).unwrap_or_else(unknown),
    };
    Ok(Latency { least, greatest, deadline, classes: stopwatch.classes })
}
