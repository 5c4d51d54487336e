//! An abstraction of the twin that needs only one copy at a time.
//!
//! The healthy copy is explored alone, to find the observations that it can ever show. It is then
//! replaced by a net without places that shows those at any time, and no others. That only adds pairs.
//! If a faulty run must soon show something else, such as a time-out, the delay is bounded.
//!
//! One copy also tells which sets never fire. Without them, a smaller part may be enough.
//!
//! # A worked net
//!
//! ```text
//! tr pass1             [1,2]   token1 -> token2      # and so on, round a ring
//! tr lose    : f               token1 ->
//! tr timeout : timeout [30,30] token1?-1 ->
//! ```
//!
//! Every station bears on the fault, so no part of the ring is enough. But one copy has far fewer
//! classes than the twin. With ten stations, a healthy token is back within 18, so no healthy run
//! shows `timeout`. A faulty run must show it 30 after `lose`, so the delay is at most 30.

use std::sync::Arc;

use hashbrown::HashSet;

use crate::budget::Meter;
use crate::classes::space::{Kind, Space};
use crate::diagnosis::plant::{Observation, Plant};
use crate::diagnosis::twin::{HealthyFault, TwinPlant};
use crate::diagnosis::twin_rules::TwinRules;
use crate::search::Reach;
use crate::{Interval, Net, SetId, Stop, System, Transition};

/// The plant with `[0,w[` in place of each `[a,w[` that has no say over another transition, if it has
/// any. Such lower bounds seldom matter to a delay, and their ages multiply the classes.
pub(super) fn relaxed(plant: &Plant) -> Option<Arc<Plant>> {
    let outranking = plant.rules().outranking();
    let mut net = Net::clone(&plant.system);
    for (transition, outranks) in net.transitions.iter_mut().zip(outranking) {
        if transition.interval.upper.is_none() && !outranks {
            transition.interval = Interval::ANY;
        }
    }
    let system = System::assembled(net, plant.system.relations().to_vec());
    (system != plant.system).then(|| Arc::new(Plant { system, ..plant.clone() }))
}

/// `None` if the healthy copy can show everything, so that nothing would be gained.
pub(super) fn twin(plant: &Arc<Plant>, meter: &Meter) -> Result<Option<TwinRules>, Stop> {
    let unshown = never_shown(plant, meter)?;
    if unshown.is_empty() {
        return Ok(None);
    }
    let (mut net, mut observations, mut seen) = (Net::default(), Vec::new(), unshown);
    for observation in plant.observations.iter().flatten().filter(|&shown| seen.insert(shown)) {
        net.add_transition(Transition::default());
        observations.push(Some(observation.clone()));
    }
    let anything_else = Arc::new(Plant {
        own_places: 0,
        own_transitions: observations.len(),
        is_fault: vec![false; observations.len()],
        is_always_faulty: false,
        system: System::assembled(net, Vec::new()),
        observations,
    });
    Ok(TwinPlant::of(plant, &anything_else, HealthyFault::Blocked).and_then(TwinRules::new).ok())
}

/// Those of the sets that no run fires, with or without a fault.
pub(super) fn never_fired(
    plant: &Plant,
    mut sets: Vec<SetId>,
    meter: &Meter,
) -> Result<Vec<SetId>, Stop> {
    let none = vec![false; plant.observations.len()];
    explore(plant, &none, meter, |fired| {
        sets.retain(|&set| set != fired);
        sets.is_empty()
    })?;
    Ok(sets)
}

/// The observations that no run without the fault has.
fn never_shown<'a>(plant: &'a Plant, meter: &Meter) -> Result<HashSet<&'a Observation>, Stop> {
    let mut unshown: HashSet<&Observation> = plant.observations.iter().flatten().collect();
    let is_fault: Vec<bool> = plant.system.set_ids().map(|set| plant.is_fault_set(set)).collect();
    explore(plant, &is_fault, meter, |set| {
        plant.observations[set.index()].iter().for_each(|shown| _ = unshown.remove(shown));
        unshown.is_empty()
    })?;
    Ok(unshown)
}

/// Tells `is_enough` of each set that can fire, once, until it returns true.
fn explore(
    plant: &Plant,
    is_blocked: &[bool],
    meter: &Meter,
    mut is_enough: impl FnMut(SetId) -> bool,
) -> Result<(), Stop> {
    let mut is_seen = is_blocked.to_vec();
    let rules = plant.rules();
    let kind = Kind::needed_by(&rules);
    let mut space = Space::new(rules, kind, meter);
    Reach::from_initial(&mut space)?.run(&mut space, |visit| {
        visit.skip(|step| is_blocked[step.set.index()]);
        let sets = visit.successors.steps.iter().map(|step| step.set);
        let mut fresh = sets.filter(|set| !std::mem::replace(&mut is_seen[set.index()], true));
        Ok(fresh.any(&mut is_enough).then_some(()))
    })?;
    Ok(())
}
