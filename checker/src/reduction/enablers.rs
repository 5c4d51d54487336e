//! Which firings bring a set closer to being enabled: a search backwards along the arcs, as in the
//! stubborn sets of Valmari (1989).

use std::collections::VecDeque;

use hashbrown::HashSet;

use crate::classes::concrete::State;
use crate::classes::rules::Rules;
use crate::{PlaceId, SetId};

/// For each place, the sets that take more than they give, and those that give more than they take.
pub(super) struct Movers(Vec<[Vec<SetId>; 2]>);

/// A place that keeps a set from being enabled, and whether it has too few tokens or too many.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Lack {
    pub(super) place: PlaceId,
    needs_more: bool,
}

impl Movers {
    pub(super) fn of(rules: &Rules) -> Self {
        let mut movers = vec![[Vec::new(), Vec::new()]; rules.places];
        for set in (0..rules.effects.len()).map(SetId::new) {
            for effect in rules.effects[set.index()].iter().filter(|e| e.give != e.take) {
                movers[effect.place.index()][usize::from(effect.give > effect.take)].push(set);
            }
        }
        Self(movers)
    }

    /// The enabled sets, of those that are free, that are nearest to mending the lacks.
    pub(super) fn enablers(
        &self,
        rules: &Rules,
        state: &State<'_>,
        wanted: &[Lack],
        is_free: impl Fn(SetId) -> bool,
    ) -> Vec<SetId> {
        let mut seen: HashSet<Lack> = wanted.iter().copied().collect();
        let mut queue: VecDeque<Lack> = wanted.iter().copied().collect();
        let mut enablers = Vec::new();
        while let Some(lack) = queue.pop_front() {
            let movers = self.0[lack.place.index()][usize::from(lack.needs_more)].iter().copied();
            let movers = movers.filter(|&set| is_free(set));
            match movers.clone().filter_map(|set| Some((state.earliest(set)?, set))).min() {
                Some((_, soonest)) => enablers.push(soonest),
                None => queue.extend(
                    movers
                        .flat_map(|set| lacks(rules, state, set))
                        .filter(|&lack| seen.insert(lack)),
                ),
            }
        }
        enablers
    }
}

pub(super) fn lacks(rules: &Rules, state: &State<'_>, set: SetId) -> impl Iterator<Item = Lack> {
    let tests = rules.members[set.index()].iter().flat_map(|member| &rules.tests[member.index()]);
    let failed = tests.filter(|arc| !arc.allows(state.cursor.tokens(arc.place)));
    failed.map(|arc| Lack { place: arc.place, needs_more: !arc.allows(0) })
}
