//! Looks for a state of the product in which the observer keeps the plant from firing or waiting.

use super::Interference;
use super::guard::{Guard, has_unanswered_moment, just_before};
use super::untimed::{holds_everywhere, is_always_willing};
use crate::engine::bound::{Bound, INFINITE, ZERO, is_strict, negate};
use crate::engine::cover::CoverSearch;
use crate::engine::cursor::Cursor;
use crate::engine::meter::Meter;
use crate::engine::rules::Rules;
use crate::engine::space::{Kind, Space, Successors};
use crate::engine::zone::Zone;
use crate::schedule::earliest_run;
use crate::{ArcKind, FiringSet, Name, Net, SetId, Stop, TransitionId};

/// Plant and observer side by side, each with its own sets: what they would do unjoined.
struct Apart<'a> {
    rules: Rules,
    marking: Vec<u8>,
    cursor: Cursor,
    sets: Vec<SetId>,
    plant_sets: usize,
    plant_transitions: usize,
    /// For each set, its label if it is a shared one.
    shared: Vec<Option<&'a Name>>,
}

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
        let zone = space.unpack(&class);
        let run = || {
            let word = search.word(id);
            meter.allow_run(word.len()).map(|()| earliest_run(&space.rules, &word))
        };
        apart.load(space.marking(&class));
        if let Some(label) = apart.refused_label(&zone, meter)? {
            return Ok(Some(Interference::Blocks { run: run()?, label: label.clone() }));
        }
        if let Some(transition) =
            apart.unmet_deadline(&zone, meter)?.or_else(|| apart.endless_instant(&zone))
        {
            return Ok(Some(Interference::StopsTime { run: run()?, transition }));
        }
        space.successors(&class, &mut out)?;
        out.iter().try_for_each(|(step, next)| search.offer(next, Some(id), step.set))?;
    }
    Ok(None)
}

impl<'a> Apart<'a> {
    fn new(plant: &Net, observer: &Net, labels: &'a [Name]) -> Self {
        let mut net = crate::System::checked(plant)
            .unwrap()
            .side_by_side(&crate::System::checked(observer).unwrap(), &[])
            .into_net();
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
            marking: Vec::new(),
            cursor: Cursor::new(&rules),
            rules,
            sets: Vec::new(),
            plant_sets,
            plant_transitions,
            shared,
        }
    }

    fn load(&mut self, marking: &[u8]) {
        marking.clone_into(&mut self.marking);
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
            let follows = |set: SetId| {
                set.index() >= self.plant_sets && self.shared[set.index()] == Some(label)
            };
            let helps = self.helps_to_reach(|set| follows(set) && self.needs_no_wait(set));
            let answers = |set: SetId| follows(set) || helps(set);
            if has_unanswered_moment(waited.clone(), guard, self.guards(answers), meter)? {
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
            let helps =
                self.helps_to_reach(|set| self.moves_on_at_once(set) && self.may_reset(set, t));
            let answers = |set: SetId| {
                self.is_observers_own(set) && self.rules.members[set.index()].contains(&t)
                    || helps(set)
            };
            let guards = self.guards(answers);
            let guards = guards.map(|guard| if is_strict(up) { just_before(guard) } else { guard });
            if has_unanswered_moment(waited.clone(), moment, guards, meter)? {
                return Ok(Some(t));
            }
        }
        Ok(None)
    }

    /// A `[0,0]` transition of the observer, if nothing that it can do at once gets it away from such a one.
    fn endless_instant(&self, entered: &Zone) -> Option<TransitionId> {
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
                && holds_everywhere(&self.rules, &self.marking, fires_at_once, |cursor, _| {
                    instant(cursor).is_some()
                })
        })
    }

    /// When each of the observer's enabled sets that `answers` can fire.
    fn guards(&self, answers: impl Fn(SetId) -> bool) -> impl Iterator<Item = Guard> {
        let own = self.sets.iter().filter(|set| set.index() >= self.plant_sets);
        own.filter(move |&&set| answers(set)).filter_map(|&set| self.guard(set))
    }

    /// Tells the steps by which the observer moves on. Those that need no wait could go round for ever
    /// at one instant, so they count only if they can lead to where a `wanted` set is enabled.
    fn helps_to_reach(&self, wanted: impl Fn(SetId) -> bool) -> impl Fn(SetId) -> bool {
        let at_once = |set: SetId| self.moves_on_at_once(set);
        let is_in_vain = self.sets.iter().copied().any(at_once)
            && holds_everywhere(&self.rules, &self.marking, at_once, |_, sets| {
                !sets.iter().any(|&set| wanted(set))
            });
        move |set| self.moves_on(set) && !(is_in_vain && self.needs_no_wait(set))
    }

    fn moves_on_at_once(&self, set: SetId) -> bool {
        self.moves_on(set) && self.needs_no_wait(set)
    }

    fn needs_no_wait(&self, set: SetId) -> bool {
        self.rules.members[set.index()].iter().all(|&t| self.rules.clock(t).down == ZERO)
    }

    fn may_reset(&self, set: SetId, transition: TransitionId) -> bool {
        let tests = &self.rules.tests[transition.index()];
        self.rules.effects[set.index()].iter().any(|effect| {
            tests.iter().filter(|arc| arc.place == effect.place).any(|arc| match arc.kind {
                ArcKind::Inhibitor => effect.give > 0,
                _ => effect.take > 0,
            })
        })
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
