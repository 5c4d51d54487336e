//! The diagnoser: follows a log of dated observations, and tells which faults have happened.
//!
//! A run *fits* a log up to some date if it lasts until then, and shows exactly the log's labels at
//! exactly its dates. A [`Monitor`] keeps the states that such runs can be in, as zones, and moves
//! them on with each line. This is the state estimation of Tripakis (*Fault Diagnosis for Timed
//! Automata*, FTRTFT 2002).
//!
//! ```
//! use tinalens_checker::monitor::{Monitor, Presence};
//! use tinalens_checker::{Arc, ArcKind, Control, Fault, Interval, Net, Place, System, Transition};
//!
//! // A task beats every 2 to 4 units of time, until it hangs.
//! let mut net = Net::default();
//! let place = net.add_place(Place { tokens: 1, ..Place::default() });
//! for (label, interval, kind) in
//!     [("beat", Interval::closed(2, 4), ArcKind::Read), ("hang", Interval::ANY, ArcKind::Input)]
//! {
//!     let (label, arcs) = (Some(label.into()), vec![Arc { place, kind, weight: 1 }]);
//!     net.add_transition(Transition { label, interval, arcs, ..Transition::default() });
//! }
//! let mut monitor =
//!     Monitor::new(&System::new(net)?, &[Fault::Label("hang")], &[], &Control::default())?;
//!
//! monitor.observe(3.into(), "beat").unwrap();
//! assert_eq!(monitor.presences(), [Presence::Possible]);
//! monitor.wait_until(10.into()).unwrap();
//! assert_eq!(monitor.presences(), [Presence::Certain { since: 7.into() }]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod crossing;
mod estimator;
mod misfit;
mod outlook;
mod plant;
mod presence;
mod trail;

use std::cmp::Reverse;

use self::crossing::{Crossing, Estimate, Silence};
use self::estimator::{Estimator, Hypothesis};
pub use self::misfit::{Expected, Misfit};
pub(crate) use self::outlook::{Outlook, outlook};
use self::plant::Plant;
use self::presence::Timeline;
pub use self::presence::{Change, Presence};
use self::trail::{Start, Trail};
use crate::budget::Meter;
use crate::classes::cursor::Cursor;
use crate::classes::marking;
use crate::classes::rules::Rules;
use crate::dbm::Dbm;
use crate::stepper::LATEST_DATE;
use crate::{Control, Date, Ending, Error, Fault, Marking, Name, Stop, System, TimedRun};

/// A diagnoser for one log. Its memory does not grow with the length of the log.
pub struct Monitor {
    plant: Plant,
    crossing: Crossing,
    estimate: Estimate,
    now: Date,
    presences: Vec<Presence>,
    /// Given if not even the initial state fits the budget. The estimate is then empty.
    stop: Option<Stop>,
}

/// Why a monitor did not take an observation or a wait. It is left as it was before.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rejection {
    /// The date is before the last one.
    Backwards {
        /// The last date.
        last: Date,
    },
    /// No transition has the label.
    UnknownLabel,
    /// The label is a fault, is hidden, or belongs to a pattern.
    UnobservedLabel,
    /// No run fits the log any more.
    Misfit(Misfit),
    /// The budget ran out. [`Stop::DateOverflow`] means that the date is too large or has too many
    /// digits.
    Stopped(Stop),
}

/// A run that fits the log.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The run, or its last part.
    pub run: TimedRun,
    /// `None` if the run starts in the initial state. The monitor forgets the beginning of a run of
    /// more than about 20,000 steps, and this is then the date and the marking at which `run`
    /// starts.
    pub start: Option<(Date, Marking)>,
    /// For each fault, the step of `run` at which it happens first. `None` if the run lacks it, or
    /// has it before `run` starts.
    pub fault_steps: Vec<Option<usize>>,
}

impl Monitor {
    /// A monitor that has seen nothing, and for which every fault is absent. What can happen unseen
    /// at date 0 is taken in by the first observation or wait.
    ///
    /// The labels of the faults and the `hidden` ones are not observed. The control holds for the
    /// monitor's whole life, and its limit on classes for the states of one stretch of time.
    pub fn new(
        system: &System,
        faults: &[Fault<'_>],
        hidden: &[Name],
        control: &Control,
    ) -> Result<Self, Error> {
        let mut plant = Plant::new(system, faults, hidden)?;
        let rules = Rules::new(&plant.system)?;
        let mut cursor = Cursor::new(&rules);
        cursor.load(&rules, &rules.initial);
        let (marking, ages) = (rules.initial[..].into(), vec![0; cursor.clocked().len()]);
        let mut estimator =
            Estimator::new(rules, std::mem::take(&mut plant.roles), &Meter::new(control));
        let stop = estimator.make_room(ages.len()).err();
        let initial = stop.is_none().then(|| {
            let faults = plant.initial_faults.clone();
            let initial = Hypothesis { marking, faults, ages: Dbm::point(&ages) };
            let mut start = Start::new(&initial, 0, &estimator);
            start.is_initial = true;
            (initial, Trail::new(start))
        });
        Ok(Self {
            plant,
            crossing: Crossing::new(estimator),
            estimate: Vec::from_iter(initial),
            stop,
            now: 0.into(),
            presences: vec![Presence::Absent; faults.len()],
        })
    }

    /// The last date that the monitor has taken.
    pub fn now(&self) -> Date {
        self.now
    }

    /// What the log so far says of each fault.
    pub fn presences(&self) -> &[Presence] {
        &self.presences
    }

    /// The labels that a log may hold, sorted.
    pub fn observed_labels(&self) -> &[Name] {
        &self.plant.observed
    }

    /// Takes the next line of the log. Returns the changes, in the order of their dates, that the
    /// silence before it and the observation itself bring about.
    pub fn observe(&mut self, date: Date, label: &str) -> Result<Vec<Change>, Rejection> {
        let find = |labels: &[Name]| labels.binary_search_by(|known| known.as_str().cmp(label));
        match (find(&self.plant.observed), find(&self.plant.unobserved)) {
            (Ok(label), _) => self.advance(date, Some(label)),
            (_, Ok(_)) => Err(Rejection::UnobservedLabel),
            _ => Err(Rejection::UnknownLabel),
        }
    }

    /// Takes it that nothing more was observed until the date, and returns the changes.
    pub fn wait_until(&mut self, date: Date) -> Result<Vec<Change>, Rejection> {
        self.advance(date, None)
    }

    /// A run that fits the log up to [`Self::now`], with as many of the faults as one run can have.
    pub fn explain(&self) -> Result<Explanation, Stop> {
        self.stop.map_or(Ok(()), Err)?;
        let estimator = &self.crossing.estimator;
        let (_, trail) = (self.estimate.iter())
            .min_by_key(|(hypothesis, trail)| (Reverse(hypothesis.faults.len()), trail.length()))
            .expect("a monitor rejects what would leave it no run");
        let (start, mut steps) = trail.date(self.now, estimator).ok_or(Stop::DateOverflow)?;

        let first_step = |fault: u32| {
            let mut roles = steps.iter().map(|step| &estimator.roles[step.set.index()]);
            let step = roles.position(|role| role.commits.contains(&fault));
            step.filter(|_| !start.hypothesis.faults.contains(&fault))
        };
        let fault_steps = (0..self.presences.len() as u32).map(first_step).collect();
        steps.iter_mut().for_each(|step| step.set = self.plant.origins[step.set.index()]);
        let has_waited = self.now > steps.last().map_or(start.date, |step| step.date);
        let ending = if has_waited { Ending::WaitsUntil(self.now) } else { Ending::Ends };
        let start = (!start.is_initial).then(|| {
            let mut tokens = vec![0; self.plant.system.places.len()];
            marking::unpack(&start.hypothesis.marking).for_each(|(p, n)| tokens[p.index()] = n);
            tokens.truncate(self.plant.own_places);
            (start.date, tokens)
        });
        Ok(Explanation { run: TimedRun::new(steps, ending), start, fault_steps })
    }

    fn advance(&mut self, date: Date, awaited: Option<usize>) -> Result<Vec<Change>, Rejection> {
        if date < self.now {
            return Err(Rejection::Backwards { last: self.now });
        }
        if date > LATEST_DATE.into() {
            return Err(Stop::DateOverflow.into());
        }
        self.stop.map_or(Ok(()), Err)?;
        let factor = self.crossing.estimator.refine_for(date)?;
        if factor > 1 {
            self.crossing.refine(factor);
            self.estimate.iter_mut().for_each(|(hypothesis, _)| hypothesis.ages.multiply(factor));
        }
        let estimator = &self.crossing.estimator;
        let silence =
            Silence { from: estimator.ticks(self.now), to: estimator.ticks(date), awaited };

        let mut timeline = Timeline { presences: self.presences.clone(), changes: Vec::new() };
        let mut share = estimator.space.meter.share();
        let estimate = self.crossing.cross(&self.estimate, silence, |estimator, sweep, at| {
            let known = timeline.changes.len();
            timeline.add_window(estimator, sweep, at.start);
            share.reserve(2 * size_of_val(&timeline.changes[..]))?;
            Ok(timeline.changes.len() > known)
        })?;
        if estimate.is_empty() {
            let labels = &self.plant.observed;
            let misfit = misfit::explain(&mut self.crossing, &self.estimate, silence, labels)?;
            return Err(Rejection::Misfit(misfit));
        }
        timeline.add_instant(date, estimate.iter().map(|(hypothesis, _)| &hypothesis.faults));
        (self.estimate, self.now, self.presences) = (estimate, date, timeline.presences);
        Ok(timeline.changes)
    }
}

impl From<Stop> for Rejection {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}
