//! The commands that check the net.

use serde_json::{Value, json};
use tower_lsp::jsonrpc;

use super::{Call, Runs, faults};
use crate::analysis::{
    Check, CheckJson, Faults, FileJson, Invariants, Outcome, Refusal, Report, behaviour_checks,
    directive_checks, usable,
};
use crate::ide::Task;
use crate::lsp::answer::slowly;
use crate::lsp::protocol::{CommandResult, RunTitle};
use crate::lsp::to_proto::{failure, refused};
use crate::model::{DirectiveKind, Model};

/// The most lines of a list that a message holds.
const MAX_TOLD: usize = 12;

impl Call {
    pub(super) async fn diagnose(mut self) -> jsonrpc::Result<Value> {
        let title = String::from("Diagnosability");
        if self.lacks_a_fault() {
            let (choices, model) = (faults::choices(&self.document), &self.document.model);
            let can_declare = model.has_lines() && model.net_error.is_none() && !choices.is_empty();
            if self.document.capabilities.shows_reports && can_declare {
                let (summary, choices) = ("No fault is declared.".into(), Some(choices));
                let result = CommandResult { title, summary, choices, ..Default::default() };
                return self.finish(json!({"faults": []}), Runs::Listed, result).await;
            }
            self.begin_with_a_fault().await?;
        }
        let action = self.action.clone();
        let found = self.decide("Checking diagnosability", move |model, settings| {
            let outcomes: Vec<_> =
                action.questions(model)?.iter().map(|q| q.decide(model, settings)).collect();
            let faults = outcomes
                .iter()
                .map(|outcome| outcome.json(model))
                .collect::<Result<Vec<_>, _>>()?;
            let details = outcomes.iter().map(|outcome| outcome.sentence(model)).collect();
            Ok((outcomes.into_iter().map(Outcome::Fault).collect::<Vec<_>>(), faults, details))
        });
        let (outcomes, faults, details) = found.await?;
        let document =
            self.announce(|results| outcomes.iter().for_each(|o| results.record(o.clone())))?;
        let (summary, runs) = (answers(&outcomes), runs(&outcomes, &document.model));
        let result = CommandResult { title, summary, details, runs, ..Default::default() };
        self.finish(Faults { faults }, Runs::Listed, result).await
    }

    pub(super) async fn check(&self) -> jsonrpc::Result<Value> {
        let model = &self.document.model;
        for check in directive_checks(model).into_iter().chain(behaviour_checks(model)) {
            self.run(check).await?;
        }
        let document = self.announce(|results| results.is_checked = true)?;
        let (model, reports) = (&document.model, &document.reports);
        let result = CommandResult {
            title: "Checks".into(),
            summary: crate::analysis::summary(model, &document.outcomes, reports),
            details: reports.iter().filter(|r| !r.echo).map(|r| row(r, model)).collect(),
            runs: runs(&document.outcomes, model),
            ..Default::default()
        };
        let file = slowly(move || {
            FileJson::new(&document.model.source, &document.reports)
                .with_answers(&document.outcomes, &document.model)
        })
        .await?;
        self.finish(CheckJson { files: vec![file] }, Runs::Listed, result).await
    }

    /// Checks the `#@ latency` lines, or else the `#@ assert` and `#@ verify` lines: the one that
    /// the argument names, or all of them.
    pub(super) async fn requirements(&self, of_latency: bool) -> jsonrpc::Result<Value> {
        let (model, asked) = (&self.document.model, &self.argument);
        usable(model).map_err(|refusal| refused(&refusal))?;
        let fits = |given: &Option<String>, own: &String| given.as_ref().is_none_or(|it| it == own);
        let is_wanted = |check: &Check| match check
            .directive()
            .and_then(|index| Task::of_requirement(&model.directives[index]))
        {
            Some(Task::Latency { from, to }) => {
                of_latency && fits(&asked.from, &from) && fits(&asked.to, &to)
            }
            Some(Task::VerifyFormula(formula)) => {
                !of_latency && asked.net.file.is_none() && fits(&asked.formula, &formula)
            }
            Some(Task::VerifyFile(file)) => {
                !of_latency && asked.formula.is_none() && fits(&asked.net.file, &file)
            }
            _ => false,
        };
        let (title, example) = match of_latency {
            true => ("Latency", "#@ latency ask reply"),
            false => ("Formulas", "#@ assert [] - dead"),
        };
        let mut outcomes = Vec::new();
        for check in directive_checks(model).into_iter().filter(is_wanted) {
            outcomes.push(self.run(check).await?);
        }
        if outcomes.is_empty() {
            return Err(failure(&format!(
                "No line without an error asks for that. Add one such as `{example}`."
            )));
        }
        let model = self.announce(|_| ())?.model;
        let (summary, runs) = (answers(&outcomes), runs(&outcomes, &model));
        let told = slowly(move || requirements_json(&outcomes, &model, of_latency)).await?;
        let (json, details) = told.map_err(|refusal| refused(&refusal))?;
        let title = title.into();
        let result = CommandResult { title, summary, details, runs, ..Default::default() };
        self.finish(json, Runs::Listed, result).await
    }

    pub(super) async fn invariants(&self) -> jsonrpc::Result<Value> {
        let found = self.work("Finding invariants", |model, control| {
            usable(model).map(|()| Invariants::of(model, control))
        });
        let invariants = found.await?;
        let (mut summary, details) = (invariants.headline(), invariants.lines());
        if !self.document.capabilities.draws {
            // A message is one line, so it leaves out the headings above the indented laws.
            let laws: Vec<&str> = details.iter().filter_map(|it| it.strip_prefix("  ")).collect();
            let told = laws.iter().take(MAX_TOLD).chain((laws.len() > MAX_TOLD).then_some(&"…"));
            summary.extend(told.map(|law| format!("; {law}")));
        }
        let result =
            CommandResult { title: "Invariants".into(), summary, details, ..Default::default() };
        self.finish(invariants.json(), Runs::None, result).await
    }

    async fn run(&self, check: Check) -> jsonrpc::Result<Outcome> {
        let title = check.title();
        let outcome =
            self.decide(&title, move |model, settings| Ok(check.decide(model, settings))).await?;
        self.announce(|results| results.record(outcome.clone()))?;
        Ok(outcome)
    }

    fn lacks_a_fault(&self) -> bool {
        let asks = |kind: &DirectiveKind| {
            matches!(kind, DirectiveKind::Fault { .. } | DirectiveKind::Pattern { .. })
        };
        (self.action.faults.is_empty() && self.action.pattern.is_none())
            && !self.document.model.directives.iter().any(|directive| asks(&directive.kind))
    }
}

/// With the details. The values are moved and not copied, since each may hold a long run.
fn requirements_json(
    outcomes: &[Outcome],
    model: &Model,
    of_latency: bool,
) -> Result<(Value, Vec<String>), Refusal> {
    let each = outcomes.iter().filter_map(|outcome| match outcome {
        Outcome::Requirement(outcome) => Some(outcome.json(model)),
        _ => None,
    });
    let mut each = each.collect::<Result<Vec<Value>, _>>()?;
    if of_latency {
        let details = outcomes.iter().filter_map(|outcome| outcome.explanation(model));
        return Ok((Value::from_iter([("latencies", each)]), details.collect()));
    }
    let lists = each.iter_mut().filter_map(|line| line.get_mut("formulas")?.as_array_mut());
    let formulas: Vec<Value> = lists.flat_map(std::mem::take).collect();
    let details = formulas.iter().map(formula_row).collect();
    Ok((Value::from_iter([("formulas", formulas)]), details))
}

fn answers(outcomes: &[Outcome]) -> String {
    outcomes.iter().filter_map(Outcome::answer).collect::<Vec<_>>().join("; ")
}

fn runs(outcomes: &[Outcome], model: &Model) -> Vec<RunTitle> {
    let runs = outcomes.iter().flat_map(|outcome| outcome.runs(model));
    runs.map(|run| RunTitle { run: run.id.clone(), title: run.title.clone() }).collect()
}

/// "3:1: warning: ...", after the name of the file if it is another.
fn row(Report { finding, .. }: &Report, model: &Model) -> String {
    let (site, severity) = (&finding.location, json!(finding.severity));
    let file = if site.is_in(&model.source) { String::new() } else { site.file.name() + ":" };
    let (line, column) = site.line_and_column();
    format!("{file}{line}:{column}: {}: {}", severity.as_str().unwrap_or_default(), finding.message)
}

/// From one item of the JSON of `verify`.
fn formula_row(answer: &Value) -> String {
    let word = match answer["holds"].as_bool() {
        Some(true) => "holds",
        Some(false) => "fails",
        None => "inconclusive",
    };
    let remark = answer["message"].as_str().map(|said| format!(". {said}")).unwrap_or_default();
    format!("{word}: {}{remark}", answer["formula"].as_str().unwrap_or_default())
}
