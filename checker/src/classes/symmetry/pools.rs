//! Finds the pools of a net, from its structure alone.

use std::collections::BTreeMap;

use super::graph::{Colours, Graph, individualised};
use crate::budget::{Meter, Share};
use crate::classes::rules::Rules;
use crate::effort::{FEWEST_IN_A_POOL, FINDING_SYMMETRY, POOLS_OF_ONE_SHAPE};
use crate::{PlaceId, SetId, Stop, TransitionId};

/// An automorphism of the net that exchanges two parts.
pub(crate) struct Swap {
    /// For each node of the [`Graph`].
    images: Vec<u32>,
    first_transition: u32,
    first_set: u32,
}

/// Parts that can be permuted in every way.
pub(super) struct Pool {
    /// Swap `i` exchanges the parts `i` and `i + 1`.
    pub(super) swaps: Vec<Swap>,
    pub(super) parts: Vec<Part>,
    _share: Share,
}

/// The nodes that belong to one part alone, in the same order for each part of a pool.
pub(super) struct Part {
    pub(super) places: Vec<PlaceId>,
    pub(super) transitions: Vec<TransitionId>,
}

struct Finder<'a> {
    rules: &'a Rules,
    graph: Graph,
    is_allowed: &'a dyn Fn(&Swap) -> bool,
    meter: &'a Meter,
    pools: Vec<Pool>,
}

impl Swap {
    pub(crate) fn place(&self, place: PlaceId) -> PlaceId {
        PlaceId(self.images[place.index()])
    }

    pub(crate) fn transition(&self, t: TransitionId) -> TransitionId {
        TransitionId(self.images[(self.first_transition + t.0) as usize] - self.first_transition)
    }

    pub(crate) fn set(&self, set: SetId) -> SetId {
        SetId(self.images[(self.first_set + set.0) as usize] - self.first_set)
    }

    /// Whether each set has the same property as its image.
    pub(crate) fn keeps_sets<T: PartialEq>(&self, property: impl Fn(SetId) -> T) -> bool {
        let mut sets = (0..self.images.len() as u32 - self.first_set).map(SetId);
        sets.all(|set| property(set) == property(self.set(set)))
    }

    /// If this exchanges `a` with `b`, and the other `a` with `c`, the swap of `b` with `c`.
    fn conjugate(&self, other: &Self) -> Self {
        let image = |&node: &u32| self.images[other.images[node as usize] as usize];
        Self { images: self.images.iter().map(image).collect(), ..*self }
    }
}

/// The pools that are found with a bounded effort. There are none unless one is large enough to pay.
pub(super) fn find(
    rules: &Rules,
    is_allowed: &dyn Fn(&Swap) -> bool,
    meter: &Meter,
) -> Result<Vec<Pool>, Stop> {
    let limited = &meter.with_effort(FINDING_SYMMETRY);
    let graph = Graph::of(rules);
    let mut finder = Finder { rules, graph, is_allowed, meter: limited, pools: Vec::new() };
    match finder.run() {
        Ok(()) => {}
        Err(Stop::Memory) => return Err(Stop::Memory),
        Err(_) => meter.poll()?,
    }
    let pays = finder.pools.iter().any(|pool| pool.parts.len() >= FEWEST_IN_A_POOL);
    Ok(if pays { finder.pools } else { Vec::new() })
}

impl Finder<'_> {
    /// A part is known by one of its places, which has the colour of that place in every other part.
    fn run(&mut self) -> Result<(), Stop> {
        let mut colours = self.graph.colours();
        self.graph.refine(&mut colours, self.meter)?;
        let mut alike = cells(&colours[..self.rules.places]);
        if alike.iter().all(|cell| cell.len() < FEWEST_IN_A_POOL) {
            return Ok(());
        }
        alike.sort_by_key(Vec::len);
        let mut is_settled = vec![false; self.rules.places];
        for cell in alike.iter().filter(|cell| cell.len() > 1) {
            if is_settled[cell[0]] {
                continue;
            }
            let mut named = individualised(&colours, cell);
            let rounds = self.graph.refine(&mut named, self.meter)?;
            self.add_pools(cell, &colours, (&named, rounds))?;
            // Places that are now told apart belong to the same parts.
            let single = cells(&named[..self.rules.places]).into_iter().filter(|it| it.len() == 1);
            single.for_each(|cell| is_settled[cell[0]] = true);
        }
        Ok(())
    }

    /// `named` are the colours with the cell individualised, after so many rounds.
    fn add_pools(
        &mut self,
        cell: &[usize],
        colours: &Colours,
        (named, rounds): (&Colours, usize),
    ) -> Result<(), Stop> {
        let first_transition = self.rules.places as u32;
        let first_set = first_transition + self.rules.transitions() as u32;
        let mut rest: Vec<usize> = (0..cell.len()).collect();
        for _ in 0..POOLS_OF_ONE_SHAPE {
            let Some(first) = rest.pop() else { break };
            let (mut swaps, mut share) = (Vec::new(), self.meter.share());
            for other in std::mem::take(&mut rest) {
                // Each swap gets a conjugate of its own size.
                share.reserve(2 * (swaps.len() + 1) * colours.len() * size_of::<u32>())?;
                let mut order = cell.to_vec();
                order.swap(first, other);
                let mut swapped = individualised(colours, &order);
                (0..rounds).try_for_each(|_| self.graph.round(&mut swapped, self.meter))?;
                let images = self.graph.involution([named, &swapped], self.meter)?;
                let swap = images.map(|images| Swap { images, first_transition, first_set });
                match swap.filter(|swap| (self.is_allowed)(swap)) {
                    Some(swap) => swaps.push(swap),
                    None => rest.push(other),
                }
            }
            self.pools.extend(Pool::of(swaps, self.rules, share));
        }
        Ok(())
    }
}

impl Pool {
    /// From the swaps of the first part with each other one.
    fn of(mut star: Vec<Swap>, rules: &Rules, share: Share) -> Option<Self> {
        let later: Vec<Swap> = star.windows(2).map(|pair| pair[0].conjugate(&pair[1])).collect();
        star.truncate(1);
        star.extend(later);
        let (swaps, system) = (star, &rules.system);
        let (first, others) = swaps.split_first()?;
        // Of two parts, either may count as the first.
        let is_own = |node: usize| {
            let image = first.images[node] as usize;
            (image > node || image < node && !others.is_empty())
                && others.iter().all(|swap| swap.images[node] as usize == node)
        };
        let mut parts = vec![Part {
            places: system.place_ids().filter(|place| is_own(place.index())).collect(),
            transitions: (system.transition_ids())
                .filter(|t| is_own(rules.places + t.index()))
                .collect(),
        }];
        for (index, swap) in swaps.iter().enumerate() {
            let Part { places, transitions } = &parts[index];
            parts.push(Part {
                places: places.iter().map(|&place| swap.place(place)).collect(),
                transitions: transitions.iter().map(|&t| swap.transition(t)).collect(),
            });
        }
        Some(Self { swaps, parts, _share: share })
    }
}

/// The nodes of each colour.
fn cells(colours: &[u64]) -> Vec<Vec<usize>> {
    let mut cells: BTreeMap<u64, Vec<usize>> = BTreeMap::new();
    colours
        .iter()
        .enumerate()
        .for_each(|(node, &colour)| cells.entry(colour).or_default().push(node));
    cells.into_values().collect()
}
