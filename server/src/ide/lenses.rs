//! Lenses. Once a result is known, it follows the title.

use hashbrown::HashSet;
use tinalens_grammar::{Span, quote};

use super::{Action, Command};
use crate::analysis::{Outcome, Report};
use crate::model::{Directive, DirectiveKind, Model};

/// The most labels that are offered as faults.
const MAX_SUGGESTED: usize = 50;

#[derive(Clone, Debug)]
pub struct Lens {
    pub span: Span,
    pub title: String,
    pub action: Action,
}

/// `computed` gives the size of a graph that an action has built. Each of `runs` that stands on a
/// directive gets a lens that shows it.
pub fn lenses(
    model: &Model,
    outcomes: &[Outcome],
    runs: &[Report],
    computed: impl Fn(&Action) -> Option<String>,
) -> Vec<Lens> {
    let mut lenses = Vec::new();
    let mut add = |span, title: &str, action: Action, answer: Option<String>| {
        let parts = [Some(title.to_string()), computed(&action), answer];
        let title = parts.into_iter().flatten().collect::<Vec<_>>().join(" · ");
        lenses.push(Lens { span, title, action });
    };
    if !model.header.span.is_empty() {
        add(model.header.span, "Compute state classes", Action::new(Command::StateClasses), None);
        add(model.header.span, "Compute product graph with…", Action::new(Command::Product), None);
    }
    for (index, directive) in model.directives.iter().enumerate() {
        let span = directive.location.span;
        let answer = answer(directive, outcomes.iter().filter(|o| o.directive() == Some(index)));
        match &directive.kind {
            DirectiveKind::Hide { .. } => continue,
            DirectiveKind::Product { .. } => {
                add(span, "Compute product graph", Action::on(Command::Product, directive), answer);
            }
            _ => {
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
        }
        let is_here = |r: &&Report| {
            r.finding.location.is_in(&model.source) && span.touches(r.finding.location.span.start)
        };
        for run in runs.iter().filter(is_here).filter_map(|report| report.run.as_ref()) {
            add(span, &run.invitation(), Action::show_run(&run.id), None);
        }
    }
    for (span, label) in likely_faults(model) {
        let action = Action { label: Some(label.into()), ..Action::new(Command::DeclareFault) };
        add(span, "Declare as fault", action, None);
    }
    lenses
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

/// The first use of each label that is named like a fault, and that no directive names.
fn likely_faults(model: &Model) -> Vec<(Span, &str)> {
    let followed = model.directives.iter().filter_map(|directive| match &directive.kind {
        DirectiveKind::Pattern { pattern, .. } => pattern.model.as_ref(),
        _ => None,
    });
    let mut settled: HashSet<&str> =
        model.faults().chain(model.hidden()).map(|l| l.value.as_str()).collect();
    settled.extend(
        followed.flat_map(|pattern| &pattern.net.transitions).filter_map(|t| t.label.as_deref()),
    );
    let labels = model.net.transitions.iter().filter_map(|transition| transition.label.as_deref());
    (labels.filter(|label| is_named_like_a_fault(label) && settled.insert(label)))
        .filter_map(|label| {
            let site = model.map.label(label).filter(|site| site.is_in(&model.source))?;
            model.has_lines().then_some((site.span, label))
        })
        .take(MAX_SUGGESTED)
        .collect()
}

fn is_named_like_a_fault(label: &str) -> bool {
    let Some(rest) = label.strip_prefix(['f', 'F']) else { return false };
    rest.trim_start_matches('_').bytes().all(|byte| byte.is_ascii_digit())
        || rest.get(..4).is_some_and(|stem| stem.eq_ignore_ascii_case("ault"))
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
