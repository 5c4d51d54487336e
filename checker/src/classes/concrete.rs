//! One state of a net, with its ages, on a grid of time.

use super::clock::Clock;
use super::cursor::{Cursor, Firing};
use super::rules::Rules;
use crate::{SetId, Stop, TransitionId};

/// A date or a delay, in points of the grid.
pub(crate) type Ticks = i64;

/// The caller keeps the date, and must not let it pass a deadline.
#[derive(Clone)]
pub(crate) struct State<'a> {
    rules: &'a Rules,
    /// The ticks in one unit of the rules' scaled time.
    unit: Ticks,
    pub(crate) cursor: Cursor,
    /// The enabled sets, in order.
    pub(crate) sets: Vec<SetId>,
    /// For each variable, the date at which its age was 0.
    births: Vec<Ticks>,
    firing: Firing,
}

impl<'a> State<'a> {
    pub(crate) fn initial(rules: &'a Rules, unit: Ticks) -> Self {
        let (mut cursor, mut sets) = (Cursor::new(rules), Vec::new());
        cursor.load(rules, &rules.initial);
        cursor.enabled_sets(rules, &mut sets);
        let births = vec![0; cursor.clocked().len()];
        Self { rules, unit, cursor, sets, births, firing: Firing::default() }
    }

    /// The first date at which the members of the set and those that permit them are all ready.
    /// `None` if the set is not enabled.
    pub(crate) fn earliest(&self, set: SetId) -> Option<Ticks> {
        self.sets.binary_search(&set).ok()?;
        let variables = self.variables(set).chain(self.cursor.permitters(self.rules, set));
        Some(variables.map(|variable| self.ready_from(variable)).max().unwrap_or(0))
    }

    /// The last date that the upper bounds of the members of an enabled set allow, if they have any.
    pub(crate) fn latest(&self, set: SetId) -> Option<Ticks> {
        self.variables(set).filter_map(|variable| self.deadline(variable)).min()
    }

    pub(crate) fn can_fire(&self, set: SetId, now: Ticks) -> bool {
        let are_too_young =
            |rivals: Vec<u32>| rivals.into_iter().all(|rival| now < self.ready_from(rival));
        self.earliest(set).is_some_and(|date| date <= now)
            && self.cursor.rivals(self.rules, set).is_some_and(are_too_young)
    }

    /// The enabled transitions that have an upper bound, each with the last date that it allows.
    pub(crate) fn deadlines(&self) -> impl Iterator<Item = (Ticks, TransitionId)> {
        (1..)
            .zip(self.cursor.clocked())
            .filter_map(|(variable, &t)| Some((self.deadline(variable)?, t)))
    }

    /// The date at which the age of the transition was 0, if it is enabled and has a clock.
    pub(crate) fn birth(&self, transition: TransitionId) -> Option<Ticks> {
        Some(self.births[self.cursor.variable(transition)? as usize - 1])
    }

    /// Whether firing the set would put too many tokens in a place.
    pub(crate) fn overflows(&self, set: SetId) -> bool {
        let effects = &self.rules.effects[set.index()];
        effects.iter().any(|effect| effect.apply(self.cursor.tokens(effect.place)).is_err())
    }

    /// Whether firing an enabled set disables the transition, or makes its age start again.
    pub(crate) fn ends_wait_of(&mut self, set: SetId, transition: TransitionId) -> bool {
        self.cursor.fire(self.rules, set, &mut self.firing).is_ok()
            && !self.firing.variables.iter().any(|&(t, from)| t == transition && from > 0)
    }

    /// The set must be able to fire.
    pub(crate) fn fire(&mut self, set: SetId, now: Ticks) -> Result<(), Stop> {
        debug_assert!(self.can_fire(set, now) && self.deadlines().all(|(date, _)| now <= date));
        self.cursor.fire(self.rules, set, &mut self.firing).map_err(Stop::TokenOverflow)?;
        let birth = |from: u32| from.checked_sub(1).map_or(now, |old| self.births[old as usize]);
        self.births = self.firing.variables.iter().map(|&(_, from)| birth(from)).collect();
        self.cursor.load(self.rules, &self.firing.marking);
        self.cursor.enabled_sets(self.rules, &mut self.sets);
        Ok(())
    }

    /// The age of each variable. One without an upper bound stops ageing once it is ready.
    pub(crate) fn ages(&self, now: Ticks) -> impl Iterator<Item = Ticks> {
        (1..).zip(&self.births).map(move |(variable, birth)| {
            match self.clock(variable).has_deadline() {
                true => now - birth,
                false => now.min(self.ready_from(variable)) - birth,
            }
        })
    }

    fn variables(&self, set: SetId) -> impl Iterator<Item = u32> {
        self.rules.members[set.index()].iter().filter_map(|&member| self.cursor.variable(member))
    }

    fn clock(&self, variable: u32) -> Clock {
        self.rules.clock(self.cursor.clocked()[variable as usize - 1])
    }

    fn ready_from(&self, variable: u32) -> Ticks {
        let down = self.clock(variable).down;
        self.births[variable as usize - 1] - down.value() * self.unit
            + Ticks::from(down.is_strict())
    }

    fn deadline(&self, variable: u32) -> Option<Ticks> {
        let up = Some(self.clock(variable).up).filter(|up| up.is_finite())?;
        Some(
            self.births[variable as usize - 1] + up.value() * self.unit
                - Ticks::from(up.is_strict()),
        )
    }
}
