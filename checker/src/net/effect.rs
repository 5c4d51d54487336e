//! The marking update: what a firing does to the tokens of each place.

use super::{ArcKind, MAX_TOKENS, Net, PlaceId, TransitionId};

/// What some transitions that fire together take from one place, and then give to it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effect {
    pub(crate) place: PlaceId,
    pub(crate) take: u64,
    pub(crate) give: u64,
}

impl Effect {
    /// The tokens afterwards. Fails with the place if they are more than [`MAX_TOKENS`].
    #[inline]
    pub(crate) fn apply(self, tokens: u32) -> Result<u32, PlaceId> {
        let after = u64::from(tokens).saturating_sub(self.take) + self.give;
        if after > MAX_TOKENS.into() { Err(self.place) } else { Ok(after as u32) }
    }
}

impl Net {
    /// Moves the tokens as firing these enabled transitions together does. A place that would get more
    /// than [`MAX_TOKENS`] tokens is left with that many; [`Net::try_fire`] fails instead.
    ///
    /// A reset arc empties its place before any output arc gives to it.
    pub fn fire(&self, marking: &mut [u32], transitions: &[TransitionId]) {
        self.emptied(transitions).for_each(|place| marking[place.index()] = 0);
        for effect in self.effects(transitions) {
            let tokens = &mut marking[effect.place.index()];
            *tokens = effect.apply(*tokens).unwrap_or(MAX_TOKENS);
        }
    }

    /// Moves the tokens as firing these enabled transitions together does. If a place would get more
    /// than [`MAX_TOKENS`] tokens, it fails with that place and moves nothing.
    pub fn try_fire(
        &self,
        marking: &mut [u32],
        transitions: &[TransitionId],
    ) -> Result<(), PlaceId> {
        let emptied: hashbrown::HashSet<PlaceId> = self.emptied(transitions).collect();
        for effect in self.effects(transitions) {
            let is_emptied = emptied.contains(&effect.place);
            effect.apply(if is_emptied { 0 } else { marking[effect.place.index()] })?;
        }
        self.fire(marking, transitions);
        Ok(())
    }

    /// The places of the reset arcs of the transitions.
    fn emptied(&self, transitions: &[TransitionId]) -> impl Iterator<Item = PlaceId> {
        transitions.iter().flat_map(|&t| self[t].arcs_of(ArcKind::Reset)).map(|arc| arc.place)
    }

    /// One effect for each place that the transitions take from or give to, in the order of places.
    pub(crate) fn effects(&self, transitions: &[TransitionId]) -> Vec<Effect> {
        let mut effects: Vec<Effect> = (transitions.iter().flat_map(|&t| &self[t].arcs))
            .filter_map(|arc| match arc.kind {
                ArcKind::Input => {
                    Some(Effect { place: arc.place, take: arc.weight.into(), give: 0 })
                }
                ArcKind::Output => {
                    Some(Effect { place: arc.place, take: 0, give: arc.weight.into() })
                }
                ArcKind::Read | ArcKind::Inhibitor => None,
                // A reset moves no fixed number of tokens, and every search refuses it.
                ArcKind::Stopwatch | ArcKind::StopwatchInhibitor | ArcKind::Reset => None,
            })
            .collect();
        effects.sort_unstable_by_key(|effect| effect.place);
        effects.dedup_by(|next, kept| {
            let same = next.place == kept.place;
            if same {
                kept.take += next.take;
                kept.give += next.give;
            }
            same
        });
        effects
    }
}
