//! Localisation (Kurshan, *Computer-Aided Verification of Coordinating Processes*, 1994): the plain
//! projection on the visible places, which grow by the places that were in the way of a run.
//!
//! An *abstraction* has every run of the net, so it can prove things. A *subnet* keeps all the
//! intervals of the visible part, takes each dropped condition to hold, and lets dropped
//! transitions do nothing. It proves nothing by itself, and only proposes runs to play on the net.
//!
//! A subnet helps where the abstraction is too generous. Among 20 pumps that show the same labels,
//! an abstraction lets the dropped ones show them at any time, which no real pump can. A subnet of
//! four pumps has runs that the other sixteen can keep in step with.

use hashbrown::HashSet;

use crate::reduction::components::Visible;
use crate::reduction::projection::{Projection, Rest};
use crate::reduction::refinement::{Approximation, Context};
use crate::{PlaceId, SetId};

struct Localisation(Rest);

/// The over-approximation, which gives proofs.
pub(crate) fn abstraction(_: &Context<'_>) -> Option<Box<dyn Approximation>> {
    Some(Box::new(Localisation(Rest::Arbitrary)))
}

/// The visible places with a willing rest, which gives runs that are likely to be real.
pub(crate) fn subnet(_: &Context<'_>) -> Option<Box<dyn Approximation>> {
    Some(Box::new(Localisation(Rest::Willing)))
}

impl Approximation for Localisation {
    fn project(&self, context: &Context<'_>, visible: &Visible) -> Option<Projection> {
        Projection::new(context.system, visible, context.focus, self.0)
    }

    fn grow(
        &mut self,
        context: &Context<'_>,
        visible: &mut Visible,
        projection: &Projection,
        candidates: Option<&[PlaceId]>,
    ) -> bool {
        let Some(candidates) = candidates else {
            return nearly_closed(context, visible).map(|closed| *visible = closed).is_some();
        };
        let named = candidates.iter().chain(&context.candidates).copied();
        named
            .chain(neighbours(context, projection))
            .any(|place| context.components.add(visible, place))
    }
}

/// The visible places with all that the transitions which move their tokens test, if that is only a
/// little more. A part that is too large anyway loses nothing by it, and regains the upper bounds that it
/// lacked.
fn nearly_closed(context: &Context<'_>, visible: &Visible) -> Option<Visible> {
    let size = |visible: &Visible| visible.is_kept.iter().filter(|&&is_kept| is_kept).count();
    let (mut closed, most) = (visible.clone(), size(visible) + size(visible) / 4 + 1);
    loop {
        let before = size(&closed);
        for transition in &context.system.transitions {
            if transition.arcs.iter().any(|arc| closed.is_moved_by(arc)) {
                let tests = transition.arcs.iter().filter(|arc| arc.kind.is_test());
                tests.for_each(|arc| _ = context.components.add(&mut closed, arc.place));
            }
        }
        if size(&closed) == before || size(&closed) > most {
            return (size(visible) + 1..=most).contains(&size(&closed)).then_some(closed);
        }
    }
}

/// The places that could bear on a projection, the closest first: those that its own sets test, then
/// those of the sets that share an observation or a place with it, then those that it gives to.
fn neighbours(context: &Context<'_>, projection: &Projection) -> Vec<PlaceId> {
    let (system, observations) = (context.system, context.focus.observations);
    let is_own = |set: &SetId| projection.is_own_set[set.index()];
    let shown: HashSet<u32> =
        system.set_ids().filter(is_own).filter_map(|set| observations[set.index()]).collect();
    let mut ranked = Vec::new();
    for set in system.set_ids() {
        let arcs = || system[set].members.iter().flat_map(|&t| &system[t].arcs);
        let rank = if is_own(&set) {
            0
        } else if observations[set.index()].is_some_and(|seen| shown.contains(&seen)) {
            1
        } else if arcs().any(|arc| projection.places[arc.place.index()].is_some()) {
            2
        } else {
            continue;
        };
        ranked.extend(arcs().map(|arc| (if arc.kind.is_test() { rank } else { 3 }, arc.place)));
    }
    ranked.sort_by_key(|&(rank, _)| rank);
    ranked.into_iter().map(|(_, place)| place).collect()
}
