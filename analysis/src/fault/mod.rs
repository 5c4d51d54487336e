//! The diagnosis of one fault or pattern.

mod account;
mod findings;
mod paper;
mod story;

use std::sync::Arc;

use serde::Serialize;
use tinalens_checker::diagnosis::{self, Detection};
use tinalens_checker::portfolio::Settings;
use tinalens_checker::{Answer, Control, Error, Reason, Stop};
use tinalens_model::{Finding, Fix, Model};

use self::account::AttemptJson;
use crate::behaviour::{Caveat, CaveatJson};
use crate::composition::{Composition, system_of};
use crate::deadline::{self, DeadlineJson};
use crate::footprint::{Footprint, Unasked};
use crate::pattern::pattern_finding;
use crate::question::FaultQuestion;
use crate::standing::{Refusal, Standing, refusal};
use crate::trace::{RunJson, ShownRun, columns};

pub use paper::PaperTest;

#[derive(Clone, Debug)]
pub struct FaultOutcome {
    pub question: FaultQuestion,
    result: Result<Arc<diagnosis::Report>, Unasked>,
    caveat: Caveat,
}

/// The JSON of `diagnose` and of `sensors`.
#[derive(Clone, Debug, Serialize)]
pub struct Faults<T> {
    pub faults: Vec<T>,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct FaultJson {
    fault: String,
    verdict: &'static str,
    /// An integer, "unbounded" or null.
    delay: serde_json::Value,
    /// What is proved of a delay that is not known.
    #[serde(skip_serializing_if = "Option::is_none")]
    delay_at_least: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    delay_at_most: Option<u64>,
    #[serde(flatten)]
    deadline: Option<DeadlineJson>,
    /// The pair that fails the check, unless it is too long to date.
    witness: Option<RunJson>,
    /// That pair in short, if it is long.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    outline: Vec<String>,
    /// Given if the answer may hold only because time stops.
    #[serde(skip_serializing_if = "Option::is_none")]
    zeno_trap: Option<CaveatJson>,
    message: String,
    decided_by: Vec<&'static str>,
    #[serde(flatten)]
    account: Option<AccountJson>,
}

/// What `--explain` adds.
#[derive(Clone, Debug, Serialize)]
struct AccountJson {
    methods: Vec<AttemptJson>,
    /// The places that made the work grow, if a budget ran out.
    busiest: Vec<String>,
}

impl FaultQuestion {
    pub fn diagnose(&self, model: &Model, control: &Control) -> FaultOutcome {
        self.decide(model, &control.into())
    }

    /// [`Self::diagnose`], with settings that can gain fields.
    pub fn decide(&self, model: &Model, settings: &Settings) -> FaultOutcome {
        let (result, control) = (self.ask(model, settings).map(Arc::new), &settings.control);
        let is_proved = result.as_ref().is_ok_and(|found| found.answer.holds() == Some(true));
        let caveat = Caveat::find(is_proved, &system_of(model), control);
        FaultOutcome { question: self.clone(), result, caveat }
    }

    /// What is left of the budget beside the twin, and the twins of parts of the net that are built
    /// meanwhile.
    pub(crate) fn admit(&self, model: &Model, control: &Control) -> Result<Control, Stop> {
        Footprint::of_twin(model, self).admit(2, control)
    }

    fn ask(&self, model: &Model, settings: &Settings) -> Result<diagnosis::Report, Unasked> {
        let (question, mut settings) = (self.for_checker()?, settings.clone());
        settings.control = self.admit(model, &settings.control)?;
        Ok(diagnosis::decide(&system_of(model), &(&question).into(), &settings)?)
    }

    /// Why the checker refuses the question.
    pub(crate) fn explain(&self, error: &Error, model: &Model) -> Finding {
        match error {
            Error::Pattern(error) => pattern_finding(error, self, model),
            _ => Composition::plain(model).placed_beside(model).explain(error, self.site(model)),
        }
    }
}

impl FaultOutcome {
    /// The answer in a few words, such as "diagnosable within 8".
    pub fn headline(&self) -> String {
        let diagnosis = match &self.result {
            Ok(diagnosis) => diagnosis,
            Err(why) => return why.headline("cannot be checked").into(),
        };
        let verdict = match &diagnosis.answer {
            Answer::Refuted(_) => return "not diagnosable".into(),
            Answer::Unknown(_) => "inconclusive".into(),
            Answer::Proved(Detection::NeverFires) => "never fires".into(),
            Answer::Proved(Detection::Within(delay)) => format!("diagnosable within {delay}"),
            Answer::Proved(Detection::Unbounded { .. }) => "diagnosable, unbounded delay".into(),
            Answer::Proved(_) => match story::delay_bounds(diagnosis) {
                Some(bounds) => format!("diagnosable, with a delay {bounds}"),
                None => "diagnosable, delay unknown".into(),
            },
        };
        let missed = self.question.within.filter(|_| self.deadline_missed() == Some(true));
        let missed = missed.map(|within| format!(", deadline {within} missed"));
        format!("{verdict}{}{}", missed.unwrap_or_default(), self.caveat.suffix())
    }

    /// The answer in full sentences.
    pub fn sentence(&self, model: &Model) -> String {
        let reports = self.verdict_reports(model).into_iter().filter(|report| !report.echo);
        let said: Vec<String> = reports.map(|report| report.finding.message).collect();
        let verdict = match &self.result {
            Ok(diagnosis) if said.is_empty() => story::diagnosable(&self.question, diagnosis),
            _ => said.join(" "),
        };
        verdict + &self.caveat.sentence(model)
    }

    /// Whether the fault is diagnosable, if that is known.
    pub fn is_diagnosable(&self) -> Option<bool> {
        self.result.as_ref().ok()?.answer.holds()
    }

    /// Verdict and delay are both part of the answer.
    pub fn standing(&self) -> Standing {
        if let Err(why) = &self.result {
            why.standing()
        } else if self.is_diagnosable() == Some(false) || self.deadline_missed() == Some(true) {
            Standing::Failed
        } else if self.reason().is_some() {
            Standing::Inconclusive
        } else {
            Standing::Passed
        }
    }

    pub fn json(&self, model: &Model) -> Result<FaultJson, Refusal> {
        let diagnosis = match &self.result {
            Ok(diagnosis) => Some(diagnosis),
            Err(Unasked::Refused(error)) => {
                return Err(refusal(self.question.explain(error, model)));
            }
            Err(Unasked::TooLarge(_)) => None,
        };
        let (verdict, delay) = match diagnosis.map(|diagnosis| &diagnosis.answer) {
            Some(Answer::Refuted(_)) => ("not-diagnosable", "unbounded".into()),
            Some(Answer::Unknown(_)) | None => ("inconclusive", serde_json::Value::Null),
            Some(Answer::Proved(Detection::Within(delay))) => ("diagnosable", (*delay).into()),
            Some(Answer::Proved(Detection::Unbounded { .. })) => {
                ("diagnosable", "unbounded".into())
            }
            Some(Answer::Proved(_)) => ("diagnosable", serde_json::Value::Null),
        };
        let failure = self.reports(model).into_iter().find(|r| r.standing == Standing::Failed);
        let ShownRun { run: witness, outline } =
            ShownRun::of(failure.and_then(|report| report.run).as_deref());
        let (within, deadline_missed) =
            (self.question.within.map(u64::from), self.deadline_missed());
        Ok(FaultJson {
            fault: self.question.name.to_string(),
            verdict,
            delay,
            delay_at_least: diagnosis.and_then(|diagnosis| diagnosis.delay_at_least),
            delay_at_most: diagnosis.and_then(|diagnosis| diagnosis.delay_at_most),
            deadline: within.map(|within| DeadlineJson { within, deadline_missed }),
            witness,
            outline,
            zeno_trap: CaveatJson::of(self.caveat.report_on_net(model)),
            message: self.sentence(model),
            decided_by: self.decided_by(),
            account: None,
        })
    }

    /// [`Self::json`], with what each method tried.
    pub fn explained_json(&self, model: &Model) -> Result<FaultJson, Refusal> {
        let places = self.result.iter().flat_map(|found| &found.busiest);
        let busiest = places.map(|&place| model.net[place].name.to_string()).collect();
        let account = Some(AccountJson { methods: self.attempts(model), busiest });
        Ok(FaultJson { account, ..self.json(model)? })
    }

    /// What each method tried, as a table with an empty line after it. Nothing if none had to run.
    pub fn methods_table(&self, model: &Model) -> String {
        let attempts = self.attempts(model);
        if attempts.is_empty() { String::new() } else { columns(account::rows(attempts)) }
    }

    fn attempts(&self, model: &Model) -> Vec<AttemptJson> {
        let Ok(found) = &self.result else { return Vec::new() };
        account::attempts(&found.account, &self.decided_by(), &model.net)
    }

    /// The methods that the answer rests on. There are none without a verdict.
    pub(crate) fn decided_by(&self) -> Vec<&'static str> {
        let found = self.result.iter().filter(|found| found.answer.holds().is_some());
        found.flat_map(|found| found.account.decided_by.clone()).collect()
    }

    /// The answer in full sentences, with the transitions that its proof rests on.
    pub(crate) fn explanation(&self, model: &Model) -> String {
        let sentence = self.sentence(model);
        let all: Vec<_> = model.net.transition_ids().collect();
        match self.result.as_ref().ok().filter(|found| found.answer.holds() == Some(true)) {
            Some(found) => {
                let part = found.rests_on.as_ref().unwrap_or(&all);
                format!("{sentence} {}", story::proof(part, &model.net))
            }
            None => sentence,
        }
    }

    /// Makes the delay the deadline of the directive, if that is about this fault alone.
    pub(crate) fn deadline_fix(&self, model: &Model) -> Option<Fix> {
        let line = &model.directives[self.question.directive?];
        match self.result.as_ref().ok()?.answer {
            Answer::Proved(Detection::Within(delay)) if line.faults().len() <= 1 => {
                deadline::added(line, delay, model)
            }
            _ => None,
        }
    }

    /// The budget that ran out, if one did.
    pub fn stop(&self) -> Option<Stop> {
        let stops = self.reason().and_then(Reason::stop).into_iter().chain(self.caveat.stop());
        stops.max_by_key(|&stop| stop == Stop::Cancelled)
    }

    /// `None` if there is no deadline, or if that is not known.
    fn deadline_missed(&self) -> Option<bool> {
        let (within, diagnosis) = (u64::from(self.question.within?), self.result.as_ref().ok()?);
        match diagnosis.answer {
            _ if diagnosis.missed_deadline.is_some() => Some(true),
            Answer::Refuted(_) | Answer::Proved(Detection::Unbounded { .. }) => Some(true),
            Answer::Proved(Detection::Within(delay)) => Some(delay > within),
            Answer::Proved(Detection::NeverFires) => Some(false),
            _ if diagnosis.delay_at_least.is_some_and(|least| least > within) => Some(true),
            _ => diagnosis.delay_at_most.filter(|&most| most <= within).map(|_| false),
        }
    }

    /// Why the verdict or the delay is not known, if one is not.
    fn reason(&self) -> Option<Reason> {
        if let Err(why) = &self.result {
            return why.stop().map(Reason::from);
        }
        match self.result.as_ref().ok()?.answer {
            Answer::Unknown(reason) | Answer::Proved(Detection::Unknown(reason)) => Some(reason),
            _ => None,
        }
    }
}
