//! Products and twins, with the way back from their nodes to the files.

use std::sync::Arc;

use tinalens_checker::{
    self as checker, ArcKind, Error, Feature, Name, Net, PlaceId, Stop, TransitionId,
};
use tinalens_model::words::code;
use tinalens_model::{Code, Finding, Location, Model};

use crate::pattern::pattern_finding;
use crate::question::FaultQuestion;
use crate::standing::{Refusal, refusal, usable};

/// Which net to build from a file.
#[derive(Clone, Debug)]
pub enum GraphOf {
    Net,
    /// The product with this net, on their common labels.
    Product(Arc<Model>),
    Twin(FaultQuestion),
}

/// The net itself, its product or its twin.
pub fn composed_net(model: &Model, of: &GraphOf) -> Result<Arc<Net>, Refusal> {
    Ok(Composition::of(model, of)?.net)
}

/// A net made from a main net and perhaps another.
#[derive(Clone, Debug)]
pub(crate) struct Composition {
    pub net: Arc<Net>,
    /// The transitions whose firing is a fault.
    pub faults: Vec<TransitionId>,
    places: Vec<(Side, PlaceId)>,
    transitions: Vec<(Side, TransitionId)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Side {
    Main,
    Other,
}

/// A composition beside the models that it was made from.
#[derive(Clone, Copy)]
pub(crate) struct Placed<'a> {
    pub composition: &'a Composition,
    pub main: &'a Model,
    pub other: Option<&'a Model>,
}

impl GraphOf {
    pub(crate) fn other(&self) -> Option<&Model> {
        match self {
            Self::Net => None,
            Self::Product(other) => Some(other),
            Self::Twin(question) => question.pattern.as_deref(),
        }
    }
}

impl Composition {
    pub fn of(model: &Model, of: &GraphOf) -> Result<Self, Refusal> {
        usable(model)?;
        of.other().into_iter().try_for_each(usable)?;
        let plain = Self::plain(model);
        let composed = match of {
            GraphOf::Net => return Ok(plain),
            GraphOf::Product(other) => Self::product(model, other),
            GraphOf::Twin(question) => match &question.pattern {
                Some(pattern) => Self::pattern_twin(model, &pattern.net, &question.hidden),
                None => Self::twin(model, question),
            },
        };
        composed.map_err(|error| {
            refusal(match (&error, of) {
                (Error::Pattern(error), GraphOf::Twin(question)) => {
                    pattern_finding(error, question, model)
                }
                _ => plain.placed(model, None).explain(&error, model.header.clone()),
            })
        })
    }

    pub fn plain(model: &Model) -> Self {
        let faults: hashbrown::HashSet<&Name> = model.faults().map(|label| &label.value).collect();
        let net = &model.net;
        let is_fault =
            |&t: &TransitionId| net[t].label.as_ref().is_some_and(|l| faults.contains(l));
        Self {
            faults: net.transition_ids().filter(is_fault).collect(),
            ..Self::whole(Arc::clone(net), Side::Main)
        }
    }

    pub fn product(main: &Model, other: &Model) -> Result<Self, Error> {
        let labels = checker::common_labels(&main.net, &other.net);
        Self::plain(main).times(&Self::whole(Arc::clone(&other.net), Side::Other), &labels)
    }

    pub fn placed<'a>(&'a self, main: &'a Model, other: Option<&'a Model>) -> Placed<'a> {
        Placed { composition: self, main, other }
    }

    fn twin(model: &Model, question: &FaultQuestion) -> Result<Self, Error> {
        let net = &model.net;
        let twin = checker::twin(net, &question.name, &question.hidden)?;
        let is_fault = |&t: &TransitionId| net[t].label.as_ref() == Some(&question.name);
        Ok(Self {
            net: Arc::new(twin.net),
            faults: net.transition_ids().filter(is_fault).collect(),
            places: net.place_ids().chain(net.place_ids()).map(|p| (Side::Main, p)).collect(),
            transitions: twin.origin.into_iter().map(|t| (Side::Main, t)).collect(),
        })
    }

    /// The net followed by the pattern, times a copy in which the pattern is never completed.
    fn pattern_twin(model: &Model, pattern: &Arc<Net>, hidden: &[Name]) -> Result<Self, Error> {
        let found = pattern.place_ids().find(|&place| pattern[place].name == "found");
        let found = found.ok_or(checker::PatternError::NoFoundPlace)?;
        let completes =
            |t: &TransitionId| pattern[*t].arcs_of(ArcKind::Output).any(|arc| arc.place == found);
        let mut never_found = Net::clone(pattern);
        never_found.sets.retain(|set| !set.members.iter().any(completes));

        let followed = pattern.labels();
        let plant = Self::whole(Arc::clone(&model.net), Side::Main);
        let follower = Self {
            faults: pattern.transition_ids().filter(completes).collect(),
            ..Self::whole(Arc::clone(pattern), Side::Other)
        };
        let faulty = plant.times(&follower, &followed)?;
        let healthy = plant.times(&Self::whole(Arc::new(never_found), Side::Other), &followed)?;
        let mut observed = model.net.labels();
        observed.retain(|label| !followed.contains(label) && !hidden.contains(label));
        faulty.times(&healthy, &observed)
    }

    fn whole(net: Arc<Net>, side: Side) -> Self {
        Self {
            faults: Vec::new(),
            places: net.place_ids().map(|place| (side, place)).collect(),
            transitions: net.transition_ids().map(|transition| (side, transition)).collect(),
            net,
        }
    }

    fn times(&self, right: &Self, labels: &[Name]) -> Result<Self, Error> {
        let shift = |t: &TransitionId| TransitionId::new(t.index() + self.transitions.len());
        Ok(Self {
            net: Arc::new(checker::product(&self.net, &right.net, labels)?),
            faults: self.faults.iter().copied().chain(right.faults.iter().map(shift)).collect(),
            places: [&self.places[..], &right.places].concat(),
            transitions: [&self.transitions[..], &right.transitions].concat(),
        })
    }
}

impl<'a> Placed<'a> {
    pub fn net(&self) -> &'a Arc<Net> {
        &self.composition.net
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
        let (side, origin) = self.composition.transitions[transition.index()];
        self.qualified(&self.model(side).net[origin].name, side)
    }

    pub fn place_site(&self, place: PlaceId) -> Location {
        let (side, origin) = self.composition.places[place.index()];
        self.model(side).map.place(origin)
    }

    /// As [`Placed::transition_name`].
    pub fn place_name(&self, place: PlaceId) -> String {
        let (side, origin) = self.composition.places[place.index()];
        self.qualified(&self.model(side).net[origin].name, side)
    }

    /// Says that `what` is not known, why, and which place may be the cause.
    pub fn inconclusive(
        &self,
        site: Location,
        what: &str,
        stop: Stop,
        growing: Option<PlaceId>,
    ) -> Finding {
        let message = format!("{what}: {}.", tinalens_model::words::stop_reason(stop, self.net()));
        let mut finding = Finding::new(Code::Inconclusive, site, message);
        if let Stop::TokenOverflow(place) = stop {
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
        let (side, origin) = self.composition.transitions[transition.index()];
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
