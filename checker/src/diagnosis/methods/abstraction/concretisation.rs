//! Concretises pairs of small twins to pairs of the plant, and tells what they prove.

use hashbrown::HashMap;

use crate::budget::Meter;
use crate::classes::dating;
use crate::classes::rules::Rules;
use crate::diagnosis::bounds::{Aim, Bounds, Conclusion};
use crate::diagnosis::minimise::tidy;
use crate::diagnosis::twin_rules::TwinRules;
use crate::effort::LONGEST_ABSTRACT_RUN;
use crate::net::product::Sides;
use crate::reduction::{
    AbstractRun, ConcreteRun, Guide, ObservationId, Pace, Projection, concretise,
};
use crate::search::Lasso;
use crate::{Date, Ending, PlaceId, SetId, Stop, TransitionId};

pub(super) struct Concretisation<'a> {
    twin: &'a TwinRules,
    aim: Aim,
    /// Those of the plant.
    rules: Rules,
    observations: &'a [ObservationId],
    is_fault_set: Vec<bool>,
    twin_sets: HashMap<Sides, SetId>,
    meter: &'a Meter,
}

/// What concretisation has found besides bounds.
pub(super) enum Outcome {
    /// A pair that stays alike for ever, while the faulty run goes on or has stopped.
    Hidden(Lasso<SetId>),
    /// The places to blame if the pairs fell short.
    Candidates(Vec<PlaceId>),
}

impl<'a> Concretisation<'a> {
    pub(super) fn new(
        twin: &'a TwinRules,
        aim: Aim,
        observations: &'a [ObservationId],
        meter: &'a Meter,
    ) -> Self {
        let plant = twin.plant();
        Self {
            twin,
            aim,
            rules: Rules::new(&plant.system).expect("the plant was checked"),
            observations,
            is_fault_set: plant.system.set_ids().map(|set| plant.is_fault_set(set)).collect(),
            twin_sets: twin.sets_by_sides(),
            meter,
        }
    }

    /// Concretises the worst pair of a twin of the projection: its lasso, or else its `longest` word. A pair
    /// that lasts for `at_most` ends the attempts.
    pub(super) fn worst_pair(
        &self,
        (projection, small): (&Projection, &TwinRules),
        found: &Bounds,
        at_most: Option<u64>,
        bounds: &mut Bounds,
    ) -> Result<Outcome, Stop> {
        let choices = |set| self.choices(projection, small, set);
        let abstract_run = match (found.conclusion(), &found.longest) {
            (Conclusion::Refuted(lasso) | Conclusion::Unbounded(lasso), _)
                if lasso.len() <= LONGEST_ABSTRACT_RUN =>
            {
                AbstractRun::of_lasso(&small.rules, &lasso.prefix, &lasso.cycle, choices)
            }
            (Conclusion::Bounded(_), Some((time, word)))
                if self.aim != Aim::Verdict && word.len() <= LONGEST_ABSTRACT_RUN =>
            {
                // A delay is a multiple of the scale, so lasting longer than the one before proves it.
                let run =
                    match time.checked_sub(self.rules.scale as u64).zip(small.fault_step(word)) {
                        Some((less, fault)) => dating::outlasting(&small.rules, word, fault, less),
                        None => dating::of_path(&small.rules, word, Ending::Ends, self.meter)
                            .run()
                            .cloned(),
                    };
                run.map(|run| AbstractRun::of_run(&run, choices))
            }
            _ => None,
        };
        let Some(abstract_run) = abstract_run else { return Ok(Outcome::Candidates(Vec::new())) };
        let paces: &[Pace] = match abstract_run.is_endless() {
            true => &[Pace::InStep(1), Pace::Lazy, Pace::InStep(60), Pace::Eager],
            false => &[Pace::Lazy, Pace::Eager],
        };
        let own: Vec<bool> =
            projection.is_own_set.iter().zip(&self.is_fault_set).map(|(a, b)| a | b).collect();
        let healthy = if small.twin.is_symmetric { &own } else { &self.is_fault_set };
        self.play(&abstract_run, [&own, healthy], paces, at_most, bounds)
    }

    /// Tries the pair whose faulty copy hurries along the route, and then to a fault among these
    /// transitions, while all else takes its time.
    pub(super) fn hurried_pair(
        &self,
        route: &[TransitionId],
        among: &[TransitionId],
        wait: u64,
        bounds: &mut Bounds,
    ) -> Result<(), Stop> {
        let stage = |transitions: &[TransitionId], is_fault: bool| -> Vec<SetId> {
            let (has_one, sets) = (self.rules.sets_with(transitions), self.rules.system.set_ids());
            sets.filter(|set| has_one[set.index()] && self.is_fault_set[set.index()] == is_fault)
                .collect()
        };
        let stages = route.chunks(1).map(|t| stage(t, false)).chain([stage(among, true)]);
        let abstract_run = AbstractRun::straight_through(stages, i128::from(wait).into());
        self.play(&abstract_run, [&self.is_fault_set; 2], &[Pace::Apart], None, bounds).map(drop)
    }

    /// The sets of the plant that a set of a small twin stands for, if it is a step of the visible part.
    fn choices(
        &self,
        projection: &Projection,
        small: &TwinRules,
        set: SetId,
    ) -> Option<[Vec<SetId>; 2]> {
        // Unless the copies are alike, the healthy side stands for no set in particular.
        let [faulty, healthy] = small.sides(set);
        let sides = [faulty, healthy.filter(|_| small.twin.is_symmetric)];
        let mut choices = sides
            .map(|side| side.map_or(Vec::new(), |set| projection.origins[set.index()].clone()));
        if let (Some(first), None) = (choices[0].first(), sides[1])
            && let observation @ Some(_) = self.observations[first.index()]
        {
            choices[1] = self
                .rules
                .system
                .set_ids()
                .filter(|set| self.observations[set.index()] == observation)
                .collect();
        }
        choices[1].retain(|set| !self.is_fault_set[set.index()]);
        sides.iter().flatten().any(|&set| projection.is_own_image(set)).then_some(choices)
    }

    /// Tries each pace until the question is decided.
    fn play(
        &self,
        abstract_run: &AbstractRun,
        is_guided: [&[bool]; 2],
        paces: &[Pace],
        at_most: Option<u64>,
        bounds: &mut Bounds,
    ) -> Result<Outcome, Stop> {
        let guide = Guide {
            rules: &self.rules,
            observations: self.observations,
            is_guided: is_guided.to_vec(),
        };
        let mut candidates = Vec::new();
        for &pace in paces {
            if at_most.is_some() && at_most <= bounds.at_least() {
                break;
            }
            let Some(concrete) = concretise(&guide, abstract_run, pace, self.meter)? else {
                continue;
            };
            if let Some(lasso) = self.note_pair(&concrete, bounds) {
                return Ok(Outcome::Hidden(lasso));
            }
            candidates.extend(concrete.candidates);
        }
        Ok(Outcome::Candidates(candidates))
    }

    /// A pair that was played is a real one, however far it got. Returns it if it stays hidden.
    fn note_pair(&self, concrete: &ConcreteRun, bounds: &mut Bounds) -> Option<Lasso<SetId>> {
        let is_fault = |sides: &Sides| sides[0].is_some_and(|set| self.is_fault_set[set.index()]);
        let fault = concrete.steps.iter().position(|(_, sides)| is_fault(sides))?;
        if let Some(cycle) = concrete.cycle.as_ref().filter(|cycle| fault < cycle.steps.end) {
            let (once, laps) = concrete.steps[..cycle.steps.end].split_at(cycle.steps.start);
            let prefix = self.word(if fault < once.len() {
                once
            } else {
                &concrete.steps[..cycle.steps.end]
            });
            let lasso = tidy(self.twin, Lasso { prefix, cycle: self.word(laps) });
            let has_stopped =
                cycle.first_enabled.is_none_or(|t| t.index() >= self.twin.plant().own_transitions);
            if has_stopped || laps.iter().any(|(_, sides)| sides[0].is_some()) {
                bounds.unlike_steps = Some(unlike_steps(&concrete.steps[..cycle.steps.end]));
                return Some(lasso);
            }
            bounds.lasting.get_or_insert(lasso);
            return None;
        }
        let (fault_date, scale) = (concrete.steps[fault].0, i128::from(self.rules.scale));
        // The least upper bound of the time that a word lasts is a multiple of the scale.
        let time = u64::try_from(((concrete.end - fault_date) / scale).ceil().to_integer() * scale)
            .ok()?;
        if bounds.at_least() < Some(time) {
            bounds.longest = Some((time, self.word(&concrete.steps)));
        }
        if let Aim::Delay(Some(within)) = self.aim
            && time > within
            && bounds.too_long.is_none()
        {
            let in_time = concrete
                .steps
                .partition_point(|&(date, _)| date - fault_date <= i128::from(within).into());
            bounds.too_long = Some(self.word(&concrete.steps[..in_time]));
        }
        None
    }

    /// The sets of the twin that fire the steps.
    fn word(&self, steps: &[(Date, Sides)]) -> Vec<SetId> {
        let mut word = Vec::new();
        for &(_, sides) in steps {
            match self.twin_sets.get(&sides) {
                Some(&set) => word.push(set),
                None => word
                    .extend([[sides[0], None], [None, sides[1]]].map(|side| self.twin_sets[&side])),
            }
        }
        word
    }
}

/// The steps, without those in which both copies fire the same set at one date, one after the other.
fn unlike_steps(steps: &[(Date, Sides)]) -> Vec<Sides> {
    let mut unlike: Vec<Sides> = Vec::new();
    let mut steps = steps.iter().peekable();
    while let Some(&(date, [faulty, healthy])) = steps.next() {
        let is_alone = faulty.is_none() || healthy.is_none();
        if faulty != healthy
            && steps.next_if(|&&next| is_alone && next == (date, [healthy, faulty])).is_none()
        {
            unlike.push([faulty, healthy]);
        }
    }
    unlike
}
