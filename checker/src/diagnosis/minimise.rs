//! Makes lassos short, because people read them.

use hashbrown::HashMap;

use super::goal::{Goal, PairAcceptance, PairCycle};
use super::twin_rules::TwinRules;
use crate::classes::moves::MarkingId;
use crate::classes::space::{Kind, Space};
use crate::classes::successors::{Successors, marking_of};
use crate::effort::{FIRINGS_TO_SHORTEN, LAPS_TO_RETURN};
use crate::search::{Acceptance, Lasso};
use crate::{SetId, Stop};

/// The shortest way to write the same endless sequence, without ticks, and with the first fault in
/// the prefix.
pub(super) fn tidy(
    twin: &TwinRules,
    Lasso { mut prefix, mut cycle }: Lasso<SetId>,
) -> Lasso<SetId> {
    prefix.retain(|&set| !twin.is_tick(set));
    cycle.retain(|&set| !twin.is_tick(set));
    let is_period = |period: usize| {
        cycle.len().is_multiple_of(period) && cycle[period..] == cycle[..cycle.len() - period]
    };
    cycle.truncate((1..cycle.len()).find(|&period| is_period(period)).unwrap_or(cycle.len()));
    let through_fault = twin.fault_step(&prefix).map_or(0, |fault| fault + 1);
    let shared = prefix[through_fault..]
        .iter()
        .rev()
        .zip(cycle.iter().rev().cycle())
        .take_while(|(a, b)| a == b)
        .count();
    prefix.truncate(prefix.len() - shared);
    let turn = shared.checked_rem(cycle.len()).unwrap_or(0);
    cycle.rotate_right(turn);
    Lasso { prefix, cycle }
}

/// Cuts out detours for as long as what remains still meets the goal and the budget lasts.
pub(super) fn minimise(
    twin: &TwinRules,
    space: &mut Space,
    goal: Goal,
    mut lasso: Lasso<SetId>,
) -> Lasso<SetId> {
    // With timed priorities only ticks show that time diverges, and a lasso has none.
    if space.kind == Kind::Linear {
        let mut minimiser = LassoMinimiser::new(twin, space, goal);
        while let Ok(Some(shorter)) = minimiser.improve(&lasso) {
            lasso = shorter;
        }
    }
    lasso
}

/// Whether the twin can fire the lasso, and it is then seen to meet the goal.
pub(super) fn meets(
    twin: &TwinRules,
    space: &mut Space,
    goal: Goal,
    lasso: &Lasso<SetId>,
) -> Result<bool, Stop> {
    LassoMinimiser::new(twin, space, goal).accepts(lasso)
}

struct LassoMinimiser<'a> {
    twin: &'a TwinRules,
    space: &'a mut Space,
    acceptance: PairAcceptance<'a>,
    out: Successors,
    effort: usize,
}

impl<'a> LassoMinimiser<'a> {
    fn new(twin: &'a TwinRules, space: &'a mut Space, goal: Goal) -> Self {
        let (acceptance, out) = (PairAcceptance::new(twin, goal), Successors::new(&space.meter));
        Self { twin, space, acceptance, out, effort: 0 }
    }

    fn improve(&mut self, lasso: &Lasso<SetId>) -> Result<Option<Lasso<SetId>>, Stop> {
        let word = [&lasso.prefix[..], &lasso.cycle].concat();
        let split = lasso.prefix.len();
        for (start, end) in self.loops(&word)? {
            let without = [&word[..start], &word[end..]].concat();
            let repeated =
                Lasso { prefix: word[..start].to_vec(), cycle: word[start..end].to_vec() };
            let cut = match (end <= split, start >= split) {
                (true, _) => Some(split - (end - start)),
                (_, true) => Some(split),
                _ => None,
            };
            let cut = cut.map(|split| Lasso {
                prefix: without[..split].to_vec(),
                cycle: without[split..].to_vec(),
            });
            for candidate in std::iter::once(repeated).chain(cut) {
                self.effort += word.len() / 16;
                let candidate = tidy(self.twin, candidate);
                if candidate.len() < lasso.len() && self.accepts(&candidate)? {
                    return Ok(Some(candidate));
                }
            }
            if self.effort > FIRINGS_TO_SHORTEN {
                break;
            }
        }
        Ok(None)
    }

    /// Stretches of the word that come back to a marking, the longest first.
    fn loops(&mut self, word: &[SetId]) -> Result<Vec<(usize, usize)>, Stop> {
        let mut class = self.space.initial()?;
        let mut visits: HashMap<MarkingId, Vec<usize>> =
            HashMap::from([(marking_of(&class), vec![0])]);
        let mut loops = Vec::new();
        for (end, &set) in (1..).zip(word) {
            self.follow(&mut class, &[set], &mut PairCycle::default())?;
            let earlier = visits.entry(marking_of(&class)).or_default();
            let nearest = earlier.iter().skip(1).rev().take(4);
            loops.extend(earlier.first().into_iter().chain(nearest).map(|&start| (start, end)));
            earlier.push(end);
        }
        loops.sort_by_key(|&(start, end)| (std::cmp::Reverse(end - start), start));
        Ok(loops)
    }

    fn accepts(&mut self, lasso: &Lasso<SetId>) -> Result<bool, Stop> {
        let mut class = self.space.initial()?;
        if !self.follow(&mut class, &lasso.prefix, &mut PairCycle::default())? {
            return Ok(false);
        }
        let traits = self.space.prepare(&class)?.traits;
        if lasso.cycle.is_empty() || !traits.is_latched {
            return Ok(self.acceptance.accepts_rest(self.space, &class));
        }
        let mut starts = Vec::new();
        while !starts.contains(&class) {
            starts.push(class.clone());
            let mut lap = PairCycle::default();
            if starts.len() > LAPS_TO_RETURN
                || !self.follow(&mut class, &lasso.cycle, &mut lap)?
                || self.acceptance.distance(&lap) > 0
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Fires the sets in turn, and returns whether all of them could.
    fn follow(
        &mut self,
        class: &mut Vec<u8>,
        word: &[SetId],
        lap: &mut PairCycle,
    ) -> Result<bool, Stop> {
        for &set in word {
            self.effort += 1 + class.len() / 256;
            let Ok(index) =
                self.space.prepare(class)?.moves.binary_search_by_key(&set, |step| step.set)
            else {
                return Ok(false);
            };
            self.space.successors_by(class, index..index + 1, &mut self.out)?;
            let Some((step, next)) = self.out.iter().next() else { return Ok(false) };
            self.acceptance.add(self.space, lap, class, step);
            next.clone_into(class);
        }
        Ok(true)
    }
}
