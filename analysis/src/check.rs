//! The checks that a save runs, and their outcomes.

use std::sync::Arc;

use tinalens_checker::portfolio::Settings;
use tinalens_checker::{Control, Stop};
use tinalens_model::{Fix, Model};

use crate::behaviour::BehaviourOutcome;
use crate::fault::FaultOutcome;
use crate::observer::ObserverOutcome;
use crate::product_check::{ProductCheck, products};
use crate::question::{FaultQuestion, Overrides, every_pattern_loads};
use crate::report::Report;
use crate::requirement::{RequirementCheck, RequirementOutcome};
use crate::standing::Standing;
use crate::trace::Trace;
use crate::wording;

#[derive(Clone, Debug)]
pub enum Check {
    Fault(FaultQuestion),
    /// A `#@ product` line with `never`.
    Observer(ProductCheck),
    /// What the net does, or its product with another.
    Behaviour(Option<ProductCheck>),
    /// A `#@ assert`, `#@ verify` or `#@ latency` line.
    Requirement(RequirementCheck),
}

/// Each method that takes a model needs one with the same meaning as the one that was checked.
#[derive(Clone, Debug)]
pub enum Outcome {
    Fault(FaultOutcome),
    Observer(ObserverOutcome),
    Behaviour(BehaviourOutcome),
    Requirement(RequirementOutcome),
}

/// The checks that the directives ask for. A net with errors gets none.
pub fn directive_checks(model: &Model) -> Vec<Check> {
    Overrides::default().checks(model)
}

/// The checks that every net gets, though nobody asks. Run them after the others, which they must
/// not delay.
pub fn behaviour_checks(model: &Model) -> Vec<Check> {
    if model.net_error.is_some() || model.net.transitions.is_empty() {
        return Vec::new();
    }
    vec![Check::Behaviour(None)]
}

impl Overrides {
    /// As [`directive_checks`], with the overrides.
    pub fn checks(&self, model: &Model) -> Vec<Check> {
        if model.net_error.is_some() {
            return Vec::new();
        }
        // The model has its own findings on an unknown label and on a pattern that does not load.
        let mut questions = FaultQuestion::all(model, self);
        questions.retain(|q| every_pattern_loads(model).and(q.names_a_label(model)).is_ok());
        let observers = products(model).filter(|product| !product.never.is_empty());
        let requirements = RequirementCheck::all(model).map(Check::Requirement);
        let locks = products(model).map(|product| Check::Behaviour(Some(product)));
        let faults = questions.into_iter().map(Check::Fault);
        faults.chain(observers.map(Check::Observer)).chain(requirements).chain(locks).collect()
    }
}

impl Check {
    /// The position in [`Model::directives`] of the line that asks, if one does.
    pub fn directive(&self) -> Option<usize> {
        match self {
            Self::Fault(question) => question.directive,
            Self::Requirement(check) => Some(check.directive),
            Self::Observer(product) => Some(product.directive),
            Self::Behaviour(product) => product.as_ref().map(|product| product.directive),
        }
    }

    /// What a progress bar says meanwhile.
    pub fn title(&self) -> String {
        match self {
            Self::Fault(question) => format!("Diagnosing {}", question.subject()),
            Self::Requirement(check) => check.title(),
            Self::Observer(product) => format!("Observing with {}", product.other.source.name()),
            Self::Behaviour(None) => "Exploring the net".into(),
            Self::Behaviour(Some(product)) => {
                format!("Exploring the product with {}", product.other.source.name())
            }
        }
    }

    pub fn run(&self, model: &Model, control: &Control) -> Outcome {
        self.decide(model, &control.into())
    }

    /// [`Self::run`], with settings that can gain fields. Only a diagnosis heeds more than their control.
    pub fn decide(&self, model: &Model, settings: &Settings) -> Outcome {
        let control = &settings.control;
        match self {
            Self::Fault(question) => Outcome::Fault(question.decide(model, settings)),
            Self::Requirement(check) => Outcome::Requirement(check.run(model, control)),
            Self::Observer(product) => {
                Outcome::Observer(ObserverOutcome::find(model, product, control))
            }
            Self::Behaviour(product) => {
                Outcome::Behaviour(BehaviourOutcome::find(model, product.as_ref(), control))
            }
        }
    }
}

impl Outcome {
    /// The position in [`Model::directives`] of the line that asked, if one did.
    pub fn directive(&self) -> Option<usize> {
        match self {
            Self::Fault(outcome) => outcome.question.directive,
            Self::Requirement(outcome) => Some(outcome.directive()),
            Self::Observer(outcome) => Some(outcome.check.directive),
            Self::Behaviour(outcome) => outcome.product.as_ref().map(|product| product.directive),
        }
    }

    /// The answer in a few words, for a lens or a status bar.
    pub fn headline(&self) -> String {
        match self {
            Self::Fault(outcome) => outcome.headline(),
            Self::Requirement(outcome) => outcome.headline(),
            Self::Observer(outcome) => outcome.headline().into(),
            Self::Behaviour(outcome) => outcome.headline(),
        }
    }

    /// The headline with what it is about, if a question was asked: "f: not diagnosable".
    pub fn answer(&self) -> Option<String> {
        let subject = match self {
            Self::Fault(outcome) => outcome.question.name.to_string(),
            Self::Requirement(outcome) => outcome.subject().into(),
            Self::Observer(outcome) => outcome.check.other.source.name(),
            Self::Behaviour(outcome) if self.standing() != Standing::Passed => {
                outcome.product.as_ref()?.other.source.name()
            }
            Self::Behaviour(_) => return None,
        };
        Some(format!("{subject}: {}", self.headline()))
    }

    /// The answer in full sentences, with what it rests on, for the hover of its directive.
    pub fn explanation(&self, model: &Model) -> Option<String> {
        match self {
            Self::Fault(outcome) => Some(outcome.explanation(model)),
            Self::Requirement(outcome) => Some(outcome.explanation(model)),
            Self::Observer(_) | Self::Behaviour(_) => None,
        }
    }

    /// The sentence that names the methods of the answer, with a space before it, or nothing.
    pub fn credit(&self) -> String {
        wording::credit(&self.decided_by().unwrap_or_default())
    }

    /// The methods that the answer rests on, each once. The search for locks does not record them.
    pub(crate) fn decided_by(&self) -> Option<Vec<&'static str>> {
        let mut methods = match self {
            Self::Fault(outcome) => outcome.decided_by(),
            Self::Requirement(outcome) => outcome.decided_by(),
            Self::Observer(outcome) => outcome.decided_by(),
            Self::Behaviour(_) => return None,
        };
        let mut seen = hashbrown::HashSet::new();
        methods.retain(|&method| seen.insert(method));
        Some(methods)
    }

    /// The edits to its directive that the answer suggests, though nothing is wrong.
    pub fn fixes(&self, model: &Model) -> Vec<Fix> {
        match self {
            Self::Fault(outcome) => Vec::from_iter(outcome.deadline_fix(model)),
            Self::Requirement(outcome) => Vec::from_iter(outcome.deadline_fix(model)),
            Self::Observer(_) | Self::Behaviour(_) => Vec::new(),
        }
    }

    /// How the check ended, whatever `#@ allow` silences.
    pub fn standing(&self) -> Standing {
        match self {
            Self::Fault(outcome) => outcome.standing(),
            Self::Requirement(outcome) => outcome.standing(),
            Self::Observer(outcome) => outcome.standing(),
            Self::Behaviour(outcome) => outcome.standing(),
        }
    }

    /// Whether the cancel flag cut the work short. Such an outcome is not worth keeping.
    pub fn is_cancelled(&self) -> bool {
        self.stop() == Some(Stop::Cancelled)
    }

    /// Whether a larger budget might tell more.
    pub fn is_cut_short(&self) -> bool {
        self.stop().is_some()
    }

    /// Whether both answer the same question.
    pub fn replaces(&self, older: &Self) -> bool {
        match (self, older) {
            (Self::Fault(new), Self::Fault(old)) => new.question.key() == old.question.key(),
            (Self::Requirement(_), Self::Requirement(_))
            | (Self::Observer(_), Self::Observer(_))
            | (Self::Behaviour(_), Self::Behaviour(_)) => self.directive() == older.directive(),
            _ => false,
        }
    }

    /// The runs of its findings, silenced or not, each once, and those at the ends of a latency.
    pub fn runs(&self, model: &Model) -> Vec<Arc<Trace>> {
        let reports = self.reports(model).into_iter().filter(|report| !report.echo);
        let others = match self {
            Self::Requirement(outcome) => outcome.other_runs(model),
            _ => Vec::new(),
        };
        reports.filter_map(|report| report.run).chain(others).collect()
    }

    /// The budget that ran out, if one did.
    pub fn stop(&self) -> Option<Stop> {
        match self {
            Self::Fault(outcome) => outcome.stop(),
            Self::Requirement(outcome) => outcome.stop(),
            Self::Observer(outcome) => outcome.stop(),
            Self::Behaviour(outcome) => outcome.stop(),
        }
    }

    pub(crate) fn reports(&self, model: &Model) -> Vec<Report> {
        match self {
            Self::Fault(outcome) => outcome.reports(model),
            Self::Requirement(outcome) => outcome.reports(model),
            Self::Observer(outcome) => outcome.reports(model),
            Self::Behaviour(outcome) => outcome.reports(model),
        }
    }
}
