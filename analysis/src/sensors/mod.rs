//! Which transitions to observe, or to give labels of their own, so that a fault becomes diagnosable.

mod edits;
mod labelling;

use serde::Serialize;
use tinalens_checker::diagnosis::{self, Placement, SensorReport, SensorRules};
use tinalens_checker::{Answer, Control, Name, Question, Reason, System};
use tinalens_model::words::{code, list, names};
use tinalens_model::{Fix, Model};

use self::labelling::{Labelling, labels_in_use};
use crate::behaviour::{Caveat, CaveatJson};
use crate::composition::system_of;
use crate::footprint::too_large;
use crate::question::FaultQuestion;
use crate::report::Report;
use crate::standing::{Refusal, Standing, refusal};
use crate::trace::{RunJson, ShownRun};
use crate::wording;

#[derive(Clone, Debug)]
pub struct SensorOutcome {
    pub question: FaultQuestion,
    found: SensorReport,
    /// The shared labels that were not split, because a directive relies on them.
    kept: Vec<Name>,
    /// The labels that put the sensors in place, if there are some that are known to work.
    labelling: Option<Labelling>,
    caveat: Caveat,
}

#[derive(Clone, Debug, Serialize)]
pub struct SensorJson {
    fault: String,
    /// Null if no choice of unobserved transitions is enough. Left out if the budget ran out before
    /// any was found.
    #[serde(skip_serializing_if = "Option::is_none")]
    observe: Option<Option<Vec<String>>>,
    /// Given if `observe` is null, and a label of its own for each of these is enough.
    #[serde(skip_serializing_if = "Option::is_none")]
    relabel: Option<Vec<String>>,
    /// False if the budget ran out, so that a smaller set may exist.
    complete: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<RunJson>,
    /// Given if the answer may hold only because time stops.
    #[serde(rename = "zenoTrap", skip_serializing_if = "Option::is_none")]
    zeno_trap: Option<CaveatJson>,
    message: String,
}

impl FaultQuestion {
    pub fn sensors(&self, model: &Model, control: &Control) -> Result<SensorOutcome, Refusal> {
        let refused = |error| refusal(self.explain(&error, model));
        let question = Question { within: None, ..self.for_checker().map_err(refused)? };
        let control =
            &self.admit(model, control).map_err(|stop| too_large(stop, self.site(model), model))?;
        let mut rules = SensorRules::default();
        rules.other_faults = self.faults.to_vec();
        rules.fixed_labels = labels_in_use(model);
        let system = system_of(model);
        let found =
            diagnosis::place_sensors(&system, &question, &rules, control).map_err(refused)?;

        // The members of a firing set need one label, so sets that overlap may be told apart less
        // well than the search assumed.
        let works = |labelling: &Labelling| {
            let hidden = labelling.still_hidden(&self.hidden);
            let question = Question { hidden: &hidden, ..question.clone() };
            let mended = System::new(labelling.applied_to(&system))
                .and_then(|net| net.with_relations(system.relations().into()));
            let found =
                mended.ok().and_then(|net| diagnosis::diagnose(&net, &question, control).ok());
            found.is_some_and(|diagnosis| diagnosis.answer.holds() == Some(true))
        };
        let is_shared = |label: &Name| {
            let carriers = system.set_ids().filter(|&set| system.label_of(set) == Some(label));
            *label != self.name && !self.hidden.contains(label) && carriers.count() > 1
        };
        let kept = rules.fixed_labels.iter().filter(|label| is_shared(label)).cloned().collect();
        let mut outcome = SensorOutcome {
            question: self.clone(),
            found,
            kept,
            labelling: None,
            caveat: Caveat::default(),
        };
        outcome.caveat = Caveat::find(outcome.placement().is_some(), &system, control);
        outcome.labelling = (outcome.placement().filter(|found| !found.transitions.is_empty()))
            .and_then(|found| {
                Labelling::choose(&found.transitions, self, &rules.fixed_labels, model)
            })
            .filter(|labelling| !labelling.spans_firing_sets() || works(labelling));
        Ok(outcome)
    }
}

impl SensorOutcome {
    pub fn sentence(&self, model: &Model) -> String {
        self.advice(model) + &self.caveat.sentence(model)
    }

    fn advice(&self, model: &Model) -> String {
        let (net, subject) = (&model.net, self.question.subject());
        let Some(Placement { transitions, may_be_smaller, .. }) = self.placement() else {
            return match (self.counter_example(model), self.reason()) {
                (Some(report), _) => report.finding.message,
                (None, reason) => {
                    let why = reason.map(|reason| wording::reason(reason, net)).unwrap_or_default();
                    format!("No sensors were found for the {subject}: {why}.")
                }
            };
        };
        let chosen = names(transitions.iter().map(|&t| &net[t].name), "and");
        let smallest = match (may_be_smaller, transitions.len()) {
            (_, 0) => return format!("The {subject} is diagnosable as it is."),
            (Some(why), _) => format!("A smaller set may do: {}.", wording::reason(*why, net)),
            (None, 1) => "One sensor is enough.".into(),
            (None, number) => format!("No fewer than {number} sensors will do."),
        };
        match self.is_split() {
            false => format!("Observing {chosen} makes the {subject} diagnosable. {smallest}"),
            true => format!(
                "Sensors on unobserved transitions are not enough, but giving {chosen} {} makes the \
                 {subject} diagnosable. {smallest}",
                own_labels(transitions.len())
            ),
        }
    }

    /// If no choice of unobserved transitions is enough, a pair that stays alike with all of them.
    pub fn counter_example(&self, model: &Model) -> Option<Report> {
        let (pair, subject) = (self.found.silent.refutation()?, self.question.subject());
        let claim = match &self.found.split {
            Some(Answer::Proved(_) | Answer::Unknown(_)) => "No sensor on an unobserved transition",
            _ if !self.kept.is_empty() => "No sensor on an unobserved transition",
            _ => "No choice of sensors",
        };
        let claim = format!("{claim} makes the {subject} diagnosable");
        let mut report = self.question.hidden_for_ever(&claim, pair, model);
        if let Some(Answer::Unknown(reason)) = self.found.split {
            let why = wording::reason(reason, &model.net);
            report.finding.message +=
                &format!(" It is not known whether splitting shared labels would: {why}.");
        } else if !self.is_split() && !self.kept.is_empty() {
            let kept = names(&self.kept, "or");
            report.finding.message +=
                &format!(" Splitting {kept} was not tried, because a directive relies on it.");
        }
        Some(report)
    }

    /// The edits to the main file that put the sensors in place. There are none for a drawing or
    /// PNML, or where firing sets rule out labels that tell the sensors apart.
    pub fn fix(&self, model: &Model) -> Option<Fix> {
        let edits = edits::edits(self.labelling.as_ref()?, model)?;
        let chosen = self.chosen(model)?;
        let names = list(chosen.iter().map(|name| code(name)), "and");
        let title = match self.is_split() {
            true => format!("Give {names} {}", own_labels(chosen.len())),
            false => format!("Observe {names}"),
        };
        Some(Fix { title, edits })
    }

    /// Each transition that gets a label, with that label.
    pub fn labels(&self, model: &Model) -> Vec<(String, String)> {
        let labels = self.labelling.iter().flat_map(Labelling::labels);
        labels.map(|(t, label)| (model.net[t].name.to_string(), label.to_string())).collect()
    }

    /// Whether the answer takes a shared label from some transition, since observing more is not
    /// enough.
    pub fn is_split(&self) -> bool {
        matches!(self.found.split, Some(Answer::Proved(_)))
    }

    /// It fails if no choice of unobserved transitions is enough, even if splitting a label is.
    pub fn standing(&self) -> Standing {
        match self.found.silent {
            Answer::Refuted(_) => Standing::Failed,
            _ if self.reason().is_some() => Standing::Inconclusive,
            _ => Standing::Passed,
        }
    }

    pub fn json(&self, model: &Model) -> SensorJson {
        let chosen = |is_split| self.chosen(model).filter(|_| self.is_split() == is_split);
        let pair = self.counter_example(model).and_then(|report| report.run);
        SensorJson {
            fault: self.question.name.to_string(),
            observe: self.found.silent.holds().map(|_| chosen(false)),
            relabel: chosen(true),
            complete: self.reason().is_none(),
            witness: ShownRun::of(pair.as_deref()).run,
            zeno_trap: CaveatJson::of(self.caveat.report_on_net(model)),
            message: self.sentence(model),
        }
    }

    fn placement(&self) -> Option<&Placement> {
        match self.found.split.as_ref().unwrap_or(&self.found.silent) {
            Answer::Proved(placement) => Some(placement),
            _ => None,
        }
    }

    fn chosen(&self, model: &Model) -> Option<Vec<String>> {
        Some(self.placement()?.transitions.iter().map(|&t| model.net[t].name.to_string()).collect())
    }

    /// Why the search ended early, if it did.
    fn reason(&self) -> Option<Reason> {
        let last = self.found.split.as_ref().unwrap_or(&self.found.silent);
        last.reason().or_else(|| self.placement()?.may_be_smaller)
    }
}

fn own_labels(transitions: usize) -> &'static str {
    if transitions == 1 { "a label of its own" } else { "labels of their own" }
}
