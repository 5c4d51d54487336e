//! A smallest set of transitions to observe.
//!
//! Observing more can only tell more pairs apart. And a pair that stays alike is told apart only by
//! observing a transition that it fires. So each counter-example names candidates of which one is
//! needed, and the next set tried is a smallest one that meets every such need.

use super::goal::{Goal, Lasso};
use super::pair::{HealthyFault, Pair};
use super::plant::{Plant, Sight};
use super::search::{Outcome, SCOUT_WEIGHT, Search};
use super::{Question, witness};
use crate::engine::meter::Meter;
use crate::{Control, Error, Name, Net, Stop, TransitionId, Witness};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sensors {
    /// Giving each of these a label of its own makes the fault diagnosable. Empty if it already is.
    Found {
        observe: Vec<TransitionId>,
        /// Set if the budget ran out before the set was shown to be a smallest one.
        stop: Option<Stop>,
    },
    /// No choice of sensors is enough: this pair stays alike even with all of them.
    Impossible(Witness),
    Inconclusive(Stop),
}

/// Finds a smallest set of unobserved transitions to observe. Those that carry the fault, a label
/// of the pattern or one of `other_faults` are never chosen.
pub fn sensors(
    net: &Net,
    question: &Question<'_>,
    other_faults: &[Name],
    control: &Control,
) -> Result<Sensors, Error> {
    let hidden = [question.hidden, other_faults].concat();
    let plant = Plant::new(net, &Question { hidden: &hidden, ..*question })?;
    if plant.is_always_faulty {
        return Ok(Sensors::Found { observe: Vec::new(), stop: None });
    }
    let faults = [question.fault.labels(), other_faults.to_vec()].concat();
    let mut is_candidate: Vec<bool> =
        plant.net.transition_ids().map(|t| t.index() < plant.own_transitions).collect();
    for set in plant.net.set_ids() {
        if plant.sights[set.index()].is_some()
            || plant.net.label_of(set).is_some_and(|label| faults.contains(label))
        {
            plant.net[set].members.iter().for_each(|member| is_candidate[member.index()] = false);
        }
    }
    let mut quest = Quest {
        plant: &plant,
        meter: Meter::new(control),
        is_candidate,
        needs: Vec::new(),
        best: None,
    };
    match quest.run() {
        Ok(answer) => Ok(answer),
        Err(Failure::Error(error)) => Err(error),
        Err(Failure::Stop(stop)) => Ok(quest.best.map_or(Sensors::Inconclusive(stop), |observe| {
            Sensors::Found { observe, stop: Some(stop) }
        })),
    }
}

struct Quest<'a> {
    plant: &'a Plant,
    meter: Meter,
    is_candidate: Vec<bool>,
    /// Every set that is enough has a member of each of these.
    needs: Vec<Vec<TransitionId>>,
    /// The smallest set known to be enough.
    best: Option<Vec<TransitionId>>,
}

enum Failure {
    Error(Error),
    Stop(Stop),
}

enum Trial {
    Enough,
    /// One of these must be observed too.
    Needs(Vec<TransitionId>),
    Hopeless(Witness),
}

impl Quest<'_> {
    fn run(&mut self) -> Result<Sensors, Failure> {
        // First any set that is enough, so that there is one to offer if the budget ends.
        let mut observe = Vec::new();
        loop {
            match self.attempt(&observe)? {
                Trial::Enough => break,
                Trial::Needs(need) => observe.extend(need),
                Trial::Hopeless(witness) => return Ok(Sensors::Impossible(witness)),
            }
            observe.sort_unstable();
        }
        for spare in observe.clone() {
            let fewer: Vec<_> = observe.iter().copied().filter(|&t| t != spare).collect();
            if self.first_unmet(&fewer).is_none() && matches!(self.attempt(&fewer)?, Trial::Enough)
            {
                observe = fewer;
            }
        }
        let mut size = 1;
        while size < observe.len() {
            let mut chosen = Vec::new();
            if !self.meet_needs(&mut chosen, size).map_err(Failure::Stop)? {
                size += 1;
                continue;
            }
            chosen.sort_unstable();
            if matches!(self.attempt(&chosen)?, Trial::Enough) {
                observe = chosen;
            }
        }
        Ok(Sensors::Found { observe, stop: None })
    }

    /// `observe` is sorted, and smaller than the best set so far.
    fn attempt(&mut self, observe: &[TransitionId]) -> Result<Trial, Failure> {
        let plant = self.plant;
        let is_observed = |t: &TransitionId| observe.binary_search(t).is_ok();
        let sights: Vec<Option<Sight>> = (plant.net.sets.iter().zip(&plant.sights))
            .map(|(set, sight)| {
                let mut sensed: Vec<_> = set.members.iter().copied().filter(is_observed).collect();
                sensed.sort_unstable();
                if sensed.is_empty() { sight.clone() } else { Some(Sight::Sensors(sensed)) }
            })
            .collect();
        let pair = Pair::new(plant, &sights, HealthyFault::Blocked).map_err(Failure::Error)?;
        self.meter.poll().map_err(Failure::Stop)?;
        let outcome = Search::new(&pair, &self.meter, SCOUT_WEIGHT / 4).run(&[Goal::Hidden]);
        let Outcome::Found(lasso) = outcome.map_err(|stop| Failure::Stop(pair.plant_stop(stop)))?
        else {
            self.best = Some(observe.to_vec());
            return Ok(Trial::Enough);
        };
        let mut need = fired(&pair, &lasso);
        need.retain(|t| self.is_candidate[t.index()] && !is_observed(t));
        if need.is_empty() {
            return Ok(Trial::Hopeless(witness::of_lasso(&pair, &lasso)));
        }
        self.needs.push(need.clone());
        self.needs.sort_by_key(Vec::len);
        Ok(Trial::Needs(need))
    }

    fn first_unmet(&self, chosen: &[TransitionId]) -> Option<&Vec<TransitionId>> {
        self.needs.iter().find(|need| !need.iter().any(|t| chosen.contains(t)))
    }

    /// Extends `chosen` to at most `size` transitions that meet every need, if that can be done.
    fn meet_needs(&self, chosen: &mut Vec<TransitionId>, size: usize) -> Result<bool, Stop> {
        let Some(need) = self.first_unmet(chosen) else { return Ok(true) };
        if chosen.len() + self.disjoint_unmet(chosen) > size {
            return Ok(false);
        }
        self.meter.poll()?;
        for &candidate in need {
            chosen.push(candidate);
            if self.meet_needs(chosen, size)? {
                return Ok(true);
            }
            chosen.pop();
        }
        Ok(false)
    }

    /// Counts unmet needs that share no transition: each takes a sensor of its own.
    fn disjoint_unmet(&self, chosen: &[TransitionId]) -> usize {
        let mut taken = chosen.to_vec();
        let mut count = 0;
        for need in &self.needs {
            if !need.iter().any(|t| taken.contains(t)) {
                taken.extend(need);
                count += 1;
            }
        }
        count
    }
}

/// The transitions that either copy fires, sorted.
fn fired(pair: &Pair<'_>, lasso: &Lasso) -> Vec<TransitionId> {
    let sides = lasso.prefix.iter().chain(&lasso.cycle).map(|set| pair.sides[set.index()]);
    let mut fired: Vec<_> = sides
        .flat_map(|sides| [sides.faulty, sides.healthy])
        .flat_map(|set| pair.plant.own_members(set))
        .collect();
    fired.sort_unstable();
    fired.dedup();
    fired
}
