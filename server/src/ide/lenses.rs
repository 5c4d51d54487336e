//! Lenses. Once a result is known, it follows the title.

use tinalens_grammar::{Span, quote};

use super::action::{Action, Command};
use super::faults::likely_faults;
use super::task::{Offer, Task};
use crate::analysis::{Outcome, Report, Standing};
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
    let lens = |Offer { span, title, task }| match task {
        Task::Command(action) => Some(Lens { span, title, action }),
    };
    offers(model, outcomes, runs, computed).into_iter().filter_map(lens).collect()
}

/// `computed` gives the size of a graph that an action has built. Each report with a run that
/// stands on a directive, or is one of the [`hazards`], gets a lens that shows it.
pub fn offers(
    model: &Model,
    outcomes: &[Outcome],
    runs: &[Report],
    computed: impl Fn(&Action) -> Option<String>,
) -> Vec<Offer> {
    let mut lenses = Vec::new();
    if model.is_foreign() {
        return lenses;
    }
    let mut add = |span, title: &str, action: Action, answer: Option<String>| {
        let parts = [Some(title.to_string()), computed(&action), answer];
        let title = parts.into_iter().flatten().collect::<Vec<_>>().join(" · ");
        lenses.push(Offer { span, title, task: action.into() });
    };
    let header = model.header.span;
    if !header.is_empty() || !model.net.transitions.is_empty() {
        add(header, "Compute state classes", Action::new(Command::StateClasses), None);
        add(header, "Compute product graph with…", Action::new(Command::Product), None);
    }
    for (index, directive) in model.directives.iter().enumerate() {
        let span = directive.location.span;
        let answer = answer(directive, outcomes.iter().filter(|o| o.directive() == Some(index)));
        match &directive.kind {
            DirectiveKind::Product { .. } => {
                add(span, "Compute product graph", Action::on(Command::Product, directive), answer);
            }
            DirectiveKind::Fault { .. } | DirectiveKind::Pattern { .. } => {
                add(span, "Check diagnosability", Action::on(Command::Diagnose, directive), answer);
                let twin = Action::on(Command::Twin, directive);
                match &twin.faults[..] {
                    [] | [_] => add(span, "Compute twin graph", twin.clone(), None),
                    faults => faults.iter().for_each(|fault| {
                        let one = Action { faults: vec![fault.clone()], ..twin.clone() };
                        add(span, &format!("Compute twin graph for {}", quote(fault)), one, None);
                    }),
                }
            }
            _ => {}
        }
        let is_here = |r: &&Report| {
            r.finding.location.is_in(&model.source) && span.touches(r.finding.location.span.start)
        };
        for run in runs.iter().filter(is_here).filter_map(|report| report.run.as_ref()) {
            add(span, &run.action_title(), Action::show_run(&run.id), None);
        }
    }
    for (span, label) in likely_faults(model).take(MAX_SUGGESTED) {
        let action = Action { label: Some(label.into()), ..Action::new(Command::DeclareFault) };
        add(span, "Declare as fault", action, None);
    }
    for run in hazards(runs).filter_map(|(_, report)| report.run.as_ref()) {
        add(header, &run.action_title(), Action::show_run(&run.id), None);
    }
    lenses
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
