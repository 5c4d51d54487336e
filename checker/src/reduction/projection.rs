//! The projection of a net on a visible part of its places.
//!
//! A transition is the visible part's *own* if it changes a place of the visible part other than a resource, or if it
//! touches the visible part and tests nothing else. The others are *foreign*.
//!
//! # Why an abstraction has every run of the net
//!
//! Map a marking to the tokens of the visible part, and to one sum for the rest of each resource's invariant.
//! Every set has an image that takes and gives the same there, or it leaves them alone.
//!
//! - A transition that tests only places of the visible part is enabled, and keeps its age, exactly when its
//!   image does. So the image keeps its interval, and its priorities and relations over others.
//! - Any other image is enabled whenever the transition is, also between the taking and the giving of a
//!   firing. So it is at least as old, and keeps the lower bound. But it may be older, so it has no
//!   upper bound, and it no longer outranks, forbids or permits any other transition.
//! - A foreign transition has no interval at all. Its image therefore has no age, and can be shared.
//! - A set that shows an observation of the visible part but leaves the visible part alone has an image without arcs, which
//!   can show that observation at any time.
//! - Each [counter](super::counters) is changed by a member of its own, which restarts no other age.
//!
//! So each run of the net maps to a run of the abstraction with the same dates. What the
//! abstraction never does, the net never does, and an upper bound on a time there is one here too.
//!
//! # A worked net
//!
//! ```text
//! tr lower  [1,2] up train?1 -> moving
//! tr settle [2,3] moving -> down
//! tr come   [5,9] far -> train
//! ```
//!
//! Let `up`, `moving` and `down` be visible. `settle` tests only those, so it keeps `[2,3]`.
//! `lower` no longer waits for `train`, so it may be enabled long before the real one is. It still
//! cannot fire before the age 1, but the deadline 2 would make it fire too soon, so its interval
//! becomes `[1,w[`. The abstraction thus proves that `down` is marked within 3 of `lower`, whatever
//! the trains do.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::components::Visible;
use crate::net::priority;
use crate::{
    Arc, ArcKind, Endpoint, FiringSet, Interval, MAX_TOKENS, Net, Place, PlaceId, Relation, SetId,
    System, Transition, TransitionId,
};

/// What can be seen of a set from outside. Sets of different observations never share an image.
pub(crate) type ObservationId = Option<u32>;

/// What a projection assumes of the part of the net that it drops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rest {
    /// It may do anything. The projection is an *abstraction*: it has every run of the net, and more.
    Arbitrary,
    /// It is always willing, and does nothing of its own accord. The projection is a *subnet*: it proves
    /// nothing, but its runs are likely to be real.
    Willing,
}

/// What a question is about.
pub(crate) struct Focus<'a> {
    /// Every projection has these as transitions of its own.
    pub(crate) transitions: &'a [TransitionId],
    /// Every projection keeps these.
    pub(crate) places: &'a [PlaceId],
    /// These need not keep the invariants of components, and a subnet fires only those of them that are
    /// asked about.
    pub(crate) irregular: &'a [TransitionId],
    /// Sets that are known never to fire, in order. No projection has them.
    pub(crate) dead: &'a [SetId],
    /// For each set.
    pub(crate) observations: &'a [ObservationId],
    /// Whether an abstraction must be able to show every observation that the net can. Otherwise, those
    /// that bear on no visible place are left out.
    pub(crate) shows_all: bool,
}

pub(crate) struct Projection {
    pub(crate) system: System,
    rest: Rest,
    /// For each place of the net, its image if it is kept.
    pub(crate) places: Vec<Option<PlaceId>>,
    /// The visible part's own transitions, in order. Their images are the first transitions of the projection.
    pub(crate) own: Vec<TransitionId>,
    /// For each set of the net, whether it has one of them.
    pub(crate) is_own_set: Vec<bool>,
    /// For each set of the projection, those of the net that it stands for.
    pub(crate) origins: Vec<Vec<SetId>>,
    /// The transitions whose lower bounds the counters rest on.
    pub(crate) timed: Vec<TransitionId>,
}

struct Builder<'a> {
    system: &'a System,
    visible: &'a Visible,
    rest: Rest,
    net: Net,
    places: Vec<Option<PlaceId>>,
    /// For each place that is dropped, the sums that it is part of, with its weight in each.
    sums: Vec<Vec<(PlaceId, u64)>>,
    /// The places of the counters.
    counters: Vec<PlaceId>,
    foreign: HashMap<Vec<Arc>, TransitionId>,
}

impl<'a> Focus<'a> {
    /// The transitions that are asked about are the only irregular ones, and no set is known to be dead.
    pub(crate) fn new(
        transitions: &'a [TransitionId],
        places: &'a [PlaceId],
        observations: &'a [ObservationId],
    ) -> Self {
        Self {
            transitions,
            places,
            irregular: transitions,
            dead: &[],
            observations,
            shows_all: true,
        }
    }
}

impl Projection {
    /// The net itself.
    pub(crate) fn identity(system: &System) -> Self {
        Self {
            system: system.clone(),
            rest: Rest::Arbitrary,
            places: system.place_ids().map(Some).collect(),
            own: system.transition_ids().collect(),
            is_own_set: vec![true; system.sets.len()],
            origins: system.set_ids().map(|set| vec![set]).collect(),
            timed: Vec::new(),
        }
    }

    /// `None` if a sum has too many tokens.
    pub(super) fn new(
        system: &System,
        visible: &Visible,
        focus: &Focus<'_>,
        rest: Rest,
    ) -> Option<Self> {
        let mut builder = Builder::with_places(system, visible, rest)?;
        let own: Vec<_> = system
            .transition_ids()
            .filter(|&t| focus.transitions.contains(&t) || builder.is_own(t))
            .collect();
        for &t in &own {
            builder.add_own(t)?;
        }
        let image = |t: TransitionId| own.binary_search(&t).ok().map(TransitionId::new);
        let is_own_set: Vec<bool> =
            system.sets.iter().map(|set| set.members.iter().any(|&t| image(t).is_some())).collect();
        let origins = builder.add_sets(image, &is_own_set, focus)?;
        if rest != Rest::Arbitrary {
            builder.add_claims(system.transition_ids().filter(|&t| image(t).is_none()))?;
        }

        let exact = |t: TransitionId| image(t).filter(|_| builder.is_exact(t));
        let direct = priority::direct_superiors(system);
        let priorities = (0..).map(TransitionId).zip(&own).flat_map(|(low, &t)| {
            priority::above(&direct, t, |_| true)
                .into_iter()
                .filter_map(exact)
                .map(move |high| (high, low))
        });
        let priorities = priorities.collect();
        let mut relations = (system.relations().iter())
            .filter_map(|r| Some(Relation::new(r.kind, exact(r.from)?, image(r.to)?)))
            .collect();
        for (counter, &place) in visible.counters.iter().zip(&builder.counters) {
            counter.add_timer(place, &mut builder.net, &mut relations);
        }
        let system = System::assembled(Net { priorities, ..builder.net }, relations);
        let timed = visible.counters.iter().flat_map(|counter| &counter.timed).copied().collect();
        Some(Self { system, rest, places: builder.places, own, is_own_set, origins, timed })
    }

    /// The image of one of the visible part's own transitions.
    pub(crate) fn transition(&self, transition: TransitionId) -> Option<TransitionId> {
        self.own.binary_search(&transition).ok().map(TransitionId::new)
    }

    /// Whether a set of the projection stands for sets of the visible part's own.
    pub(crate) fn is_own_image(&self, set: SetId) -> bool {
        self.is_own_set[self.origins[set.index()][0].index()]
    }

    /// Whether it is an abstraction.
    pub(crate) fn has_every_run(&self) -> bool {
        self.rest == Rest::Arbitrary
    }

    /// Whether it has every node of the net.
    pub(crate) fn is_whole(&self, system: &System) -> bool {
        self.own.len() == system.transitions.len() && self.places.iter().all(Option::is_some)
    }
}

impl<'a> Builder<'a> {
    fn with_places(system: &'a System, visible: &'a Visible, rest: Rest) -> Option<Self> {
        let mut net = Net::default();
        let keep = |place: PlaceId| {
            visible.is_kept[place.index()].then(|| net.add_place(system[place].clone()))
        };
        let places = system.place_ids().map(keep).collect();
        let mut sums = vec![Vec::new(); system.places.len()];
        for invariant in visible.shared.iter().filter(|_| rest == Rest::Arbitrary) {
            let (sum, mut tokens) = (PlaceId::new(net.places.len()), 0u64);
            for &(place, weight) in
                invariant.terms.iter().filter(|(place, _)| !visible.is_kept[place.index()])
            {
                sums[place.index()].push((sum, weight));
                tokens = tokens.checked_add(weight.checked_mul(system[place].tokens.into())?)?;
            }
            net.add_place(Place { tokens: within_limit(tokens)?, ..Place::default() });
        }
        let counters = (visible.counters.iter())
            .map(|counter| net.add_place(Place { tokens: counter.tokens, ..Place::default() }))
            .collect();
        Some(Self { system, visible, rest, net, places, sums, counters, foreign: HashMap::new() })
    }

    /// Whether the transition tests only places of the visible part.
    fn is_exact(&self, t: TransitionId) -> bool {
        self.system[t]
            .arcs
            .iter()
            .all(|arc| !arc.kind.is_test() || self.visible.is_kept[arc.place.index()])
    }

    fn is_own(&self, t: TransitionId) -> bool {
        let mut kept =
            self.system[t].arcs.iter().filter(|arc| self.visible.is_kept[arc.place.index()]);
        kept.any(|arc| self.is_exact(t) || self.visible.is_moved_by(arc))
    }

    fn add_own(&mut self, t: TransitionId) -> Option<()> {
        let mut image = Transition { arcs: self.arcs(&[t])?, ..self.system[t].clone() };
        if self.rest == Rest::Arbitrary && !self.is_exact(t) {
            image.interval.upper = None;
        }
        self.net.transitions.push(image);
        Some(())
    }

    /// Returns the origins of the sets.
    fn add_sets(
        &mut self,
        image: impl Fn(TransitionId) -> Option<TransitionId>,
        is_own_set: &[bool],
        focus: &Focus<'_>,
    ) -> Option<Vec<Vec<SetId>>> {
        type Members = SmallVec<[TransitionId; 4]>;
        let mut by_observation: BTreeMap<ObservationId, BTreeMap<Members, Vec<SetId>>> =
            BTreeMap::new();
        for set in self.system.set_ids().filter(|set| focus.dead.binary_search(set).is_err()) {
            let (is_own, observation, all) = (
                is_own_set[set.index()],
                focus.observations[set.index()],
                &self.system[set].members,
            );
            let foreign: Vec<_> = all.iter().copied().filter(|&t| image(t).is_none()).collect();
            let arcs = self.arcs(&foreign)?;
            let counted: Vec<Arc> = (self.visible.counters.iter().zip(&self.counters))
                .filter_map(|(counter, &place)| counter.arc(place, set))
                .collect();
            let counts = observation.is_some()
                || arcs.iter().chain(&counted).any(|arc| arc.kind.moves_tokens());
            let is_wanted = match self.rest {
                Rest::Arbitrary => is_own || counts,
                Rest::Willing => {
                    is_own
                        && !all
                            .iter()
                            .any(|t| focus.irregular.contains(t) && !focus.transitions.contains(t))
                }
            };
            if is_wanted {
                let mut members: Members = all.iter().filter_map(|&t| image(t)).collect();
                members.extend((!is_own || !arcs.is_empty()).then(|| self.foreign_image(arcs)));
                members.extend(counted.into_iter().map(|arc| self.foreign_image(vec![arc])));
                by_observation
                    .entry(observation)
                    .or_default()
                    .entry(members)
                    .or_default()
                    .push(set);
            }
        }
        // Observations that only foreign sets show are all alike if their images are, and of no
        // account if those move no tokens.
        let mut foreign_observations = Vec::new();
        by_observation.retain(|observation, images| {
            if focus.shows_all
                || observation.is_none()
                || images.values().any(|sets| is_own_set[sets[0].index()])
            {
                return true;
            }
            let members: Vec<Members> = images.keys().cloned().collect();
            let mut arcs = members.iter().flatten().flat_map(|&t| &self.net[t].arcs);
            let is_needed =
                arcs.any(|arc| arc.kind.moves_tokens()) && !foreign_observations.contains(&members);
            foreign_observations.extend(is_needed.then_some(members));
            is_needed
        });
        let mut images: Vec<_> = by_observation.into_values().flatten().collect();
        images.sort_by_key(|(_, sets)| sets[0]);
        let (sets, origins) =
            images.into_iter().map(|(members, sets)| (FiringSet { members }, sets)).unzip();
        self.net.sets = sets;
        Some(origins)
    }

    fn foreign_image(&mut self, arcs: Vec<Arc>) -> TransitionId {
        let transitions = &mut self.net.transitions;
        *self.foreign.entry(arcs).or_insert_with_key(|arcs| {
            transitions.push(Transition { arcs: arcs.clone(), ..Transition::default() });
            TransitionId::new(transitions.len() - 1)
        })
    }

    /// A foreign transition that waits only for a resource takes it by its deadline. A blocked image
    /// with that deadline keeps the subnet from leaving the resource free for so long.
    fn add_claims(&mut self, foreign: impl Iterator<Item = TransitionId>) -> Option<()> {
        let system = self.system;
        for t in foreign {
            let mut dropped =
                system[t].arcs.iter().filter(|arc| !self.visible.is_kept[arc.place.index()]);
            let takes = system
                .effects(&[t])
                .iter()
                .any(|e| self.visible.is_kept[e.place.index()] && e.take > e.give);
            if takes
                && system[t].interval.upper.is_some()
                && dropped.all(|arc| arc.allows(system[arc.place].tokens))
            {
                let arcs = self.arcs(&[t])?.into_iter().filter(|arc| arc.kind.is_test()).collect();
                let claim = self.foreign_image(arcs);
                let deadline = Interval { lower: Endpoint::closed(0), ..system[t].interval };
                self.net[claim].interval = self.net[claim].interval.intersect(deadline);
            }
        }
        Some(())
    }

    /// The arcs of one transition that does to the projection what these do together.
    fn arcs(&self, transitions: &[TransitionId]) -> Option<Vec<Arc>> {
        let mut weights: BTreeMap<(PlaceId, ArcKind), u64> = BTreeMap::new();
        for arc in transitions.iter().flat_map(|&t| &self.system[t].arcs) {
            let sums =
                self.sums[arc.place.index()].iter().filter(|_| arc.kind.moves_tokens()).copied();
            for (place, factor) in
                self.places[arc.place.index()].map(|place| (place, 1)).into_iter().chain(sums)
            {
                let weight = u64::from(within_limit(factor.checked_mul(arc.weight.into())?)?);
                let merge = |known: &mut u64| {
                    *known = match arc.kind {
                        ArcKind::Input | ArcKind::Output => *known + weight,
                        ArcKind::Read => weight.max(*known),
                        ArcKind::Inhibitor => weight.min(*known),
                        ArcKind::Stopwatch | ArcKind::StopwatchInhibitor | ArcKind::Reset => {
                            unreachable!("every analysis refuses such an arc")
                        }
                    }
                };
                weights.entry((place, arc.kind)).and_modify(merge).or_insert(weight);
            }
        }
        let arc =
            |((place, kind), weight)| Some(Arc { place, kind, weight: within_limit(weight)? });
        weights.into_iter().map(arc).collect()
    }
}

fn within_limit(tokens: u64) -> Option<u32> {
    u32::try_from(tokens).ok().filter(|&tokens| tokens <= MAX_TOKENS)
}
