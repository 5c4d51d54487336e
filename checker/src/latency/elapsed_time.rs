//! The net with its observer.
//!
//! The observer has the places `idle` and `running`. Each set that fires the first event gets a copy
//! that also moves the token from one to the other, so a run starts the measure at most once, at any
//! firing that it likes. The transition `timer` reads `running` and never fires: its variable is the
//! measure.

use super::question::{Measured, Question};
use crate::budget::Meter;
use crate::classes::clock::Clock;
use crate::classes::cursor::variable;
use crate::classes::dating;
use crate::classes::rules::Rules;
use crate::classes::schedule::Schedule;
use crate::classes::space::{Kind, Space};
use crate::classes::symmetry::{Swap, Symmetry};
use crate::dbm::Bound;
use crate::{
    Arc, ArcKind, Ending, Evidence, FiringSet, Net, Outline, Place, PlaceId, SetId, Stop, System,
    TimedRun, Transition, TransitionId,
};

pub(super) struct ElapsedTime {
    /// Of the net without the observer.
    pub(super) rules: Rules,
    pub(super) meter: Meter,
    /// The classes that its searches have needed so far.
    pub(super) classes: u64,
    /// Of the net with the observer.
    observed: Rules,
    /// The same, but the second event cannot fire while the measure runs. If the test for divergence
    /// needs it, the timer fires now and then, in a last set.
    waiting: Rules,
    timer: TransitionId,
    /// For each set of the net, whether it fires the second event.
    is_second: Vec<bool>,
    /// The sets that start the measure follow the net's own. These are the sets that they copy.
    starts: Vec<SetId>,
    symmetry: Option<Symmetry>,
}

impl ElapsedTime {
    pub(super) fn new(rules: &Rules, question: &Question, meter: &Meter) -> Self {
        let system = &rules.system;
        let (is_first, is_second) =
            (rules.sets_with(&question.from), rules.sets_with(&question.to));
        let starts: Vec<SetId> = system.set_ids().filter(|set| is_first[set.index()]).collect();

        let mut net = Net::clone(system);
        let [idle, running] =
            [1, 0].map(|tokens| net.add_place(Place { tokens, ..Place::default() }));
        let mut add = |arcs: &[(ArcKind, PlaceId)]| {
            let arcs = arcs.iter().map(|&(kind, place)| Arc { place, kind, weight: 1 }).collect();
            net.transitions.push(Transition { arcs, ..Transition::default() });
            TransitionId::new(net.transitions.len() - 1)
        };
        let start = add(&[(ArcKind::Input, idle), (ArcKind::Output, running)]);
        let while_idle = add(&[(ArcKind::Read, idle)]);
        let timer = add(&[(ArcKind::Read, running)]);
        let with_start =
            |&set: &SetId| system[set].members.iter().copied().chain([start]).collect();
        net.sets.extend(starts.iter().map(|set| FiringSet { members: with_start(set) }));

        let compile = |net: Net| {
            let mut rules = Rules::new(&System::assembled(net, system.relations().to_vec()))
                .expect("the observer adds no feature");
            rules.latch = Some(running);
            rules
        };
        let observed = compile(net.clone());
        for set in system.set_ids().filter(|set| is_second[set.index()]) {
            net[set].members.push(while_idle);
        }
        let waiting = if rules.has_timed_priorities {
            net.sets.push(FiringSet::of([timer]));
            compile(net).with_clock(timer, Clock::at_least(rules.largest_constant().max(1)))
        } else {
            compile(net)
        };
        let (rules, meter) = (rules.clone(), meter.clone());
        Self {
            rules,
            meter,
            classes: 0,
            observed,
            waiting,
            timer,
            is_second,
            starts,
            symmetry: None,
        }
    }

    /// Makes [`Self::space`] count like parts once. Returns whether there are any.
    pub(super) fn reduce_by_symmetry(&mut self) -> Result<bool, Stop> {
        let keeps_events = |swap: &Swap| swap.keeps_sets(|set| (self.starts(set), self.stops(set)));
        self.symmetry = Symmetry::of(&self.observed, &keeps_events, &self.meter)?;
        Ok(self.symmetry.is_some())
    }

    /// The classes of the observed net, with this clock for the measure.
    pub(super) fn space(&self, clock: Clock, meter: &Meter) -> Space {
        let rules = self.observed.with_clock(self.timer, clock);
        let mut space = Space::new(rules, Kind::needed_by(&self.rules), meter);
        space.reduce_by(self.symmetry.as_ref());
        space
    }

    /// The classes of the runs in which the second event never follows the start.
    pub(super) fn waiting_space(&self) -> Space {
        Space::new(self.waiting.clone(), Kind::needed_by(&self.rules), &self.meter)
    }

    /// The variable of the measure in a class, which this prepares, if it runs and has a clock.
    pub(super) fn variable(&self, space: &mut Space, class: &[u8]) -> Result<Option<usize>, Stop> {
        Ok(variable(space.prepare(class)?.clocked, self.timer))
    }

    pub(super) fn starts(&self, set: SetId) -> bool {
        self.started_by(set).is_some()
    }

    /// Whether the set ends the measure, if the measure runs.
    pub(super) fn stops(&self, set: SetId) -> bool {
        self.is_second.get(set.index()) == Some(&true)
    }

    /// What the net itself fires in a word of the observed net.
    pub(super) fn own_sets(&self, word: &[SetId]) -> Vec<SetId> {
        let own = |set: SetId| (set.index() < self.is_second.len()).then_some(set);
        word.iter().filter_map(|&set| own(set).or(self.started_by(set))).collect()
    }

    /// The position at which a word of the observed net starts the measure.
    pub(super) fn start_in(&self, word: &[SetId]) -> usize {
        word.iter().position(|&set| self.starts(set)).expect("the word starts the measure")
    }

    /// The constant of a bound, in the net's unit of time.
    pub(super) fn time(&self, bound: Bound) -> Result<u64, Stop> {
        (bound.value().unsigned_abs().checked_mul(self.rules.scale as u64))
            .ok_or(Stop::DateOverflow)
    }

    /// Dates a word that starts the measure. The measure ends with its last step if `is_stopped`, and
    /// otherwise with a wait. `constrain` gets the events of the schedule at which it starts and ends.
    pub(super) fn dated(
        &self,
        word: &[SetId],
        is_stopped: bool,
        constrain: impl FnOnce(Schedule, usize, usize) -> Schedule,
    ) -> Measured {
        let (from_step, word) = (self.start_in(word), self.own_sets(word));
        if !self.meter.can_date(word.len()) {
            return Measured { evidence: Evidence::Outline(Outline::new(&word, &[])), from_step };
        }
        let end = word.len() + usize::from(!is_stopped);
        let schedule = constrain(Schedule::new(&self.rules, &word), from_step + 1, end);
        let dates = schedule.solve().expect("the bounds of a class are those of its runs");
        let ending = if is_stopped { Ending::Ends } else { Ending::WaitsUntil(dates[end]) };
        let run = TimedRun::new(dating::steps(&word, &dates), ending);
        Measured { evidence: Evidence::Run(run), from_step }
    }

    fn started_by(&self, set: SetId) -> Option<SetId> {
        self.starts.get(set.index().checked_sub(self.is_second.len())?).copied()
    }
}
