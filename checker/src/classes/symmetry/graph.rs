//! A net as a coloured graph, whose automorphisms are those of the net.
//!
//! They are guessed by colour refinement and individualisation (McKay, *Practical Graph Isomorphism*, 1981),
//! with hashes for colours. Each guess is then checked edge by edge, so no hash has to be trusted.

use hashbrown::HashMap;

use crate::Stop;
use crate::budget::Meter;
use crate::classes::rules::Rules;

/// Its nodes are the places, then the transitions, then the sets.
pub(super) struct Graph {
    /// For each node, all that it is without its edges.
    kinds: Vec<u64>,
    /// Each as its source, its target and what it is, in order.
    edges: Vec<(u32, u32, u64)>,
}

pub(super) type Colours = Vec<u64>;

impl Graph {
    pub(super) fn of(rules: &Rules) -> Self {
        let (system, places) = (&rules.system, rules.places as u32);
        let kind = |sort: u64, detail: u32| sort << 32 | u64::from(detail);
        let mut kinds: Vec<u64> = (system.place_ids())
            .map(|place| kind((Some(place) == rules.latch).into(), system[place].tokens))
            .collect();
        kinds.extend(rules.clock_ids.iter().map(|&clock| kind(2, clock)));
        let mut edges = Vec::new();
        for set in &system.sets {
            edges
                .extend(set.members.iter().map(|t| (kinds.len() as u32, places + t.0, kind(0, 0))));
            kinds.push(kind(3, 0));
        }
        for (high, low) in &system.priorities {
            edges.push((places + high.0, places + low.0, kind(1, 0)));
        }
        for relation in system.relations() {
            let (from, to) = (places + relation.from.0, places + relation.to.0);
            edges.push((from, to, kind(2, relation.kind as u32)));
        }
        for (node, transition) in (places..).zip(&system.transitions) {
            let arcs = transition.arcs.iter();
            edges
                .extend(arcs.map(|arc| (node, arc.place.0, kind(3 + arc.kind as u64, arc.weight))));
        }
        edges.sort_unstable();
        edges.dedup();
        Self { kinds, edges }
    }

    pub(super) fn colours(&self) -> Colours {
        self.kinds.iter().map(|&kind| mix(kind)).collect()
    }

    /// Tells nodes apart by their neighbours until that splits no colour. Returns the rounds that it took.
    pub(super) fn refine(&self, colours: &mut Colours, meter: &Meter) -> Result<usize, Stop> {
        let (mut rounds, mut count) = (0, 0);
        loop {
            let mut distinct = colours.clone();
            distinct.sort_unstable();
            distinct.dedup();
            meter.charge(25 * colours.len())?;
            if distinct.len() <= count || distinct.len() == colours.len() {
                return Ok(rounds);
            }
            (rounds, count) = (rounds + 1, distinct.len());
            self.round(colours, meter)?;
        }
    }

    pub(super) fn round(&self, colours: &mut Colours, meter: &Meter) -> Result<(), Stop> {
        let mut next: Colours = colours.iter().map(|&colour| mix(colour)).collect();
        for &(from, to, kind) in &self.edges {
            let (from, to, kind) = (from as usize, to as usize, mix(kind));
            next[from] = next[from].wrapping_add(mix(colours[to] ^ kind));
            next[to] = next[to].wrapping_add(mix(colours[from] ^ !kind));
        }
        *colours = next;
        meter.charge(8 * self.edges.len() + 2 * colours.len())
    }

    /// The automorphism that takes the first colouring to the second and is its own inverse, if the plainest
    /// guess is one.
    pub(super) fn involution(
        &self,
        [before, after]: [&Colours; 2],
        meter: &Meter,
    ) -> Result<Option<Vec<u32>>, Stop> {
        meter.charge(30 * before.len() + 20 * self.edges.len())?;
        let moved = || (0..before.len()).filter(|&node| before[node] != after[node]);
        let mut targets: HashMap<u64, Vec<u32>> = HashMap::new();
        moved().rev().for_each(|node| targets.entry(after[node]).or_default().push(node as u32));
        let mut images: Vec<u32> = (0..before.len() as u32).collect();
        for node in moved() {
            let Some(image) = targets.get_mut(&before[node]).and_then(Vec::pop) else {
                return Ok(None);
            };
            images[node] = image;
        }
        let image = |node: u32| images[node as usize];
        let keeps_node = |node: u32| {
            image(image(node)) == node
                && self.kinds[image(node) as usize] == self.kinds[node as usize]
        };
        let keeps_edge = |&(from, to, kind): &(u32, u32, u64)| {
            (image(from), image(to)) == (from, to)
                || self.edges.binary_search(&(image(from), image(to), kind)).is_ok()
        };
        let holds = (0..before.len() as u32).all(keeps_node) && self.edges.iter().all(keeps_edge);
        Ok(holds.then_some(images))
    }
}

/// The colours, with one of its own for each of these nodes, by its position.
pub(super) fn individualised(colours: &Colours, nodes: &[usize]) -> Colours {
    let mut colours = colours.clone();
    (1..).zip(nodes).for_each(|(position, &node)| colours[node] = mix(colours[node] ^ position));
    colours
}

/// The output function of SplitMix64.
fn mix(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}
