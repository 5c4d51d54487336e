//! The least and the greatest time from one event to the next of another.

use std::sync::Arc;

use serde::Serialize;
use serde_json::Value;
use tinalens_checker::latency::{self, Extreme, Latency, Measured};
use tinalens_checker::{Answer, Control, Ending, Error, Evidence, Name, Reason, Stop};
use tinalens_model::words::code;
use tinalens_model::{Code, DirectiveKind, Finding, Fix, Location, Model, formula};

use crate::behaviour::{Caveat, CaveatJson};
use crate::composition::{Composition, system_of};
use crate::deadline;
use crate::footprint::budget_for;
use crate::report::Report;
use crate::standing::{Refusal, Standing, refusal, usable};
use crate::trace::{RunJson, ShownRun, Trace};

#[derive(Clone, Debug)]
pub struct LatencyQuestion {
    from: Name,
    to: Name,
    question: latency::Question,
    /// The position in [`Model::directives`] of the line that asks, if one does.
    directive: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct LatencyOutcome {
    question: LatencyQuestion,
    result: Result<Latency, Error>,
    caveat: Caveat,
}

/// The JSON of `latency`.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct LatencyJson {
    from: String,
    to: String,
    min: Value,
    max: Value,
    /// False if a budget ran out, so that `min` or `max` is null for that reason.
    complete: bool,
    #[serde(flatten)]
    deadline: Option<deadline::DeadlineJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    min_run: Option<RunJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_run: Option<RunJson>,
    /// Given if the answer may hold only because time stops.
    #[serde(skip_serializing_if = "Option::is_none")]
    zeno_trap: Option<CaveatJson>,
    message: String,
    decided_by: Vec<&'static str>,
}

impl LatencyQuestion {
    /// `from` and `to` each name a label or a transition.
    pub fn new(model: &Model, from: &str, to: &str, within: Option<u32>) -> Result<Self, Refusal> {
        usable(model)?;
        let event = |name| {
            formula::event(&model.net, name)
                .map_err(|why| refusal(Finding::new(Code::UnknownNode, model.header.clone(), why)))
        };
        let mut question = latency::Question::new(event(from)?, event(to)?);
        question.within = within.map(u64::from);
        Ok(Self { from: from.into(), to: to.into(), question, directive: None })
    }

    /// `None` if that line asks for no latency, or has an error.
    pub(super) fn of_directive(model: &Model, directive: usize) -> Option<Self> {
        let DirectiveKind::Latency { from, to, within } = &model.directives[directive].kind else {
            return None;
        };
        let mut question = latency::Question::new(from.transitions.clone(), to.transitions.clone());
        question.within = within.as_ref().map(|within| within.value.into());
        let is_known = !from.transitions.is_empty() && !to.transitions.is_empty();
        let (from, to, directive) = (from.name.clone(), to.name.clone(), Some(directive));
        is_known.then_some(Self { from, to, question, directive })
    }

    /// "ask to reply".
    pub fn subject(&self) -> String {
        format!("{} to {}", self.from, self.to)
    }

    pub fn measure(&self, model: &Model, control: &Control) -> LatencyOutcome {
        let system = system_of(model);
        let result = latency::latency(&system, &self.question, &budget_for(&system, control));
        let is_bounded = result.as_ref().is_ok_and(|found| {
            matches!(found.greatest, Extreme::Never | Extreme::Finite { .. })
                || found.least == Extreme::Never
                || found.deadline == Some(Answer::Proved(()))
        });
        let caveat = Caveat::find(is_bounded, &system, control);
        LatencyOutcome { question: self.clone(), result, caveat }
    }

    fn site(&self, model: &Model) -> Location {
        self.directive.map_or(&model.header, |index| &model.directives[index].location).clone()
    }

    fn id(&self, end: &str) -> String {
        let line = self.directive.map(|index| format!(" {index}")).unwrap_or_default();
        format!("latency{line} {end} {}", self.subject())
    }
}

impl LatencyOutcome {
    /// The answer in a few words, such as "between 1 and 7".
    pub fn headline(&self) -> String {
        let Ok(Latency { least, greatest, .. }) = &self.result else {
            return "cannot be checked".into();
        };
        let range = match (least, greatest) {
            (_, Extreme::Never) => format!("{} never fires", self.question.from),
            (Extreme::Never, Extreme::Unknown(_)) => {
                format!("{} never follows, greatest unknown", self.question.to)
            }
            (Extreme::Never, _) => format!("{} never follows", self.question.to),
            _ => match (time(least), time(greatest)) {
                (Some(least), Some(greatest)) if least == greatest => format!("exactly {least}"),
                (Some(least), Some(greatest)) => format!("between {least} and {greatest}"),
                (Some(least), None) if is_unbounded(greatest) => {
                    format!("at least {least}, unbounded")
                }
                (None, None) if is_unbounded(greatest) => "unbounded, least unknown".into(),
                (Some(least), None) => format!("at least {least}, greatest unknown"),
                (None, Some(greatest)) => format!("at most {greatest}, least unknown"),
                (None, None) => "inconclusive".into(),
            },
        };
        let missed = self.question.question.within.filter(|_| self.is_missed() == Some(true));
        let missed = missed.map(|within| format!(", deadline {within} missed"));
        format!("{range}{}{}", missed.unwrap_or_default(), self.caveat.suffix())
    }

    /// The answer in full sentences.
    pub fn sentence(&self, model: &Model) -> String {
        let findings = self.range_reports(model).into_iter().map(|report| report.finding.message);
        let said: Vec<String> = findings.collect();
        let range = if said.is_empty() { self.range().unwrap_or_default() } else { said.join(" ") };
        range + &self.caveat.sentence(model)
    }

    pub fn standing(&self) -> Standing {
        match self.is_missed() {
            _ if self.result.is_err() => Standing::Refused,
            Some(true) => Standing::Failed,
            _ if self.reasons().next().is_some() => Standing::Inconclusive,
            _ => Standing::Passed,
        }
    }

    /// A run for each end of the range that is known.
    pub fn runs(&self, model: &Model) -> Vec<Arc<Trace>> {
        self.ends(model).into_iter().flatten().map(Arc::new).collect()
    }

    /// A run into a state in which time stops, if the answer may rest on that.
    pub fn trap_run(&self, model: &Model) -> Option<Arc<Trace>> {
        self.caveat.report_on_net(model)?.run
    }

    pub fn json(&self, model: &Model) -> Result<LatencyJson, Refusal> {
        let latency = self.result.as_ref().map_err(|error| refusal(self.explain(error, model)))?;
        let value =
            |end: &Extreme| if is_unbounded(end) { "unbounded".into() } else { time(end).into() };
        let [min_run, max_run] = self.ends(model).map(|run| ShownRun::of(run.as_ref()).run);
        let (within, deadline_missed) = (self.question.question.within, self.is_missed());
        Ok(LatencyJson {
            from: self.question.from.to_string(),
            to: self.question.to.to_string(),
            min: value(&latency.least),
            max: value(&latency.greatest),
            complete: self.reasons().next().is_none(),
            deadline: within.map(|within| deadline::DeadlineJson { within, deadline_missed }),
            min_run,
            max_run,
            zeno_trap: CaveatJson::of(self.caveat.report_on_net(model)),
            message: self.sentence(model),
            decided_by: self.decided_by(),
        })
    }

    pub(super) fn decided_by(&self) -> Vec<&'static str> {
        self.result.iter().flat_map(|latency| latency.decided_by.clone()).collect()
    }

    pub(super) fn stop(&self) -> Option<Stop> {
        self.reasons()
            .filter_map(Reason::stop)
            .chain(self.caveat.stop())
            .max_by_key(|&stop| stop == Stop::Cancelled)
    }

    /// Makes the greatest latency the deadline of the directive.
    pub(super) fn deadline_fix(&self, model: &Model) -> Option<Fix> {
        let greatest = time(&self.result.as_ref().ok()?.greatest)?;
        deadline::added(&model.directives[self.question.directive?], greatest, model)
    }

    pub(super) fn reports(&self, model: &Model) -> Vec<Report> {
        let mut reports = self.range_reports(model);
        reports.extend(self.caveat.report_on_net(model));
        reports
    }

    fn range_reports(&self, model: &Model) -> Vec<Report> {
        let latency = match &self.result {
            Ok(latency) => latency,
            Err(error) => return vec![Report::new(self.explain(error, model), Standing::Refused)],
        };
        let (site, plain) = (self.question.site(model), Composition::plain(model));
        let (from, to) = (code(&self.question.from), code(&self.question.to));
        let mut reports = Vec::new();
        if let Some(run) = latency.deadline.as_ref().and_then(Answer::refutation) {
            reports.push(self.missed(run, time(&latency.greatest), model));
        }
        let vacuity = match (&latency.least, &latency.greatest) {
            (_, Extreme::Never) => {
                Some(format!("{from} never fires, so there is no latency to measure."))
            }
            (Extreme::Never, Extreme::Finite { time, .. }) => Some(format!(
                "{to} never follows {from}: time stops first, at most {time} after it."
            )),
            _ => None,
        };
        reports.extend(vacuity.map(|message| {
            Report::remark(Finding::new(Code::VacuousAssertion, site.clone(), message))
        }));
        if let Some(reason) = self.reasons().next() {
            let is_unknown = |end: &Extreme| matches!(end, Extreme::Unknown(_));
            let which = match (is_unknown(&latency.least), is_unknown(&latency.greatest)) {
                (true, false) => "least ",
                (false, true) => "greatest ",
                _ => "",
            };
            let what = format!("The {which}latency from {from} to {to} is not known");
            let finding = plain.placed_beside(model).inconclusive(site, &what, reason, None);
            reports.push(Report::new(finding, Standing::Inconclusive));
        }
        reports
    }

    fn missed(&self, run: &Measured, greatest: Option<u64>, model: &Model) -> Report {
        let question = &self.question;
        let (from, to) = (code(&question.from), code(&question.to));
        let how = match &run.evidence {
            Evidence::Outline(_) => "the run that shows it is long".into(),
            Evidence::Run(dated) => {
                let end = match (dated.ending, dated.steps.last()) {
                    (Ending::WaitsUntil(date), _) => {
                        format!("time can pass until {date} without it")
                    }
                    (Ending::Ends, Some(last)) => format!("{to} can come at {}", last.date),
                    (Ending::Repeats { .. }, _) => "the net can go on for ever without it".into(),
                    _ => "the net can wait for ever".into(),
                };
                format!("after {from} at {}, {end}", dated.steps[run.from_step].date)
            }
        };
        let within = question.question.within.unwrap_or_default();
        let mut message = format!("{to} does not always follow {from} within {within}: {how}.");
        message.extend(greatest.map(|greatest| format!(" The greatest latency is {greatest}.")));
        let mut finding = Finding::new(Code::LatencyMissed, question.site(model), message);
        let line = question.directive.map(|index| &model.directives[index]);
        finding
            .fixes
            .extend(line.zip(greatest).and_then(|(line, to)| deadline::extended(line, to)));
        let trace = self.trace("missed", "How the deadline is missed", run, model);
        Report::new(finding, Standing::Failed).with_run(trace)
    }

    /// The sentence on a range of which both ends are known.
    fn range(&self) -> Option<String> {
        let Latency { least, greatest, .. } = self.result.as_ref().ok()?;
        self.reasons().next().is_none().then_some(())?;
        let (from, to) = (code(&self.question.from), code(&self.question.to));
        let bound = |end: &Extreme, closed: &str, open: &str| match end {
            Extreme::Finite { time, is_attained, .. } => {
                Some(format!("{} {time}", if *is_attained { closed } else { open }))
            }
            _ => None,
        };
        let range = match (
            bound(least, "at least", "more than"),
            bound(greatest, "at most", "less than"),
        ) {
            (None, _) => return Some(format!("{to} never follows {from}.")),
            (Some(least), Some(greatest)) => format!("{least} and {greatest}"),
            (Some(least), None) => format!("{least}, and {to} may never come"),
        };
        let met = self
            .question
            .question
            .within
            .filter(|_| self.is_missed() == Some(false))
            .map(|n| format!(", which meets its deadline of {n}"));
        Some(format!("The time from {from} to {to} is {range}{}.", met.unwrap_or_default()))
    }

    fn ends(&self, model: &Model) -> [Option<Trace>; 2] {
        let Ok(Latency { least, greatest, .. }) = &self.result else { return [None, None] };
        [("least", least), ("greatest", greatest)].map(|(which, end)| match end {
            Extreme::Finite { run, .. } | Extreme::Unbounded(run) => {
                let mut trace =
                    self.trace(which, &format!("A run of the {which} latency"), run, model);
                let range = self.range().map(|range| range + " ").unwrap_or_default();
                trace.message.insert_str(0, &range);
                Some(trace)
            }
            _ => None,
        })
    }

    fn trace(&self, end: &str, title: &str, run: &Measured, model: &Model) -> Trace {
        let plain = Composition::plain(model);
        Trace::single(
            self.question.id(end),
            title.into(),
            &run.evidence,
            plain.placed_beside(model),
        )
        .measured_from(run.from_step)
    }

    fn is_missed(&self) -> Option<bool> {
        self.result.as_ref().ok()?.deadline.as_ref()?.holds().map(|holds| !holds)
    }

    /// Why each part of the answer that is not known is not.
    fn reasons(&self) -> impl Iterator<Item = Reason> {
        self.result.iter().flat_map(|latency| {
            let ends =
                [&latency.least, &latency.greatest].into_iter().filter_map(|end| match end {
                    Extreme::Unknown(reason) => Some(*reason),
                    _ => None,
                });
            ends.chain(latency.deadline.as_ref().and_then(Answer::reason))
        })
    }

    fn explain(&self, error: &Error, model: &Model) -> Finding {
        Composition::plain(model).placed_beside(model).explain(error, self.question.site(model))
    }
}

fn time(end: &Extreme) -> Option<u64> {
    match end {
        Extreme::Finite { time, .. } => Some(*time),
        _ => None,
    }
}

fn is_unbounded(end: &Extreme) -> bool {
    matches!(end, Extreme::Unbounded(_))
}
