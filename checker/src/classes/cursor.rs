//! The untimed firing rule: one marking, unpacked, and what each set does to it.

use super::marking::{self, Writer};
use super::rules::{Rules, Watch};
use crate::net::effect::Effect;
use crate::{PlaceId, SetId, TransitionId};

/// Work is in proportion to the marked places, never to the size of the net.
#[derive(Clone)]
pub(crate) struct Cursor {
    tokens: Vec<u32>,
    is_enabled: Vec<bool>,
    marked: Vec<(PlaceId, u32)>,
    enabled: Vec<TransitionId>,
    clocked: Vec<TransitionId>,
    survives: Vec<bool>,
    found: Vec<TransitionId>,
}

/// The outcome of a firing.
#[derive(Clone, Default)]
pub(crate) struct Firing {
    pub(crate) marking: Vec<u8>,
    /// The clocked transitions enabled afterwards, in order, each with its variable before the
    /// firing, or 0 if its age starts now.
    pub(crate) variables: Vec<(TransitionId, u32)>,
}

impl Cursor {
    pub(crate) fn new(rules: &Rules) -> Self {
        Self {
            tokens: vec![0; rules.places],
            is_enabled: vec![false; rules.transitions()],
            marked: Vec::new(),
            enabled: Vec::new(),
            clocked: Vec::new(),
            survives: Vec::new(),
            found: Vec::new(),
        }
    }

    pub(crate) fn load(&mut self, rules: &Rules, packed: &[u8]) {
        self.marked.drain(..).for_each(|(place, _)| self.tokens[place.index()] = 0);
        self.enabled.drain(..).for_each(|t| self.is_enabled[t.index()] = false);
        self.marked.extend(marking::unpack(packed));
        self.marked.iter().for_each(|&(place, tokens)| self.tokens[place.index()] = tokens);
        self.find_enabled(rules, &rules.all, &[]);
        std::mem::swap(&mut self.enabled, &mut self.found);
        self.enabled.iter().for_each(|t| self.is_enabled[t.index()] = true);
        self.clocked.clear();
        self.clocked.extend(self.enabled.iter().filter(|&&t| rules.is_clocked(t)));
    }

    pub(crate) fn tokens(&self, place: PlaceId) -> u32 {
        self.tokens[place.index()]
    }

    /// The tokens of each place.
    pub(crate) fn marking(&self) -> &[u32] {
        &self.tokens
    }

    pub(crate) fn marked(&self) -> &[(PlaceId, u32)] {
        &self.marked
    }

    pub(crate) fn enabled(&self) -> &[TransitionId] {
        &self.enabled
    }

    pub(crate) fn is_enabled(&self, transition: TransitionId) -> bool {
        self.is_enabled[transition.index()]
    }

    /// The enabled transitions that have a variable: `clocked()[i]` is variable `i + 1`.
    pub(crate) fn clocked(&self) -> &[TransitionId] {
        &self.clocked
    }

    pub(crate) fn variable(&self, transition: TransitionId) -> Option<u32> {
        variable(&self.clocked, transition).map(|variable| variable as u32)
    }

    /// Lists, in order, the sets whose members are all enabled.
    pub(crate) fn enabled_sets(&self, rules: &Rules, sets: &mut Vec<SetId>) {
        sets.clear();
        for leader in &self.enabled {
            sets.extend(rules.led_sets[leader.index()].iter().filter(|set| {
                let members = &rules.members[set.index()];
                members.len() == 1
                    || members.iter().all(|&t| self.is_enabled(t))
                        && rules.effects[set.index()]
                            .iter()
                            .all(|e| e.take <= self.tokens(e.place).into())
            }));
        }
        sets.sort_unstable();
    }

    /// The variables of the transitions that stop the set from firing once they are ready, by a
    /// priority or a forbid relation. `None` if one of them always is.
    pub(crate) fn rivals(&self, rules: &Rules, set: SetId) -> Option<Vec<u32>> {
        if !rules.has_priorities() {
            return Some(Vec::new());
        }
        let forbidders = |member: TransitionId| rules.forbidders[member.index()].iter().copied();
        (rules.members[set.index()].iter())
            .flat_map(|&member| rules.superiors(member).into_iter().chain(forbidders(member)))
            .filter(|&rival| self.is_enabled(rival))
            .map(|rival| self.variable(rival).filter(|_| !rules.clock(rival).is_ready_at_once()))
            .collect()
    }

    /// The variables of the transitions that must be ready for the set to fire, because they permit
    /// one of its members.
    pub(crate) fn permitters(&self, rules: &Rules, set: SetId) -> impl Iterator<Item = u32> {
        (rules.members[set.index()].iter().flat_map(|member| &rules.permitters[member.index()]))
            .filter(|&&t| !rules.clock(t).is_ready_at_once())
            .filter_map(|&t| self.variable(t))
    }

    /// Fires an enabled set, leaving the cursor where it is. Fails with the place that overflows.
    pub(crate) fn fire(
        &mut self,
        rules: &Rules,
        set: SetId,
        firing: &mut Firing,
    ) -> Result<(), PlaceId> {
        let effects = &rules.effects[set.index()];
        let mut writer = Writer::new(&mut firing.marking);
        let mut rest = &self.marked[..];
        for effect in effects {
            let earlier = rest.partition_point(|&(place, _)| place < effect.place);
            writer.put_all(&rest[..earlier]);
            let before = self.tokens[effect.place.index()];
            rest = &rest[earlier + usize::from(before > 0)..];
            let after = effect.apply(before)?;
            writer.put(effect.place, if Some(effect.place) == rules.latch { 1 } else { after });
        }
        writer.put_all(rest);

        firing.variables.clear();
        if rules.is_timed() {
            self.carry_ages(rules, set, &mut firing.variables);
        }
        Ok(())
    }

    fn carry_ages(&mut self, rules: &Rules, set: SetId, variables: &mut Vec<(TransitionId, u32)>) {
        let (effects, members) = (&rules.effects[set.index()], &rules.members[set.index()]);
        effects.iter().for_each(|effect| self.tokens[effect.place.index()] -= effect.take as u32);
        self.survives.clear();
        self.survives.extend(
            self.clocked.iter().map(|&t| !members.contains(&t) && holds(rules, &self.tokens, t)),
        );
        effects.iter().for_each(|effect| self.tokens[effect.place.index()] += effect.give as u32);
        self.find_enabled(rules, &rules.clocked, effects);
        for effect in effects {
            let tokens = &mut self.tokens[effect.place.index()];
            *tokens = *tokens - effect.give as u32 + effect.take as u32;
        }

        let mut old = 0;
        for &t in &self.found {
            while self.clocked.get(old).is_some_and(|&before| before < t) {
                old += 1;
            }
            let kept = self.clocked.get(old) == Some(&t) && self.survives[old];
            variables.push((t, if kept { old as u32 + 1 } else { 0 }));
        }
    }

    /// Fills `found`, in order. Every marked place is in `marked` or in `changed`.
    fn find_enabled(&mut self, rules: &Rules, watch: &Watch, changed: &[Effect]) {
        let enabled = |t: &&TransitionId| holds(rules, &self.tokens, **t);
        self.found.clear();
        if watch.transitions.len() <= 2 * self.marked.len() {
            self.found.extend(watch.transitions.iter().filter(enabled));
            return;
        }
        self.found.extend(watch.needing_nothing.iter().filter(enabled));
        for place in self
            .marked
            .iter()
            .map(|&(place, _)| place)
            .chain(changed.iter().map(|effect| effect.place))
        {
            if self.tokens[place.index()] > 0 {
                self.found.extend(watch.by_place[place.index()].iter().filter(enabled));
            }
        }
        self.found.sort_unstable();
        self.found.dedup();
    }
}

/// The variable of a transition, given the clocked transitions that are enabled.
pub(crate) fn variable(clocked: &[TransitionId], transition: TransitionId) -> Option<usize> {
    clocked.binary_search(&transition).ok().map(|position| position + 1)
}

#[inline]
fn holds(rules: &Rules, tokens: &[u32], transition: TransitionId) -> bool {
    rules.tests[transition.index()].iter().all(|arc| arc.allows(tokens[arc.place.index()]))
}
