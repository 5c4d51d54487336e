//! A net that is known to be well formed, with its forbid and permit relations.

use std::ops::Deref;
use std::sync::Arc;

use super::{ArcKind, MAX_TOKENS, Net, PlaceId, SetId, TransitionId};

/// A well-formed [`Net`] with its [`Relation`]s: the input of every question.
///
/// It dereferences to the net, and is cheap to clone.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct System {
    net: Arc<Net>,
    relations: Arc<[Relation]>,
}

/// One transition's say over another, as in the nets with inhibit and permit relations (IPTPN) of
/// Peres, Berthomieu and Vernadat (Discrete Event Dynamic Systems, 2011).
///
/// A transition is *ready* if it is enabled and its age is in its interval. Relations are not
/// transitive, and may have cycles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Relation {
    /// What the relation demands.
    pub kind: RelationKind,
    /// The transition that forbids or permits.
    pub from: TransitionId,
    /// The transition that is forbidden or permitted.
    pub to: TransitionId,
}

/// What a [`Relation`] demands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum RelationKind {
    /// `to` cannot fire while `from` is ready.
    Forbids,
    /// While `from` is enabled, `to` can fire only if `from` is ready.
    Permits,
}

/// Why a [`Net`] is not well formed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Malformed {
    /// An arc of the transition names a place that the net lacks.
    #[error("transition {} has an arc to place {}, which the net lacks", .0.0, .1.0)]
    UnknownPlace(TransitionId, PlaceId),
    /// A firing set, a priority or a relation names a transition that the net lacks.
    #[error("the net has no transition {}", .0.0)]
    UnknownTransition(TransitionId),
    /// The transition has two arcs of this kind with the place.
    #[error("transition {} has two arcs of one kind with place {}", .0.0, .1.0)]
    RepeatedArc(TransitionId, PlaceId, ArcKind),
    /// An arc between the transition and the place has the weight 0, or one above [`MAX_TOKENS`].
    #[error("the arc of transition {} and place {} must weigh from 1 to {MAX_TOKENS}", .0.0, .1.0)]
    BadWeight(TransitionId, PlaceId),
    /// The place starts with more than [`MAX_TOKENS`] tokens.
    #[error("place {} has more than {MAX_TOKENS} tokens", .0.0)]
    TooManyTokens(PlaceId),
    /// The firing set holds the transition twice.
    #[error("firing set {} holds transition {} twice", .0.0, .1.0)]
    RepeatedMember(SetId, TransitionId),
}

impl Relation {
    /// `from` forbids or permits `to`.
    pub const fn new(kind: RelationKind, from: TransitionId, to: TransitionId) -> Self {
        Self { kind, from, to }
    }
}

impl System {
    /// The net without relations, if it is well formed.
    pub fn new(net: impl Into<Arc<Net>>) -> Result<Self, Malformed> {
        let net = net.into();
        net.validate()?;
        Ok(Self { net, relations: Arc::default() })
    }

    /// The same net with these relations in place of its own.
    pub fn with_relations(self, relations: Vec<Relation>) -> Result<Self, Malformed> {
        self.net.has_all(relations.iter().flat_map(|relation| [relation.from, relation.to]))?;
        Ok(Self { relations: relations.into(), ..self })
    }

    /// For a net that a construction of this crate has made from well-formed ones.
    pub(crate) fn assembled(net: Net, relations: Vec<Relation>) -> Self {
        debug_assert_eq!(net.validate(), Ok(()));
        Self { net: Arc::new(net), relations: relations.into() }
    }

    /// A copy of the net, for the functions that take a bare one.
    pub(crate) fn checked(net: &Net) -> Result<Self, Malformed> {
        Self::new(net.clone())
    }

    pub(crate) fn into_net(self) -> Net {
        Arc::unwrap_or_clone(self.net)
    }

    /// The net without its relations.
    pub fn net(&self) -> &Arc<Net> {
        &self.net
    }

    /// The forbid and permit relations.
    pub fn relations(&self) -> &[Relation] {
        &self.relations
    }
}

impl Deref for System {
    type Target = Net;

    fn deref(&self) -> &Net {
        &self.net
    }
}

impl Net {
    /// Checks that every index names a node, and that no arc is repeated or out of range.
    pub fn validate(&self) -> Result<(), Malformed> {
        if let Some(place) = self.place_ids().find(|&place| self[place].tokens > MAX_TOKENS) {
            return Err(Malformed::TooManyTokens(place));
        }
        let mut ends = Vec::new();
        for t in self.transition_ids() {
            ends.clear();
            for arc in &self[t].arcs {
                if arc.place.index() >= self.places.len() {
                    return Err(Malformed::UnknownPlace(t, arc.place));
                }
                if !(1..=MAX_TOKENS).contains(&arc.weight) {
                    return Err(Malformed::BadWeight(t, arc.place));
                }
                ends.push((arc.place, arc.kind));
            }
            if let Some((place, kind)) = repeated(&mut ends) {
                return Err(Malformed::RepeatedArc(t, place, kind));
            }
        }
        for set in self.set_ids() {
            self.has_all(self[set].members.iter().copied())?;
            if let Some(member) = repeated(&mut self[set].members.clone()) {
                return Err(Malformed::RepeatedMember(set, member));
            }
        }
        self.has_all(self.priorities.iter().flat_map(|&(high, low)| [high, low]))
    }

    /// Fails with the first of the transitions that the net lacks.
    pub(crate) fn has_all(
        &self,
        mut transitions: impl Iterator<Item = TransitionId>,
    ) -> Result<(), Malformed> {
        let unknown = transitions.find(|t| t.index() >= self.transitions.len());
        unknown.map_or(Ok(()), |t| Err(Malformed::UnknownTransition(t)))
    }
}

fn repeated<T: Copy + Ord>(items: &mut [T]) -> Option<T> {
    items.sort_unstable();
    items.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0])
}
