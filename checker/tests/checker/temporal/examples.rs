//! Small nets on the edges of the logic.

use tinalens_checker::temporal::{Counterexample, Sequel, verify};
use tinalens_checker::{Answer, Control, Evidence, Net, System, common_labels, product, twin};

use super::tree::Tree;
use crate::support::notation::net;

/// The steps of the counter-example with their dates, and how it goes on.
fn refutation(net: &Net, formula: &str) -> Option<(String, Sequel)> {
    let Counterexample { evidence, sequel, .. } = counterexample(net, formula)?;
    let (prefix, cycle) = evidence.run().unwrap().prefix_and_cycle();
    let [prefix, cycle] = [prefix, cycle].map(|steps| {
        let steps = steps
            .iter()
            .map(|step| format!("{}@{}", net[net[step.set].members[0]].name, step.date));
        steps.collect::<Vec<_>>().join(" ")
    });
    Some((if cycle.is_empty() { prefix } else { format!("{prefix}({cycle})") }, sequel))
}

fn counterexample(net: &Net, formula: &str) -> Option<Counterexample> {
    let (system, formula) = (System::new(net.clone()).unwrap(), Tree::read(net, formula).formula());
    let answer = verify(&system, &formula, &Control::default()).unwrap().answer;
    assert_eq!(answer.reason(), None);
    answer.refutation().cloned()
}

#[track_caller]
fn assert_refuted(net: &Net, formula: &str, run: &str, sequel: Sequel) {
    assert_eq!(refutation(net, formula), Some((run.into(), sequel)));
}

#[test]
fn a_transition_holds_in_the_state_from_which_it_fires() {
    let net = net("p", &["t [1,2] p -> q", "u [3,3] q -> r"]);
    for formula in ["[] => t p", "t", "() u", "() () [] and dead - or t u", "U p q"] {
        assert_eq!(refutation(&net, formula), None, "{formula}");
    }
    assert_refuted(&net, "[] => t q", "t@1", Sequel::Irrelevant);
    assert_refuted(&net, "[] - q", "t@1", Sequel::Irrelevant);
    assert_refuted(&net, "[] - dead", "t@1 u@4", Sequel::Deadlock);
    assert_refuted(&net, "[] <> u", "t@1 u@4", Sequel::Deadlock);
}

#[test]
fn only_a_timed_net_may_wait_for_ever() {
    assert_eq!(refutation(&net("p", &["t p -> q"]), "and <> t [] - div"), None);
    let timed = net("p", &["t p -> q", "u [1,1] q ->"]);
    assert_refuted(&timed, "<> t", "", Sequel::WaitsForEver);
    assert_eq!(refutation(&timed, "[] <=> div p"), None);
}

#[test]
fn idling_is_a_step_but_a_counterexample_avoids_it_if_it_can() {
    let timed = net("p", &["t p -> q", "u [1,1] q ->"]);
    assert_eq!(counterexample(&timed, "or t [] - t").unwrap().pauses, [0]);
    assert_eq!(counterexample(&timed, "() [] - u").unwrap().pauses, []);
}

#[test]
fn a_loop_is_shown_once_and_takes_time_if_it_can() {
    let ring = net("p", &["a [1,2] p -> q", "b [2,2] q -> p"]);
    assert_refuted(&ring, "() () () <> [] p", "(a@1 b@3)", Sequel::Repeats);
    let lines = ["spin [0,0] p -> p", "go [0,1] p -> q", "back [1,1] q -> p"];
    assert_refuted(&net("p", &lines), "<> dead", "(go@0 back@1)", Sequel::Repeats);
    assert_refuted(&net("p", &lines), "<> q", "(spin@0)", Sequel::RepeatsInNoTime);
}

#[test]
fn a_class_that_is_dead_is_not_lost_within_a_larger_one() {
    // After `late`, the sides can no longer agree on a date for `a`.
    let left = net("s", &["early [0,2] s -> p", "late [2,2] s -> p", "t:a [1,1] p -> q"]);
    let right = net("s", &["t:a [0,2] s -> q"]);
    let both = product(&left, &right, &common_labels(&left, &right)).unwrap();
    assert_refuted(&both, "[] => dead q.1", "late.1@2", Sequel::Timelock);
}

#[test]
fn the_papers_test_tells_a_hidden_fault_from_one_that_shows() {
    for (interval, is_diagnosable) in [("[1,2]", false), ("[3,4]", true)] {
        let slow = format!("slow:a {interval} bad -> bad");
        let plant = net("ok", &["work:a [1,2] ok -> ok", "fail:f [0,w[ ok -> bad", &slow]);
        let twin = twin(&plant, "f", &[]).unwrap().net;
        assert_eq!(refutation(&twin, "=> <> f <> dead").is_none(), is_diagnosable);
    }
}

#[test]
fn a_long_counterexample_is_outlined() {
    let counter = net("p", &["tick [1,1] p -> p n"]);
    let Evidence::Outline(outline) = counterexample(&counter, "[] < n 250000").unwrap().evidence
    else {
        panic!("so long a run has no dates")
    };
    assert_eq!((outline.steps, outline.stretches.len()), (250_000, 1));
}

#[test]
fn a_net_with_infinitely_many_classes_still_gets_counterexamples() {
    let source = net("p", &["make p -> p n", "stop p -> q", "spin q -> q"]);
    assert_refuted(&source, "[] <> make", "stop@0(spin@1)", Sequel::Repeats);
    assert_refuted(&source, "[] <= n 1", "make@0 make@0", Sequel::Irrelevant);
    assert_eq!(refutation(&source, "[] >= n 0"), None);
}

#[test]
fn only_an_implication_that_the_formula_relies_on_is_vacuous() {
    let net = net("p", &["t p -> q", "never r ->"]);
    let vacuous = |text| {
        let (system, formula) =
            (System::new(net.clone()).unwrap(), Tree::read(&net, text).formula());
        match verify(&system, &formula, &Control::default()).unwrap().answer {
            Answer::Proved(proof) => proof.vacuous.len(),
            answer => panic!("{text} is {answer:?}"),
        }
    };
    assert_eq!(["[] => never <> q", "=> q r", "=> <> r [] p"].map(vacuous), [1; 3]);
    assert_eq!(["[] => p <> q", "=> p <> q", "=> => r q p"].map(vacuous), [0; 3]);
}
