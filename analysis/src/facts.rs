//! What the analyses know of one transition, place or label, for hovers and inlay hints.

use hashbrown::HashSet;
use tinalens_checker::behaviour::{Exploration, PlaceBound};
use tinalens_checker::{Net, PlaceId, TransitionId, Window};
use tinalens_model::words::count;
use tinalens_model::{DirectiveKind, Link, Model};

use crate::behaviour::{why_it_never_fires, window_sentence};
use crate::check::Outcome;

/// Every method answers `None` where nothing is proved.
#[derive(Clone, Copy)]
pub struct Facts<'a> {
    exploration: Option<&'a Exploration>,
    net: &'a Net,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    /// No run puts more tokens in the place.
    AtMost(u32),
    Unbounded,
}

/// The part that a label plays. It needs no exploration.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LabelFacts {
    pub transitions: Vec<TransitionId>,
    pub fault: bool,
    pub hidden: bool,
    /// The patterns that follow it, as their paths are written.
    pub patterns: Vec<String>,
    /// The nets of `#@ product` lines that carry it too, as their paths are written.
    pub synchronised_with: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LabelRole {
    Observed,
    Hidden,
    /// A fault, or a label of a pattern.
    Fault,
}

/// The parts that all labels play, for looking many of them up.
#[derive(Default)]
pub struct LabelRoles<'a> {
    faults: HashSet<&'a str>,
    hidden: HashSet<&'a str>,
    synchronised: HashSet<&'a str>,
}

impl<'a> Facts<'a> {
    pub fn of(outcomes: impl IntoIterator<Item = &'a Outcome>, model: &'a Model) -> Self {
        let exploration = outcomes.into_iter().find_map(|outcome| match outcome {
            Outcome::Behaviour(outcome) => outcome.exploration(),
            _ => None,
        });
        Self { exploration, net: &model.net }
    }

    /// The ages at which the transition really fires.
    pub fn window(&self, transition: TransitionId) -> Option<&'a Window> {
        Some(&self.exploration?.windows.get(transition.index())?.as_ref()?.window)
    }

    /// How the real ages compare with the interval, such as "It really fires in `[1,3]`: never
    /// later than age 3, because `timeout` must fire by then."
    pub fn window_sentence(&self, transition: TransitionId) -> Option<String> {
        window_sentence(transition, self.exploration?, self.net)
    }

    /// Why the transition never fires, if it does not.
    pub fn why_it_never_fires(&self, transition: TransitionId) -> Option<String> {
        let found = self.exploration?;
        let (_, cause) = found.dead.as_ref()?.iter().find(|&&(dead, _)| dead == transition)?;
        Some(why_it_never_fires(transition, cause, found, self.net))
    }

    /// The former name of [`Self::why_it_never_fires`].
    #[deprecated = "renamed to `why_it_never_fires`"]
    pub fn death_sentence(&self, transition: TransitionId) -> Option<String> {
        self.why_it_never_fires(transition)
    }

    /// How many tokens the place can hold.
    pub fn bound(&self, place: PlaceId) -> Option<Bound> {
        match *self.exploration?.bounds.get(place.index())? {
            PlaceBound::Exactly(tokens) | PlaceBound::AtMost(tokens) => Some(Bound::AtMost(tokens)),
            PlaceBound::Unbounded => Some(Bound::Unbounded),
            _ => None,
        }
    }
}

impl LabelFacts {
    pub fn of(model: &Model, label: &str) -> Self {
        let carriers = |net: &Net| -> Vec<TransitionId> {
            net.transition_ids().filter(|&t| net[t].label.as_deref() == Some(label)).collect()
        };
        let carries =
            |link: &Link| link.model.as_ref().is_some_and(|m| !carriers(&m.net).is_empty());
        let (mut patterns, mut synchronised_with) = (Vec::new(), Vec::new());
        for directive in &model.directives {
            match &directive.kind {
                DirectiveKind::Pattern { pattern, .. } if carries(pattern) => {
                    patterns.push(pattern.written.clone());
                }
                DirectiveKind::Product { other, .. } if carries(other) => {
                    synchronised_with.push(other.written.clone());
                }
                _ => {}
            }
        }
        Self {
            transitions: carriers(&model.net),
            fault: model.faults().any(|fault| fault.value == label),
            hidden: model.hidden().any(|hidden| hidden.value == label),
            patterns,
            synchronised_with,
        }
    }
}

impl Bound {
    pub fn sentence(self) -> String {
        match self {
            Self::AtMost(0) => "It is never marked.".into(),
            Self::AtMost(tokens) => {
                format!("It never holds more than {}.", count(tokens.into(), "token"))
            }
            Self::Unbounded => "It can hold any number of tokens.".into(),
        }
    }
}

impl<'a> LabelRoles<'a> {
    pub fn of(model: &'a Model) -> Self {
        let mut roles = Self::default();
        for directive in &model.directives {
            let other = directive.link().and_then(|link| link.model.as_ref());
            let carried = other
                .iter()
                .flat_map(|other| &other.net.transitions)
                .filter_map(|t| t.label.as_deref());
            match directive.kind {
                DirectiveKind::Product { .. } => roles.synchronised.extend(carried),
                _ => roles.faults.extend(carried),
            }
        }
        roles.faults.extend(model.faults().map(|label| label.value.as_str()));
        roles.hidden.extend(model.hidden().map(|label| label.value.as_str()));
        roles
    }

    pub fn role(&self, label: &str) -> LabelRole {
        match (self.faults.contains(label), self.hidden.contains(label)) {
            (true, _) => LabelRole::Fault,
            (_, true) => LabelRole::Hidden,
            _ => LabelRole::Observed,
        }
    }

    pub fn is_synchronised(&self, label: &str) -> bool {
        self.synchronised.contains(label)
    }
}
