//! Looks for a state of the product in which the observer keeps the plant from firing or waiting.

use hashbrown::HashSet;

use super::Interference;
use crate::engine::bound::{Bound, INFINITE, ZERO, is_strict, negate};
use crate::engine::cover::CoverSearch;
use crate::engine::cursor::{Cursor, Firing};
use crate::engine::meter::Meter;
use crate::engine::rules::Rules;
use crate::engine::space::{Kind, Space, Successors};
use crate::engine::zone::Zone;
use crate::product::side_by_side;
use crate::schedule::earliest_run;
use crate::{FiringSet, Name, Net, SetId, Stop, TransitionId};

/// The most markings that a look at the observer alone visits.
const MOST_MARKINGS: usize = 2000;

/// Plant and observer side by side, each with its own sets: what they would do unjoined.
struct Apart<'a> {
    rules: Rules,
    cursor: Cursor,
    sets: Vec<SetId>,
    plant_sets: usize,
    plant_transitions: usize,
    /// For each set, its label if it is a shared one.
    shared: Vec<Option<&'a Name>>,
}

/// Constraints `x_i - x_j` within a bound, all of which must hold.
type Guard = Vec<(usize, usize, Bound)>;

pub(super) fn find(
    plant: &Net,
    observer: &Net,
    labels: &[Name],
    never: &[TransitionId],
    product: Rules,
    meter: &Meter,
) -> Result<Option<Interference>, Stop> {
    if is_always_willing(observer, labels, never) {
        return Ok(None);
    }
    let mut apart = Apart::new(plant, observer, labels);
    let mut space = Space::new(product, Kind::Strong, meter);
    let mut search = CoverSearch::from_initial(&mut space)?;
    let (mut out, mut class) = (Successors::new(meter), Vec::new());
    while let Some(id) = search.next(&mut class)? {
        let (marking, zone) = (space.marking(&class), space.unpack(&class));
        let run = || {
            let word = search.word(id);
            meter.allow_run(word.len()).map(|()| earliest_run(&space.rules, &word))
        };
        apart.load(marking);
        if let Some(label) = apart.refused_label(&zone, meter)? {
            return Ok(Some(Interference::Blocks { run: run()?, label: label.clone() }));
        }
        if let Some(transition) =
            apart.unmet_deadline(&zone, meter)?.or_else(|| apart.endless_instant(marking, &zone))
        {
            return Ok(Some(Interference::StopsTime { run: run()?, transition }));
        }
        space.successors(&class, &mut out)?;
        out.iter().try_for_each(|(step, next)| search.offer(next, Some(id), step.set))?;
    }
    Ok(None)
}

/// A quick proof for the usual observer: it has no upper bound, and follows every label at any time.
fn is_always_willing(observer: &Net, labels: &[Name], never: &[TransitionId]) -> bool {
    let Ok(rules) = Rules::new(observer) else { return false };
    if rules.has_priorities() || rules.clocks.iter().any(|clock| clock.has_deadline()) {
        return false;
    }
    let is_allowed = |set: SetId| observer[set].members.iter().all(|t| !never.contains(t));
    holds_everywhere(&rules, &rules.initial, is_allowed, |_, sets| {
        let is_free = |set: SetId| observer[set].members.iter().all(|&t| !rules.is_clocked(t));
        labels.iter().all(|label| {
            sets.iter().any(|&set| observer.label_of(set) == Some(label) && is_free(set))
        })
    })
}

/// Whether the test is known to hold in every marking that the allowed sets lead to, time aside.
fn holds_everywhere(
    rules: &Rules,
    start: &[u8],
    is_allowed: impl Fn(SetId) -> bool,
    test: impl Fn(&Cursor, &[SetId]) -> bool,
) -> bool {
    let (mut cursor, mut firing, mut sets) = (Cursor::new(rules), Firing::default(), Vec::new());
    let mut seen: HashSet<Vec<u8>> = HashSet::from([start.to_vec()]);
    let mut pending = vec![start.to_vec()];
    while let Some(marking) = pending.pop() {
        cursor.load(rules, &marking);
        cursor.enabled_sets(rules, &mut sets);
        sets.retain(|&set| is_allowed(set) && cursor.rivals(rules, set).is_some());
        if seen.len() > MOST_MARKINGS || !test(&cursor, &sets) {
            return false;
        }
        for &set in &sets {
            if cursor.fire(rules, set, &mut firing).is_err() {
                return false;
            }
            if seen.insert(firing.marking.clone()) {
                pending.push(firing.marking.clone());
            }
        }
    }
    true
}

impl<'a> Apart<'a> {
    fn new(plant: &Net, observer: &Net, labels: &'a [Name]) -> Self {
        let mut net = side_by_side(plant, observer);
        let shift = |t: &TransitionId| TransitionId::new(plant.transitions.len() + t.index());
        net.sets = plant.sets.clone();
        net.sets.extend(
            observer
                .sets
                .iter()
                .map(|set| FiringSet { members: set.members.iter().map(shift).collect() }),
        );
        let shared = net
            .set_ids()
            .map(|set| Some(&labels[labels.binary_search(net.label_of(set)?).ok()?]))
            .collect();
        let rules = Rules::new(&net).expect("the product has the same transitions");
        let (plant_sets, plant_transitions) = (plant.sets.len(), plant.transitions.len());
        Self {
            cursor: Cursor::new(&rules),
            rules,
            sets: Vec::new(),
            plant_sets,
            plant_transitions,
            shared,
        }
    }

    fn load(&mut self, marking: &[u8]) {
        self.cursor.load(&self.rules, marking);
        self.cursor.enabled_sets(&self.rules, &mut self.sets);
    }

    /// A label that the plant can show at a moment when the observer can neither follow nor, bound
    /// by a deadline, move on by itself.
    fn refused_label(&self, entered: &Zone, meter: &Meter) -> Result<Option<&'a Name>, Stop> {
        let mut waited = entered.clone();
        waited.wait(&self.rules, self.cursor.clocked());
        for &offer in self.sets.iter().filter(|set| set.index() < self.plant_sets) {
            let (Some(label), Some(guard)) = (self.shared[offer.index()], self.guard(offer)) else {
                continue;
            };
            let answers =
                |set: SetId| self.shared[set.index()] == Some(label) || self.moves_on(set);
            if self.has_unanswered_moment(waited.clone(), guard, answers, meter)? {
                return Ok(Some(label));
            }
        }
        Ok(None)
    }

    /// An observer transition that reaches its upper bound while the plant could wait, and that the
    /// observer cannot fire or get away from by itself.
    fn unmet_deadline(&self, entered: &Zone, meter: &Meter) -> Result<Option<TransitionId>, Stop> {
        let ups = (1..)
            .zip(self.cursor.clocked())
            .map(|(variable, &t)| (variable, t, self.rules.clock(t).up));
        let ups: Vec<_> = ups.collect();
        // An open bound is never reached, so look at the moment that time tends to.
        let mut waited = entered.clone();
        waited.wait_within(ups.iter().map(|&(_, _, up)| up | 1));
        let (plant, observer): (Vec<_>, Vec<_>) = ups
            .into_iter()
            .filter(|&(_, _, up)| up != INFINITE)
            .partition(|&(_, t, _)| t.index() < self.plant_transitions);
        for (variable, t, up) in observer {
            // The plant must be able to pass a closed bound, but only to reach an open one.
            let room = |own: Bound| if is_strict(up) { own } else { own & !1 };
            let mut moment: Guard =
                plant.iter().map(|&(variable, _, own)| (variable, 0, room(own))).collect();
            moment.push((0, variable, negate(up & !1)));
            let answers = |set: SetId| {
                self.is_observers_own(set) && self.rules.members[set.index()].contains(&t)
                    || self.moves_on(set)
            };
            if self.has_unanswered_moment(waited.clone(), moment, answers, meter)? {
                return Ok(Some(t));
            }
        }
        Ok(None)
    }

    /// A `[0,0]` transition of the observer, if nothing that it can do at once gets it away from such a one.
    fn endless_instant(&self, marking: &[u8], entered: &Zone) -> Option<TransitionId> {
        let is_plants = |t: TransitionId| t.index() < self.plant_transitions;
        let is_instant = |t: TransitionId| self.rules.clock(t).up == ZERO;
        let instant = |cursor: &Cursor| {
            cursor.clocked().iter().copied().find(|&t| !is_plants(t) && is_instant(t))
        };
        let is_ready = |&t: &TransitionId| {
            let down = self.rules.clock(t).down;
            down == ZERO
                || self
                    .cursor
                    .variable(t)
                    .is_some_and(|variable| entered.at(0, variable as usize) <= down)
        };
        let fires_at_once = |set: SetId| {
            self.is_observers_own(set) && self.rules.members[set.index()].iter().all(is_ready)
        };
        let plant_can_wait = !self.cursor.clocked().iter().any(|&t| is_plants(t) && is_instant(t));
        instant(&self.cursor).filter(|_| {
            plant_can_wait
                && holds_everywhere(&self.rules, marking, fires_at_once, |cursor, _| {
                    instant(cursor).is_some()
                })
        })
    }

    /// Whether the zone has a point within `moment` at which none of the observer's answers can fire.
    fn has_unanswered_moment(
        &self,
        mut zone: Zone,
        moment: Guard,
        answers: impl Fn(SetId) -> bool,
        meter: &Meter,
    ) -> Result<bool, Stop> {
        if !moment.into_iter().all(|(i, j, bound)| zone.constrain(i, j, bound)) {
            return Ok(false);
        }
        let mut unanswered = vec![zone];
        for guard in self
            .sets
            .iter()
            .filter(|&&set| set.index() >= self.plant_sets && answers(set))
            .filter_map(|&set| self.guard(set))
        {
            meter.poll()?;
            unanswered = unanswered.into_iter().flat_map(|zone| subtract(zone, &guard)).collect();
        }
        Ok(!unanswered.is_empty())
    }

    /// Whether a deadline makes the observer take this step by itself, to another marking.
    fn moves_on(&self, set: SetId) -> bool {
        self.is_observers_own(set)
            && self.rules.members[set.index()].iter().any(|&t| self.rules.clock(t).has_deadline())
            && self.rules.effects[set.index()].iter().any(|effect| effect.take != effect.give)
    }

    fn is_observers_own(&self, set: SetId) -> bool {
        set.index() >= self.plant_sets && self.shared[set.index()].is_none()
    }

    /// When an enabled set can fire; `None` if never.
    fn guard(&self, set: SetId) -> Option<Guard> {
        let down =
            |variable: u32| self.rules.clock(self.cursor.clocked()[variable as usize - 1]).down;
        let members = self.rules.members[set.index()]
            .iter()
            .filter_map(|&member| self.cursor.variable(member));
        let rivals = self
            .cursor
            .rivals(&self.rules, set)?
            .into_iter()
            .map(|rival| (rival as usize, 0, negate(down(rival))));
        Some(members.map(|member| (0, member as usize, down(member))).chain(rivals).collect())
    }
}

/// The parts of the zone where the guard fails.
fn subtract(mut zone: Zone, guard: &Guard) -> Vec<Zone> {
    let mut parts = Vec::new();
    for &(i, j, bound) in guard {
        let mut part = zone.clone();
        if part.constrain(j, i, negate(bound)) {
            parts.push(part);
        }
        if !zone.constrain(i, j, bound) {
            break;
        }
    }
    parts
}
