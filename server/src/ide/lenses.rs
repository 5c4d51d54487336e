//! Lenses. Once a result is known, it follows the title.

use std::sync::Arc;

use tinalens_grammar::{Span, quote};

use super::action::{Action, Command};
use super::faults::likely_faults;
use super::task::{Offer, Task};
use crate::analysis::{Outcome, Report, Standing, Trace};
use crate::model::{Code, Directive, DirectiveKind, Model};

/// The most labels that are offered as faults.
const MAX_SUGGESTED: usize = 50;

#[derive(Clone, Debug)]
pub struct Lens {
    pub span: Span,
    pub title: String,
    pub action: Action,
}

/// Those of [`offers`] that an [`Action`] can express.
pub fn lenses(
    model: &Model,
    outcomes: &[Outcome],
    runs: &[Report],
    computed: impl Fn(&Action) -> Option<String>,
) -> Vec<Lens> {
    let lens = |Offer { span, title, task, is_lens }| match task {
        Task::Command(action) if is_lens => Some(Lens { span, title, action }),
        _ => None,
    };
    offers(model, outcomes, runs, computed).into_iter().filter_map(lens).collect()
}

/// `computed` gives the size of a graph that an action has built. Each report with a run that
/// stands on a directive or in a file of formulas, or is one of the [`hazards`], gets a lens that
/// shows it.
pub fn offers(
    model: &Model,
    outcomes: &[Outcome],
    reports: &[Report],
    computed: impl Fn(&Action) -> Option<String>,
) -> Vec<Offer> {
    let mut offers = Offers { found: Vec::new(), computed: &computed };
    let own = || reports.iter().filter(|report| report.finding.location.is_in(&model.source));
    if model.is_foreign() {
        own().for_each(|report| offers.runs(report.finding.location.span, &report.run));
        return offers.found;
    }
    let header = model.header.span;
    let has_net = !header.is_empty() || !model.net.transitions.is_empty();
    if has_net {
        offers.add(header, "Compute state classes", Action::new(Command::StateClasses), None);
        offers.add(header, "Compute product graph with…", Action::new(Command::Product), None);
    }
    let mut by_directive = vec![Vec::new(); model.directives.len()];
    for outcome in outcomes {
        if let Some(own) = outcome.directive().and_then(|index| by_directive.get_mut(index)) {
            own.push(outcome);
        }
    }
    let start = |report: &&Report| report.finding.location.span.start;
    let mut with_runs: Vec<&Report> = own().filter(|report| report.run.is_some()).collect();
    with_runs.sort_by_key(start);
    for (directive, outcomes) in model.directives.iter().zip(&by_directive) {
        let (span, outcomes) = (directive.location.span, || outcomes.iter().copied());
        offers.directive(directive, answer(directive, outcomes()));
        match directive.kind {
            DirectiveKind::Latency { .. } => {
                offers.runs(span, &outcomes().flat_map(|it| it.runs(model)).collect::<Vec<_>>())
            }
            _ => {
                let from_here =
                    &with_runs[with_runs.partition_point(|it| start(it) < span.start)..];
                let here = from_here.iter().take_while(|it| span.touches(start(it)));
                here.for_each(|report| offers.runs(span, &report.run))
            }
        }
    }
    for (span, label) in likely_faults(model).take(MAX_SUGGESTED) {
        let action = Action { label: Some(label.into()), ..Action::new(Command::DeclareFault) };
        offers.add(span, "Declare as fault", action, None);
    }
    if has_net {
        offers.add(header, "Step through the net", Task::Step(Action::default()), None);
        offers.add(header, "List invariants", Task::Invariants, None);
        // Tina's own programs read every other net as it is.
        let has_sets = model.net.sets.iter().any(|set| set.members.len() > 1);
        offers.add(header, "Encode for Tina…", Task::Encode(Action::default()), None).is_lens =
            has_sets;
        offers.log(header);
    }
    hazards(reports).for_each(|(_, report)| offers.runs(header, &report.run));
    offers.found
}

struct Offers<'a> {
    found: Vec<Offer>,
    computed: &'a dyn Fn(&Action) -> Option<String>,
}

impl Offers<'_> {
    fn directive(&mut self, directive: &Directive, answer: Option<String>) {
        let (span, on) = (directive.location.span, |command| Action::on(command, directive));
        match (&directive.kind, Task::of_requirement(directive)) {
            (_, Some(task @ Task::Latency { .. })) => {
                _ = self.add(span, "Measure latency", task, answer)
            }
            (_, Some(task)) => _ = self.add(span, "Verify", task, answer),
            (DirectiveKind::Product { .. }, _) => {
                self.add(span, "Compute product graph", on(Command::Product), answer);
                self.add(span, "Step through the product", Task::Step(on(Command::Product)), None);
                self.add(
                    span,
                    "Encode the product for Tina…",
                    Task::Encode(on(Command::Product)),
                    None,
                );
            }
            (DirectiveKind::Fault { .. } | DirectiveKind::Pattern { .. }, _) => {
                self.add(span, "Check diagnosability", on(Command::Diagnose), answer);
                match directive.faults() {
                    [] | [_] => self.twin(span, on(Command::Twin), ""),
                    faults => faults.iter().for_each(|fault| {
                        let one =
                            Action { faults: vec![fault.value.to_string()], ..on(Command::Twin) };
                        self.twin(span, one, &format!(" for {}", quote(&fault.value)));
                    }),
                }
                self.log(span);
            }
            _ => {}
        }
    }

    fn log(&mut self, span: Span) {
        self.add(span, "Check a log…", Task::Monitor, None).is_lens = false;
    }

    fn twin(&mut self, span: Span, twin: Action, which: &str) {
        self.add(span, &format!("Compute twin graph{which}"), twin.clone(), None);
        let title = format!("Encode the twin{which} for Tina…");
        self.add(span, &title, Task::Encode(twin), None).is_lens = false;
    }

    fn runs<'a>(&mut self, span: Span, runs: impl IntoIterator<Item = &'a Arc<Trace>>) {
        for run in runs {
            self.add(span, &run.action_title(), Action::show_run(&run.id), None);
        }
    }

    fn add(
        &mut self,
        span: Span,
        title: &str,
        task: impl Into<Task>,
        answer: Option<String>,
    ) -> &mut Offer {
        let task = task.into();
        let computed = match &task {
            Task::Command(action) => (self.computed)(action),
            _ => None,
        };
        let parts = [Some(title.to_string()), computed, answer];
        let title = parts.into_iter().flatten().collect::<Vec<_>>().join(" · ");
        self.found.push_mut(Offer { span, title, task, is_lens: true })
    }
}

/// The reports that the net can deadlock, lock time or grow without bound, each with a word for
/// it. They fail no check, but a user should not take such a net for sound.
pub fn hazards(reports: &[Report]) -> impl Iterator<Item = (&'static str, &Report)> {
    let unasked = reports.iter().filter(|r| !r.echo && r.standing == Standing::Passed);
    unasked.filter_map(|report| match report.finding.code {
        Code::Deadlock => Some(("deadlock", report)),
        Code::Timelock => Some(("timelock", report)),
        Code::UnboundedPlace => Some(("unbounded", report)),
        _ => None,
    })
}

fn answer<'a>(
    directive: &Directive,
    outcomes: impl Iterator<Item = &'a Outcome>,
) -> Option<String> {
    let answers = outcomes.filter_map(|outcome| {
        let with_subject = outcome.answer()?;
        Some(if directive.faults().len() > 1 { with_subject } else { outcome.headline() })
    });
    Some(answers.collect::<Vec<_>>().join("; ")).filter(|answers| !answers.is_empty())
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::testing::{check_marks, checked, load_files};

    #[test]
    fn each_line_gets_its_lenses_and_its_answers() {
        let marked = expect![[r#"
            #@ fault f g
            ^^^^^^^^^^^^ Check diagnosability · f: diagnosable within 1; g: not diagnosable
            ^^^^^^^^^^^^ Compute twin graph for f
            ^^^^^^^^^^^^ Compute twin graph for g
            ^^^^^^^^^^^^ Show how the fault g hides
            #@ product watch.net never alarm
            ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ Compute product graph · observer fires
            ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ Show how the observer fires
            tr t : f [1,2] p -> q
            net demo
            ^^^ Compute state classes · 3 classes
            ^^^ Compute product graph with…
            tr u : g [0,w[ p -> p
            tr v : a [1,1] q ->
            tr w : F1
                   ^^ Declare as fault
            tr x : fault_x
                   ^^^^^^^ Declare as fault
            tr y : fill
            pl p (1)
        "#]];
        check_marks(marked, |text| {
            let model = load_files([("a.net", text), ("watch.net", "tr alarm : a")]);
            let outcomes = checked(&model);
            let computed = |action: &Action| {
                (action.command == Command::StateClasses).then(|| "3 classes".into())
            };
            let lenses =
                lenses(&model, &outcomes, &crate::analysis::reports(&outcomes, &model), computed);
            lenses.into_iter().map(|lens| (lens.span, lens.title)).collect()
        });
    }
}
