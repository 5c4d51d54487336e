//! Plays a net by hand, one firing at a time, with exact dates.
//!
//! A [`Stepper`] holds one concrete state and the run that led to it. It tells when each enabled
//! transition can fire, or why it cannot.
//!
//! ```
//! use tinalens_checker::stepper::{Obstacle, Stepper};
//! use tinalens_checker::{Date, Interval, Net, SetId, System, Transition};
//!
//! let mut net = Net::default();
//! net.add_transition(Transition { interval: Interval::closed(2, 4), ..Transition::default() });
//! let mut stepper = Stepper::new(&System::new(net)?)?;
//!
//! assert_eq!(stepper.dates(SetId(0)).unwrap().to_string(), "[2,4]");
//! assert_eq!(stepper.fire_at(SetId(0), Date::new(5, 2)), Ok(()));
//! assert_eq!(stepper.dates(SetId(0)).unwrap().to_string(), "[9/2,13/2]");
//! assert!(matches!(stepper.wait_until(7.into()), Err(Obstacle::Deadline { .. })));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod dates;
mod hindrance;
mod obstacle;
mod random;
mod scenario;
mod state;

use std::collections::BTreeSet;
use std::sync::Arc;

pub use self::dates::{Dates, Moment};
pub use self::hindrance::Hindrance;
pub(crate) use self::hindrance::Hindrances;
pub use self::obstacle::{Failure, Obstacle};
pub use self::scenario::{Dating, date_scenario};
use self::state::{State, Undo};
use crate::classes::rules::Rules;
use crate::{Date, Ending, Error, SetId, Status, Step, System, TimedRun, TransitionId};

/// With these two limits, the difference of any two dates fits a [`Date`].
pub(crate) const LATEST_DATE: i128 = 1 << 46;
const FINEST_DIVISION: i128 = 1 << 40;

/// A run that is being played. A call that fails changes nothing.
#[derive(Clone)]
pub struct Stepper {
    index: Arc<Index>,
    state: State,
    now: Date,
    steps: Vec<Step>,
    /// One for each step.
    undos: Vec<Undo>,
}

/// What a stepper looks up in its net.
struct Index {
    rules: Rules,
    hindrances: Hindrances,
    /// For each transition, the sets whose first member it is.
    led_sets: Vec<Vec<SetId>>,
}

/// When an enabled firing set can fire, if nothing else fires before it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Prospect {
    /// The first member of the set, or an enabled transition that is in no enabled set.
    pub transition: TransitionId,
    /// `None` for a transition that is in no enabled set.
    pub set: Option<SetId>,
    /// As [`Stepper::dates`] gives them.
    pub dates: Result<Dates, Vec<Obstacle>>,
}

/// One end of the dates at which a set can fire, with what lies beyond it.
type Edge = (Moment, Obstacle);

impl Stepper {
    /// Starts at date 0 in the initial marking.
    pub fn new(system: &System) -> Result<Self, Error> {
        let rules = Rules::new(system)?.with_every_age();
        let mut led_sets = vec![Vec::new(); system.transitions.len()];
        for set in system.set_ids() {
            if let Some(leader) = system[set].members.first() {
                led_sets[leader.index()].push(set);
            }
        }
        let state = State::initial(&rules);
        let index = Index { rules, hindrances: Hindrances::new(system), led_sets };
        Ok(Self {
            index: Arc::new(index),
            state,
            now: 0.into(),
            steps: Vec::new(),
            undos: Vec::new(),
        })
    }

    /// The net that is played.
    pub fn system(&self) -> &System {
        &self.index.rules.system
    }

    /// The current date.
    pub fn now(&self) -> Date {
        self.now
    }

    /// The current tokens of each place.
    pub fn marking(&self) -> &[u32] {
        self.state.cursor.marking()
    }

    /// What has fired so far.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The run so far, with the time that has passed since its last step.
    pub fn run(&self) -> TimedRun {
        let has_waited = self.now > self.date_of_last_step();
        let ending = if has_waited { Ending::WaitsUntil(self.now) } else { Ending::Ends };
        TimedRun::new(self.steps.clone(), ending)
    }

    /// The transitions that the marking enables, in order.
    pub fn enabled(&self) -> impl Iterator<Item = TransitionId> + '_ {
        self.state.births.keys().copied()
    }

    /// For how long the transition has been enabled, if it is.
    pub fn age(&self, transition: TransitionId) -> Option<Date> {
        self.state.births.get(&transition).map(|birth| self.now - birth)
    }

    /// How far time can pass before something must fire, and whose upper bound says so.
    pub fn deadline(&self) -> Option<(TransitionId, Moment)> {
        let ends = self.state.births.iter().filter_map(|(&t, &birth)| {
            Some((t, Moment::after(birth, self.system()[t].interval.upper?)))
        });
        ends.min_by_key(|&(_, end)| end.as_end())
    }

    /// One entry for each enabled set, and one for each enabled transition that is in none, in the
    /// order of their transitions.
    pub fn prospects(&self) -> Vec<Prospect> {
        let (net, deadline) = (self.system(), self.deadline_edge());
        let mut prospects = Vec::new();
        let mut unpartnered: BTreeSet<TransitionId> = self.enabled().collect();
        for transition in self.enabled() {
            for &set in &self.index.led_sets[transition.index()] {
                if self.state.check_tokens(net, set).is_ok() {
                    net[set].members.iter().for_each(|member| _ = unpartnered.remove(member));
                    let dates = self.dates_before(set, deadline);
                    prospects.push(Prospect { transition, set: Some(set), dates });
                }
            }
        }
        prospects.extend(unpartnered.into_iter().map(|transition| Prospect {
            transition,
            set: None,
            dates: Err(vec![Obstacle::NoPartner { transition }]),
        }));
        prospects.sort_by_key(|prospect| prospect.transition);
        prospects
    }

    /// The dates, from now on, at which the set can be the next to fire.
    ///
    /// If there is none, the error has the obstacle that stands for good. It has two if the set
    /// must first wait: what it waits for, then what comes before that.
    pub fn dates(&self, set: SetId) -> Result<Dates, Vec<Obstacle>> {
        self.state.check_tokens(self.system(), set).map_err(|obstacle| vec![obstacle])?;
        self.dates_before(set, self.deadline_edge())
    }

    /// Whether anything can still fire, now or after a wait, and if not, whether time can pass.
    pub fn status(&self) -> Status {
        if self.state.births.is_empty() {
            Status::Deadlock
        } else if self.prospects().iter().any(|prospect| prospect.dates.is_ok()) {
            Status::Live
        } else if self.deadline().is_some() {
            Status::Timelock
        } else {
            Status::Stuck
        }
    }

    /// Lets time pass.
    pub fn wait_until(&mut self, date: Date) -> Result<(), Obstacle> {
        self.check_wait(date)?;
        self.now = date;
        Ok(())
    }

    /// Lets time pass until the date, then fires the set.
    pub fn fire_at(&mut self, set: SetId, date: Date) -> Result<(), Obstacle> {
        self.state.check_tokens(self.system(), set)?;
        self.check_wait(date)?;
        for (hindrance, ready) in self.hindrances(set) {
            if ready.has_started(date) == hindrance.applies_when_ready() {
                return Err(Obstacle::dated(hindrance, ready));
            }
        }
        self.undos.push(self.state.fire(&self.index.rules, set, date)?);
        self.steps.push(Step { date, set });
        self.now = date;
        Ok(())
    }

    /// Fires the set at the [first](Dates::first) of its dates, and returns that date.
    pub fn fire(&mut self, set: SetId) -> Result<Date, Vec<Obstacle>> {
        let date = self.dates(set)?.first();
        self.fire_at(set, date).map(|()| date).map_err(|obstacle| vec![obstacle])
    }

    /// Takes back the time that has passed since the last step or, if none has, that step and the
    /// wait before it. Returns false at the start of the run.
    pub fn back(&mut self) -> bool {
        let has_waited = self.now > self.date_of_last_step();
        let kept = self.steps.len().checked_sub(usize::from(!has_waited));
        kept.map(|steps| self.rewind(steps)).is_some()
    }

    /// Goes back to the moment just after the first `steps` steps.
    pub fn rewind(&mut self, steps: usize) {
        while self.steps.len() > steps
            && let Some((step, undo)) = self.steps.pop().zip(self.undos.pop())
        {
            self.state.unfire(&self.index.rules, step.set, undo);
        }
        self.now = self.date_of_last_step();
    }

    /// Plays the steps from the current state. If one fails, those before it stay played.
    pub fn replay(&mut self, steps: &[Step]) -> Result<(), Failure> {
        steps.iter().enumerate().try_for_each(|(step, &Step { date, set })| {
            self.fire_at(set, date).map_err(|obstacle| Failure { step, obstacle })
        })
    }

    fn date_of_last_step(&self) -> Date {
        self.steps.last().map_or(0.into(), |step| step.date)
    }

    fn check_wait(&self, date: Date) -> Result<(), Obstacle> {
        if date < self.now {
            return Err(Obstacle::Past { now: self.now });
        }
        if date > LATEST_DATE.into() || *date.denom() > FINEST_DIVISION {
            return Err(Obstacle::DateOverflow);
        }
        let missed = self.deadline_edge().filter(|(end, _)| end.has_ended(date));
        missed.map_or(Ok(()), |(_, obstacle)| Err(obstacle))
    }

    fn deadline_edge(&self) -> Option<Edge> {
        self.deadline().map(|(transition, at)| (at, Obstacle::Deadline { transition, at }))
    }

    /// What may hinder an enabled set, each with the moment from which its cause is ready.
    fn hindrances(&self, set: SetId) -> impl Iterator<Item = (Hindrance, Moment)> + '_ {
        let births = &self.state.births;
        self.index.hindrances.of(set, |t| births.contains_key(&t)).into_iter().map(|hindrance| {
            let cause = hindrance.cause();
            (hindrance, Moment::after(births[&cause], self.system()[cause].interval.lower))
        })
    }

    fn dates_before(&self, set: SetId, deadline: Option<Edge>) -> Result<Dates, Vec<Obstacle>> {
        let now = Moment::closed(self.now);
        let (mut from, mut waits_for, mut end) = (now, None, deadline);
        for (hindrance, ready) in self.hindrances(set) {
            let obstacle = Obstacle::dated(hindrance, ready);
            if !hindrance.applies_when_ready() {
                if ready.as_start() > from.as_start() {
                    (from, waits_for) = (ready, Some(obstacle));
                }
            } else if end.is_none_or(|(to, _)| ready.complement().as_end() < to.as_end()) {
                end = Some((ready.complement(), obstacle));
            }
        }
        let to = end.map(|(to, _)| to);
        Dates::between(from, to).ok_or_else(|| {
            let waits_for = waits_for.filter(|_| Dates::between(now, to).is_some());
            waits_for.into_iter().chain(end.map(|(_, obstacle)| obstacle)).collect()
        })
    }
}
