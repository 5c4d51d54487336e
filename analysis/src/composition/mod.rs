//! The net that a question is about: a file's own, its product with another, or its twin.

mod placed;

use std::sync::Arc;

use tinalens_checker::diagnosis::{HealthyFault, Origin, TwinPlant};
use tinalens_checker::{Error, Name, Net, PlaceId, System, TransitionId, common_labels};
use tinalens_model::{Location, Model};

pub(crate) use self::placed::Placed;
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
    Ok(Arc::clone(Composition::of(model, of)?.system.net()))
}

/// The net itself, its product or its twin, with its relations and the way back to the text.
pub fn composed_system<'a>(model: &'a Model, of: &GraphOf) -> Result<ComposedNet<'a>, Refusal> {
    Ok(ComposedNet { composition: Composition::of(model, of)?, model })
}

/// What [`composed_system`] gives.
pub struct ComposedNet<'a> {
    composition: Composition,
    model: &'a Model,
}

impl ComposedNet<'_> {
    pub fn system(&self) -> &System {
        &self.composition.system
    }

    pub fn place_site(&self, place: PlaceId) -> Location {
        self.composition.placed_beside(self.model).place_site(place)
    }

    pub fn transition_site(&self, transition: TransitionId) -> Location {
        self.composition.placed_beside(self.model).transition_site(transition)
    }
}

/// The net of the model, with its relations.
pub(crate) fn system_of(model: &Model) -> System {
    let as_read = || System::new(Arc::clone(&model.net))?.with_relations(model.relations().into());
    model.system().cloned().map_or_else(as_read, Ok).expect("a model holds a well-formed net")
}

/// A net made from a main net and perhaps another.
#[derive(Clone, Debug)]
pub(crate) struct Composition {
    pub system: System,
    subject: GraphOf,
    /// The transitions whose firing is a fault.
    pub faults: Vec<TransitionId>,
    /// Both are empty for the net itself, of which a file with many questions holds many copies.
    places: Vec<(Side, PlaceId)>,
    transitions: Vec<(Side, TransitionId)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Side {
    Main,
    Other,
}

impl GraphOf {
    /// "a.net", or "the product of a.net and b.net".
    pub(crate) fn name(&self, model: &Model) -> String {
        let name = model.source.name();
        match self {
            Self::Net => name,
            Self::Product(other) => format!("the product of {name} and {}", other.source.name()),
            Self::Twin(question) => format!("the twin of {name} for {}", question.name),
        }
    }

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
            GraphOf::Twin(question) => Self::twin(model, question),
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
        let labels: hashbrown::HashSet<&Name> = model.faults().map(|label| &label.value).collect();
        let net = system_of(model);
        let is_fault =
            |&t: &TransitionId| net[t].label.as_ref().is_some_and(|l| labels.contains(l));
        Self {
            subject: GraphOf::Net,
            faults: net.transition_ids().filter(is_fault).collect(),
            places: Vec::new(),
            transitions: Vec::new(),
            system: net,
        }
    }

    pub fn product(main: &Model, other: &Arc<Model>) -> Result<Self, Error> {
        let (mut product, right) = (Self::plain(main), system_of(other));
        product.system = product.system.product(&right, &common_labels(&main.net, &right))?;
        product.places.extend(main.net.place_ids().map(|place| (Side::Main, place)));
        product.transitions.extend(main.net.transition_ids().map(|t| (Side::Main, t)));
        product.places.extend(right.place_ids().map(|place| (Side::Other, place)));
        product.transitions.extend(right.transition_ids().map(|t| (Side::Other, t)));
        Ok(Self { subject: GraphOf::Product(Arc::clone(other)), ..product })
    }

    fn place_origin(&self, place: PlaceId) -> (Side, PlaceId) {
        self.places.get(place.index()).copied().unwrap_or((Side::Main, place))
    }

    fn transition_origin(&self, transition: TransitionId) -> (Side, TransitionId) {
        self.transitions.get(transition.index()).copied().unwrap_or((Side::Main, transition))
    }

    pub fn subject(&self) -> &GraphOf {
        &self.subject
    }

    /// Beside the main model, and the other as it was when the composition was made.
    pub fn placed_beside<'a>(&'a self, main: &'a Model) -> Placed<'a> {
        self.placed(main, self.subject.other())
    }

    pub fn placed<'a>(&'a self, main: &'a Model, other: Option<&'a Model>) -> Placed<'a> {
        Placed { composition: self, main, other }
    }

    /// The twin of a label is the paper's, whose healthy copy lacks the fault's transitions.
    fn twin(model: &Model, question: &FaultQuestion) -> Result<Self, Error> {
        let healthy =
            if question.is_pattern() { HealthyFault::Blocked } else { HealthyFault::Removed };
        let twin = TwinPlant::new(&system_of(model), &question.for_checker()?, healthy)?;
        let net = twin.system();
        Ok(Self {
            system: net.clone(),
            subject: GraphOf::Twin(question.clone()),
            faults: twin.faults().collect(),
            places: net.place_ids().map(|place| sided(twin.place_origin(place))).collect(),
            transitions: net.transition_ids().map(|t| sided(twin.transition_origin(t))).collect(),
        })
    }
}

fn sided<Id>(origin: Origin<Id>) -> (Side, Id) {
    match origin {
        Origin::Net(node) => (Side::Main, node),
        Origin::Pattern(node) => (Side::Other, node),
    }
}
