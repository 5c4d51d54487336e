//! Places a diagnosis in the text.

use tinalens_checker::diagnosis::{self, Detection, PairRun};
use tinalens_checker::{Answer, Ending, Reason, TransitionId};
use tinalens_model::{Code, Finding, Location, Model, Severity};

use super::{FaultOutcome, story};
use crate::composition::Composition;
use crate::deadline;
use crate::footprint::{Unasked, too_large};
use crate::question::FaultQuestion;
use crate::report::Report;
use crate::standing::Standing;
use crate::trace::Trace;
use crate::wording;

/// The most transitions that repeat a warning, or that one finding blames.
const MAX_MARKED: usize = 50;

impl FaultOutcome {
    /// The findings, whatever `#@ allow` silences.
    pub fn reports(&self, model: &Model) -> Vec<Report> {
        let mut reports = self.verdict_reports(model);
        reports.extend(self.caveat.report_on_net(model));
        reports
    }

    pub(super) fn verdict_reports(&self, model: &Model) -> Vec<Report> {
        let diagnosis = match &self.result {
            Ok(diagnosis) => &**diagnosis,
            Err(Unasked::TooLarge(stop)) => {
                let finding = too_large(*stop, self.question.site(model), model);
                return vec![Report::new(finding, Standing::Inconclusive)];
            }
            Err(Unasked::Refused(error)) => {
                return vec![Report::new(self.question.explain(error, model), Standing::Refused)];
            }
        };
        let is_missed = self.deadline_missed();
        let case = Case { question: &self.question, diagnosis, is_missed, model };
        let verdict = match &diagnosis.answer {
            Answer::Refuted(pair) => return case.not_diagnosable(pair),
            Answer::Unknown(reason) => Some(case.no_verdict(*reason)),
            Answer::Proved(Detection::Unknown(reason)) => Some(case.no_delay(*reason)),
            Answer::Proved(Detection::NeverFires) => Some(case.never_fires()),
            Answer::Proved(Detection::Unbounded { idle, run }) => {
                Some(case.unbounded_delay(idle, run))
            }
            Answer::Proved(_) => None,
        };
        case.deadline_missed().into_iter().chain(verdict).collect()
    }
}

impl FaultQuestion {
    /// A failure at the directive, with a pair that stays alike for ever.
    pub(crate) fn hidden_for_ever(&self, claim: &str, pair: &PairRun, model: &Model) -> Report {
        let (how, cause) = (
            story::hides(self, pair, &model.net),
            story::hidden_by_patterns(self, pair, &model.net),
        );
        let message = format!("{claim}: {how}.{cause}");
        let finding = Finding::new(Code::NotDiagnosable, self.site(model), message);
        let run = self.trace(Code::NotDiagnosable, pair, model);
        Report::new(finding, Standing::Failed).with_run(run)
    }

    pub(super) fn trace(&self, code: Code, pair: &PairRun, model: &Model) -> Trace {
        let title = format!("How the {} hides", self.subject().replace('`', ""));
        Trace::pair(format!("{code} {}", self.key()), title, pair, model)
    }
}

struct Case<'a> {
    question: &'a FaultQuestion,
    diagnosis: &'a diagnosis::Report,
    /// `None` if there is no deadline, or if that is not known.
    is_missed: Option<bool>,
    model: &'a Model,
}

impl Case<'_> {
    fn not_diagnosable(&self, pair: &PairRun) -> Vec<Report> {
        let claim = format!("The {} is not diagnosable", self.question.subject());
        let mut report = self.question.hidden_for_ever(&claim, pair, self.model);
        report.finding.message += story::paper_differs(self.diagnosis);
        report.question = Some(self.question.clone());
        let mut sites = self.fault_sites();
        if self.question.directive.is_none() && !sites.is_empty() {
            report.finding.location = sites.remove(0);
        }
        let echoes = sites.into_iter().map(|location| Report {
            finding: Finding { location, ..report.finding.clone() },
            echo: true,
            ..report.clone()
        });
        std::iter::once(report.clone()).chain(echoes).collect()
    }

    fn deadline_missed(&self) -> Option<Report> {
        let (question, model) = (self.question, self.model);
        let within = question.within.filter(|_| self.is_missed == Some(true))?;
        let pair = self.diagnosis.missed_deadline.as_ref();
        let how = pair.map(|pair| {
            let until = match pair.evidence.run().map(|run| run.ending) {
                Some(Ending::WaitsUntil(date)) => format!("until {date}"),
                Some(_) => "for any length of time".into(),
                None => "for that long".into(),
            };
            let after = story::after_fault(question, pair, &model.net);
            let cause = story::hidden_by_patterns(question, pair, &model.net);
            format!(": {after}, a healthy run can look the same {until}.{cause}")
        });
        let how = how.unwrap_or_else(|| ".".into());
        let predicate = format!("can stay hidden for longer than {within}{how}");
        let mut finding = self.finding(Code::DeadlineMissed, &predicate);
        if let Answer::Proved(Detection::Within(delay)) = self.diagnosis.answer {
            finding.message += &format!(" It is diagnosable within {delay}.");
            finding.message += story::paper_differs(self.diagnosis);
            let line = question.directive.map(|index| &model.directives[index]);
            finding.fixes.extend(line.and_then(|line| deadline::extended(line, delay)));
        }
        let run = pair.map(|pair| question.trace(Code::DeadlineMissed, pair, model));
        Some(run.into_iter().fold(Report::new(finding, Standing::Failed), Report::with_run))
    }

    fn unbounded_delay(&self, idle: &[TransitionId], pair: &PairRun) -> Report {
        let (question, model) = (self.question, self.model);
        let mut finding = self.finding(
            Code::UnboundedDelay,
            &format!(
                "is diagnosable, but not within any fixed time: {}, the net can wait for ever, \
                 because {} {} no upper bound.{}{}",
                story::after_fault(question, pair, &model.net),
                story::names(idle, &model.net),
                if idle.len() == 1 { "has" } else { "have" },
                story::hidden_by_patterns(question, pair, &model.net),
                story::paper_differs(self.diagnosis)
            ),
        );
        for &transition in idle.iter().take(MAX_MARKED) {
            let message = format!("{} has no upper bound", story::names(&[transition], &model.net));
            finding = finding.with_related(model.map.transition(transition), message);
        }
        Report::remark(finding).with_run(question.trace(Code::UnboundedDelay, pair, model))
    }

    fn never_fires(&self) -> Report {
        let never = if self.question.is_pattern() { "is never found" } else { "never fires" };
        let message =
            format!("{never}, so it is diagnosable only because there is nothing to detect.");
        let mut finding = self.finding(Code::FaultNeverFires, &message);
        for site in self.fault_sites() {
            finding = finding.with_related(site, "this transition never fires");
        }
        Report::remark(finding)
    }

    fn no_verdict(&self, reason: Reason) -> Report {
        let what =
            format!("It is not known whether the {} is diagnosable", self.question.subject());
        let known = wording::bounds(self.diagnosis.delay_at_least, None)
            .map(|bounds| format!(" If it is diagnosable, the delay is {bounds}."));
        let finding = self.inconclusive(&what, reason, &known.unwrap_or_default());
        Report::new(finding, Standing::Inconclusive)
    }

    /// The exact delay is needed only for a deadline that its bounds do not settle.
    fn no_delay(&self, reason: Reason) -> Report {
        let delay = match story::delay_bounds(self.diagnosis) {
            Some(bounds) => format!("with a delay {bounds}, but the exact delay"),
            None => "but its delay".into(),
        };
        let what = format!("The {} is diagnosable, {delay} is not known", self.question.subject());
        let finding = self.inconclusive(&what, reason, "");
        match (self.question.within, self.is_missed) {
            (Some(_), None) => Report::new(finding, Standing::Inconclusive),
            _ => Report::remark(finding.with_severity(Severity::Hint)),
        }
    }

    /// Says why there is no answer, then what is `known` all the same, then what to try.
    fn inconclusive(&self, what: &str, reason: Reason, known: &str) -> Finding {
        let (model, growing) = (self.model, self.diagnosis.growing);
        let plain = Composition::plain(model);
        let placed = plain.placed_beside(model);
        let mut finding = placed.inconclusive(self.question.site(model), what, reason, growing);
        let advice = story::advice(self.diagnosis, reason, &model.net);
        if growing.is_some() {
            finding.message += &format!("{advice}{known}");
            return finding;
        }
        finding.message += &format!("{known}{advice}");
        let blamed = self.diagnosis.busiest.iter().filter(|_| !advice.is_empty());
        blamed.fold(finding, |finding, &place| {
            finding.with_related(placed.place_site(place), "the work grew with this place")
        })
    }

    fn finding(&self, code: Code, predicate: &str) -> Finding {
        let message = format!("The {} {predicate}", self.question.subject());
        Finding::new(code, self.question.site(self.model), message)
    }

    fn fault_sites(&self) -> Vec<Location> {
        let (net, question) = (&self.model.net, self.question);
        let is_fault = |&t: &TransitionId| {
            !question.is_pattern() && net[t].label.as_ref() == Some(&question.name)
        };
        let mut sites = Vec::new();
        for site in net.transition_ids().filter(is_fault).map(|t| self.model.map.transition(t)) {
            if sites.len() < MAX_MARKED && !sites.contains(&site) {
                sites.push(site);
            }
        }
        sites
    }
}
