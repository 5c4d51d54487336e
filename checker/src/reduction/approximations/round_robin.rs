//! Makes the look-alike components of a subnet take turns.
//!
//! Among `n` components that look the same, a search tries every order of firings, and so meets each
//! state in up to `n!` guises (Ip and Dill, 1996). In a *round robin*, the sets that look the same fire in a
//! fixed cyclic order. That only takes runs away, and a subnet proves nothing anyway.
//!
//! Say that `start1`, `start2` and `start3` all show `start`. They then fire only as 1, 2, 3, 1 and
//! so on. Most runs are lost, but the regular ones are kept, and those are the easiest to play on
//! the whole net.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use hashbrown::HashMap;

use crate::effort::{FEWEST_IN_ROUND_ROBIN, ROUND_ROBIN_TRIES};
use crate::reduction::components::Visible;
use crate::reduction::projection::{Projection, Rest};
use crate::reduction::refinement::{Approximation, Context};
use crate::{
    Arc, ArcKind, Interval, MAX_BOUND, Net, Place, PlaceId, SetId, System, Transition, TransitionId,
};

struct RoundRobin {
    /// The sets that look the same, each group in the order of their components.
    groups: Vec<Vec<SetId>>,
    /// A place of each of those components. Those with the widest intervals come first, as they have the
    /// most room to cover for another.
    recruits: Vec<PlaceId>,
    /// How often a round has outgrown its effort.
    tries: usize,
}

pub(crate) fn round_robin(context: &Context<'_>) -> Option<Box<dyn Approximation>> {
    Some(RoundRobin::of(context)).filter(|it| !it.groups.is_empty()).map(|it| Box::new(it) as _)
}

impl Approximation for RoundRobin {
    fn project(&self, context: &Context<'_>, visible: &Visible) -> Option<Projection> {
        let mut projection =
            Projection::new(context.system, visible, context.focus, Rest::Willing)?;
        self.impose(&mut projection);
        Some(projection)
    }

    /// Adds one more component, whatever was in the way.
    fn grow(
        &mut self,
        context: &Context<'_>,
        visible: &mut Visible,
        _: &Projection,
        candidates: Option<&[PlaceId]>,
    ) -> bool {
        self.tries += usize::from(candidates.is_none());
        self.tries < ROUND_ROBIN_TRIES
            && self.recruits.iter().any(|&place| context.components.add(visible, place))
    }

    fn is_worth_more_effort(&self) -> bool {
        false
    }
}

impl RoundRobin {
    /// A component that is asked about takes no turns, since it may stop.
    fn of(Context { system, focus, components, .. }: &Context<'_>) -> Self {
        let homes = |members: &[TransitionId]| -> Vec<(usize, PlaceId)> {
            let inputs = members.iter().flat_map(|&t| system[t].arcs_of(ArcKind::Input));
            inputs.filter_map(|arc| Some((components.around(arc.place)?, arc.place))).collect()
        };
        let asked: Vec<usize> =
            homes(focus.transitions).into_iter().map(|(home, _)| home).collect();
        let mut by_observation: BTreeMap<u32, BTreeMap<usize, (SetId, PlaceId)>> = BTreeMap::new();
        for set in system.set_ids() {
            let home = homes(&system[set].members)
                .into_iter()
                .min()
                .filter(|(home, _)| !asked.contains(home));
            if let Some((observation, (home, place))) = focus.observations[set.index()].zip(home) {
                by_observation.entry(observation).or_default().entry(home).or_insert((set, place));
            }
        }
        by_observation.retain(|_, group| group.len() >= FEWEST_IN_ROUND_ROBIN);

        let mut widths: BTreeMap<usize, (u64, PlaceId)> = BTreeMap::new();
        for (&home, &(set, place)) in by_observation.values().flatten() {
            let Interval { lower, upper } = system[system[set].members[0]].interval;
            let width = upper.map_or(MAX_BOUND, |upper| upper.value) - lower.value;
            widths.entry(home).or_insert((0, place)).0 += u64::from(width);
        }
        let mut widths: Vec<_> = widths.into_values().collect();
        widths.sort_by_key(|&(width, _)| Reverse(width));
        let sets = |group: BTreeMap<_, _>| group.into_values().map(|(set, _)| set).collect();
        Self {
            groups: by_observation.into_values().map(sets).collect(),
            recruits: widths.into_iter().map(|(_, place)| place).collect(),
            tries: 0,
        }
    }

    /// Each set of a round robin gains a member that hands the turn on. It has no interval, and the other members
    /// do not test the turn, so no age changes.
    fn impose(&self, projection: &mut Projection) {
        let images: HashMap<SetId, SetId> = projection
            .origins
            .iter()
            .map(|sets| sets[0])
            .zip(projection.system.set_ids())
            .collect();
        let mut net = Net::clone(&projection.system);
        for group in &self.groups {
            let sets: Vec<SetId> =
                group.iter().filter_map(|set| images.get(set).copied()).collect();
            if sets.len() < 2 {
                continue;
            }
            let turn = |at| net.add_place(Place { tokens: u32::from(at == 0), ..Place::default() });
            let turns: Vec<_> = (0..sets.len()).map(turn).collect();
            for (at, set) in sets.into_iter().enumerate() {
                let ends = [(at, ArcKind::Input), ((at + 1) % turns.len(), ArcKind::Output)];
                let arcs = ends.map(|(at, kind)| Arc { place: turns[at], kind, weight: 1 }).into();
                net.sets[set.index()].members.push(TransitionId::new(net.transitions.len()));
                net.transitions.push(Transition { arcs, ..Transition::default() });
            }
        }
        projection.system = System::assembled(net, projection.system.relations().to_vec());
    }
}
