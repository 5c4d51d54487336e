//! How many tokens a place can hold, and how much can fire in one instant. These size the counts of a layer.
//!
//! Call a transition *quick* if its lower bound is 0. Any other fires at most once in an instant. For a
//! quick one, take a weighted sum of tokens that never exceeds `k`, and the places of it that the tokens
//! which it moves can reach by quick transitions. Those tokens stay there for the rest of the instant. So
//! unless they can come back to it, it moves no more than `k` of them. In
//! `idle -[0,1]-> busy -[2,3]-> idle` with one token, the first transition thus fires once at most.
//!
//! A slow transition can take tokens out of those places, but only as many as were there at the start.
//! The exception is a place of several tokens with several slow consumers, which keep their ages while
//! new tokens make up for those that each takes. All of their firings but one are added to `k`.

use hashbrown::HashMap;

use super::grid::Span;
use super::ranks::Ranks;
use crate::budget::Meter;
use crate::classes::rules::Rules;
use crate::effort::{
    FIRINGS_COUNTED, LARGEST_COUNT, LARGEST_UNROLLED_NET, LAWS_OF_AN_UNROLLING, SPARE_TOKENS,
};
use crate::invariants::{self, Law, PlaceInvariant};
use crate::portfolio::GaveUp;
use crate::sat::Cap;
use crate::{ArcKind, PlaceId, SetId, Stop, TransitionId};

/// Stands for any number that is too large to be of use.
const MANY: u64 = 1 << 31;

/// What holds of the runs that fire only some sets.
pub(crate) struct Structure {
    /// For each set, whether the arcs alone let it fire in such a run.
    pub(crate) is_live: Vec<bool>,
    /// Sums of tokens that never grow. So many of the first are constant.
    pub(crate) laws: Vec<PlaceInvariant>,
    pub(crate) conserved: usize,
    /// For each place, the most tokens.
    pub(crate) bounds: Vec<u64>,
    /// For each place, the live transitions that take from it and those that give to it, with the weights.
    movers: Vec<[Vec<(TransitionId, u64)>; 2]>,
}

/// Which runs an unrolling has to have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fit {
    /// A number that is too large to count saturates.
    EveryRun,
    /// The runs with such numbers are left out, so that more models are runs.
    SomeRuns,
    /// Also those in which a token goes round a cycle within an instant.
    OrderlyRuns,
}

pub(crate) struct Caps<'a> {
    pub(super) structure: &'a Structure,
    /// For each place: its tokens, what it is given and what is taken in one instant, and its tokens with
    /// all that it is given.
    pub(super) tokens: Vec<Cap>,
    pub(super) flows: Vec<[Cap; 3]>,
    /// For each transition, in one instant.
    pub(super) firings: Vec<Cap>,
    pub(super) ranks: Option<Ranks>,
}

impl Structure {
    /// Only a net that passes this may be unrolled.
    pub(crate) fn check_size(rules: &Rules) -> Result<(), GaveUp> {
        if rules.members.len().max(rules.transitions()).max(rules.places) > LARGEST_UNROLLED_NET {
            Err(GaveUp::Because("the net is too large to unroll"))
        } else if rules.tests.all().iter().any(|arc| arc.weight as usize > LARGEST_COUNT) {
            Err(GaveUp::Because("an arc weighs too much to count in unary"))
        } else {
            Ok(())
        }
    }

    pub(crate) fn of(
        rules: &Rules,
        may_fire: impl Fn(SetId) -> bool,
        meter: &Meter,
    ) -> Result<Self, Stop> {
        let system = &rules.system;
        let is_live = live_sets(rules, may_fire, meter)?;
        let sets = system.set_ids().filter(|set| is_live[set.index()]);
        let mut live: Vec<TransitionId> =
            sets.flat_map(|set| system[set].members.clone()).collect();
        live.sort_unstable();
        live.dedup();
        let mut movers = vec![[Vec::new(), Vec::new()]; rules.places];
        for (&t, arc) in live.iter().flat_map(|t| system[*t].arcs.iter().map(move |arc| (t, arc))) {
            if arc.kind.moves_tokens() {
                let side = usize::from(arc.kind == ArcKind::Output);
                movers[arc.place.index()][side].push((t, arc.weight.into()));
            }
        }
        let bounds = vec![MANY; rules.places];
        let mut structure = Self { is_live, laws: Vec::new(), conserved: 0, bounds, movers };
        for law in [Law::Constant, Law::NeverGrowing] {
            if structure.bounds.contains(&MANY) {
                let limited = meter.with_effort(LAWS_OF_AN_UNROLLING);
                let found = invariants::obeyed_by(system, &live, law, &limited);
                // Each costs clauses, so beyond a few for each place, only those that lower a bound are kept.
                for (position, found) in found.into_iter().enumerate() {
                    structure.add(found, law == Law::Constant && position < 2 * rules.places);
                }
            }
            structure.conserved =
                if law == Law::Constant { structure.laws.len() } else { structure.conserved };
        }
        meter.poll().map(|()| structure)
    }

    fn add(&mut self, law: PlaceInvariant, mut is_wanted: bool) {
        for &(place, weight) in &law.terms {
            let most = u64::try_from(law.tokens / u128::from(weight)).unwrap_or(MANY);
            is_wanted |= most < self.bounds[place.index()];
            self.bounds[place.index()] = most.min(self.bounds[place.index()]);
        }
        let is_small =
            law.tokens < MANY.into() && law.terms.iter().all(|&(_, weight)| weight < MANY);
        self.laws.extend((is_wanted && is_small).then_some(law));
    }

    pub(crate) fn caps(
        &self,
        rules: &Rules,
        spans: &[Span],
        fit: Fit,
        meter: &Meter,
    ) -> Result<Caps<'_>, Stop> {
        let (firings, flows) = self.most_in_an_instant(rules, spans, meter)?;
        let mut heaviest = vec![0; rules.places];
        for arc in rules.tests.all() {
            heaviest[arc.place.index()] = u64::from(arc.weight).max(heaviest[arc.place.index()]);
        }
        let tokens = |p: usize| {
            let (initial, bound) = (u64::from(rules.system.places[p].tokens), self.bounds[p]);
            let enough = heaviest[p].max(initial) + SPARE_TOKENS;
            match fit {
                _ if heaviest[p] == 0 && bound > enough => Cap::Saturating(0),
                _ if bound <= enough.min(LARGEST_COUNT as u64) => Cap::AtMost(bound as usize),
                Fit::SomeRuns | Fit::OrderlyRuns if enough <= LARGEST_COUNT as u64 => {
                    Cap::AtMost(enough as usize)
                }
                _ => Cap::Saturating((heaviest[p] + SPARE_TOKENS) as usize),
            }
        };
        let cap = |most: u64, counted: u64| match most <= counted {
            true => Cap::AtMost(most as usize),
            false => Cap::Saturating(counted as usize),
        };
        let of_transition = |(&most, span): (&u64, &Span)| match fit {
            Fit::EveryRun => cap(most, FIRINGS_COUNTED),
            // What has no deadline can as well fire in another instant.
            Fit::SomeRuns | Fit::OrderlyRuns => {
                Cap::AtMost(most.min(span.upper.map_or(1, |_| FIRINGS_COUNTED)) as usize)
            }
        };
        let of_flows = |(p, flows): (usize, &[u64; 3])| {
            let (Cap::AtMost(len) | Cap::Saturating(len)) = tokens(p);
            flows.map(|most| cap(most, 2 * len as u64 + FIRINGS_COUNTED))
        };
        Ok(Caps {
            structure: self,
            tokens: (0..rules.places).map(tokens).collect(),
            flows: flows.iter().enumerate().map(of_flows).collect(),
            firings: firings.iter().zip(spans).map(of_transition).collect(),
            ranks: (fit == Fit::OrderlyRuns).then(|| Ranks::of(rules, spans, &self.is_live)),
        })
    }

    /// The most firings of each transition, and the flows of each place as in [`Caps::flows`].
    fn most_in_an_instant(
        &self,
        rules: &Rules,
        spans: &[Span],
        meter: &Meter,
    ) -> Result<(Vec<u64>, Vec<[u64; 3]>), Stop> {
        let is_quick = |t: TransitionId| spans[t.index()].lower == 0;
        let mut firings: Vec<u64> =
            spans.iter().map(|span| if span.lower > 0 { 1 } else { MANY }).collect();
        let mut flows = vec![[MANY; 3]; rules.places];
        for law in self.laws.iter().filter(|law| law.tokens < LARGEST_COUNT as u128) {
            let weights: HashMap<PlaceId, u64> = law.terms.iter().copied().collect();
            let ends = |t: TransitionId, kind| {
                rules.system[t]
                    .arcs_of(kind)
                    .map(|arc| arc.place)
                    .filter(|p| weights.contains_key(p))
            };
            // What the tokens can reach from these places, and the most that can go there, unless a quick
            // one of these transitions can take them out.
            let sink = |mut reached: Vec<PlaceId>, movers: &[(TransitionId, u64)]| {
                let (mut done, mut most) = (0, law.tokens as u64);
                reached.sort_unstable();
                reached.dedup();
                while let Some(&place) = reached.get(done) {
                    let (quick, slow): (Vec<_>, Vec<_>) =
                        self.movers[place.index()][0].iter().partition(|&&(t, _)| is_quick(t));
                    if quick.iter().any(|&&(t, _)| movers.iter().any(|mover| mover.0 == t)) {
                        return (reached, MANY * MANY);
                    }
                    for next in quick.into_iter().flat_map(|&(t, _)| ends(t, ArcKind::Output)) {
                        reached.extend((!reached.contains(&next)).then_some(next));
                    }
                    let takes = slow.iter().map(|&&(_, weight)| weight);
                    let beyond = takes.clone().sum::<u64>() - takes.min().unwrap_or(0);
                    if self.bounds[place.index()] > 1 {
                        most = most.saturating_add(beyond.saturating_mul(weights[&place]));
                    }
                    done += 1;
                }
                (reached, most)
            };
            for &(place, weight) in &law.terms {
                let ([takers, givers], flows) =
                    (&self.movers[place.index()], &mut flows[place.index()]);
                flows[0] = flows[0].min(sink(vec![place], givers).1 / weight);
                let outputs = takers.iter().flat_map(|&(t, _)| ends(t, ArcKind::Output));
                let (reached, most) = sink(outputs.collect(), takers);
                flows[1] = flows[1].min(most / weight);
                flows[2] =
                    flows[2].min(if reached.contains(&place) { MANY } else { most / weight });
                meter.charge(300 + 60 * reached.len() * (takers.len() + givers.len() + 2))?;
            }
        }
        self.tighten(&mut firings, &mut flows, &self.bounds, meter)?;
        Ok((firings, flows))
    }

    /// How often each transition can fire from the initial marking on, while some fire once at most.
    pub(crate) fn most_firings_from_start(
        &self,
        rules: &Rules,
        fires_once: impl Fn(TransitionId) -> bool,
        meter: &Meter,
    ) -> Result<Vec<Option<u64>>, Stop> {
        let (system, mut firings) = (&rules.system, vec![0; rules.transitions()]);
        for &t in system
            .set_ids()
            .filter(|set| self.is_live[set.index()])
            .flat_map(|set| &system[set].members)
        {
            firings[t.index()] = if fires_once(t) { 1 } else { MANY };
        }
        let tokens: Vec<u64> = system.places.iter().map(|place| place.tokens.into()).collect();
        self.tighten(&mut firings, &mut vec![[MANY; 3]; rules.places], &tokens, meter)?;
        Ok(firings.into_iter().map(|most| (most < MANY).then_some(most)).collect())
    }

    /// A transition is bounded by the flows of its places, and they by their other neighbours and by the
    /// most `tokens` that they start with.
    fn tighten(
        &self,
        firings: &mut [u64],
        flows: &mut [[u64; 3]],
        tokens: &[u64],
        meter: &Meter,
    ) -> Result<(), Stop> {
        let mut has_changed = true;
        for _ in 0..=tokens.len() {
            if !std::mem::take(&mut has_changed) {
                break;
            }
            meter.charge(100 * tokens.len())?;
            for (([takers, givers], flows), bound) in
                self.movers.iter().zip(&mut *flows).zip(tokens)
            {
                let moved = |movers: &[(TransitionId, u64)]| {
                    movers
                        .iter()
                        .fold(0, |sum, &(t, weight)| MANY.min(sum + firings[t.index()] * weight))
                };
                flows[0] = flows[0].min(moved(givers));
                flows[2] = flows[2].min(bound + flows[0]);
                flows[1] = flows[1].min(moved(takers)).min(flows[2]);
                for (movers, most) in [(givers, flows[0]), (takers, flows[1])] {
                    for &(t, weight) in movers.iter().filter(|_| most < MANY) {
                        has_changed |= most / weight < firings[t.index()];
                        firings[t.index()] = firings[t.index()].min(most / weight);
                    }
                }
            }
        }
        Ok(())
    }
}

/// The sets that may fire, and whose every needed place is marked at first or by another such set.
fn live_sets(
    rules: &Rules,
    may_fire: impl Fn(SetId) -> bool,
    meter: &Meter,
) -> Result<Vec<bool>, Stop> {
    let system = &rules.system;
    let mut is_marked: Vec<bool> = system.places.iter().map(|place| place.tokens > 0).collect();
    let (mut is_live, mut has_changed) = (vec![false; system.sets.len()], true);
    while std::mem::take(&mut has_changed) {
        meter.charge(20 * system.sets.len())?;
        for set in system.set_ids().filter(|&set| may_fire(set) && !system[set].members.is_empty())
        {
            let mut tests = system[set].members.iter().flat_map(|t| &rules.tests[t.index()]);
            if !is_live[set.index()]
                && tests.all(|arc| arc.allows(0) || is_marked[arc.place.index()])
            {
                (is_live[set.index()], has_changed) = (true, true);
                for effect in rules.effects[set.index()].iter().filter(|effect| effect.give > 0) {
                    is_marked[effect.place.index()] = true;
                }
            }
        }
    }
    Ok(is_live)
}
