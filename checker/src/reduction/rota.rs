//! Makes the identical components of a subnet take turns.
//!
//! Among `n` components that look the same, a search tries every order of firings, and so meets each
//! state in up to `n!` guises (Ip and Dill, 1996). In a *rota*, the sets that look the same fire in a
//! fixed cyclic order. That only takes runs away, and a subnet proves nothing anyway.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::components::Components;
use super::projection::{Focus, Projection};
use crate::{Arc, ArcKind, Net, Place, SetId, System, Transition, TransitionId};

/// With fewer sets that look the same, a rota saves too little.
const FEWEST: usize = 3;

/// The sets of a net that look the same, each group in the order of their components.
pub(super) struct Rotas(Vec<Vec<SetId>>);

impl Rotas {
    /// A component that is asked about takes no turns, since a fault may stop it.
    pub(super) fn of(system: &System, focus: &Focus<'_>, components: &Components<'_>) -> Self {
        let homes = |members: &[TransitionId]| -> Vec<usize> {
            let inputs = members.iter().flat_map(|&t| system[t].arcs_of(ArcKind::Input));
            inputs.filter_map(|arc| components.around(arc.place)).collect()
        };
        let asked = homes(focus.transitions);
        let mut groups: HashMap<_, BTreeMap<usize, SetId>> = HashMap::new();
        for set in system.set_ids() {
            let members = &system[set].members;
            let home = homes(members).into_iter().min().filter(|home| !asked.contains(home));
            if let Some((colour, home)) = focus.colours[set.index()].zip(home) {
                let intervals: Vec<_> = members.iter().map(|&t| system[t].interval).collect();
                groups.entry((colour, intervals)).or_default().entry(home).or_insert(set);
            }
        }
        let groups = groups.into_values().filter(|group| group.len() >= FEWEST);
        let mut rotas: Vec<Vec<SetId>> =
            groups.map(|group| group.into_values().collect()).collect();
        rotas.sort_unstable();
        Self(rotas)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each set of a rota gains a member that hands the turn on. It has no interval, and the other members
    /// do not test the turn, so no age changes.
    pub(super) fn impose(&self, projection: &mut Projection) {
        let images: HashMap<SetId, SetId> = projection
            .origins
            .iter()
            .map(|sets| sets[0])
            .zip(projection.system.set_ids())
            .collect();
        let mut net = Net::clone(&projection.system);
        for rota in &self.0 {
            let sets: Vec<SetId> = rota.iter().filter_map(|set| images.get(set).copied()).collect();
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
