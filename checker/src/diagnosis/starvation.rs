//! A bound on the delay of a fault that starves what comes after it, from counting firings alone.
//!
//! Number the firings of each transition. Where a place has one producer, the arcs relate the dates of
//! firings with the same number, as in the event graphs of Baccelli, Cohen, Olsder and Quadrat
//! (*Synchronization and Linearity*, 1992). Take an observed *entry* upstream of the fault, and an
//! observed *exit* downstream of it.
//!
//! - The fault takes the only token of a component, the `k`-th that came through. The component stays
//!   empty, so the faulty run never has a `k`-th exit.
//! - The lower bounds on the way put the fault at least `lead` after the `k`-th entry.
//! - The upper bounds put the `k`-th exit of a healthy run at most `transit` after that same entry.
//!
//! So no pair lasts for longer than `transit - lead` after the fault. This takes polynomial time,
//! however many tokens are under way.

use hashbrown::HashMap;
use petgraph::graph::DiGraph;
use petgraph::visit::Topo;

use super::plant::Plant;
use crate::budget::Meter;
use crate::invariants::{self, Law, PlaceInvariant};
use crate::{ArcKind, PlaceId, Stop, TransitionId};

/// The work that the invariants may take, and then the bounds: a tenth of a second each.
const EFFORT: u64 = 100_000_000;

/// An upper bound on the delay, and the transitions that it follows from.
pub(super) struct Starvation {
    pub(super) at_most: u64,
    pub(super) rests_on: Vec<TransitionId>,
}

struct EventGraph<'a> {
    plant: &'a Plant,
    /// For each place, its only producer, if it has just one and that gives one token.
    producers: Vec<Option<TransitionId>>,
    /// For each place, the transitions other than faults that take from it.
    consumers: Vec<usize>,
    /// The transitions, each after its suppliers. Those that wait for themselves are left out.
    order: Vec<TransitionId>,
    /// For each transition, whether an observer can count its firings.
    is_counted: Vec<bool>,
}

/// A time for each transition, if it has one.
type Times = Vec<Option<i64>>;

/// `None` unless every fault transition starves an exit.
pub(super) fn bound(plant: &Plant, meter: &Meter) -> Result<Option<Starvation>, Stop> {
    let system = &plant.system;
    let (faults, others): (Vec<_>, Vec<_>) =
        system.transition_ids().partition(|t| plant.is_fault[t.index()]);
    let components =
        invariants::obeyed_by(system, &others, Law::Constant, &meter.with_effort(EFFORT));
    let (graph, limited) = (EventGraph::of(plant), meter.with_effort(EFFORT));
    let mut all = Starvation { at_most: 0, rests_on: Vec::new() };
    for &fault in &faults {
        let mut inputs = system[fault].arcs_of(ArcKind::Input).map(|arc| arc.place);
        let emptied = inputs.find(|&place| {
            components.iter().any(|component| graph.empties(fault, place, component))
        });
        let Some(Ok(Some(one))) = emptied.map(|place| graph.starvation(fault, place, &limited))
        else {
            return meter.poll().map(|()| None);
        };
        all.at_most = all.at_most.max(one.at_most);
        all.rests_on.extend(one.rests_on);
    }
    all.rests_on.sort_unstable();
    all.rests_on.dedup();
    Ok(Some(all))
}

impl<'a> EventGraph<'a> {
    fn of(plant: &'a Plant) -> Self {
        let system = &plant.system;
        let (mut gifts, mut consumers) =
            (vec![Vec::new(); system.places.len()], vec![0; system.places.len()]);
        for t in system.transition_ids() {
            system[t]
                .arcs_of(ArcKind::Output)
                .for_each(|arc| gifts[arc.place.index()].push((t, arc.weight)));
            for arc in system[t].arcs_of(ArcKind::Input).filter(|_| !plant.is_fault[t.index()]) {
                consumers[arc.place.index()] += 1;
            }
        }
        let producers = gifts
            .iter()
            .map(|gifts| if let [(t, 1)] = gifts[..] { Some(t) } else { None })
            .collect();
        let mut graph =
            Self { plant, producers, consumers, order: Vec::new(), is_counted: counted(plant) };

        let mut supplies = DiGraph::<(), ()>::new();
        system.transition_ids().for_each(|_| _ = supplies.add_node(()));
        supplies.extend_with_edges(
            system.transition_ids().flat_map(|t| graph.suppliers(t).map(move |from| (from.0, t.0))),
        );
        let mut walk = Topo::new(&supplies);
        graph.order = std::iter::from_fn(|| walk.next(&supplies))
            .map(|node| TransitionId::new(node.index()))
            .collect();
        graph
    }

    /// The transitions that must fire `k` times before this one can.
    fn suppliers(&self, t: TransitionId) -> impl Iterator<Item = TransitionId> {
        self.plant.system[t].arcs_of(ArcKind::Input).filter_map(|arc| self.supplier(arc.place))
    }

    fn supplier(&self, place: PlaceId) -> Option<TransitionId> {
        self.producers[place.index()].filter(|_| self.plant.system[place].tokens == 0)
    }

    /// Whether the fault, by taking from the place, leaves the component empty for ever.
    fn empties(&self, fault: TransitionId, place: PlaceId, component: &PlaceInvariant) -> bool {
        let system = &self.plant.system;
        let touches = |t: TransitionId, kind| {
            system[t]
                .arcs_of(kind)
                .any(|arc| component.terms.iter().any(|&(inner, _)| inner == arc.place))
        };
        let mut faults = system.transition_ids().filter(|t| self.plant.is_fault[t.index()]);
        component
            .terms
            .iter()
            .any(|&(inner, weight)| inner == place && u128::from(weight) == component.tokens)
            && !touches(fault, ArcKind::Output)
            && faults.all(|t| !touches(t, ArcKind::Output) || touches(t, ArcKind::Input))
    }

    /// The best bound over all entries and exits.
    fn starvation(
        &self,
        fault: TransitionId,
        place: PlaceId,
        meter: &Meter,
    ) -> Result<Option<Starvation>, Stop> {
        let system = &self.plant.system;
        let Some(supplier) = self.supplier(place) else { return Ok(None) };
        let mut is_starved = vec![false; system.transitions.len()];
        for &t in self.order.iter().filter(|&&t| t != fault) {
            is_starved[t.index()] = system[t].arcs_of(ArcKind::Input).any(|arc| arc.place == place)
                || self.suppliers(t).any(|from| is_starved[from.index()]);
        }
        let mut best: Option<Starvation> = None;
        for (entry, lead) in system.transition_ids().zip(self.leads_to(supplier)) {
            let Some(lead) = lead.filter(|_| self.is_counted[entry.index()]) else { continue };
            let transits = self.transits_from(entry, meter)?;
            let exits = system
                .transition_ids()
                .filter(|t| is_starved[t.index()] && self.is_counted[t.index()]);
            let Some(transit) = exits.filter_map(|exit| transits[exit.index()]).min() else {
                continue;
            };
            let at_most = (transit - lead - self.lower(fault)).max(0) as u64;
            if best.as_ref().is_none_or(|best| at_most < best.at_most) {
                let rests_on = system
                    .transition_ids()
                    .filter(|&t| t == fault || transits[t.index()].is_some());
                best = Some(Starvation { at_most, rests_on: rests_on.collect() });
            }
        }
        Ok(best)
    }

    /// The least time from the `k`-th firing of each transition to the `k`-th firing of `last`.
    fn leads_to(&self, last: TransitionId) -> Times {
        let mut leads = vec![None; self.plant.system.transitions.len()];
        leads[last.index()] = Some(0);
        for &t in self.order.iter().rev() {
            let lead = leads[t.index()].map(|lead| lead + self.lower(t));
            self.suppliers(t).for_each(|from| leads[from.index()] = lead.max(leads[from.index()]));
        }
        leads
    }

    /// The most time from the `k`-th firing of `entry` to the `k`-th firing of each transition, in a run
    /// without the fault. It is the least solution of a system of maxima, by Bellman and Ford's method.
    fn transits_from(&self, entry: TransitionId, meter: &Meter) -> Result<Times, Stop> {
        let mut transits = vec![None; self.plant.system.transitions.len()];
        self.order.iter().for_each(|t| transits[t.index()] = Some(-self.lower(entry)));
        transits[entry.index()] = Some(0);
        for pass in 0.. {
            meter.charge(50 * self.order.len())?;
            let mut has_changed = false;
            for &t in self.order.iter().filter(|&&t| t != entry) {
                let transit = self.transit(t, &transits, self.lower(entry));
                if transits[t.index()].is_some() && transit != transits[t.index()] {
                    // What still grows after so many passes is slower than the entries, and falls behind.
                    transits[t.index()] = transit.filter(|_| pass <= self.order.len());
                    has_changed = true;
                }
            }
            if !has_changed {
                break;
            }
        }
        Ok(transits)
    }

    /// The age of `t` starts at the latest of its previous firing, the arrivals of its tokens and the
    /// start of the run. Nothing else may start it again. Entries are at least `gap` apart, and the first
    /// is at least that late.
    fn transit(&self, t: TransitionId, transits: &Times, gap: i64) -> Option<i64> {
        let (system, is_fault) = (&self.plant.system, self.plant.is_fault[t.index()]);
        let mut start = (transits[t.index()]? - gap).max(-gap);
        for arc in system[t].arcs.iter().filter(|arc| arc.kind.is_test()) {
            let is_plain = arc.kind == ArcKind::Input
                && arc.weight == 1
                && self.consumers[arc.place.index()] == 1;
            let producer = self.producers[arc.place.index()].filter(|_| is_plain)?;
            start =
                start.max(transits[producer.index()]? - gap * i64::from(system[arc.place].tokens));
        }
        start.checked_add(system[t].interval.upper.filter(|_| !is_fault)?.value.into())
    }

    fn lower(&self, t: TransitionId) -> i64 {
        self.plant.system[t].interval.lower.value.into()
    }
}

/// A transition is counted if it fires exactly when one observation is made.
fn counted(plant: &Plant) -> Vec<bool> {
    let mut observations = vec![Vec::new(); plant.system.transitions.len()];
    let mut carriers = HashMap::<_, usize>::new();
    for (set, observation) in plant.system.sets.iter().zip(&plant.observations) {
        set.members.iter().for_each(|member| observations[member.index()].push(observation));
        *carriers.entry(observation).or_default() += 1;
    }
    let is_counted = |own: &Vec<&Option<_>>| {
        own.first().is_some_and(|&first| {
            first.is_some()
                && own.iter().all(|&other| other == first)
                && carriers[first] == own.len()
        })
    };
    observations.iter().map(is_counted).collect()
}
