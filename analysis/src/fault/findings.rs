//! Places a diagnosis in the text.

use tinalens_checker::{
    Delay, Diagnosis, Ending, Evidence, SetId, Step, Stop, TimedRun, TransitionId, Verdict, Witness,
};
use tinalens_model::{Code, Finding, Location, Model, Severity};

use super::{FaultOutcome, story};
use crate::composition::Composition;
use crate::deadline;
use crate::question::FaultQuestion;
use crate::report::Report;
use crate::standing::Standing;
use crate::trace::Trace;

/// The most transitions that repeat a warning, or that one finding blames.
const MAX_MARKED: usize = 50;

impl FaultOutcome {
    /// The findings, whatever `#@ allow` silences.
    pub fn reports(&self, model: &Model) -> Vec<Report> {
        let diagnosis = match &self.result {
            Ok(diagnosis) => diagnosis,
            Err(error) => {
                return vec![Report::new(self.question.explain(error, model), Standing::Refused)];
            }
        };
        let case = Case { question: &self.question, diagnosis, model };
        let mut reports: Vec<Report> = case.deadline_missed().into_iter().collect();
        match &diagnosis.verdict {
            Verdict::NotDiagnosable(witness) => return case.not_diagnosable(witness),
            Verdict::Inconclusive(stop) => reports.push(case.no_verdict(*stop)),
            Verdict::Diagnosable(Delay::Unknown(stop)) => reports.push(case.no_delay(*stop)),
            Verdict::Diagnosable(Delay::NeverFires) => reports.push(case.never_fires()),
            Verdict::Diagnosable(Delay::Unbounded { idle, witness }) => {
                reports.push(case.unbounded_delay(idle, witness));
            }
            Verdict::Diagnosable(Delay::Bounded(_)) => {}
        }
        reports
    }
}

impl FaultQuestion {
    /// A failure at the directive, with a pair that stays alike for ever.
    pub(crate) fn hidden_for_ever(&self, claim: &str, witness: &Witness, model: &Model) -> Report {
        let message = format!("{claim}: {}.", story::hides(self, witness, &model.net));
        let finding = Finding::new(Code::NotDiagnosable, self.site(model), message);
        Report::new(finding, Standing::Failed).with_run(self.trace(
            Code::NotDiagnosable,
            witness,
            model,
        ))
    }

    pub(super) fn trace(&self, code: Code, witness: &Witness, model: &Model) -> Trace {
        let title = format!("How the {} hides", self.subject().replace('`', ""));
        let pairs: Vec<_> = witness.prefix.iter().chain(&witness.cycle).collect();
        let steps = (0..).zip(&pairs).map(|(set, step)| Step { date: step.date, set: SetId(set) });
        let ending = match witness.until {
            Some(date) => Ending::WaitsUntil(date),
            None if witness.cycle.is_empty() => Ending::WaitsForEver,
            None => Ending::Repeats { from: witness.prefix.len() },
        };
        let sides = |set: SetId| {
            let step = pairs[set.index()];
            (step.label.clone(), [step.faulty.clone(), step.healthy.clone()])
        };
        let evidence = Evidence::Run(TimedRun::new(steps.collect(), ending));
        let mut trace =
            Trace::pair(format!("{code} {}", self.key()), title, &evidence, sides, model);
        trace.fault_step = witness.fault_step;
        trace
    }
}

struct Case<'a> {
    question: &'a FaultQuestion,
    diagnosis: &'a Diagnosis,
    model: &'a Model,
}

impl Case<'_> {
    fn not_diagnosable(&self, witness: &Witness) -> Vec<Report> {
        let claim = format!("The {} is not diagnosable", self.question.subject());
        let mut report = self.question.hidden_for_ever(&claim, witness, self.model);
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
        let (within, witness) = (question.within?, self.diagnosis.missed_deadline.as_ref());
        let how = match (witness, &self.diagnosis.verdict) {
            (Some(witness), _) => {
                let after = story::after_fault(question, witness, &model.net);
                let until = witness
                    .until
                    .map_or("for any length of time".into(), |date| format!("until {date}"));
                format!("{after}, a healthy run can look the same {until}")
            }
            (None, &Verdict::Diagnosable(Delay::Bounded(delay))) if delay > within.into() => {
                "the runs that look the same are too long to show".into()
            }
            (None, _) => return None,
        };
        let predicate = format!("can stay hidden for longer than {within}: {how}.");
        let mut finding = self.finding(Code::DeadlineMissed, &predicate);
        if let Verdict::Diagnosable(Delay::Bounded(delay)) = self.diagnosis.verdict {
            finding.message += &format!(" It is diagnosable within {delay}.");
            finding.message += story::paper_differs(self.diagnosis);
            let line = question.directive.map(|index| &model.directives[index]);
            finding.fixes.extend(line.and_then(|line| deadline::extended(line, delay)));
        }
        let run = witness.map(|witness| question.trace(Code::DeadlineMissed, witness, model));
        Some(run.into_iter().fold(Report::new(finding, Standing::Failed), Report::with_run))
    }

    fn unbounded_delay(&self, idle: &[TransitionId], witness: &Witness) -> Report {
        let (question, model) = (self.question, self.model);
        let mut finding = self.finding(
            Code::UnboundedDelay,
            &format!(
                "is diagnosable, but not within any fixed time: {}, the net can wait for ever, \
                 because {} {} no upper bound.{}",
                story::after_fault(question, witness, &model.net),
                story::names(idle, &model.net),
                if idle.len() == 1 { "has" } else { "have" },
                story::paper_differs(self.diagnosis)
            ),
        );
        for &transition in idle.iter().take(MAX_MARKED) {
            let message = format!("{} has no upper bound", story::names(&[transition], &model.net));
            finding = finding.with_related(model.map.transition(transition), message);
        }
        Report::remark(finding).with_run(question.trace(Code::UnboundedDelay, witness, model))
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

    fn no_verdict(&self, stop: Stop) -> Report {
        let what =
            format!("It is not known whether the {} is diagnosable", self.question.subject());
        Report::new(self.inconclusive(&what, stop), Standing::Inconclusive)
    }

    /// The delay is needed only to check a deadline.
    fn no_delay(&self, stop: Stop) -> Report {
        let what =
            format!("The {} is diagnosable, but its delay is not known", self.question.subject());
        let finding = self.inconclusive(&what, stop);
        match self.question.within {
            Some(_) => Report::new(finding, Standing::Inconclusive),
            None => Report::remark(finding.with_severity(Severity::Hint)),
        }
    }

    fn inconclusive(&self, what: &str, stop: Stop) -> Finding {
        let (site, growing) = (self.question.site(self.model), self.diagnosis.growing);
        Composition::plain(self.model)
            .placed(self.model, None)
            .inconclusive(site, what, stop, growing)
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
