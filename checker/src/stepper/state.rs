//! A concrete state with exact dates, whose firings can be taken back. The [`Cursor`] fires.

use std::collections::BTreeMap;

use super::Obstacle;
use crate::classes::cursor::{Cursor, Firing};
use crate::classes::marking;
use crate::classes::rules::Rules;
use crate::{ArcKind, Date, Net, SetId, TransitionId};

/// A marking, with the date at which each enabled transition had the age 0. Its rules must be
/// [`Rules::with_every_age`].
#[derive(Clone)]
pub(super) struct State {
    pub(super) cursor: Cursor,
    pub(super) births: BTreeMap<TransitionId, Date>,
}

/// The births that a firing replaced. `None` stands for a transition that was not enabled.
pub(super) type Undo = Vec<(TransitionId, Option<Date>)>;

impl State {
    pub(super) fn initial(rules: &Rules) -> Self {
        let mut cursor = Cursor::new(rules);
        cursor.load(rules, &rules.initial);
        Self { births: cursor.enabled().iter().map(|&t| (t, 0.into())).collect(), cursor }
    }

    /// Fails unless the marking lets the set fire, time aside.
    pub(super) fn check_tokens(&self, net: &Net, set: SetId) -> Result<(), Obstacle> {
        let members = net.sets.get(set.index()).map(|set| &set.members);
        let members = members.filter(|all| !all.is_empty()).ok_or(Obstacle::UnknownSet(set))?;
        let mut taken = BTreeMap::new();
        for &transition in members {
            for &arc in &net[transition].arcs {
                let mut tokens = self.cursor.tokens(arc.place);
                if arc.kind == ArcKind::Input {
                    let taken = taken.entry(arc.place).or_insert(0u32);
                    tokens -= std::mem::replace(taken, taken.saturating_add(arc.weight));
                }
                if !arc.allows(tokens) {
                    return Err(Obstacle::NotEnabled { transition, arc });
                }
            }
        }
        Ok(())
    }

    /// Fires a set that [`Self::check_tokens`] accepts.
    pub(super) fn fire(&mut self, rules: &Rules, set: SetId, date: Date) -> Result<Undo, Obstacle> {
        let mut firing = Firing::default();
        self.cursor.fire(rules, set, &mut firing).map_err(Obstacle::TokenOverflow)?;
        self.cursor.load(rules, &firing.marking);
        let disabled = self.births.extract_if(.., |&t, _| !self.cursor.is_enabled(t));
        let mut undo: Undo = disabled.map(|(t, birth)| (t, Some(birth))).collect();
        for (t, _) in firing.variables.into_iter().filter(|&(_, before)| before == 0) {
            let old = self.births.insert(t, date);
            undo.extend((old != Some(date)).then_some((t, old)));
        }
        Ok(undo)
    }

    /// Takes back the last firing.
    pub(super) fn unfire(&mut self, rules: &Rules, set: SetId, undo: Undo) {
        let mut marked: BTreeMap<_, _> = self.cursor.marked().iter().copied().collect();
        for effect in &rules.effects[set.index()] {
            let tokens = marked.entry(effect.place).or_insert(0);
            *tokens = *tokens - effect.give as u32 + effect.take as u32;
        }
        self.cursor.load(rules, &marking::pack(marked));
        for (transition, birth) in undo {
            match birth {
                Some(birth) => self.births.insert(transition, birth),
                None => self.births.remove(&transition),
            };
        }
    }
}
