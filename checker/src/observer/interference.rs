//! Looks for a state of the product in which the observer keeps the plant from firing or waiting.

use super::guard::{has_unanswered_moment, just_before};
use super::untimed::holds_everywhere;
use crate::behaviour::without_sinks;
use crate::budget::Meter;
use crate::classes::cursor::Cursor;
use crate::classes::rules::Rules;
use crate::classes::space::{Kind, Space};
use crate::classes::{dating, strong};
use crate::dbm::{Bound, Dbm, Guard};
use crate::search::Reach;
use crate::{ArcKind, Ending, Evidence, Name, SetId, Stop, System, TransitionId};

/// A state in which an observer keeps its plant from doing what it could do alone.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Restriction {
    /// The firings that lead there.
    pub evidence: Evidence,
    /// What the observer does then.
    pub restraint: Restraint,
}

/// How an observer holds its plant back.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Restraint {
    /// The plant can show this label at a date when the observer cannot follow.
    Blocks(Name),
    /// The upper bound of this transition of the observer keeps the plant from waiting.
    StopsTime(TransitionId),
}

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

/// `labels` are those that the two share. Their product must be one that can be analysed.
pub(super) fn find(
    plant: &System,
    observer: &System,
    labels: &[Name],
    meter: &Meter,
) -> Result<Option<Restriction>, Stop> {
    let product =
        plant.product(observer, labels).and_then(|product| Rules::new(&without_sinks(&product)));
    let mut space = Space::new(
        product.expect("the plant or a larger one was joined before"),
        Kind::Strong,
        meter,
    );
    let mut apart = Apart::new(plant, observer, labels);
    Reach::from_initial(&mut space)?.run(&mut space, |visit| {
        let space = &*visit.system;
        let zone = space.unpack(visit.state);
        apart.load(space.marking(visit.state));
        Ok(apart.restraint(&zone, meter)?.map(|restraint| {
            let evidence =
                dating::of_path(&space.rules, &visit.tree.word(visit.id), Ending::Ends, meter);
            Restriction { evidence, restraint }
        }))
    })
}

impl<'a> Apart<'a> {
    fn new(plant: &System, observer: &System, labels: &'a [Name]) -> Self {
        let own = plant.set_ids().map(|set| [Some(set), None]);
        let sets: Vec<_> = own.chain(observer.set_ids().map(|set| [None, Some(set)])).collect();
        let net = plant.side_by_side(observer, &sets);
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

    fn restraint(&self, entered: &Dbm, meter: &Meter) -> Result<Option<Restraint>, Stop> {
        if let Some(label) = self.refused_label(entered, meter)? {
            return Ok(Some(Restraint::Blocks(label.clone())));
        }
        let urgent = match self.unmet_deadline(entered, meter)? {
            None => self.endless_instant(entered, meter)?,
            urgent => urgent,
        };
        Ok(urgent.map(Restraint::StopsTime))
    }

    /// A label that the plant can show at a moment when the observer can neither follow nor, bound
    /// by a deadline, move on by itself.
    fn refused_label(&self, entered: &Dbm, meter: &Meter) -> Result<Option<&'a Name>, Stop> {
        let mut waited = entered.clone();
        strong::elapse(&mut waited, &self.rules, self.cursor.clocked());
        for &offer in self.sets.iter().filter(|set| set.index() < self.plant_sets) {
            let (Some(label), Some(guard)) = (self.shared[offer.index()], self.guard(offer)) else {
                continue;
            };
            let follows = |set: SetId| {
                set.index() >= self.plant_sets && self.shared[set.index()] == Some(label)
            };
            let helps =
                self.helps_to_reach(|set| follows(set) && self.needs_no_wait(set), meter)?;
            let answers = |set: SetId| follows(set) || helps(set);
            if has_unanswered_moment(waited.clone(), guard, self.guards(answers), meter)? {
                return Ok(Some(label));
            }
        }
        Ok(None)
    }

    /// An observer transition that reaches its upper bound while the plant could wait, and that the
    /// observer cannot fire or get away from by itself.
    fn unmet_deadline(&self, entered: &Dbm, meter: &Meter) -> Result<Option<TransitionId>, Stop> {
        let ups = (1..)
            .zip(self.cursor.clocked())
            .map(|(variable, &t)| (variable, t, self.rules.clock(t).up));
        let ups: Vec<_> = ups.collect();
        // An open bound is never reached, so look at the moment that time tends to.
        let mut waited = entered.clone();
        waited.elapse(ups.iter().map(|&(_, _, up)| up.closed()));
        let (plant, observer): (Vec<_>, Vec<_>) = ups
            .into_iter()
            .filter(|&(_, _, up)| up.is_finite())
            .partition(|&(_, t, _)| t.index() < self.plant_transitions);
        for (variable, t, up) in observer {
            // The plant must be able to pass a closed bound, but only to reach an open one.
            let room = |own: Bound| if up.is_strict() { own } else { own.opened() };
            let mut moment: Guard =
                plant.iter().map(|&(variable, _, own)| (variable, 0, room(own))).collect();
            moment.push((0, variable, up.opened().complement()));
            let helps = self.helps_to_reach(
                |set| self.moves_on_at_once(set) && self.may_reset(set, t),
                meter,
            )?;
            let answers = |set: SetId| {
                self.is_observers_own(set) && self.rules.members[set.index()].contains(&t)
                    || helps(set)
            };
            let guards = self.guards(answers);
            let guards =
                guards.map(|guard| if up.is_strict() { just_before(guard) } else { guard });
            if has_unanswered_moment(waited.clone(), moment, guards, meter)? {
                return Ok(Some(t));
            }
        }
        Ok(None)
    }

    /// A `[0,0]` transition of the observer, if nothing that it can do at once gets it away from
    /// such a one.
    fn endless_instant(&self, entered: &Dbm, meter: &Meter) -> Result<Option<TransitionId>, Stop> {
        let is_plants = |t: TransitionId| t.index() < self.plant_transitions;
        let is_instant = |t: TransitionId| self.rules.clock(t).up == Bound::ZERO;
        let instant = |cursor: &Cursor| {
            cursor.clocked().iter().copied().find(|&t| !is_plants(t) && is_instant(t))
        };
        let is_ready = |&t: &TransitionId| {
            let down = self.rules.clock(t).down;
            down == Bound::ZERO
                || self
                    .cursor
                    .variable(t)
                    .is_some_and(|variable| entered.at(0, variable as usize) <= down)
        };
        let fires_at_once = |set: SetId| {
            self.is_observers_own(set) && self.rules.members[set.index()].iter().all(is_ready)
        };
        let plant_can_wait = !self.cursor.clocked().iter().any(|&t| is_plants(t) && is_instant(t));
        let Some(urgent) = instant(&self.cursor).filter(|_| plant_can_wait) else {
            return Ok(None);
        };
        let stays = |cursor: &Cursor, _: &[SetId]| instant(cursor).is_some();
        Ok(holds_everywhere(&self.rules, &self.marking, fires_at_once, stays, meter)?
            .then_some(urgent))
    }

    /// When each of the observer's enabled sets that `answers` can fire.
    fn guards(&self, answers: impl Fn(SetId) -> bool) -> impl Iterator<Item = Guard> {
        let own = self.sets.iter().filter(|set| set.index() >= self.plant_sets);
        own.filter(move |&&set| answers(set)).filter_map(|&set| self.guard(set))
    }

    /// Tells the steps by which the observer moves on. Those that need no wait could go round for
    /// ever at one instant, so they count only if they can lead to where a `wanted` set is enabled.
    fn helps_to_reach(
        &self,
        wanted: impl Fn(SetId) -> bool,
        meter: &Meter,
    ) -> Result<impl Fn(SetId) -> bool, Stop> {
        let at_once = |set: SetId| self.moves_on_at_once(set);
        let is_in_vain = self.sets.iter().copied().any(at_once)
            && holds_everywhere(
                &self.rules,
                &self.marking,
                at_once,
                |_, sets| !sets.iter().any(|&set| wanted(set)),
                meter,
            )?;
        Ok(move |set| self.moves_on(set) && !(is_in_vain && self.needs_no_wait(set)))
    }

    fn moves_on_at_once(&self, set: SetId) -> bool {
        self.moves_on(set) && self.needs_no_wait(set)
    }

    fn needs_no_wait(&self, set: SetId) -> bool {
        self.rules.members[set.index()].iter().all(|&t| self.rules.clock(t).down == Bound::ZERO)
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
            .filter_map(|&member| self.cursor.variable(member))
            .chain(self.cursor.permitters(&self.rules, set));
        let rivals = self
            .cursor
            .rivals(&self.rules, set)?
            .into_iter()
            .map(|rival| (rival as usize, 0, down(rival).complement()));
        Some(members.map(|member| (0, member as usize, down(member))).chain(rivals).collect())
    }
}
