//! A bound on the delay of a fault that starves what comes after it, from counting firings alone.
//!
//! Take an observed *entry* upstream of the fault, and an observed *exit* downstream of it.
//!
//! - The fault takes the only token of a component, the `k`-th that came through. The component stays
//!   empty, so the faulty run never has the exit of that token.
//! - The lower bounds on the way put the fault at least `lead` after the entry of that token.
//! - The upper bounds put its exit in a healthy run at most `transit` after that same entry.
//!
//! So no pair lasts for longer than `transit - lead` after the fault. A token that is on its way from the
//! start has no entry, and is timed from the start instead. This takes polynomial time, however many
//! tokens are under way.

mod event_graph;
mod repair;

use self::event_graph::{EventGraph, Paths};
use self::repair::Repairs;
use super::plant::Plant;
use crate::budget::Meter;
use crate::invariants::{self, Law, PlaceInvariant};
use crate::{ArcKind, PlaceId, Stop, TransitionId};

/// The work that the invariants may take, and then the bounds: a tenth of a second each.
const EFFORT: u64 = 100_000_000;
/// The most tokens that may be between an entry and an exit from the start.
const MOST_STOCK: i64 = 256;

/// An upper bound on the delay, and the transitions that it follows from.
#[derive(Default)]
pub(super) struct Starvation {
    pub(super) at_most: u64,
    pub(super) rests_on: Vec<TransitionId>,
    /// The way of a token from its entry to the fault that has this bound.
    pub(super) route: Vec<TransitionId>,
}

/// `None` unless every fault transition starves an exit, for good or until a repair that comes too late.
pub(super) fn bound(plant: &Plant, meter: &Meter) -> Result<Option<Starvation>, Stop> {
    if let Some(bound) = for_good(plant, meter)? {
        return Ok(Some(bound));
    }
    let Some(repairs) = Repairs::of(plant, &meter.with_effort(EFFORT)).ok().flatten() else {
        return meter.poll().map(|()| None);
    };
    let bound = for_good(&repairs.left_out_of(plant), meter)?;
    Ok(bound.filter(|bound| bound.at_most < repairs.earliest).map(|mut bound| {
        bound.rests_on.extend(repairs.rests_on);
        bound
    }))
}

fn for_good(plant: &Plant, meter: &Meter) -> Result<Option<Starvation>, Stop> {
    let system = &plant.system;
    let (faults, others): (Vec<_>, Vec<_>) =
        system.transition_ids().partition(|t| plant.is_fault[t.index()]);
    let components =
        invariants::obeyed_by(system, &others, Law::Constant, &meter.with_effort(EFFORT));
    let (graph, limited) = (EventGraph::of(plant), meter.with_effort(EFFORT));
    let mut all = Starvation::default();
    for &fault in &faults {
        let mut inputs = system[fault].arcs_of(ArcKind::Input).map(|arc| arc.place);
        let emptied = inputs.find(|&place| {
            components.iter().any(|component| empties(plant, fault, place, component))
        });
        let Some(Ok(Some(one))) = emptied.map(|place| best(&graph, fault, place, &limited)) else {
            return meter.poll().map(|()| None);
        };
        all.rests_on.extend(one.rests_on);
        if one.at_most >= all.at_most {
            (all.at_most, all.route) = (one.at_most, one.route);
        }
    }
    Ok(Some(all))
}

/// Whether the fault, by taking from the place, leaves the component empty for ever.
fn empties(plant: &Plant, fault: TransitionId, place: PlaceId, component: &PlaceInvariant) -> bool {
    let system = &plant.system;
    let touches = |t: TransitionId, kind| {
        system[t]
            .arcs_of(kind)
            .any(|arc| component.terms.iter().any(|&(inner, _)| inner == arc.place))
    };
    let mut faults = system.transition_ids().filter(|t| plant.is_fault[t.index()]);
    component
        .terms
        .iter()
        .any(|&(inner, weight)| inner == place && u128::from(weight) == component.tokens)
        && !touches(fault, ArcKind::Output)
        && faults.all(|t| !touches(t, ArcKind::Output) || touches(t, ArcKind::Input))
}

/// The best bound over all entries and exits.
fn best(
    graph: &EventGraph<'_>,
    fault: TransitionId,
    place: PlaceId,
    meter: &Meter,
) -> Result<Option<Starvation>, Stop> {
    let system = &graph.plant.system;
    let Some(supplier) = graph.producer(place) else { return Ok(None) };
    let takes = |&t: &TransitionId| system[t].arcs_of(ArcKind::Input).any(|arc| arc.place == place);
    let takers: Vec<_> = system.transition_ids().filter(takes).collect();
    let downstream = graph.paths_from(&takers, fault, meter)?;
    let counted = || system.transition_ids().filter(|&t| graph.is_counted(t));
    let mut best: Option<Starvation> = None;
    for entry in counted() {
        let paths = graph.paths_from(&[entry], fault, meter)?;
        let Some(path) = paths[supplier.index()] else { continue };
        let held = i64::from(system[place].tokens);
        // Each exit, with the tokens on the way to it through the place. No other way may have fewer.
        let mut exits: Vec<(i64, TransitionId)> = counted()
            .filter_map(|exit| {
                let stock = path.tokens + held + downstream[exit.index()]?.tokens;
                (stock <= MOST_STOCK && paths[exit.index()]?.tokens == stock)
                    .then_some((stock, exit))
            })
            .collect();
        exits.sort_unstable();
        for exits in exits.chunk_by(|a, b| a.0 == b.0) {
            let stock = exits[0].0;
            let latest = graph.latest_dates(stock, meter)?;
            let earliest = graph.earliest_dates(stock, meter)?;
            let transits = graph.transits(entry, (&paths, stock), &latest, meter)?;
            let ahead = path.tokens + held;
            let delay = |&(_, exit): &(i64, TransitionId)| {
                let entered = transits[exit.index()]? - path.lead;
                (1..=ahead).try_fold(entered, |most, k| {
                    let lost = latest.of(exit, k + stock - ahead)?;
                    Some(most.max(lost - earliest.of(supplier, k - held)?))
                })
            };
            let Some(delay) = exits.iter().filter_map(delay).min() else { continue };
            let at_most = (delay - graph.lower(fault)).max(0) as u64;
            if best.as_ref().is_none_or(|best| at_most < best.at_most) {
                let rests_on = system
                    .transition_ids()
                    .filter(|&t| t == fault || transits[t.index()].is_some());
                let route = route(&paths, supplier, fault);
                best = Some(Starvation { at_most, rests_on: rests_on.collect(), route });
            }
        }
    }
    Ok(best)
}

fn route(paths: &Paths, supplier: TransitionId, fault: TransitionId) -> Vec<TransitionId> {
    let back = std::iter::successors(Some(supplier), |t| paths[t.index()]?.previous);
    let mut route: Vec<_> = [fault].into_iter().chain(back).collect();
    route.reverse();
    route
}
