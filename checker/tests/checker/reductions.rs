//! Each reduction, forced on alone, against the oracles and against the whole twin.

use fastrand::Rng;
use proptest::prelude::*;
use tinalens_checker::diagnosis::{Detection, Method, PairRun, Report, diagnose, diagnose_by};
use tinalens_checker::invariants::place_bounds;
use tinalens_checker::{
    Answer, ArcKind, Budget, Control, Fault, Name, Question, Relation, RelationKind, System,
    TransitionId,
};

use crate::diagnosis::{question, watch_for_f};
use crate::support::at_most;
use crate::support::discrete::{self, Answer as Expected, Machine};
use crate::support::notation::{net, show, transition};
use crate::support::plants::{self, FAMILIES};
use crate::support::random::{self, OPEN, PRIORITIES, nets, systems};
use crate::support::simulator::{Claim, replay_witness};

const ALONE: [Method; 5] =
    [Method::Abstraction, Method::OneCopy, Method::Subnet, Method::Starvation, Method::Reductions];

pub fn ask(within: u64) -> Question<'static> {
    Question { within: Some(within), ..question(&[]) }
}

/// Checks all that a report claims, and replays its pairs. Returns whether it has decided.
pub fn agrees(system: &System, report: &Report, within: u64, expected: Expected) -> bool {
    let context = format!("{expected:?} {:?} in\n{}", system.relations(), show(system));
    let replay = |pair: &PairRun, claim| {
        let is_faulty = |labels: &[Name]| labels.iter().any(|label| label == "f");
        replay_witness(system, &pair.witness().unwrap(), &["f".into()], is_faulty, claim);
    };
    report.missed_deadline.iter().for_each(|pair| replay(pair, Claim::Outlasts(within)));
    let delay = match expected {
        Expected::NeverFires => None,
        Expected::Bounded(delay) => Some(delay),
        Expected::Unbounded | Expected::NotDiagnosable => Some(u64::MAX),
    };
    assert!(report.delay_at_least <= delay, "{:?} {context}", report.delay_at_least);
    assert!(
        report.delay_at_most.is_none_or(|most| delay <= Some(most)),
        "{:?} {context}",
        report.delay_at_most
    );
    let found = match &report.answer {
        Answer::Proved(Detection::NeverFires) => Expected::NeverFires,
        &Answer::Proved(Detection::Within(delay)) => {
            assert_eq!(report.missed_deadline.is_some(), delay > within, "{context}");
            Expected::Bounded(delay)
        }
        Answer::Proved(Detection::Unbounded { .. }) => Expected::Unbounded,
        Answer::Refuted(pair) => {
            replay(pair, Claim::Hidden);
            Expected::NotDiagnosable
        }
        unknown => {
            assert!(unknown.holds().is_none() || expected != Expected::NotDiagnosable, "{context}");
            return false;
        }
    };
    assert_eq!(found, expected, "{context}");
    true
}

pub fn by_whole_twin(system: &System, question: &Question<'_>) -> Option<Expected> {
    match diagnose_by(system, question, Method::DepthFirst, &at_most(5000)).unwrap().answer {
        Answer::Proved(Detection::NeverFires) => Some(Expected::NeverFires),
        Answer::Proved(Detection::Within(delay)) => Some(Expected::Bounded(delay)),
        Answer::Proved(Detection::Unbounded { .. }) => Some(Expected::Unbounded),
        Answer::Refuted(_) => Some(Expected::NotDiagnosable),
        _ => None,
    }
}

/// Forces each method, and names the first that has decided.
fn each_alone(system: &System, within: u64, expected: Expected, first: usize) -> &'static str {
    let mut kind = "none";
    for index in (0..ALONE.len()).map(|turn| (first + turn) % ALONE.len()) {
        let report = diagnose_by(system, &ask(within), ALONE[index], &at_most(2000)).unwrap();
        if agrees(system, &report, within, expected) && kind == "none" {
            kind = ["abstraction", "one copy", "subnet", "firing dates", "all"][index];
        }
    }
    kind
}

/// A lasso that gains tokens cannot be replayed to the same marking.
pub fn is_bounded(system: &System) -> bool {
    !place_bounds(system, &Control::default()).contains(&None)
}

#[test]
fn each_reduction_alone_matches_regions() {
    let plain = prop_oneof![nets(OPEN), nets(PRIORITIES)].prop_map(|net| System::new(net).unwrap());
    let cases = (prop_oneof![2 => plain, 1 => systems(OPEN)], 0..4u64, 0..ALONE.len());
    random::check(
        500,
        cases,
        &["abstraction", "one copy", "subnet", "all"],
        |(system, within, first)| {
            let expected = discrete::diagnose(Machine::new(system), &["f".into()], watch_for_f)?;
            let whole = diagnose_by(system, &ask(*within), Method::DepthFirst, &at_most(1_000_000))
                .unwrap();
            assert!(agrees(system, &whole, *within, expected));
            is_bounded(system).then(|| each_alone(system, *within, expected, *first))
        },
    );
}

pub fn interval(random: &mut Rng, is_urgent: f32) -> String {
    let (lower, span) = (random.u32(..3), random.u32(..3));
    let mut end =
        |closed: char, open: char| if span > 0 && random.f32() < 0.1 { open } else { closed };
    let (left, right) = (end('[', ']'), end(']', '['));
    if random.f32() < is_urgent {
        format!("{left}{lower},{}{right}", lower + span)
    } else {
        format!("{left}{lower},w[")
    }
}

/// Machines that share a pool, labels and firing sets, and that test and outrank each other.
pub fn machines(seed: u64) -> System {
    let random = &mut Rng::with_seed(seed);
    let count = random.usize(2..=5);
    let (mut marked, mut lines) = (format!("pool*{}", random.u32(1..=2)), Vec::new());
    let extra = |random: &mut Rng| match random.u32(..12) {
        0 => format!("rest{}?1", random.usize(..count)),
        1 => format!("work{}?-1", random.usize(..count)),
        2 => "pool?1".into(),
        _ => String::new(),
    };
    let label = |random: &mut Rng, i| {
        ["".into(), ":a".into(), format!(":own{i}")][random.usize(..3)].clone()
    };
    for i in 0..count {
        marked += &format!(" rest{i}");
        let pool = if i == 0 || random.f32() < 0.9 { "pool" } else { "" };
        let [first, second] =
            [(); 2].map(|()| format!("{} {}", label(random, i), interval(random, 0.8)));
        let test = extra(random).replace("pool?1", if pool.is_empty() { "pool?1" } else { "" });
        lines.push(format!("go{i}{first} rest{i} {pool} {test} -> work{i}"));
        lines.push(format!("end{i}{second} work{i} {} -> rest{i} {pool}", extra(random)));
        if i == 0 || random.f32() < 0.15 {
            let seen =
                [label(random, i), ":alarm".into(), second.split(' ').next().unwrap().into()]
                    [random.usize(..3)]
                .clone();
            lines.push(format!(
                "fail{i}:f {} work{i} {} -> broken{i}",
                interval(random, 0.1),
                extra(random)
            ));
            lines.push(format!(
                "mend{i}{seen} {} broken{i} {} -> rest{i} {pool}",
                interval(random, 0.9),
                extra(random)
            ));
        }
    }
    let mut net = net(&marked, &lines);
    let mut any = || TransitionId::new(random.usize(..lines.len()));
    let ((a, b), (c, d), (e, g)) = ((any(), any()), (any(), any()), (any(), any()));
    net.priorities.extend((a < b && random.bool()).then_some((a, b)));
    let shares = net[c].arcs_of(ArcKind::Input).any(|arc| net[d].arcs.contains(arc));
    if !shares && net[c].label.is_none() && random.bool() {
        net.sets[d.index()].members.push(c);
        net.sets.remove(c.index());
    }
    let kind = if random.bool() { RelationKind::Forbids } else { RelationKind::Permits };
    let relations = (random.f32() < 0.25).then(|| Relation::new(kind, e, g));
    System::new(net).unwrap().with_relations(relations.into_iter().collect()).unwrap()
}

#[test]
fn each_reduction_alone_matches_the_whole_twin_of_coupled_machines() {
    let cases = (any::<u64>().no_shrink(), 0..4u64, 0..ALONE.len());
    random::check(150, cases, &["abstraction", "subnet", "all"], |&(seed, within, first)| {
        let system = machines(seed);
        Some(each_alone(&system, within, by_whole_twin(&system, &question(&[]))?, first))
    });
}

#[test]
fn a_rota_of_identical_machines_matches_the_whole_twin() {
    random::check(60, any::<u64>().no_shrink(), &["hidden", "undecided"], |&seed| {
        let random = &mut Rng::with_seed(seed);
        let [on, off] = [(); 2].map(|()| interval(random, 0.9));
        let after = ["", "rest0"][random.usize(..2)];
        let mut lines = vec![format!("fail:f work0 -> {after}")];
        lines.extend((0..4).flat_map(|i| {
            [
                format!("on{i}:on {on} rest{i} -> work{i}"),
                format!("off{i}:off {off} work{i} -> rest{i}"),
            ]
        }));
        let system = System::new(net("rest0 rest1 rest2 rest3", &lines)).unwrap();
        let report = diagnose_by(&system, &ask(1), Method::Rota, &at_most(2000)).unwrap();
        let is_decided = agrees(&system, &report, 1, by_whole_twin(&system, &question(&[]))?);
        Some(if is_decided { "hidden" } else { "undecided" })
    });
}

#[test]
fn a_fault_that_only_six_pumps_can_hide_is_found() {
    let (marked, lines) = plants::plant("pumps", 20);
    let slower = lines.iter().map(|line| line.replace("[2,3]", "[4,5]").replace("[1,2]", "[1,3]"));
    let system = System::new(net(&marked, &slower.collect::<Vec<_>>())).unwrap();
    let report = diagnose_by(&system, &ask(1), Method::Rota, &at_most(100_000)).unwrap();
    assert!(agrees(&system, &report, 1, Expected::NotDiagnosable));
}

#[test]
fn of_unlike_pumps_those_with_the_most_room_hide_the_fault() {
    let (marked, mut lines) = plants::plant("pumps", 20);
    for line in &mut lines {
        let is_free = ["17", "18", "19", "20"].iter().any(|number| line.contains(number));
        let [rest, run] = if is_free { ["[1,4]", "[2,5]"] } else { ["[2,2]", "[3,3]"] };
        if !line.ends_with('1') || line.contains("11") {
            *line = line.replace("[1,2]", rest).replace("[2,3]", run);
        }
    }
    let system = System::new(net(&marked, &lines)).unwrap();
    let report = diagnose_by(&system, &ask(1), Method::Rota, &at_most(20_000)).unwrap();
    assert!(agrees(&system, &report, 1, Expected::NotDiagnosable));
}

#[test]
fn a_set_that_one_copy_never_fires_is_left_out_of_the_twin() {
    // One robot cannot load so many cells that they all cut at once.
    let (marked, mut lines) = plants::plant("cells", 12);
    lines.push("lucky:done1 [3,4] worn cutting2?1 cutting5?1 cutting8?1 -> ready1".into());
    let system = System::new(net(&marked, &lines)).unwrap();
    let report = diagnose_by(&system, &ask(1), Method::Reductions, &at_most(20_000)).unwrap();
    assert!(agrees(&system, &report, 1, Expected::Bounded(5)));
    assert!(report.rests_on.unwrap().contains(&transition(&system, "load5")));
}

/// The system beside twelve machines that never stop, and that have nothing to do with it.
fn beside_unrelated(system: &System) -> System {
    let lines = (0..12).flat_map(|i| {
        [
            format!("on{i}:on{i} [1,{}] idle{i} -> busy{i}", 2 + i % 3),
            format!("off{i} [{},3] busy{i} -> idle{i}", 1 + i % 2),
        ]
    });
    let marked: String = (0..12).map(|i| format!("idle{i} ")).collect();
    system.product(&System::new(net(&marked, &lines.collect::<Vec<_>>())).unwrap(), &[]).unwrap()
}

#[test]
fn large_unrelated_parts_change_no_delay() {
    let cases = (prop_oneof![nets(OPEN), nets(PRIORITIES)], 0..4u64);
    random::check(80, cases, &["bounded", "hidden", "never"], |(net, within)| {
        let system = System::new(net.clone()).ok().filter(is_bounded)?;
        let (expected, kind) = match by_whole_twin(&system, &question(&[]))? {
            Expected::NeverFires => (Expected::NeverFires, "never"),
            Expected::Bounded(delay) => (Expected::Bounded(delay), "bounded"),
            // The faulty run no longer idles: the machines fire for ever.
            Expected::Unbounded | Expected::NotDiagnosable => (Expected::NotDiagnosable, "hidden"),
        };
        let large = beside_unrelated(&system);
        let report =
            diagnose_by(&large, &ask(*within), Method::Reductions, &at_most(2000)).unwrap();
        Some(if agrees(&large, &report, *within, expected) { kind } else { "undecided" })
    });
}

fn shuffled(family: &str, size: u64, seed: u64) -> System {
    let ((marked, mut lines), mut random) = (plants::plant(family, size), Rng::with_seed(seed));
    let mut marked: Vec<&str> = marked.split(' ').collect();
    random.shuffle(&mut marked);
    random.shuffle(&mut lines);
    System::new(net(&marked.join(" "), &lines)).unwrap()
}

#[test]
fn plants_get_their_answer_in_any_order_of_lines() {
    for (family, seed) in FAMILIES.into_iter().flat_map(|family| [(family, 1), (family, 2)]) {
        let size = if family == "ring" { 6 } else { 12 };
        let system = shuffled(family, size, seed);
        let expected =
            plants::delay(family, size).map_or(Expected::NotDiagnosable, Expected::Bounded);
        let report = diagnose(&system, &ask(1), &at_most(200_000)).unwrap();
        assert!(agrees(&system, &report, 1, expected), "{family} {seed}");
    }
}

#[test]
fn the_witness_is_the_same_on_any_number_of_threads() {
    for family in ["mirage", "pumps", "cells"] {
        let [one, two] = [1, 2].map(|threads| {
            let control = Control {
                budget: Budget { threads: Some(threads), ..Budget::default() },
                ..Control::default()
            };
            let report = diagnose(&shuffled(family, 7, 3), &ask(1), &control).unwrap();
            (
                report.answer.refutation().or(report.missed_deadline.as_ref()).unwrap().witness(),
                report.rests_on,
            )
        });
        assert_eq!(one, two);
    }
}

#[test]
fn a_proof_names_the_transitions_that_it_rests_on() {
    let system = shuffled("alarm", 20, 0);
    let mut gate =
        ["close", "shut", "lift", "rest", "stick", "warn"].map(|name| transition(&system, name));
    gate.sort();
    assert_eq!(
        diagnose(&system, &question(&[]), &Control::default()).unwrap().rests_on.unwrap(),
        gate
    );
}

#[test]
fn a_plant_whose_every_machine_can_fail_is_taken_one_machine_at_a_time() {
    let (marked, mut lines) = plants::plant("cells", 12);
    lines.extend((2..=12).flat_map(|i| {
        [
            format!("wear{i}:f cutting{i} -> worn{i}"),
            format!("scrape{i}:done{i} [9,10] worn{i} -> ready{i}"),
        ]
    }));
    let system = System::new(net(&marked, &lines)).unwrap();
    let report = diagnose(&system, &ask(5), &at_most(100_000)).unwrap();
    assert!(agrees(&system, &report, 5, Expected::Bounded(6)));
}

#[test]
fn a_pattern_is_diagnosed_in_a_large_plant() {
    let twice = net("none", &["a:f none -> one", "b:f one -> found", "c:f found -> found"]);
    let question = Question { fault: Fault::Pattern(&twice), hidden: &[], within: None };
    let lines = [
        "slip:f [1,w[ ok -> slipped",
        "back [1,1] slipped -> ok spent",
        "warn:alarm [2,3] spent*2 ->",
        "tick:tick [9,9] clock -> clock",
    ];
    let lines = lines.map(|line| line.replace("w[ ok", "w[ ok spent?-2"));
    let small = System::new(net("ok clock", &lines)).unwrap();
    assert_eq!(by_whole_twin(&small, &question), Some(Expected::Bounded(4)));
    let report = diagnose(&beside_unrelated(&small), &question, &at_most(100_000)).unwrap();
    assert!(
        matches!(report.answer, Answer::Proved(Detection::Within(4))),
        "{:?}",
        report.answer.reason()
    );
}

#[test]
fn an_unbounded_part_elsewhere_prevents_no_verdict() {
    let answer = |last: &str| {
        let lines =
            ["make:a [1,1] on -> on heap", "use:b [3,3] heap ->", "fail:f ok -> broken", last];
        diagnose(&System::new(net("on ok", &lines)).unwrap(), &question(&[]), &at_most(1000))
            .unwrap()
            .answer
    };
    assert!(matches!(answer("warn:alarm [2,5] broken ->"), Answer::Proved(Detection::Within(5))));
    assert!(matches!(answer("mend [2,5] broken ->"), Answer::Refuted(_)));
}

#[test]
fn what_is_proved_of_the_delay_is_told_when_the_budget_ends() {
    // The alarm is early unless a million tokens have piled up, which no run gets to within the budget.
    let lines = [
        "make:a [1,1] on -> on heap",
        "fail:f ok -> broken",
        "early:alarm [3,3] broken heap?-1000000 ->",
        "late:alarm [7,7] broken ->",
    ];
    let system = System::new(net("on ok", &lines)).unwrap();
    let report = diagnose(&system, &question(&[]), &at_most(1000)).unwrap();
    assert!(matches!(report.answer, Answer::Proved(Detection::Unknown(_))));
    assert_eq!((report.delay_at_least, report.delay_at_most), (Some(3), Some(7)));
}

#[test]
fn a_verdict_stands_though_its_witness_is_too_long_to_date() {
    let small = Control {
        budget: Budget { max_memory: Some(10 << 20), ..Budget::default() },
        ..Control::default()
    };
    let lines = ["tick:a [1,1] p count?-5000 -> p count", "fail:f p count*5000 ->"];
    let system = System::new(net("p", &lines)).unwrap();
    let report = diagnose(&system, &question(&[]), &small).unwrap();
    let Some(tinalens_checker::Evidence::Outline(outline)) =
        report.answer.refutation().map(|pair| &pair.evidence)
    else {
        panic!()
    };
    assert_eq!((outline.steps, outline.stretches[0].times), (5001, 5000));
}
