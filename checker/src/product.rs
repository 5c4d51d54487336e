//! Products of nets, and the paper's twin.

use hashbrown::{HashMap, HashSet};
use smol_str::format_smolstr;

use crate::{Error, FiringSet, Name, Net, PlaceId, TransitionId};

/// The most firing sets that a product may have.
pub const MAX_SETS: usize = 1_000_000;

/// The labels that both nets carry, sorted.
pub fn common_labels(left: &Net, right: &Net) -> Vec<Name> {
    let others = right.labels();
    let mut labels = left.labels();
    labels.retain(|label| others.binary_search(label).is_ok());
    labels
}

/// Puts the nets side by side and, for each of `labels`, joins every set of one with every set
/// of the other that carries it.
///
/// The nodes of `left` keep their indices and get the suffix `.1`. Those of `right` follow in
/// their order, with the suffix `.2`.
pub fn product(left: &Net, right: &Net, labels: &[Name]) -> Result<Net, Error> {
    let mut net = side_by_side(left, right);
    let shift = |t: &TransitionId| TransitionId::new(t.index() + left.transitions.len());

    let mut partners: HashMap<&Name, Vec<&FiringSet>> =
        labels.iter().map(|l| (l, Vec::new())).collect();
    let mut alone = Vec::new();
    for set in right.set_ids() {
        match right.label_of(set).and_then(|label| partners.get_mut(label)) {
            Some(sets) => sets.push(&right[set]),
            None => alone.push(FiringSet::of(right[set].members.iter().map(shift))),
        }
    }
    let partners_of = |set| left.label_of(set).and_then(|label| partners.get(label));
    let count: usize = left.set_ids().map(|set| partners_of(set).map_or(1, Vec::len)).sum();
    if count + alone.len() > MAX_SETS {
        return Err(Error::TooManySets { limit: MAX_SETS });
    }
    for set in left.set_ids() {
        match partners_of(set) {
            Some(others) => net.sets.extend(others.iter().map(|other| {
                FiringSet::of(
                    left[set].members.iter().copied().chain(other.members.iter().map(shift)),
                )
            })),
            None => net.sets.push(left[set].clone()),
        }
    }
    net.sets.extend(alone);
    Ok(net)
}

/// The paper's twin of a net.
#[derive(Clone, Debug)]
pub struct Twin {
    /// The faulty copy comes first and keeps the indices of the original.
    pub net: Net,
    /// For each transition of the twin, the original that it copies.
    pub origin: Vec<TransitionId>,
}

/// The net, times a copy without the transitions labelled `fault`, on every label but `fault`
/// and the `hidden` ones.
pub fn twin(net: &Net, fault: &str, hidden: &[Name]) -> Result<Twin, Error> {
    let kept: Vec<TransitionId> =
        net.transition_ids().filter(|&t| net[t].label.as_deref() != Some(fault)).collect();
    let renumber = |t: &TransitionId| kept.binary_search(t).ok().map(TransitionId::new);
    let healthy = Net {
        name: None,
        places: net.places.clone(),
        transitions: kept.iter().map(|&t| net[t].clone()).collect(),
        sets: (net.sets.iter())
            .filter_map(|set| {
                Some(FiringSet {
                    members: set.members.iter().map(renumber).collect::<Option<_>>()?,
                })
            })
            .collect(),
        priorities: (crate::priority::bypassing(net, |t| renumber(&t).is_none()).iter())
            .filter_map(|(high, low)| renumber(high).zip(renumber(low)))
            .collect(),
    };
    let hidden: HashSet<&Name> = hidden.iter().collect();
    let mut observed = net.labels();
    observed.retain(|label| label != fault && !hidden.contains(label));
    Ok(Twin {
        net: product(net, &healthy, &observed)?,
        origin: net.transition_ids().chain(kept).collect(),
    })
}

/// The nodes and priorities of both nets, with no firing set.
pub(crate) fn side_by_side(left: &Net, right: &Net) -> Net {
    let mut net = Net::default();
    append(&mut net, left, 1);
    append(&mut net, right, 2);
    net
}

fn append(net: &mut Net, part: &Net, suffix: u8) {
    let (places, transitions) = (net.places.len(), net.transitions.len());
    for mut place in part.places.iter().cloned() {
        place.name = format_smolstr!("{}.{suffix}", place.name);
        net.places.push(place);
    }
    for mut transition in part.transitions.iter().cloned() {
        transition.name = format_smolstr!("{}.{suffix}", transition.name);
        for arc in &mut transition.arcs {
            arc.place = PlaceId::new(arc.place.index() + places);
        }
        net.transitions.push(transition);
    }
    let shift = |t: TransitionId| TransitionId::new(t.index() + transitions);
    net.priorities.extend(part.priorities.iter().map(|&(high, low)| (shift(high), shift(low))));
}
