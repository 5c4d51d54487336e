//! Turns sequences of the pair's sets into dated witnesses.

use super::goal::Lasso;
use super::pair::Pair;
use super::plant::Sight;
use crate::schedule::Schedule;
use crate::{Date, PairStep, SetId, TransitionId, Witness};

/// Later laps can force the first to be late, so this many are dated together.
const LAPS_DATED: usize = 8;
/// How often a lap may move to the prefix so that the one that is shown takes time.
const MOST_LAPS_SKIPPED: usize = 3;
/// The most steps that a cycle is unrolled to, to outlast a deadline.
const MOST_STEPS_UNROLLED: usize = 512;

/// The steps that are dated to show the lasso.
pub(super) fn dated_steps(lasso: &Lasso) -> usize {
    lasso.prefix.len() + LAPS_DATED * lasso.cycle.len()
}

/// The lap that is shown takes some time, if one of the first few can.
pub(super) fn of_lasso(pair: &Pair<'_>, lasso: &Lasso) -> Witness {
    let lap = lasso.cycle.len();
    let word = [lasso.prefix.clone(), lasso.cycle.repeat(LAPS_DATED)].concat();
    let schedule = Schedule::new(&pair.rules, &word);
    let mut splits = (0..=MOST_LAPS_SKIPPED)
        .filter(|_| lap > 0)
        .map(|skipped| lasso.prefix.len() + skipped * lap);
    let (split, dates) = splits
        .find_map(|split| Some((split, schedule.clone().separate(split, split + lap, 0).solve()?)))
        .or_else(|| Some((lasso.prefix.len(), schedule.solve()?)))
        .expect("every path of a class graph has a run");
    let mut prefix = steps(pair, &word[..split + lap], &dates);
    let cycle = prefix.split_off(split);
    Witness { prefix, cycle, fault_step: fault_step(pair, &word), until: None }
}

/// A run of the word that goes on for more than `within` after the fault, if it has one.
pub(super) fn outlasting(pair: &Pair<'_>, word: &[SetId], within: u64) -> Option<Witness> {
    let fault_step = fault_step(pair, word);
    let dates = Schedule::new(&pair.rules, word)
        .separate(fault_step? + 1, word.len() + 1, within)
        .solve()?;
    Some(Witness {
        prefix: steps(pair, word, &dates),
        cycle: Vec::new(),
        fault_step,
        until: dates.last().copied(),
    })
}

/// As few laps of a lasting pair as outlast the deadline, or the lasso itself if that takes many.
pub(super) fn unrolled(pair: &Pair<'_>, lasso: &Lasso, within: u64) -> Witness {
    let word = |steps: usize| -> Vec<SetId> {
        lasso.prefix.iter().chain(lasso.cycle.iter().cycle().take(steps)).copied().collect()
    };
    let counts: Vec<usize> = (0..=MOST_STEPS_UNROLLED).collect();
    let fewest = counts.partition_point(|&steps| outlasting(pair, &word(steps), within).is_none());
    outlasting(pair, &word(fewest), within).unwrap_or_else(|| of_lasso(pair, lasso))
}

/// The transitions that the faulty copy has enabled at the end of the prefix.
pub(super) fn left_enabled(pair: &Pair<'_>, lasso: &Lasso) -> Vec<TransitionId> {
    let net = &pair.plant.net;
    let mut marking = net.initial_marking();
    for set in lasso.prefix.iter().filter_map(|set| pair.sides[set.index()].faulty) {
        net.fire(&mut marking, &net[set].members);
    }
    net.transition_ids()
        .take(pair.plant.own_transitions)
        .filter(|&t| net[t].is_enabled(&marking))
        .collect()
}

fn fault_step(pair: &Pair<'_>, word: &[SetId]) -> Option<usize> {
    word.iter().position(|&set| pair.is_fault(set))
}

fn steps(pair: &Pair<'_>, word: &[SetId], dates: &[Date]) -> Vec<PairStep> {
    let plant = pair.plant;
    let step = |(set, &date): (&SetId, &Date)| {
        let sides = pair.sides[set.index()];
        let label = match sides.faulty.and_then(|set| plant.sights[set.index()].as_ref()) {
            Some(Sight::Label(label)) => Some(label.clone()),
            _ => None,
        };
        PairStep {
            date,
            label,
            faulty: plant.own_members(sides.faulty),
            healthy: plant.own_members(sides.healthy),
        }
    };
    word.iter().zip(&dates[1..]).map(step).collect()
}
