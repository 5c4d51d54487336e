//! A smallest set of transitions to give labels of their own, as an implicit hitting set (Reiter,
//! Artificial Intelligence 1987; Moreno-Centeno and Karp, Operations Research 2013).
//!
//! Observing more can only tell more pairs apart. And a pair that stays alike is told apart only by a
//! sensor on a transition that one copy fires while the other does not. So each counter-example is a
//! *conflict*: candidates of which one is needed. The next set tried is a smallest one that hits every
//! conflict.

use std::sync::Arc;

use hashbrown::HashMap;

use super::bounds::Aim;
use super::hitting_set::Conflicts;
use super::methods::decide;
use super::pair_run::PairRun;
use super::plant::Plant;
use super::question::Question;
use super::report::checked_plant;
use super::twin_rules::TwinRules;
use crate::budget::Meter;
use crate::net::product::Sides;
use crate::{Answer, Control, Error, Name, Reason, SetId, Stop, System, TransitionId};

/// Which transitions may be given a label of their own. By default, any that is not the fault.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SensorRules {
    /// The labels of other faults, which stay unobserved.
    pub other_faults: Vec<Name>,
    /// Observed labels that must not be split, such as those that a product uses.
    pub fixed_labels: Vec<Name>,
    /// Whether to leave all observed labels as they are.
    pub never_split: bool,
}

/// The ways to make a fault diagnosable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SensorReport {
    /// Whether observing silent transitions is enough. It is refuted by a pair that stays alike even
    /// with all of them observed.
    pub silent: Answer<Placement, PairRun>,
    /// If that is refuted and some label could be split: whether it is enough once transitions that
    /// share a label may also get their own.
    pub split: Option<Answer<Placement, PairRun>>,
}

/// Transitions that make the fault diagnosable if each gets a label of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Placement {
    /// In order. There are none if the fault is diagnosable as it is.
    pub transitions: Vec<TransitionId>,
    /// Given if the search ended before it had shown that no smaller set is enough.
    pub may_be_smaller: Option<Reason>,
}

/// Finds a smallest set of transitions to observe, and failing that, to give labels of their own.
pub fn place_sensors(
    system: &System,
    question: &Question<'_>,
    rules: &SensorRules,
    control: &Control,
) -> Result<SensorReport, Error> {
    let hidden = [question.hidden, &rules.other_faults].concat();
    let meter = Meter::new(control);
    let plant = match checked_plant(system, &Question { hidden: &hidden, ..*question }, &meter)? {
        Ok(plant) => plant,
        Err(stop) => return Ok(SensorReport { silent: Answer::Unknown(stop.into()), split: None }),
    };
    let faults = [question.fault.labels(), rules.other_faults.clone()].concat();
    let has_label_of =
        |set, labels: &[Name]| plant.system.label_of(set).is_some_and(|l| labels.contains(l));
    let is_silent =
        |set: SetId| plant.observations[set.index()].is_none() && !has_label_of(set, &faults);
    let mut carriers = HashMap::<_, usize>::new();
    plant.observations.iter().flatten().for_each(|seen| *carriers.entry(seen).or_default() += 1);
    let is_shared = |set: SetId| {
        plant.observations[set.index()].as_ref().is_some_and(|seen| carriers[seen] > 1)
            && !has_label_of(set, &rules.fixed_labels)
    };

    let silent = Search::new(&plant, is_silent, control).answer()?;
    let may_split = !rules.never_split && plant.system.set_ids().any(is_shared);
    let split = (may_split && silent.refutation().is_some())
        .then(|| Search::new(&plant, |set| is_silent(set) || is_shared(set), control).answer());
    Ok(SensorReport { silent, split: split.transpose()? })
}

struct Search<'a> {
    plant: &'a Plant,
    control: &'a Control,
    meter: Meter,
    is_candidate: Vec<bool>,
    conflicts: Conflicts,
    /// The smallest set known to be enough.
    best: Option<Vec<TransitionId>>,
}

/// Why the search ends early.
enum End {
    Error(Error),
    Stop(Stop),
    /// This pair has no candidate that would tell it apart.
    Hopeless(PairRun),
}

impl<'a> Search<'a> {
    /// A transition is a candidate if all of its sets `may_change`.
    fn new(plant: &'a Plant, may_change: impl Fn(SetId) -> bool, control: &'a Control) -> Self {
        let system = &plant.system;
        let mut is_candidate: Vec<bool> =
            system.transition_ids().map(|t| t.index() < plant.own_transitions).collect();
        for set in system.set_ids().filter(|&set| !may_change(set)) {
            system[set].members.iter().for_each(|member| is_candidate[member.index()] = false);
        }
        Self {
            plant,
            control,
            meter: Meter::new(control),
            is_candidate,
            conflicts: Conflicts::default(),
            best: None,
        }
    }

    fn answer(mut self) -> Result<Answer<Placement, PairRun>, Error> {
        let placement =
            |transitions, may_be_smaller| Answer::Proved(Placement { transitions, may_be_smaller });
        Ok(match (self.smallest(), self.best) {
            (Ok(transitions), _) => placement(transitions, None),
            (Err(End::Error(error)), _) => return Err(error),
            (Err(End::Hopeless(pair)), _) => Answer::Refuted(pair),
            (Err(End::Stop(stop)), Some(best)) => placement(best, Some(stop.into())),
            (Err(End::Stop(stop)), None) => Answer::Unknown(stop.into()),
        })
    }

    fn smallest(&mut self) -> Result<Vec<TransitionId>, End> {
        let mut sensors = Vec::new();
        if self.plant.is_always_faulty {
            return Ok(sensors);
        }
        // First any set that is enough, so that there is one to offer if the budget ends.
        while let Some(conflict) = self.conflict(&sensors)? {
            sensors.extend(conflict);
            sensors.sort_unstable();
        }
        for spare in sensors.clone() {
            let fewer: Vec<_> = sensors.iter().copied().filter(|&t| t != spare).collect();
            if self.conflicts.are_hit_by(&fewer) && self.conflict(&fewer)?.is_none() {
                sensors = fewer;
            }
        }
        let mut size = 1;
        while size < sensors.len() {
            match self.conflicts.hitting_set(size, &self.meter).map_err(End::Stop)? {
                None => size += 1,
                Some(chosen) if self.conflict(&chosen)?.is_none() => sensors = chosen,
                Some(_) => {}
            }
        }
        Ok(sensors)
    }

    /// Tries some sensors, which are sorted and fewer than the best so far. `None` if they are enough.
    fn conflict(&mut self, sensors: &[TransitionId]) -> Result<Option<Vec<TransitionId>>, End> {
        let twin =
            TwinRules::of_plant(&Arc::new(self.plant.with_sensors(sensors))).map_err(End::Error)?;
        self.meter.poll().map_err(End::Stop)?;
        let outcome = decide(&twin, Aim::Verdict, &self.control.into());
        if !outcome.known.decide(Aim::Verdict) {
            return Err(End::Stop(outcome.stop()));
        }
        let bounds = outcome.known;
        let Some(lasso) = bounds.refuting else {
            self.best = Some(sensors.to_vec());
            return Ok(None);
        };
        let all_steps =
            || lasso.prefix.iter().chain(&lasso.cycle).map(|&set| twin.sides(set)).collect();
        let mut conflict =
            fired_by_one_copy(self.plant, &bounds.unlike_steps.unwrap_or_else(all_steps));
        conflict.retain(|t| self.is_candidate[t.index()]);
        if conflict.is_empty() {
            return Err(End::Hopeless(PairRun::of_lasso(&twin, &lasso, &self.meter)));
        }
        self.conflicts.add(conflict.clone());
        Ok(Some(conflict))
    }
}

/// The transitions that in some step one copy fires and the other does not, sorted.
fn fired_by_one_copy(plant: &Plant, steps: &[Sides]) -> Vec<TransitionId> {
    let mut fired = Vec::new();
    for sides in steps {
        let [faulty, healthy] = sides.map(|side| plant.own_members(side));
        fired.extend(
            faulty.iter().chain(&healthy).filter(|t| faulty.contains(t) != healthy.contains(t)),
        );
    }
    fired.sort_unstable();
    fired.dedup();
    fired
}
