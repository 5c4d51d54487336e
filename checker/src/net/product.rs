//! The synchronous product of two nets, after Lubat, Dal Zilio, Le Botlan, Pencolé and Subias
//! (FORMATS 2019).

use std::hash::Hash;

use hashbrown::{HashMap, HashSet};
use smol_str::format_smolstr;

use super::error::Error;
use super::system::{Relation, System};
use super::{FiringSet, Name, Net, PlaceId, SetId, TransitionId};

/// The most firing sets that a product may have.
pub const MAX_SETS: usize = 1_000_000;

/// For a firing set of a product, the set that it fires on the left and the one on the right.
pub(crate) type Sides = [Option<SetId>; 2];

/// The labels that both nets carry, sorted.
pub fn common_labels(left: &Net, right: &Net) -> Vec<Name> {
    let others = right.labels();
    let mut labels = left.labels();
    labels.retain(|label| others.binary_search(label).is_ok());
    labels
}

/// [`System::product`] for nets without relations.
pub fn product(left: &Net, right: &Net, labels: &[Name]) -> Result<Net, Error> {
    let product = System::checked(left)?.product(&System::checked(right)?, labels)?;
    Ok(product.into_net())
}

impl System {
    /// Puts the nets side by side and, for each of `labels`, joins every set of one with every set
    /// of the other that carries it.
    ///
    /// The nodes of this net keep their indices and get the suffix `.1`. Those of `right` follow in
    /// their order, with the suffix `.2`. Priorities and relations hold within each side.
    pub fn product(&self, right: &Self, labels: &[Name]) -> Result<Self, Error> {
        let labels: HashSet<&Name> = labels.iter().collect();
        let keys = |net: &Net| -> Vec<Option<&Name>> {
            net.set_ids().map(|set| labels.get(net.label_of(set)?).copied()).collect()
        };
        Ok(self.side_by_side(right, &synchronise(&keys(self), &keys(right))?))
    }

    /// The nodes, priorities and relations of both nets, with one firing set for each of `sets`.
    pub(crate) fn side_by_side(&self, right: &Self, sets: &[Sides]) -> Self {
        let (mut net, mut relations) = (Net::default(), Vec::new());
        append(&mut net, &mut relations, self, 1);
        append(&mut net, &mut relations, right, 2);
        let shift = |t: &TransitionId| TransitionId::new(t.index() + self.transitions.len());
        let members = |&[own, other]: &Sides| {
            let own = own.into_iter().flat_map(|set| &self[set].members).copied();
            let other = other.into_iter().flat_map(|set| &right[set].members);
            FiringSet::of(own.chain(other.map(shift)))
        };
        net.sets = sets.iter().map(members).collect();
        Self::assembled(net, relations)
    }
}

/// The sets of a product, given a key for each set of either side. A set with a key fires with each
/// set of the other side that has the same key, and a set without one fires alone.
pub(crate) fn synchronise<K: Eq + Hash>(
    left: &[Option<K>],
    right: &[Option<K>],
) -> Result<Vec<Sides>, Error> {
    let mut partners: HashMap<&K, Vec<SetId>> = HashMap::new();
    let mut alone = Vec::new();
    for (set, key) in (0..).map(SetId).zip(right) {
        match key {
            Some(key) => partners.entry(key).or_default().push(set),
            None => alone.push([None, Some(set)]),
        }
    }
    let partners_of = |key: &K| partners.get(key).map_or(&[][..], Vec::as_slice);
    let count = |key: &Option<K>| key.as_ref().map_or(1, |key| partners_of(key).len());
    if left.iter().map(count).sum::<usize>() + alone.len() > MAX_SETS {
        return Err(Error::TooManySets { limit: MAX_SETS });
    }
    let mut sets = Vec::new();
    for (set, key) in (0..).map(SetId).zip(left) {
        match key {
            Some(key) => {
                sets.extend(partners_of(key).iter().map(|&other| [Some(set), Some(other)]))
            }
            None => sets.push([Some(set), None]),
        }
    }
    sets.extend(alone);
    Ok(sets)
}

fn append(net: &mut Net, relations: &mut Vec<Relation>, part: &System, suffix: u8) {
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
    relations
        .extend(part.relations().iter().map(|r| Relation::new(r.kind, shift(r.from), shift(r.to))));
}
