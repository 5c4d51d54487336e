use tinalens_checker::Control;
use tinalens_grammar::apply_edits;
use tinalens_model::testing::load;

use crate::check::directive_checks;

const NET: &str = "pl p (1)\ntr ask [1,1] p -> q\ntr reply : r [2,5] q -> p\ntr fail : f p -> z\n";

#[test]
fn a_known_bound_is_offered_as_the_deadline() {
    for (line, mended) in [
        ("#@ latency ask reply", Some("#@ latency ask reply within 5")),
        ("#@ fault f ", Some("#@ fault f within 6 ")),
        ("#@ fault f within 9", None),
        ("#@ latency reply ask", None),
    ] {
        let model = load(&format!("{line}\n{NET}"));
        let fixes = directive_checks(&model)[0].run(&model, &Control::default()).fixes(&model);
        let texts: Vec<_> =
            fixes.iter().map(|fix| apply_edits(&model.source.text, &fix.edits)).collect();
        assert_eq!(texts, Vec::from_iter(mended.map(|line| format!("{line}\n{NET}"))), "{line}");
    }
}

#[test]
fn a_latency_reads_as_a_range_with_a_run_for_each_end() {
    let model = load(&format!("#@ latency ask r within 5\n{NET}"));
    let outcome = directive_checks(&model)[0].run(&model, &Control::default());
    assert_eq!(outcome.answer().unwrap(), "ask to r: between 2 and 5");
    let titles: Vec<_> = outcome.runs(&model).iter().map(|run| run.action_title()).collect();
    assert_eq!(titles, ["Show a run of the least latency", "Show a run of the greatest latency"]);
}

#[test]
fn only_a_deadline_that_is_met_is_said_to_be() {
    for (within, is_met) in [(5, true), (4, false)] {
        let model = load(&format!("#@ latency ask r within {within}\n{NET}"));
        let runs = directive_checks(&model)[0].run(&model, &Control::default()).runs(&model);
        assert_eq!(runs.iter().any(|run| run.message.contains("meets")), is_met);
    }
}
