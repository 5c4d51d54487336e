//! The way back from the nodes of a composition to their names and places in the files.

use std::sync::Arc;

use tinalens_checker::{
    ArcKind, Error, Feature, Net, Outline, PlaceId, Reason, SetId, Stop, System, TransitionId,
};
use tinalens_model::words::{code, list};
use tinalens_model::{Code, Finding, Location, Model};

use super::{Composition, GraphOf, Side};
use crate::wording;

/// A composition beside the models that it was made from.
#[derive(Clone, Copy)]
pub(crate) struct Placed<'a> {
    pub composition: &'a Composition,
    pub main: &'a Model,
    pub other: Option<&'a Model>,
}

impl<'a> Placed<'a> {
    pub fn net(&self) -> &'a Arc<Net> {
        self.composition.system.net()
    }

    pub fn system(&self) -> &'a System {
        &self.composition.system
    }

    pub fn subject(&self) -> &'a GraphOf {
        &self.composition.subject
    }

    /// The members of the set, as [`Placed::transition_name`] spells them. In a twin, each has the
    /// suffix of its copy.
    pub fn set_name(&self, set: SetId) -> String {
        let name = |&t: &TransitionId| match self.subject() {
            GraphOf::Twin(_) => code(&self.net()[t].name),
            GraphOf::Net | GraphOf::Product(_) => self.transition_name(t),
        };
        list(self.net()[set].members.iter().map(name), "with")
    }

    /// A run that is too long to date, as a clause: "`tick` fires 250,000 times, then `go` fires".
    pub fn outline(&self, outline: &Outline) -> String {
        wording::outline(outline, |set| self.set_name(set)).join(", then ")
    }

    pub fn transition_site(&self, transition: TransitionId) -> Location {
        let (model, origin) = self.origin(transition);
        model.map.transition(origin)
    }

    /// The last interval written for the transition, or else the transition.
    pub fn interval_site(&self, transition: TransitionId) -> Location {
        let (model, origin) = self.origin(transition);
        model.map.intervals(origin).pop().unwrap_or_else(|| model.map.transition(origin))
    }

    /// The transition as its file calls it, with the name of that file if it is not the main one.
    pub fn transition_name(&self, transition: TransitionId) -> String {
        let (side, origin) = self.composition.transition_origin(transition);
        self.qualified(&self.model(side).net[origin].name, side)
    }

    pub fn place_site(&self, place: PlaceId) -> Location {
        let (side, origin) = self.composition.place_origin(place);
        self.model(side).map.place(origin)
    }

    /// As [`Placed::transition_name`].
    pub fn place_name(&self, place: PlaceId) -> String {
        let (side, origin) = self.composition.place_origin(place);
        self.qualified(&self.model(side).net[origin].name, side)
    }

    /// Says that `what` is not known, why, and which place may be the cause.
    pub fn inconclusive(
        &self,
        site: Location,
        what: &str,
        reason: impl Into<Reason>,
        growing: Option<PlaceId>,
    ) -> Finding {
        let reason = reason.into();
        let message = format!("{what}: {}.", wording::reason(reason, self.net()));
        let mut finding = Finding::new(Code::Inconclusive, site, message);
        if let Reason::Unbounded(place) = reason {
            finding = finding.with_related(self.place_site(place), "this place is unbounded");
        } else if let Reason::Stopped(Stop::TokenOverflow(place)) = reason {
            finding = finding.with_related(self.place_site(place), "this place overflows");
        } else if let Some(place) = growing {
            finding.message += &format!(" {} keeps gaining tokens.", self.place_name(place));
            finding = finding.with_related(self.place_site(place), "this place may be unbounded");
        }
        finding
    }

    /// Why the checker refuses the net. The finding stands at `site` if no transition is at fault.
    pub fn explain(&self, error: &Error, site: Location) -> Finding {
        match *error {
            Error::Unsupported { feature, transition } => {
                let name = self.transition_name(transition);
                let message = format!("{name} has {feature}, which tinalens cannot analyse.");
                let arc = self.arc_site(transition, feature);
                let site = arc.unwrap_or_else(|| self.transition_site(transition));
                Finding::new(Code::Unsupported, site, message)
            }
            Error::TooManySets { limit } => {
                let message = format!(
                    "The product or twin has more than the limit of {limit} firing sets: \
                     too many transitions share a label."
                );
                Finding::new(Code::LimitExceeded, site, message)
            }
            Error::BadInterval(transition) => {
                let name = self.transition_name(transition);
                let message = format!("The interval of {name} is empty or too large.");
                Finding::new(Code::EmptyInterval, self.interval_site(transition), message)
            }
            Error::PriorityCycle(transition) => {
                let message =
                    format!("{} has priority over itself.", self.transition_name(transition));
                Finding::new(Code::PriorityCycle, self.transition_site(transition), message)
            }
            Error::Pattern(ref error) => {
                Finding::new(Code::InvalidPattern, site, error.to_string())
            }
        }
    }

    fn arc_site(&self, transition: TransitionId, feature: Feature) -> Option<Location> {
        let (model, origin) = self.origin(transition);
        let arc = model.net[origin].arcs.iter().find(|arc| match feature {
            Feature::Reset => arc.kind == ArcKind::Reset,
            Feature::Stopwatch => {
                matches!(arc.kind, ArcKind::Stopwatch | ArcKind::StopwatchInhibitor)
            }
        })?;
        model.map.arcs(origin, arc.place, arc.kind).pop()
    }

    fn origin(&self, transition: TransitionId) -> (&'a Model, TransitionId) {
        let (side, origin) = self.composition.transition_origin(transition);
        (self.model(side), origin)
    }

    fn model(&self, side: Side) -> &'a Model {
        match side {
            Side::Main => self.main,
            Side::Other => self.other.expect("a composition of two nets is placed beside both"),
        }
    }

    fn qualified(&self, name: &str, side: Side) -> String {
        match side {
            Side::Main => code(name),
            Side::Other => format!("{} in {}", code(name), self.model(side).source.name()),
        }
    }
}
