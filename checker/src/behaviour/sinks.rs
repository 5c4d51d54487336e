//! Places that only collect tokens, such as a counter or a log.

use crate::{Net, System};

/// For each place, whether no transition takes from it or tests it.
pub(super) fn sinks(net: &Net) -> Vec<bool> {
    let mut is_sink = vec![true; net.places.len()];
    let tests = net.transitions.iter().flat_map(|t| &t.arcs).filter(|arc| arc.kind.is_test());
    tests.for_each(|arc| is_sink[arc.place.index()] = false);
    is_sink
}

/// The net without its arcs to sinks. It has the same runs and the same indices, and may have
/// finitely many classes where the net has not.
pub(crate) fn without_sinks(system: &System) -> System {
    let (is_sink, mut net) = (sinks(system), Net::clone(system));
    net.transitions.iter_mut().for_each(|t| t.arcs.retain(|arc| !is_sink[arc.place.index()]));
    System::assembled(net, system.relations().to_vec())
}
