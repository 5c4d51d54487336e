//! Looks for a state of the product in which the observer keeps the plant from firing or waiting.

use hashbrown::HashSet;

use super::Interference;
use crate::engine::bound::{Bound, INFINITE, ZERO, negate};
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
        let run = || earliest_run(&space.rules, &search.word(id));
        apart.load(marking);
        if let Some(label) = apart.refused_label(&zone, meter)? {
            return Ok(Some(Interference::Blocks { run: run(), label: label.clone() }));
        }
        if let Some(transition) =
            apart.unmet_deadline(&zone).or_else(|| apart.endless_instant(marking))
        {
            return Ok(Some(Interference::StopsTime { run: run(), transition }));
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
        sets.retain(|&set| is_allowed(set));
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
        let (offers, answers) =
            self.sets.split_at(self.sets.partition_point(|set| set.index() < self.plant_sets));
        for &offer in offers {
            let (Some(label), Some(guard)) = (self.shared[offer.index()], self.guard(offer)) else {
                continue;
            };
            let mut offered = waited.clone();
            if !guard.into_iter().all(|(i, j, bound)| offered.constrain(i, j, bound)) {
                continue;
            }
            let moves_on = |set: SetId| {
                self.is_observers_own(set)
                    && self.rules.members[set.index()]
                        .iter()
                        .any(|&t| self.rules.clock(t).has_deadline())
                    && self.rules.effects[set.index()]
                        .iter()
                        .any(|effect| effect.take != effect.give)
            };
            let answers = answers
                .iter()
                .filter(|&&set| self.shared[set.index()] == Some(label) || moves_on(set));
            let mut unanswered = vec![offered];
            for guard in answers.filter_map(|&set| self.guard(set)) {
                meter.poll()?;
                unanswered =
                    unanswered.into_iter().flat_map(|zone| subtract(zone, &guard)).collect();
            }
            if !unanswered.is_empty() {
                return Ok(Some(label));
            }
        }
        Ok(None)
    }

    /// An observer transition that cannot fire without the plant, and whose upper bound time would pass.
    fn unmet_deadline(&self, entered: &Zone) -> Option<TransitionId> {
        let depends_on_plant = |t: TransitionId| {
            let fires_in = |set: &SetId| {
                self.is_observers_own(*set) && self.rules.members[set.index()].contains(&t)
            };
            t.index() >= self.plant_transitions && !self.sets.iter().any(fires_in)
        };
        let clocked = self.cursor.clocked();
        let ups: Vec<Bound> = clocked
            .iter()
            .map(|&t| if depends_on_plant(t) { INFINITE } else { self.rules.clock(t).up })
            .collect();
        let mut unhindered = entered.clone();
        unhindered.wait_within(ups.iter().copied());
        (1..)
            .zip(clocked)
            .find(|&(variable, &t)| unhindered.at(variable, 0) > self.rules.clock(t).up)
            .map(|(_, &t)| t)
    }

    /// A `[0,0]` transition of the observer, if its own moves never get it away from such a one.
    fn endless_instant(&self, marking: &[u8]) -> Option<TransitionId> {
        let instant =
            |cursor: &Cursor| {
                cursor.clocked().iter().copied().find(|&t| {
                    t.index() >= self.plant_transitions && self.rules.clock(t).up == ZERO
                })
            };
        let plant_can_wait = self
            .cursor
            .clocked()
            .iter()
            .all(|&t| t.index() >= self.plant_transitions || self.rules.clock(t).up != ZERO);
        let transition = instant(&self.cursor).filter(|_| {
            plant_can_wait && self.sets.iter().any(|&set| self.is_observers_own(set))
        })?;
        holds_everywhere(
            &self.rules,
            marking,
            |set| self.is_observers_own(set),
            |cursor, _| instant(cursor).is_some(),
        )
        .then_some(transition)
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
