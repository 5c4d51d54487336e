use proptest::prelude::*;
use tinalens_checker::*;

use crate::support::at_most;
use crate::support::crossing::crossing;
use crate::support::discrete::{self, Answer, FOUND, Machine};
use crate::support::notation::{net, show, transition};
use crate::support::random::{self, CLOSED, Flavour, OPEN, PRIORITIES, factors, nets, stretched};
use crate::support::simulator::{Claim, replay_witness};
use crate::support::textbook;

pub const KINDS: &[&str] = &["never", "bounded", "unbounded", "hidden"];

pub fn question(hidden: &[Name]) -> Question<'_> {
    Question { fault: Fault::Label("f"), hidden, within: None }
}

pub fn watch_for_f(_: u8, label: &str) -> u8 {
    if label == "f" { FOUND } else { 0 }
}

/// Checks a diagnosis against the expected answer, replays its witnesses, and names its kind.
pub fn verify(
    net: &Net,
    question: &Question<'_>,
    diagnosis: &Diagnosis,
    expected: Answer,
    monitor: fn(u8, &str) -> u8,
) -> &'static str {
    let mut unseen = question.hidden.to_vec();
    unseen.extend(match question.fault {
        Fault::Label(label) => vec![label.into()],
        Fault::Pattern(pattern) => pattern.labels(),
    });
    let is_faulty = |labels: &[Name]| {
        labels
            .iter()
            .fold(0, |state, label| if state == FOUND { FOUND } else { monitor(state, label) })
            == FOUND
    };
    let replay = |witness, claim| replay_witness(net, witness, &unseen, is_faulty, claim);
    let (answer, kind) = match &diagnosis.verdict {
        Verdict::Diagnosable(Delay::NeverFires) => (Answer::NeverFires, "never"),
        Verdict::Diagnosable(Delay::Bounded(delay)) => (Answer::Bounded(*delay), "bounded"),
        Verdict::Diagnosable(Delay::Unbounded { idle, witness }) => {
            assert!(
                !idle.is_empty() && idle.iter().all(|&t| net[t].interval.upper.is_none()),
                "{}",
                show(net)
            );
            replay(witness, Claim::Lasting);
            (Answer::Unbounded, "unbounded")
        }
        Verdict::NotDiagnosable(witness) => {
            replay(witness, Claim::Hidden);
            (Answer::NotDiagnosable, "hidden")
        }
        other => panic!("{other:?} for\n{}", show(net)),
    };
    assert_eq!(answer, expected, "{}", show(net));
    let is_late = |within| {
        matches!(answer, Answer::Bounded(delay) if delay > within) || answer == Answer::Unbounded
    };
    assert_eq!(
        diagnosis.missed_deadline.is_some(),
        question.within.is_some_and(is_late),
        "{}",
        show(net)
    );
    if let Some((witness, within)) = diagnosis.missed_deadline.as_ref().zip(question.within) {
        replay(witness, Claim::Outlasts(within));
    }
    kind
}

fn matches_enumeration(cases: u32, flavour: Flavour) {
    random::check(
        cases,
        (nets(flavour), factors(), 0..4u64, any::<bool>()),
        KINDS,
        |(net, factor, within, hides)| {
            let hidden: Vec<Name> = hides.then(|| "h".into()).into_iter().collect();
            let unseen = [hidden.clone(), vec!["f".into()]].concat();
            let expected = match discrete::diagnose(Machine::new(net), &unseen, watch_for_f)? {
                Answer::Bounded(delay) => Answer::Bounded(delay * u64::from(*factor)),
                other => other,
            };
            let wide = stretched(net, *factor);
            let question =
                Question { within: Some(within * u64::from(*factor)), ..question(&hidden) };
            let [_, kind] = [diagnose, diagnose_depth_first].map(|diagnose| {
                verify(
                    &wide,
                    &question,
                    &diagnose(&wide, &question, &at_most(2_000_000)).unwrap(),
                    expected,
                    watch_for_f,
                )
            });
            Some(kind)
        },
    );
}

#[test]
fn closed_nets_match_integer_time() {
    matches_enumeration(1500, CLOSED);
}

#[test]
fn open_bounds_match_regions() {
    matches_enumeration(700, OPEN);
}

#[test]
fn priorities_match_regions() {
    matches_enumeration(700, PRIORITIES);
}

#[test]
fn the_bare_test_finds_the_cycles_of_the_papers_twin() {
    random::check(1200, nets(OPEN), &["cycle", "none", "differs"], |net| {
        let twin = twin(net, "f", &[]).unwrap().net;
        let graph = textbook::graph(&twin, 300)?;
        let is_fault = |set: u32| twin.label_of(SetId(set)).is_some_and(|label| label == "f");
        let mut is_endless = vec![true; graph.edges.len()];
        for _ in 0..graph.edges.len() {
            is_endless = graph
                .edges
                .iter()
                .map(|edges| edges.iter().any(|&(_, to)| is_endless[to as usize]))
                .collect();
        }
        let has_cycle =
            graph.edges.iter().flatten().any(|&(set, to)| is_fault(set) && is_endless[to as usize]);
        assert_eq!(
            twin_cycle(net, "f", &[], &Control::default()).unwrap().cycle.unwrap().is_some(),
            has_cycle,
            "{}",
            show(net)
        );

        let diagnosis = diagnose(net, &question(&[]), &at_most(100_000)).unwrap();
        if diagnosis.paper_differs.is_some() {
            assert_ne!(
                matches!(diagnosis.verdict, Verdict::NotDiagnosable(_)),
                has_cycle,
                "{}",
                show(net)
            );
            return Some("differs");
        }
        Some(if has_cycle { "cycle" } else { "none" })
    });
}

fn answer(marked: &str, lines: &[&str]) -> (Verdict, Option<Disagreement>) {
    let diagnosis = diagnose(&net(marked, lines), &question(&[]), &at_most(100_000)).unwrap();
    (diagnosis.verdict, diagnosis.paper_differs)
}

fn within(delay: u64) -> Verdict {
    Verdict::Diagnosable(Delay::Bounded(delay))
}

#[test]
fn each_way_to_differ_from_the_paper_is_named() {
    let deadline = answer(
        "busy",
        &["stall:f [0,2] busy -> slow", "reply:r [1,9] busy -> busy", "late:r [9,9] slow -> busy"],
    );
    assert_eq!(deadline, (within(2), Some(Disagreement::FaultDeadline)));
    let zeno = answer(
        "ok link",
        &["ping:ping link -> link", "fail:f ok -> broken", "alarm:alarm [5,5] broken ->"],
    );
    assert_eq!(zeno, (within(5), Some(Disagreement::ZenoCycle)));
    assert_eq!(
        answer("busy", &["finish [1,2] busy -> done", "crash:f busy -> broken"]).1,
        Some(Disagreement::SilentStop)
    );
    let lazy =
        answer("ok", &["spin [1,1] ok -> ok", "fail:f ok -> broken", "alarm:alarm broken ->"]);
    assert_eq!(lazy.1, Some(Disagreement::HealthyCycle));
}

#[test]
fn a_delay_may_exceed_the_largest_bound() {
    let wait = |from: &str, to: &str| format!("{from}_wait [1,{MAX_BOUND}] {from} -> {to}");
    let lines = [
        "fail:f ok -> a",
        &wait("a", "b"),
        &wait("b", "c"),
        &wait("c", "d"),
        "alarm:alarm [0,0] d ->",
    ];
    assert_eq!(answer("ok", &lines).0, within(3 * u64::from(MAX_BOUND)));
}

#[test]
fn chatter_before_a_far_deadline_is_not_counted_out() {
    let lines = [
        "ping:ping link -> link",
        "fail:f ok -> broken",
        "alarm:alarm [1000000007,1000000009] broken ->",
    ];
    assert_eq!(answer("ok link", &lines).0, within(1_000_000_009));
}

#[test]
fn a_fault_can_hide_in_an_unbounded_net() {
    let lines =
        ["grow:g p -> p heap", "fail:f p -> q", "same:a [1,1] q -> q", "work:a [1,1] p -> p"];
    assert!(matches!(answer("p", &lines).0, Verdict::NotDiagnosable(_)));
}

#[test]
fn a_witness_is_short_and_early() {
    let net = net(
        "idle",
        &[
            "ask:a [1,1] idle -> busy",
            "fail:f busy -> slow",
            "reply:b [1,2] busy -> idle",
            "late:b [2,3] slow -> idle",
        ],
    );
    let Verdict::NotDiagnosable(witness) =
        diagnose(&net, &question(&[]), &Control::default()).unwrap().verdict
    else {
        panic!()
    };
    let step = |date: i128, faulty| (Date::from(date), vec![transition(&net, faulty)]);
    let faulty = |steps: &[PairStep]| {
        steps.iter().map(|step| (step.date, step.faulty.clone())).collect::<Vec<_>>()
    };
    assert_eq!(faulty(&witness.prefix), [step(1, "ask"), step(1, "fail")]);
    assert_eq!(faulty(&witness.cycle), [step(3, "late"), step(4, "ask"), step(4, "fail")]);
}

#[test]
fn the_crossing_is_diagnosable_with_a_fraction_of_its_twin() {
    let (marked, lines) = crossing(2);
    let net = net(&marked, &lines);
    let diagnosis = diagnose(
        &net,
        &Question { fault: Fault::Label("jam"), hidden: &[], within: None },
        &Control::default(),
    )
    .unwrap();
    assert_eq!(diagnosis.verdict, within(4));
    let whole = class_graph(
        &twin(&net, "jam", &[]).unwrap().net,
        Abstraction::Automatic,
        &Control::default(),
    )
    .unwrap();
    assert!(diagnosis.classes * 3 < whole.summary().classes, "{diagnosis:?} {:?}", whole.summary());
}
