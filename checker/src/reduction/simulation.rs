//! Guided simulation: plays the steps of an abstract run on the real net, in one copy or in two that must look alike.
//!
//! Sets that the abstract run does not govern are *free*. A free set fires when an abstract step needs it, when a
//! deadline forces it, or when the pace says so, and always in both copies if it can. The simulation never
//! goes back: where it is stuck, it names the places to blame.

use super::abstract_run::Choices;
use super::enablers::{Lack, Movers, lacks};
use super::projection::ObservationId;
use crate::budget::Meter;
use crate::classes::concrete::{State, Ticks};
use crate::classes::rules::Rules;
use crate::effort::{MOST_SIMULATED_ROUNDS, SIMULATED_ROUNDS_FOR_EACH_SET};
use crate::net::product::Sides;
use crate::{PlaceId, SetId, Stop, TransitionId};

/// The net that is played, and the part that the abstract run has in it.
pub(crate) struct Guide<'a> {
    pub(crate) rules: &'a Rules,
    /// A set with an observation fires together with a set of that observation in the other copy.
    pub(crate) observations: &'a [ObservationId],
    /// For each copy, and each set, whether only an abstract step may fire it.
    pub(crate) is_guided: Vec<&'a [bool]>,
}

pub(super) struct Simulation<'a> {
    guide: &'a Guide<'a>,
    movers: Movers,
    pub(super) states: Vec<State<'a>>,
    pub(super) now: Ticks,
    /// A set without an observation that is on both sides is fired by one copy and then by the other.
    pub(super) steps: Vec<(Ticks, Sides)>,
    /// A free set with a deadline fires at a multiple of the first of these that its interval allows.
    /// If there are none, it fires only when it must.
    periods: Vec<Ticks>,
    /// Whether a set without an observation that one copy fires is fired by the other too, if it can.
    pub(super) keeps_step: bool,
    /// The places that have put the run out of step with the abstract run, the latest last.
    pub(super) candidates: Vec<PlaceId>,
    rounds: usize,
    meter: &'a Meter,
}

impl<'a> Simulation<'a> {
    /// `unit` is the ticks in one unit of the rules' scaled time.
    pub(super) fn new(
        guide: &'a Guide<'a>,
        unit: Ticks,
        periods: Vec<Ticks>,
        meter: &'a Meter,
    ) -> Self {
        Self {
            guide,
            movers: Movers::of(guide.rules),
            states: guide.is_guided.iter().map(|_| State::initial(guide.rules, unit)).collect(),
            now: 0,
            steps: Vec::new(),
            periods,
            keeps_step: true,
            candidates: Vec::new(),
            rounds: 0,
            meter,
        }
    }

    /// Fires one of the choices after the delay, or as near to that as can be. Returns whether it could.
    pub(super) fn play(&mut self, delay: Ticks, choices: &Choices) -> Result<bool, Stop> {
        let due = self.now + delay;
        let sets = self.guide.rules.members.len();
        // The rounds since time last passed on the way to the due date.
        let mut in_vain = 0;
        let mut late_for = Vec::new();
        let is_played = loop {
            self.rounds += 1;
            self.meter.charge(
                2000 + 150 * self.states.iter().map(|state| state.sets.len()).sum::<usize>(),
            )?;
            in_vain += 1;
            if self.rounds > MOST_SIMULATED_ROUNDS.min(SIMULATED_ROUNDS_FOR_EACH_SET * sets)
                || in_vain > 8 * sets + 32
            {
                break false;
            }
            let guided = self.guided_move(choices);
            if let Some(sides) = guided.filter(|_| self.now >= due) {
                self.fire(sides)?;
                break true;
            }
            let (lacking, enablers) = self.enablers(choices);
            if self.now >= due && !lacking.is_empty() {
                late_for = lacking.iter().map(|lack| lack.place).collect();
            }
            let mut wanted = enablers
                .iter()
                .copied()
                .chain(self.due_sets().filter(|due| due.0 <= self.now).map(|due| due.1));
            let free = wanted.find_map(|(copy, set)| self.free_move(copy, set));
            drop(wanted);
            if let Some(sides) = free {
                self.fire(sides)?;
                continue;
            }
            let urgent: Vec<_> = self
                .deadlines()
                .filter(|&(date, _)| date <= self.now)
                .map(|(_, urgent)| urgent)
                .collect();
            if urgent.is_empty() {
                match self.next_event(due, choices, &enablers) {
                    Some(date) if date <= due => (self.now, in_vain) = (date, 0),
                    Some(date) => self.now = date,
                    None => break false,
                }
            } else if let Some(sides) = urgent.iter().find_map(|&(copy, t)| self.escape(copy, t)) {
                self.fire(sides)?;
            } else {
                // Time stands still, so the abstract step fires early or not at all.
                self.candidates.append(&mut late_for);
                urgent.iter().for_each(|&(_, t)| self.blame(t));
                let early = guided.filter(|sides| *sides != [None; 2]);
                early.map_or(Ok(()), |sides| self.fire(sides))?;
                break early.is_some();
            }
        };
        if !is_played {
            self.blame_rivals(choices);
        }
        self.candidates.extend(late_for);
        Ok(is_played)
    }

    /// The enabled transitions with an upper bound, each with its copy, after the last date that it allows.
    pub(super) fn deadlines(&self) -> impl Iterator<Item = (Ticks, (usize, TransitionId))> {
        let states = self.states.iter().enumerate();
        states.flat_map(|(copy, state)| state.deadlines().map(move |(date, t)| (date, (copy, t))))
    }

    /// The enabled sets of a copy that are free.
    pub(super) fn free_sets(&self, copy: usize) -> impl Iterator<Item = SetId> {
        self.states[copy].sets.iter().copied().filter(move |&set| self.is_free(copy, set))
    }

    /// What fires if the copy fires a free set now.
    pub(super) fn free_move(&self, copy: usize, set: SetId) -> Option<Sides> {
        self.can_fire_freely(copy, set).then(|| self.with_partner(copy, set))?
    }

    pub(super) fn fire(&mut self, sides: Sides) -> Result<(), Stop> {
        for (state, set) in self.states.iter_mut().zip(sides) {
            set.map_or(Ok(()), |set| state.fire(set, self.now))?;
        }
        self.steps.extend((sides != [None; 2]).then_some((self.now, sides)));
        Ok(())
    }

    fn is_free(&self, copy: usize, set: SetId) -> bool {
        !self.guide.is_guided[copy][set.index()]
    }

    fn can_fire_freely(&self, copy: usize, set: SetId) -> bool {
        self.is_free(copy, set) && self.states[copy].can_fire(set, self.now)
    }

    /// The other copy does the same if it can. If not, it must at least show the same.
    fn with_partner(&self, copy: usize, set: SetId) -> Option<Sides> {
        let (mut sides, other, observation) =
            ([None; 2], 1 - copy, self.guide.observations[set.index()]);
        sides[copy] = Some(set);
        if other >= self.states.len() || observation.is_none() && !self.keeps_step {
            return Some(sides);
        }
        if self.can_fire_freely(other, set) {
            sides[other] = Some(set);
        } else if observation.is_some() {
            let mut alike = self
                .free_sets(other)
                .filter(|set| self.guide.observations[set.index()] == observation);
            sides[other] = Some(alike.find(|&set| self.can_fire_freely(other, set))?);
        }
        Some(sides)
    }

    /// What fires if the abstract step is played now.
    fn guided_move(&self, choices: &Choices) -> Option<Sides> {
        let ready = |copy: usize| {
            choices[copy]
                .iter()
                .copied()
                .filter(move |&set| self.states[copy].can_fire(set, self.now))
        };
        match choices.each_ref().map(Vec::is_empty) {
            [true, true] => Some([None; 2]),
            [false, true] => self.with_partner(0, ready(0).next()?),
            [true, false] => self.with_partner(1, ready(1).next()?),
            [false, false] => match ready(0).find(|&set| ready(1).any(|other| other == set)) {
                Some(same) => Some([Some(same); 2]),
                None => Some([Some(ready(0).next()?), Some(ready(1).next()?)]),
            },
        }
    }

    /// What the abstract step lacks, and the free sets that help, each with its copy.
    fn enablers(&self, choices: &Choices) -> (Vec<Lack>, Vec<(usize, SetId)>) {
        let (rules, mut lacking, mut enablers) = (self.guide.rules, Vec::new(), Vec::new());
        for (copy, state) in self.states.iter().enumerate() {
            let nearest =
                choices[copy].iter().map(|&set| lacks(rules, state, set).collect::<Vec<_>>());
            let wanted = nearest.min_by_key(Vec::len).unwrap_or_default();
            let sets = self.movers.enablers(rules, state, &wanted, |set| self.is_free(copy, set));
            enablers.extend(sets.into_iter().map(|set| (copy, set)));
            lacking.extend(wanted);
        }
        (lacking, enablers)
    }

    /// The dates at which the pace fires free sets, each with its copy and its set.
    fn due_sets(&self) -> impl Iterator<Item = (Ticks, (usize, SetId))> {
        let copies = (0..self.states.len()).filter(|_| !self.periods.is_empty());
        copies.flat_map(|copy| self.free_sets(copy).map(move |set| (copy, set))).filter_map(
            |(copy, set)| {
                let (latest, earliest) =
                    (self.states[copy].latest(set)?, self.states[copy].earliest(set)?);
                let mut dates =
                    self.periods.iter().map(|period| (earliest + period - 1) / period * period);
                Some((dates.find(|&date| date <= latest)?, (copy, set)))
            },
        )
    }

    /// The next date at which there may be something to do.
    fn next_event(
        &self,
        due: Ticks,
        choices: &Choices,
        enablers: &[(usize, SetId)],
    ) -> Option<Ticks> {
        let guided = (0..self.states.len())
            .flat_map(|copy| choices[copy].iter().map(move |&set| (copy, set)));
        let ready = guided
            .chain(enablers.iter().copied())
            .filter_map(|(copy, set)| self.states[copy].earliest(set));
        let dates = ready
            .chain(self.deadlines().map(|(date, _)| date))
            .chain(self.due_sets().map(|(date, _)| date));
        dates.chain([due]).filter(|&date| date > self.now).min()
    }

    /// A free move that fires the urgent transition, or else one that ends its wait.
    fn escape(&mut self, copy: usize, urgent: TransitionId) -> Option<Sides> {
        let mut sets: Vec<SetId> = self.free_sets(copy).collect();
        sets.sort_by_key(|set| !self.guide.rules.members[set.index()].contains(&urgent));
        sets.into_iter().find_map(|set| {
            self.free_move(copy, set).filter(|_| self.states[copy].ends_wait_of(set, urgent))
        })
    }

    fn blame(&mut self, transition: TransitionId) {
        self.candidates
            .extend(self.guide.rules.tests[transition.index()].iter().map(|arc| arc.place));
    }

    /// Blames what has a say over the choices, and the members of the first of them.
    fn blame_rivals(&mut self, choices: &Choices) {
        let rules = self.guide.rules;
        for &member in choices
            .iter()
            .filter_map(|sets| sets.first())
            .flat_map(|set| &rules.members[set.index()])
        {
            let related =
                rules.forbidders[member.index()].iter().chain(&rules.permitters[member.index()]);
            for t in [member].into_iter().chain(related.copied()).chain(rules.superiors(member)) {
                let places = rules.tests[t.index()].iter().map(|arc| arc.place);
                self.candidates.splice(0..0, places);
            }
        }
    }
}
