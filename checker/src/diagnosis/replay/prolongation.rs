//! Looks for a way in which a net can go on for ever without a fault, from a given state.
//!
//! Under a fixed *policy*, which says when each set fires, a bounded net must come back to an earlier
//! state. Under most policies that takes far too long in a large plant, so many are tried, by a simulation
//! that is built for speed. It only proposes: the steps are then played by the real firing rule.

use fastrand::Rng;
use hashbrown::HashMap;

use super::Replay;
use crate::budget::Share;
use crate::classes::concrete::{State, Ticks};
use crate::classes::rules::Rules;
use crate::effort::{LONG_PROLONGATION, POLICIES, SHORT_PROLONGATION};
use crate::{SetId, Stop, TransitionId};

/// Dated steps, of which the last repeat for ever.
pub(super) struct Loop {
    pub(super) steps: Vec<(Ticks, SetId)>,
    /// Two dates before whose firings the net is in the same state. All steps come before the second.
    pub(super) dates: [Ticks; 2],
}

struct Policy {
    /// A set fires at a multiple of the first of these that its interval allows. That brings the parts of a
    /// plant into step with each other.
    periods: Vec<Ticks>,
    /// The sets that may fire, in the order in which they get their turn, each with whether it fires at
    /// the last such multiple or at the first.
    turns: Vec<(SetId, bool)>,
}

/// What does not change from one try to the next.
struct Index<'a> {
    rules: &'a Rules,
    is_tested: &'a [bool],
    /// For each transition, the first and the last age at which it can fire.
    ages: Vec<(Ticks, Option<Ticks>)>,
    /// For each set, the transitions whose tests its firing can change, with its own.
    affected: Vec<Vec<TransitionId>>,
    /// For each set, the transitions that hold it back while they are ready.
    rivals: Vec<Vec<TransitionId>>,
}

#[derive(Clone)]
struct Simulation {
    tokens: Vec<u32>,
    /// For each transition that is enabled, the date at which its age was 0.
    births: Vec<Option<Ticks>>,
    now: Ticks,
}

impl Replay<'_> {
    /// Offers loops to `accept`, the shorter ones first, until it takes one.
    pub(super) fn find_loop(
        &self,
        state: &State<'_>,
        (now, unit): (Ticks, Ticks),
        mut accept: impl FnMut(Loop) -> Result<bool, Stop>,
    ) -> Result<(), Stop> {
        let (rules, mut share) = (&self.rules, self.meter.share());
        let index = Index::of(self, unit, &mut share)?;
        let birth = |t| state.cursor.is_enabled(t).then(|| state.birth(t).unwrap_or(now));
        let start = Simulation {
            tokens: rules.system.place_ids().map(|place| state.cursor.tokens(place)).collect(),
            births: rules.system.transition_ids().map(birth).collect(),
            now,
        };
        let (mut limit, mut seeds) = (SHORT_PROLONGATION, (0..POLICIES).collect::<Vec<_>>());
        while limit <= LONG_PROLONGATION {
            for seed in std::mem::take(&mut seeds) {
                let (mut steps, policy) = (Vec::new(), Policy::draw(self, &index, unit, seed));
                let dates = start.clone().run(&index, &policy, limit, &mut steps);
                self.meter.charge((steps.len() + 30) * (150 + 2 * rules.transitions()))?;
                match dates {
                    None => seeds.extend((steps.len() >= limit).then_some(seed)),
                    Some(dates) if accept(Loop { steps, dates })? => return Ok(()),
                    Some(_) => {}
                }
            }
            limit *= 4;
        }
        Ok(())
    }
}

impl Policy {
    fn draw(replay: &Replay<'_>, index: &Index<'_>, unit: Ticks, seed: u64) -> Self {
        let (rules, mut random) = (&replay.rules, Rng::with_seed(seed));
        let (round, mut periods) = (rules.round_time() * unit, Vec::new());
        for multiple in [[4, 2, 1], [1, 1, 1], [12, 6, 3], [8, 4, 2], [6, 3, 1], [2, 1, 1]]
            [seed as usize / 2 % 6]
        {
            periods.push(multiple * round);
        }
        periods.extend(
            [1, 2, 5, 10].into_iter().filter(|part| round % part == 0).map(|part| round / part),
        );
        periods.extend([unit, 1]);
        // What has no deadline may as well stay idle, so the first policies fire little of it.
        let (busy, late) = (
            [0.0, 0.2, 1.0, 0.6][seed as usize / 3 % 4],
            if seed < 24 { (seed % 2) as f32 } else { random.f32() },
        );
        let (mut turns, outranking) = (Vec::new(), rules.outranking());
        for set in rules.system.set_ids().filter(|set| !replay.is_fault_set[set.index()]) {
            let members = &rules.members[set.index()];
            let is_needed =
                members.iter().any(|t| index.ages[t.index()].1.is_some() || outranking[t.index()]);
            let is_late = random.f32() < late && !members.iter().any(|t| outranking[t.index()]);
            turns.extend(
                (!members.is_empty() && (is_needed || random.f32() < busy))
                    .then_some((set, is_late)),
            );
        }
        random.shuffle(&mut turns);
        Self { periods, turns }
    }

    /// When a set fires that can from `first` to `last`.
    fn date(&self, first: Ticks, last: Option<Ticks>, is_late: bool) -> Option<Ticks> {
        let Some(last) = last else { return Some((first / self.periods[0] + 1) * self.periods[0]) };
        let multiple = |period: &Ticks| {
            if is_late { last / period * period } else { (first + period - 1) / period * period }
        };
        self.periods.iter().map(multiple).find(|date| (first..=last).contains(date))
    }
}

impl<'a> Index<'a> {
    fn of(replay: &'a Replay<'_>, unit: Ticks, share: &mut Share) -> Result<Self, Stop> {
        let (rules, mut testers) = (&replay.rules, vec![Vec::new(); replay.rules.places]);
        for t in rules.system.transition_ids() {
            rules.tests[t.index()].iter().for_each(|arc| testers[arc.place.index()].push(t));
        }
        let affected = |set: SetId| {
            let moved =
                rules.effects[set.index()].iter().flat_map(|effect| &testers[effect.place.index()]);
            let mut all: Vec<TransitionId> =
                moved.chain(&rules.members[set.index()]).copied().collect();
            all.sort_unstable();
            all.dedup();
            all
        };
        let rivals = |set: SetId| -> Vec<TransitionId> {
            let of = |&t: &TransitionId| {
                [rules.superiors(t), rules.forbidders[t.index()].to_vec()].concat()
            };
            rules.members[set.index()].iter().flat_map(of).collect()
        };
        let ages = |t| (rules.clock(t).first_age(unit), rules.clock(t).last_age(unit));
        let mut index = Self {
            rules,
            is_tested: &replay.is_tested,
            ages: rules.system.transition_ids().map(ages).collect(),
            affected: Vec::new(),
            rivals: Vec::new(),
        };
        let mut bytes = 0;
        for set in rules.system.set_ids() {
            let (affected, rivals): (Vec<_>, Vec<_>) = (affected(set), rivals(set));
            let more = (affected.capacity() + rivals.capacity()) * size_of::<TransitionId>() + 64;
            bytes += more;
            share.reserve(bytes)?;
            share.meter().charge(4 * more)?;
            index.affected.push(affected);
            index.rivals.push(rivals);
        }
        Ok(index)
    }
}

impl Simulation {
    /// Returns the two dates of a loop, unless it gets stuck or makes so many steps first.
    fn run(
        mut self,
        index: &Index<'_>,
        policy: &Policy,
        limit: usize,
        steps: &mut Vec<(Ticks, SetId)>,
    ) -> Option<[Ticks; 2]> {
        let (mut met, mut plans) =
            (HashMap::new(), vec![(Ticks::MIN, Ticks::MAX); policy.turns.len()]);
        let mut in_this_instant = 0;
        while steps.len() < limit && in_this_instant < 4 * policy.turns.len() + 8 {
            let (mut next, before) = (Ticks::MAX, steps.len());
            for (&(set, is_late), plan) in policy.turns.iter().zip(&mut plans) {
                let Some((first, last)) = self.window(index, set) else { continue };
                if plan.0 != first || plan.1 < self.now {
                    *plan = (
                        first,
                        policy.date(first.max(self.now), last, is_late).unwrap_or(Ticks::MAX),
                    );
                }
                let is_ready = |t: &TransitionId| {
                    self.births[t.index()]
                        .is_some_and(|birth| birth + index.ages[t.index()].0 <= self.now)
                };
                if plan.1 > self.now {
                    next = next.min(plan.1);
                } else if !index.rivals[set.index()].iter().any(is_ready) {
                    self.fire(index, set)?;
                    steps.push((self.now, set));
                    plan.0 = Ticks::MIN;
                }
            }
            in_this_instant += steps.len() - before;
            if steps.len() == before {
                (self.now, in_this_instant) =
                    (Some(next).filter(|&next| next < Ticks::MAX / 4)?, 0);
                if let Some(earlier) = met.insert(self.fingerprint(index)?, self.now) {
                    return Some([earlier, self.now]);
                }
            }
        }
        None
    }

    /// The first and the last date at which the set can fire, if its members are enabled.
    fn window(&self, index: &Index<'_>, set: SetId) -> Option<(Ticks, Option<Ticks>)> {
        index.rules.members[set.index()].iter().try_fold(
            (0, None),
            |(first, last): (Ticks, Option<Ticks>), t| {
                let (birth, ages) = (self.births[t.index()]?, index.ages[t.index()]);
                Some((
                    first.max(birth + ages.0),
                    last.into_iter().chain(ages.1.map(|age| birth + age)).min(),
                ))
            },
        )
    }

    fn fire(&mut self, index: &Index<'_>, set: SetId) -> Option<()> {
        let (rules, affected) = (index.rules, &index.affected[set.index()]);
        let holds = |tokens: &[u32], t: TransitionId| {
            rules.tests[t.index()].iter().all(|arc| arc.allows(tokens[arc.place.index()]))
        };
        for effect in &rules.effects[set.index()] {
            let tokens = &mut self.tokens[effect.place.index()];
            *tokens = tokens.checked_sub(effect.take.try_into().ok()?)?;
        }
        for &t in affected {
            self.births[t.index()]
                .take_if(|_| !holds(&self.tokens, t) || rules.members[set.index()].contains(&t));
        }
        for effect in &rules.effects[set.index()] {
            let tokens = &mut self.tokens[effect.place.index()];
            *tokens = tokens.checked_add(effect.give.try_into().ok()?)?;
        }
        for &t in affected {
            self.births[t.index()] =
                holds(&self.tokens, t).then(|| self.births[t.index()].unwrap_or(self.now));
        }
        Some(())
    }

    /// A hash of the state. `None` if a deadline has passed.
    fn fingerprint(&self, index: &Index<'_>) -> Option<u64> {
        let mix =
            |hash: u64, word: u64| (hash.rotate_left(5) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let tested = self
            .tokens
            .iter()
            .zip(index.is_tested)
            .map(|(&tokens, &is)| u64::from(tokens) * u64::from(is));
        self.births.iter().zip(&index.ages).try_fold(
            tested.fold(0, mix),
            |hash, (birth, &(first, last))| {
                let age = birth.map_or(0, |birth| self.now - birth);
                (age <= last.unwrap_or(age))
                    .then(|| mix(hash, age.min(last.unwrap_or(first)) as u64))
            },
        )
    }
}
