//! What the analyses know of one transition, place or label, for hovers and inlay hints.

use hashbrown::HashSet;
use tinalens_checker::{Behaviour, Net, PlaceId, TransitionId, WholeGraphFacts, Window};
use tinalens_model::words::{code, count, list};
use tinalens_model::{DirectiveKind, Link, Model};

use crate::behaviour::{BehaviourOutcome, death_sentence};
use crate::check::Outcome;

/// Every method answers `None` where nothing is proved.
#[derive(Clone, Copy)]
pub struct Facts<'a> {
    behaviour: Option<&'a Behaviour>,
    net: &'a Net,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    /// The most tokens that the place holds in any run.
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
        let behaviour = outcomes.into_iter().find_map(|outcome| match outcome {
            Outcome::Behaviour(BehaviourOutcome { product: None, result, .. }) => {
                result.as_ref().ok()
            }
            _ => None,
        });
        Self { behaviour, net: &model.net }
    }

    /// The ages at which the transition really fires.
    pub fn window(&self, transition: TransitionId) -> Option<&'a Window> {
        self.whole()?.windows.get(transition.index())?.as_ref()
    }

    /// How the real ages compare with the interval, such as "It never fires later than age 3,
    /// because `timeout` fires first."
    pub fn window_sentence(&self, transition: TransitionId) -> Option<String> {
        let Window { ages, cut_by } = self.window(transition)?;
        let declared = self.net[transition].interval;
        let mut limits = Vec::new();
        if ages.lower != declared.lower {
            let before = if ages.lower.open { "at or before" } else { "before" };
            limits.push(format!("{before} age {}", ages.lower.value));
        }
        if let Some(upper) = ages.upper.filter(|_| ages.upper != declared.upper) {
            let after = if upper.open { "as late as" } else { "later than" };
            let winners = list(cut_by.iter().map(|&t| code(&self.net[t].name)), "or");
            let because = match cut_by.is_empty() {
                true => String::new(),
                false => format!(", because {winners} must fire by then"),
            };
            limits.push(format!("{after} age {}{because}", upper.value));
        }
        Some(match limits.is_empty() {
            true => "Nothing else in the net narrows its interval.".into(),
            false => format!("It really fires in `{ages}`: never {}.", limits.join(", and never ")),
        })
    }

    /// Why the transition never fires, if it does not.
    pub fn death_sentence(&self, transition: TransitionId) -> Option<String> {
        let (_, cause) = self.whole()?.dead.iter().find(|&&(dead, _)| dead == transition)?;
        Some(death_sentence(transition, cause, self.net))
    }

    pub fn bound(&self, place: PlaceId) -> Option<Bound> {
        match &self.behaviour?.unbounded {
            Some(pump) => (pump.place == place).then_some(Bound::Unbounded),
            None => self.whole()?.bounds.get(place.index()).copied().map(Bound::AtMost),
        }
    }

    fn whole(&self) -> Option<&'a WholeGraphFacts> {
        self.behaviour?.whole.as_ref()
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
