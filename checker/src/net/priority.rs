//! The priority relation of a net, which is stored unclosed.

use hashbrown::HashSet;

use crate::{Net, TransitionId};

/// For each transition, those with direct priority over it.
pub(crate) fn direct_superiors(net: &Net) -> Vec<Vec<TransitionId>> {
    let mut superiors = vec![Vec::new(); net.transitions.len()];
    let is_known = |t: TransitionId| t.index() < net.transitions.len();
    for &(high, low) in
        net.priorities.iter().filter(|&&(high, low)| is_known(high) && is_known(low))
    {
        superiors[low.index()].push(high);
    }
    superiors
}

/// The transitions above `low`, looking further up only from those that `through` accepts.
pub(crate) fn above(
    direct: &[Vec<TransitionId>],
    low: TransitionId,
    through: impl Fn(TransitionId) -> bool,
) -> Vec<TransitionId> {
    let mut seen = HashSet::new();
    let mut pending = direct[low.index()].clone();
    let mut found = Vec::new();
    while let Some(high) = pending.pop() {
        if seen.insert(high) {
            found.push(high);
            if through(high) {
                pending.extend(&direct[high.index()]);
            }
        }
    }
    found.sort_unstable();
    found
}

/// The net's priorities, with the pairs that keep their closure once some transitions are removed.
pub(crate) fn bypassing(
    net: &Net,
    removed: impl Fn(TransitionId) -> bool,
) -> Vec<(TransitionId, TransitionId)> {
    let direct = direct_superiors(net);
    net.transition_ids()
        .flat_map(|low| above(&direct, low, &removed).into_iter().map(move |high| (high, low)))
        .collect()
}

/// One of the net's priorities that lies on a cycle, if there is a cycle. A priority that names no
/// transition of the net is passed over: see [`Net::validate`].
pub fn priority_cycle(net: &Net) -> Option<(TransitionId, TransitionId)> {
    if net.priorities.is_empty() {
        return None;
    }
    let direct = direct_superiors(net);
    let (mut entered, mut left) = (vec![false; direct.len()], vec![false; direct.len()]);
    // Each entry is a transition, the one below it from which it was reached, and whether it is done.
    let mut pending: Vec<_> = net.transition_ids().map(|t| (t, t, false)).collect();
    while let Some((t, below, leaving)) = pending.pop() {
        if leaving {
            left[t.index()] = true;
        } else if !std::mem::replace(&mut entered[t.index()], true) {
            pending.push((t, below, true));
            pending.extend(direct[t.index()].iter().map(|&high| (high, t, false)));
        } else if !left[t.index()] {
            return Some((t, below));
        }
    }
    None
}
