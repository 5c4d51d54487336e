//! Quick fixes, and the other things that can be done with a finding.

use tinalens_grammar::syntax::{self, Declaration};
use tinalens_grammar::{Edit, Span, line_at, parse_line};

use super::action::{Action, Command};
use super::faults::declaration_at;
use super::line::add_directive;
use crate::analysis::{FaultQuestion, Outcome, Report, SensorOutcome, Standing};
use crate::model::{Code, Encoding, Finding, Fix, Model};

#[derive(Clone, Debug)]
pub struct CodeAction<'a> {
    pub title: String,
    pub report: &'a Report,
    pub effect: Effect,
    /// Whether it is the plain way to mend the finding.
    pub preferred: bool,
}

#[derive(Clone, Debug)]
pub enum Effect {
    Edits(Vec<Edit>),
    Action(Action),
}

const ALLOW: &str = "Allow `";

impl CodeAction<'_> {
    /// Whether it adds `#@ allow`, which belongs at the end of a list.
    pub fn only_silences(&self) -> bool {
        self.title.starts_with(ALLOW)
    }
}

/// For the reports on the lines that `range` touches. `sensors` answers a question if that is quick.
pub fn code_actions<'a>(
    model: &Model,
    reports: &'a [Report],
    range: Span,
    mut sensors: impl FnMut(&FaultQuestion) -> Option<SensorOutcome>,
) -> Vec<CodeAction<'a>> {
    let (mut actions, mut silencers) = (Vec::new(), Vec::<CodeAction<'a>>::new());
    for report in near(model, reports, range) {
        let finding = &report.finding;
        let mut add = |title, effect, preferred| {
            actions.push(CodeAction { title, report, effect, preferred })
        };
        for fix in finding.fixes.iter().filter(|fix| !fix.changes_meaning()) {
            add(fix.title.clone(), Effect::Edits(fix.edits.clone()), true);
        }
        if let Some(question) = &report.question {
            let search = Effect::Action(Action::about(Command::Sensors, question));
            // A fix that splits labels comes when new ones are not enough, which counts as failed.
            match sensors(question).map(|found| (found.fix(model), found.standing())) {
                Some((Some(fix), Standing::Passed | Standing::Failed)) => {
                    add(fix.title, Effect::Edits(fix.edits), true)
                }
                Some((_, Standing::Failed)) => {
                    add("No choice of sensors is enough".into(), search, false)
                }
                _ => add("Find the fewest sensors that reveal the fault".into(), search, true),
            }
        }
        if let Some(run) = &report.run {
            add(run.action_title(), Effect::Action(Action::show_run(&run.id)), false);
        }
        if let Some(edit) = intersect_for_sync(model, finding) {
            let title = "Write `intersect`, whose product can be encoded for Tina".into();
            add(title, Effect::Edits(vec![edit]), false);
        }
        let is_marked =
            matches!(model.source.encoding, Encoding::Utf8Marked | Encoding::Utf16 { .. });
        if finding.code == Code::NotTina && finding.fixes.is_empty() && is_marked {
            add(
                "Save as plain UTF-8".into(),
                Effect::Action(Action::new(Command::SaveAsUtf8)),
                true,
            );
        }
        let is_new = silencers.iter().all(|action| action.report.finding.code != finding.code);
        if is_new && !finding.is_error() && model.has_lines() {
            silencers.push(CodeAction {
                title: format!("{ALLOW}{}` in this file", finding.code),
                report,
                effect: Effect::Edits(vec![add_directive(
                    model,
                    &format!("allow {}", finding.code),
                )]),
                preferred: false,
            });
        }
    }
    actions.extend(silencers);
    actions
}

/// The edits that give a formula on the lines of `range` its other reading.
pub fn other_readings(model: &Model, reports: &[Report], range: Span) -> Vec<Fix> {
    let fixes = near(model, reports, range).into_iter().flat_map(|report| &report.finding.fixes);
    fixes.filter(|fix| fix.changes_meaning()).cloned().collect()
}

/// The reports on the lines that `range` touches, first those at its start.
fn near<'a>(model: &Model, reports: &'a [Report], range: Span) -> Vec<&'a Report> {
    let text = &model.source.text;
    let lines = line_at(text, range.start).to(line_at(text, range.end));
    let mut near: Vec<&Report> = (reports.iter())
        .filter(|r| {
            r.finding.location.is_in(&model.source) && lines.touches(r.finding.location.span.start)
        })
        .collect();
    near.sort_by_key(|report| !report.finding.location.span.touches(range.start));
    near
}

/// `intersect` takes two nets, so it stands only for a `sync` of two.
fn intersect_for_sync(model: &Model, finding: &Finding) -> Option<Edit> {
    let (text, at) = (&model.source.text, finding.location.span.start);
    let line = (finding.code == Code::SyncOnTimed).then(|| parse_line(text, line_at(text, at)))?;
    let (_, keyword) = line.keyword?;
    let Declaration::Command(syntax::Command::Compose { count, .. }) = line.declaration? else {
        return None;
    };
    let written = count.map_or(keyword, |count| keyword.to(count.span));
    count.is_none_or(|count| count.value == 2).then(|| Edit::new(written, "intersect"))
}

/// The edits that are offered at the start of `range` without a finding.
pub fn rewrites(model: &Model, outcomes: &[Outcome], range: Span) -> Vec<Fix> {
    let line = line_at(&model.source.text, range.start);
    let is_here = |outcome: &&Outcome| {
        let asking = outcome.directive().and_then(|index| model.directives.get(index));
        asking.is_some_and(|directive| line.touches(directive.location.span.start))
    };
    let deadlines = outcomes.iter().filter(is_here).flat_map(|outcome| outcome.fixes(model));
    deadlines.chain(declaration_at(model, range.start)).collect()
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};
    use tinalens_checker::Control;
    use tinalens_grammar::apply_edits;

    use super::*;
    use crate::analysis::reports;
    use crate::testing::{checked, cursor, load};

    /// Lists the actions with the text that each leaves, in which the finding must be gone.
    fn check(marked: &str, expected: Expect) {
        let (text, offset) = cursor(marked);
        let model = load(&text);
        let found = reports(&checked(&model), &model);
        let sensors = |question: &FaultQuestion| question.sensors(&model, &Control::default()).ok();
        let mut listed = String::new();
        for action in code_actions(&model, &found, Span::at(offset), sensors) {
            listed += &format!("-- {}\n", action.title);
            if let Effect::Edits(edits) = action.effect {
                let mended = load(&apply_edits(&text, &edits));
                let left = reports(&checked(&mended), &mended);
                assert!(
                    left.iter()
                        .all(|r| r.finding.code != action.report.finding.code
                            && !r.finding.is_error())
                );
                listed += &format!("{}\n", mended.source.text.trim_end());
            }
        }
        expected.assert_eq(&listed);
    }

    #[test]
    fn a_sensor_is_a_new_label() {
        check(
            "#@ fault f$0\npl p (1)\ntr fail : f p -> q\ntr leak [1,1] q -> q",
            expect![[r#"
            -- Observe `leak`
            #@ fault f
            pl p (1)
            tr fail : f p -> q
            tr leak : seen_leak [1,1] q -> q
            -- Show how the fault f hides
            -- Allow `not-diagnosable` in this file
            #@ fault f
            #@ allow not-diagnosable
            pl p (1)
            tr fail : f p -> q
            tr leak [1,1] q -> q
        "#]],
        );
    }

    #[test]
    fn a_hidden_label_is_observed_again_or_replaced() {
        check(
            "#@ fault f$0\n#@ hide h\npl p (1)\ntr fail : f p -> q\ntr leak : h [1,1] q -> q",
            expect![[r#"
                -- Observe `leak`
                #@ fault f
                pl p (1)
                tr fail : f p -> q
                tr leak : h [1,1] q -> q
                -- Show how the fault f hides
                -- Allow `not-diagnosable` in this file
                #@ fault f
                #@ hide h
                #@ allow not-diagnosable
                pl p (1)
                tr fail : f p -> q
                tr leak : h [1,1] q -> q
            "#]],
        );
        check(
            "#@ fault f$0\n#@ hide h\npl p (1)\ntr fail : f p -> q\ntr leak [1,1] q -> q\nlb leak h\ntr x : h r ->",
            expect![[r#"
                -- Observe `leak`
                #@ fault f
                #@ hide h
                pl p (1)
                tr fail : f p -> q
                tr leak [1,1] q -> q
                lb leak seen_leak
                tr x : h r ->
                -- Show how the fault f hides
                -- Allow `not-diagnosable` in this file
                #@ fault f
                #@ hide h
                #@ allow not-diagnosable
                pl p (1)
                tr fail : f p -> q
                tr leak [1,1] q -> q
                lb leak h
                tr x : h r ->
            "#]],
        );
    }

    #[test]
    fn no_sensor_helps_where_the_net_stops() {
        check(
            "pl p (1)\ntr fail$0 : f p ->\n#@ fault f",
            expect![[r#"
            -- No choice of sensors is enough
            -- Show how the fault f hides
            -- Show a run to a deadlock
            -- Allow `not-diagnosable` in this file
            pl p (1)
            tr fail : f p ->
            #@ fault f
            #@ allow not-diagnosable
            -- Allow `deadlock` in this file
            pl p (1)
            tr fail : f p ->
            #@ fault f
            #@ allow deadlock
        "#]],
        );
    }

    #[test]
    fn a_missed_deadline_can_be_extended() {
        check(
            "#@ fault f within 1$0\npl p (1)\ntr fail : f p -> q\ntr alarm : a [2,3] q -> q",
            expect![[r#"
                -- Extend the deadline to 3
                #@ fault f within 3
                pl p (1)
                tr fail : f p -> q
                tr alarm : a [2,3] q -> q
                -- Show how the fault f hides
                -- Allow `deadline-missed` in this file
                #@ fault f within 1
                #@ allow deadline-missed
                pl p (1)
                tr fail : f p -> q
                tr alarm : a [2,3] q -> q
            "#]],
        );
    }
}
