//! What the checker says of a list of formulas, in findings and in JSON.

use serde::Serialize;
use tinalens_checker::temporal::{self, Verifier};
use tinalens_checker::{Answer, Budget, Control, Error, Stop, System};
use tinalens_grammar::in_backticks;
use tinalens_model::{Code, Finding, Location, Model, Requirement};

use super::counterexample;
use crate::behaviour::{Caveat, CaveatJson};
use crate::composition::{Composition, GraphOf};
use crate::footprint::budget_for;
use crate::report::Report;
use crate::sharing::share_time;
use crate::standing::{Refusal, Standing, refusal};
use crate::trace::ShownRun;
use crate::wording;

/// The JSON of `verify`.
#[derive(Clone, Debug, Serialize)]
pub struct VerifyJson {
    formulas: Vec<FormulaJson>,
    /// Given if a formula may hold only because time stops.
    #[serde(rename = "zenoTrap", skip_serializing_if = "Option::is_none")]
    zeno_trap: Option<CaveatJson>,
}

#[derive(Clone, Debug, Serialize)]
struct FormulaJson {
    formula: String,
    holds: Option<bool>,
    #[serde(flatten)]
    run: ShownRun,
    /// Whether it holds only because the left side of an implication never does.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    vacuous: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
    #[serde(rename = "decidedBy")]
    decided_by: Vec<&'static str>,
}

/// What the checker says of each of a list of formulas.
#[derive(Clone, Debug)]
pub(super) struct Verdicts {
    composition: Composition,
    /// `None` for a formula with an error.
    answers: Result<Vec<Option<temporal::Report>>, Error>,
    /// False if an error may have cost the list a formula.
    is_whole: bool,
    caveat: Caveat,
}

/// A formula, what the checker says of it, and the findings on it.
pub(super) type Told<'a> = (&'a Requirement, Option<&'a temporal::Report>, Vec<Report>);

impl VerifyJson {
    pub(super) fn of<'a>(told: impl Iterator<Item = Told<'a>>, caveat: Option<Report>) -> Self {
        let formulas = told.map(|(requirement, found, reports)| FormulaJson {
            formula: requirement.text.clone(),
            holds: found.and_then(|found| found.answer.holds()),
            decided_by: found.map(|found| found.decided_by.clone()).unwrap_or_default(),
            run: ShownRun::of(reports.iter().find_map(|report| report.run.as_deref())),
            vacuous: reports.iter().any(|report| report.finding.code == Code::VacuousAssertion),
            message: reports.first().map(|report| report.finding.message.clone()),
        });
        Self { formulas: formulas.collect(), zeno_trap: CaveatJson::of(caveat) }
    }
}

impl Verdicts {
    pub fn find(
        composition: Composition,
        requirements: &[Requirement],
        is_whole: bool,
        control: &Control,
    ) -> Self {
        let rest = budget_for(&composition.system, control);
        let answers = verify_all(&composition.system, requirements, &rest);
        let is_whole = is_whole && requirements.iter().all(|asked| asked.formula.is_some());
        // What the arcs alone prove holds whatever time does. A twin stops time where its copies part.
        let is_searched =
            |found: &temporal::Report| found.answer.holds() == Some(true) && found.classes > 0;
        let can_rest_on_trap = answers.iter().flatten().flatten().any(is_searched)
            && !matches!(composition.subject(), GraphOf::Twin(_));
        let caveat = Caveat::find(can_rest_on_trap, &composition.system, control);
        Self { composition, answers, is_whole, caveat }
    }

    pub fn headline(&self) -> String {
        self.tally() + self.caveat.suffix()
    }

    /// The warning that formulas may hold only because time stops.
    pub fn caveat(&self, model: &Model) -> Option<Report> {
        self.caveat.report(self.composition.placed_beside(model))
    }

    fn tally(&self) -> String {
        let (all, failed, unknown) = (self.each().count(), self.with(Some(false)), self.with(None));
        let errors = if self.is_whole { "" } else { ", and it has errors" };
        match (all, failed, unknown) {
            _ if self.answers.is_err() => "cannot be checked".into(),
            (_, 0, _) if !self.is_whole => "has errors".into(),
            (0, ..) => "no formula".into(),
            (1, 0, 0) => "holds".into(),
            (1, 1, _) => format!("fails{errors}"),
            (1, ..) => "inconclusive".into(),
            (_, 0, 0) => format!("all {all} hold"),
            (_, 0, _) => format!("{unknown} of {all} inconclusive"),
            _ => {
                let verb = if failed == 1 { "fails" } else { "fail" };
                let rest =
                    if unknown > 0 { format!(", {unknown} inconclusive") } else { "".into() };
                format!("{failed} of {all} {verb}{rest}{errors}")
            }
        }
    }

    pub fn sentence(&self) -> String {
        match (self.each().count(), self.standing()) {
            (1, Standing::Passed) => {
                format!("The formula holds on every run{}.", self.caveat.suffix())
            }
            (1, Standing::Failed) if self.is_whole => "The formula fails on some run.".into(),
            _ => format!("The last check found: {}.", self.headline()),
        }
    }

    pub fn standing(&self) -> Standing {
        match (self.with(Some(false)), self.with(None)) {
            _ if self.answers.is_err() => Standing::Refused,
            (0, 0) if self.is_whole => Standing::Passed,
            (0, _) if self.is_whole => Standing::Inconclusive,
            _ => Standing::Failed,
        }
    }

    pub fn decided_by(&self) -> Vec<&'static str> {
        self.each().flatten().flat_map(|found| found.decided_by.clone()).collect()
    }

    /// A cancellation comes before any other stop, so that the work is not taken for done.
    pub fn stop(&self) -> Option<Stop> {
        let stops = self.each().flatten().filter_map(|found| found.answer.reason()?.stop());
        stops.chain(self.caveat.stop()).max_by_key(|&stop| stop == Stop::Cancelled)
    }

    /// `requirements` are those that were checked, as `model` last read them. What keeps them all
    /// from being checked stands at `site`.
    pub fn reports(
        &self,
        requirements: &[Requirement],
        id: &str,
        site: &Location,
        model: &Model,
    ) -> Vec<Report> {
        if let Err(error) = &self.answers {
            let finding = self.composition.placed_beside(model).explain(error, site.clone());
            return vec![Report::new(finding, Standing::Refused)];
        }
        let told = self.told(requirements, id, model);
        let mut reports: Vec<Report> = told.flat_map(|(.., reports)| reports).collect();
        for report in reports.iter_mut().filter(|r| r.standing == Standing::Inconclusive) {
            let formula = std::mem::replace(&mut report.finding.location, site.clone());
            if !formula.is_in(&site.file) {
                report.finding = report.finding.clone().with_related(formula, "this formula");
            }
        }
        reports.extend(self.caveat(model));
        reports
    }

    pub fn json(&self, requirements: &[Requirement], model: &Model) -> Result<VerifyJson, Refusal> {
        self.accepted(model)?;
        Ok(VerifyJson::of(self.told(requirements, "verify", model), self.caveat(model)))
    }

    /// Fails if the checker has refused the net.
    pub fn accepted(&self, model: &Model) -> Result<(), Refusal> {
        let Err(error) = &self.answers else { return Ok(()) };
        Err(refusal(self.composition.placed_beside(model).explain(error, model.header.clone())))
    }

    pub fn told<'a>(
        &'a self,
        requirements: &'a [Requirement],
        id: &'a str,
        model: &'a Model,
    ) -> impl Iterator<Item = Told<'a>> {
        requirements.iter().zip(self.each()).enumerate().map(move |(index, (asked, found))| {
            let reports =
                found.map(|found| self.reports_on(asked, found, format!("{id} {index}"), model));
            (asked, found, reports.unwrap_or_default())
        })
    }

    fn reports_on(
        &self,
        asked: &Requirement,
        found: &temporal::Report,
        id: String,
        model: &Model,
    ) -> Vec<Report> {
        let placed = self.composition.placed_beside(model);
        let (site, text) = (asked.location.clone(), wording::cut(&asked.text));
        let formula = in_backticks(&text);
        match &found.answer {
            Answer::Proved(proof) => (proof.vacuous.iter())
                .map(|&implication| {
                    let premise = asked.premise(implication);
                    let left = premise.map(|site| in_backticks(&wording::cut(site.text())));
                    let left = left.unwrap_or_else(|| "the left side of an implication".into());
                    let message = format!(
                        "{formula} holds, but {left} never does, so the implication asks nothing."
                    );
                    let finding = Finding::new(Code::VacuousAssertion, site.clone(), message);
                    Report::remark(premise.into_iter().fold(finding, |finding, premise| {
                        finding.with_related(premise.clone(), "this never holds")
                    }))
                })
                .collect(),
            Answer::Refuted(run) => {
                let said = asked.messages.as_ref().map(|[_, no]| format!(" ({no})"));
                let (said, how) = (said.unwrap_or_default(), counterexample::clause(run, placed));
                let message = format!("{formula} fails{said} {how}.");
                let finding = Finding::new(Code::AssertionFails, site, message);
                let trace = counterexample::trace(id, format!("How {text} fails"), run, placed);
                vec![Report::new(finding, Standing::Failed).with_run(trace)]
            }
            Answer::Unknown(reason) => {
                let what = format!("It is not known whether {formula} holds");
                let finding = match found.obstacle {
                    Some(why) => Finding::new(Code::Inconclusive, site, format!("{what}: {why}.")),
                    None => placed.inconclusive(site, &what, *reason, None),
                };
                vec![Report::new(finding, Standing::Inconclusive)]
            }
        }
    }

    fn each(&self) -> impl Iterator<Item = Option<&temporal::Report>> {
        self.answers.iter().flatten().map(Option::as_ref)
    }

    /// The number of formulas with this answer.
    fn with(&self, holds: Option<bool>) -> usize {
        self.each().flatten().filter(|found| found.answer.holds() == holds).count()
    }
}

/// A report on each formula, or `None` for one with an error. Formulas that get the same deadline share
/// a verifier, and so the classes that it has explored.
fn verify_all(
    system: &System,
    requirements: &[Requirement],
    control: &Control,
) -> Result<Vec<Option<temporal::Report>>, Error> {
    if requirements.is_empty() {
        return Verifier::new(system, control).map(|_| Vec::new());
    }
    let mut kept = None;
    let mut verify = |asked: &Requirement, budget: Budget| {
        let (_, verifier) = match kept.take().filter(|(end, _)| *end == budget.deadline) {
            Some(same) => kept.insert(same),
            None => {
                let verifier = Verifier::new(system, &Control { budget, ..control.clone() })?;
                kept.insert((budget.deadline, verifier))
            }
        };
        asked.formula.as_ref().map(|formula| verifier.verify(formula)).transpose()
    };
    let reports = share_time(requirements.len(), control.budget, |index, budget| {
        let report = verify(&requirements[index], budget);
        let stop = report.iter().flatten().find_map(|report| report.answer.reason()?.stop());
        (report, stop)
    });
    reports.collect()
}
