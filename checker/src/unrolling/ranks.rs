//! An order of the places that keeps the firings of an instant from borrowing tokens from each other.
//!
//! Where quick transitions form a cycle, the balance of tokens lets all of them fire with no token in the
//! cycle at all. So the places are ranked along the arcs, and a token that goes back to a lower rank has
//! to rest there until the next instant. That loses runs, but spares a search many models that are none.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;

use super::grid::Span;
use crate::classes::rules::Rules;
use crate::{PlaceId, SetId};

pub(super) struct Ranks {
    of_places: Vec<usize>,
    /// For each quick set, the highest rank that it needs tokens from.
    of_sets: Vec<Option<usize>>,
}

impl Ranks {
    pub(super) fn of(rules: &Rules, spans: &[Span], is_live: &[bool]) -> Self {
        let needs = |set: SetId| {
            let members = &rules.members[set.index()];
            let is_quick =
                is_live[set.index()] && members.iter().all(|t| spans[t.index()].lower == 0);
            let tests = members.iter().flat_map(|t| &rules.tests[t.index()]);
            tests.filter(move |arc| is_quick && !arc.allows(0)).map(|arc| arc.place)
        };
        let mut graph = DiGraph::<(), ()>::new();
        (0..rules.places).for_each(|_| _ = graph.add_node(()));
        for set in rules.system.set_ids() {
            for effect in rules.effects[set.index()].iter().filter(|it| it.give > it.take) {
                graph.extend_with_edges(needs(set).map(|place| (place.0, effect.place.0)));
            }
        }
        // A cycle is best cut where its token starts.
        let mut roots: Vec<PlaceId> = rules.system.place_ids().collect();
        roots.sort_by_key(|&place| rules.system[place].tokens == 0);
        let (mut walk, mut of_places, mut rank) =
            (DfsPostOrder::empty(&graph), vec![0; rules.places], rules.places);
        for root in roots {
            walk.move_to(NodeIndex::new(root.index()));
            while let Some(node) = walk.next(&graph) {
                rank -= 1;
                of_places[node.index()] = rank;
            }
        }
        let of_set = |set| needs(set).map(|place| of_places[place.index()]).max();
        Self { of_sets: rules.system.set_ids().map(of_set).collect(), of_places }
    }

    pub(super) fn goes_back(&self, set: SetId, place: PlaceId) -> bool {
        Some(self.of_places[place.index()]) <= self.of_sets[set.index()]
    }
}
