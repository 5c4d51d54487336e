//! The conservative components of a net, and visible parts that are made of them.
//!
//! A *component* is the support of a minimal place invariant, such as the states of one machine. Each
//! place belongs with the smallest one that holds it, or else with the smallest sum that never grows. A *resource*, such as a robot that all machines
//! share, is a place whose smallest component consists mostly of places that belong with others.
//!
//! ```text
//! tr load1 idle1 robot -> loading1      # and the same for the machines 2 to 50
//! tr drop1 loading1 -> idle1 robot
//! ```
//!
//! Each machine is a component, by `idle1 + loading1 = 1`. The smallest invariant that holds
//! `robot` is `robot + loading1 + ... + loading50 = 1`, whose other places all belong with a
//! machine. So `robot` is a resource, and making it visible brings in one place for the sum of the
//! rest instead of 50 machines.
//!
//! A transition that is asked about often loses tokens, and would spoil the invariants of its own
//! component. So a caller may have such transitions left out while components are found. A place
//! that is in no component comes with a sum that bounds it or, failing that, with the places that
//! its neighbouring transitions test.

use super::counters::Counter;
use crate::budget::Meter;
use crate::invariants::{self, Law, PlaceInvariant};
use crate::{Arc, Net, PlaceId, TransitionId, effort};

pub(crate) struct Components<'a> {
    net: &'a Net,
    invariants: Vec<PlaceInvariant>,
    /// How many of them are constant. The rest never grow.
    conserved: usize,
    /// For each place, the position of the smallest invariant that holds it.
    smallest: Vec<Option<usize>>,
    /// For each place, the transitions that take from it or give to it.
    movers: Vec<Vec<TransitionId>>,
    /// For each place, whether it is asked about or a transition tests it. The others change nothing.
    matters: Vec<bool>,
}

/// The places that a projection keeps.
#[derive(Clone)]
pub(crate) struct Visible {
    pub(super) is_kept: Vec<bool>,
    pub(super) is_resource: Vec<bool>,
    /// The invariants of the resources.
    pub(super) shared: Vec<PlaceInvariant>,
    /// Only an abstraction may have any.
    pub(super) counters: Vec<Counter>,
}

impl Visible {
    pub(super) fn empty(net: &Net) -> Self {
        Self {
            is_kept: vec![false; net.places.len()],
            is_resource: vec![false; net.places.len()],
            shared: Vec::new(),
            counters: Vec::new(),
        }
    }

    /// Whether the arc takes from or gives to a place of the visible part other than a resource.
    pub(super) fn is_moved_by(&self, arc: &Arc) -> bool {
        let place = arc.place.index();
        arc.kind.moves_tokens() && self.is_kept[place] && !self.is_resource[place]
    }
}

impl<'a> Components<'a> {
    /// The `irregular` transitions need not keep the invariants.
    pub(super) fn of(
        net: &'a Net,
        irregular: &[TransitionId],
        watched: &[PlaceId],
        meter: &Meter,
    ) -> Self {
        let regular: Vec<_> = net.transition_ids().filter(|t| !irregular.contains(t)).collect();
        let (mut invariants, mut smallest, mut conserved) =
            (Vec::new(), vec![None; net.places.len()], 0);
        for (law, effort) in
            [(Law::Constant, effort::COMPONENTS), (Law::NeverGrowing, effort::COMPONENTS / 10)]
        {
            if smallest.contains(&None) {
                for invariant in
                    invariants::obeyed_by(net, &regular, law, &meter.with_effort(effort))
                {
                    for &(place, _) in &invariant.terms {
                        smallest[place.index()].get_or_insert(invariants.len());
                    }
                    invariants.push(invariant);
                }
            }
            conserved = if law == Law::Constant { invariants.len() } else { conserved };
        }
        let (mut movers, mut matters) =
            (vec![Vec::new(); net.places.len()], vec![false; net.places.len()]);
        for (t, arc) in
            net.transition_ids().flat_map(|t| net[t].arcs.iter().map(move |arc| (t, arc)))
        {
            matters[arc.place.index()] |= arc.kind.is_test();
            if arc.kind.moves_tokens() {
                movers[arc.place.index()].push(t);
            }
        }
        watched.iter().for_each(|place| matters[place.index()] = true);
        Self { net, invariants, conserved, smallest, movers, matters }
    }

    /// Adds a place to the visible part, with those that keep it bounded. Returns whether the visible part has grown.
    pub(super) fn add(&self, visible: &mut Visible, place: PlaceId) -> bool {
        let is_new = |visible: &Visible, place: PlaceId| {
            self.matters[place.index()] && !visible.is_kept[place.index()]
        };
        let has_grown = is_new(visible, place);
        let mut pending = vec![place];
        while let Some(place) = pending.pop() {
            if !is_new(visible, place) {
                continue;
            }
            let Some(position) = self.smallest[place.index()] else {
                // No invariant bounds it, so only the pace of its neighbours can.
                visible.is_kept[place.index()] = true;
                let arcs = self.movers[place.index()].iter().flat_map(|&t| &self.net[t].arcs);
                pending.extend(arcs.filter(|arc| arc.kind.is_test()).map(|arc| arc.place));
                continue;
            };
            let invariant = &self.invariants[position];
            let (own, others): (Vec<PlaceId>, Vec<PlaceId>) =
                (invariant.terms.iter().map(|&(place, _)| place))
                    .partition(|&other| self.size_around(other) == invariant.terms.len());
            let is_resource = position < self.conserved && others.len() > own.len() + 2;
            for place in own.into_iter().chain(others.into_iter().filter(|_| !is_resource)) {
                if is_new(visible, place) {
                    (visible.is_kept[place.index()], visible.is_resource[place.index()]) =
                        (true, is_resource);
                }
            }
            visible.shared.extend(is_resource.then(|| invariant.clone()));
        }
        has_grown
    }

    /// A number for the component that the place belongs with. Smaller components come first.
    pub(super) fn around(&self, place: PlaceId) -> Option<usize> {
        self.smallest[place.index()]
    }

    fn size_around(&self, place: PlaceId) -> usize {
        self.smallest[place.index()].map_or(0, |position| self.invariants[position].terms.len())
    }
}
