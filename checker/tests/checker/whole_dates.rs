//! The methods that use a SAT solver, forced on alone, against the oracles and the whole twin.

use fastrand::Rng;
use proptest::prelude::*;
use tinalens_checker::diagnosis::{Report, decide};
use tinalens_checker::portfolio::Settings;
use tinalens_checker::{Budget, Control, System, TransitionId, latency, observer};

use crate::diagnosis::{question, watch_for_f};
use crate::reductions::{agrees, ask, by_whole_twin, interval, is_bounded, machines};
use crate::support::at_most;
use crate::support::discrete::{self, Answer as Expected, Machine};
use crate::support::notation::net;
use crate::support::random::{self, CLOSED, OPEN, PRIORITIES, nets, systems};

const BOTH: [&str; 2] = ["sat-pairs", "sat-window"];

fn by_sat(system: &System, within: u64, effort: u64) -> Report {
    decide(system, &(&ask(within)).into(), &Settings::from(&at_most(effort)).only(&BOTH)).unwrap()
}

/// Checks all that they claim, and names what they have decided.
fn kind(system: &System, within: u64, expected: Expected) -> &'static str {
    match (agrees(system, &by_sat(system, within, 1000), within, expected), expected) {
        (_, Expected::Unbounded) => "unbounded",
        (false, _) => "undecided",
        (true, Expected::NeverFires) => "never",
        (true, Expected::Bounded(_)) => "bounded",
        (true, Expected::NotDiagnosable) => "hidden",
    }
}

/// As [`random::check`]. So many in a hundred of the nets must be decided, but for unbounded delays, which
/// these methods cannot prove.
fn check<S: Strategy>(
    cases: u32,
    strategy: S,
    share: usize,
    test: impl Fn(&S::Value) -> Option<&'static str>,
) {
    let kinds = std::cell::RefCell::new(Vec::new());
    random::check(cases, strategy, &["bounded", "hidden"], |case| {
        test(case).inspect(|&it| kinds.borrow_mut().push(it))
    });
    let count = |kind| kinds.borrow().iter().filter(|&&it| it == kind).count();
    let (open, all) = (count("undecided"), kinds.borrow().len() - count("unbounded"));
    eprintln!("{open} of {all} stayed undecided");
    assert!(100 * (all - open) >= share * all, "{open} of {all} stayed undecided");
}

#[test]
fn the_solver_alone_matches_regions() {
    let plain = prop_oneof![nets(CLOSED), nets(OPEN), nets(PRIORITIES)]
        .prop_map(|net| System::new(net).unwrap());
    check(200, (prop_oneof![3 => plain, 1 => systems(OPEN)], 0..4u64), 50, |(system, within)| {
        Some(kind(
            system,
            *within,
            discrete::diagnose(Machine::new(system), &["f".into()], watch_for_f)?,
        ))
    });
}

#[test]
fn the_solver_alone_matches_the_whole_twin_of_coupled_machines() {
    check(60, (any::<u64>().no_shrink(), 0..4u64), 55, |&(seed, within)| {
        let system = Some(machines(seed)).filter(is_bounded)?;
        Some(kind(&system, within, by_whole_twin(&system, &question(&[]))?))
    });
}

/// Tasks that clocks release, and that share a bus. The first can stop, or be slow or early.
fn tasks(count: u32, period: u32, random: &mut Rng) -> System {
    let (mut marked, mut lines) = (String::from("bus"), vec!["fail:f run0 -> failed".to_owned()]);
    lines.extend(random.bool().then(|| format!("limp {} failed -> done0", interval(random, 1.0))));
    for i in 0..count {
        marked += &format!(" clock{i} asleep{i}");
        let period = period * random.u32(1..=2);
        lines.extend([
            format!("release{i} [{period},{period}] clock{i} -> clock{i} due{i}"),
            format!("wake{i} [0,0] due{i} asleep{i} -> run{i}"),
            format!("skip{i} [0,0] due{i} asleep{i}?-1 ->"),
            format!("end{i} {} run{i} -> done{i}", interval(random, 0.97)),
            format!("claim{i} [0,1] done{i} bus -> sending{i}"),
            format!("send{i}:sent{i} [1,2] sending{i} -> asleep{i} bus"),
        ]);
    }
    System::new(net(&marked, &lines)).unwrap()
}

#[test]
fn the_solver_alone_matches_the_whole_twin_of_periodic_tasks() {
    // With the shorter periods, some work is left at a tick.
    check(24, (any::<u64>().no_shrink(), 3..18u32), 50, |&(seed, period)| {
        let system = tasks(2, period, &mut Rng::with_seed(seed));
        let expected = by_whole_twin(&system, &question(&[]))?;
        let is_decided = agrees(&system, &by_sat(&system, 1, 10_000), 1, expected);
        Some(if !is_decided {
            "undecided"
        } else if expected == Expected::NotDiagnosable {
            "hidden"
        } else {
            "bounded"
        })
    });
}

#[test]
fn a_stopped_task_among_many_shows_within_its_period() {
    let system = (0..).map(|seed| tasks(16, 200, &mut Rng::with_seed(seed))).find(|system| {
        system.transitions.iter().skip(1).all(|t| t.interval.upper.is_some() && t.name != "limp")
    });
    let report = by_sat(&system.unwrap(), 1000, 10_000);
    assert!(report.delay_at_most.is_some_and(|most| most < 200), "{:?}", report.account);
}

#[test]
fn no_model_depends_on_the_number_of_threads() {
    for seed in 0..12 {
        let [one, two] = [1, 2].map(|threads| {
            let budget =
                Budget { threads: Some(threads), max_classes: Some(3000), ..Budget::default() };
            let settings = Settings::from(&Control { budget, ..Control::default() }).only(&BOTH);
            let report = decide(&machines(seed), &(&ask(0)).into(), &settings).unwrap();
            let pair = report.answer.refutation().or(report.missed_deadline.as_ref());
            (pair.map(|pair| pair.witness()), report.delay_at_most, report.account.decided_by)
        });
        assert_eq!(one, two);
    }
}

#[test]
fn induction_proves_only_deadlines_that_hold() {
    let plain =
        prop_oneof![nets(CLOSED), nets(PRIORITIES)].prop_map(|net| System::new(net).unwrap());
    let cases = (prop_oneof![3 => plain, 1 => systems(OPEN)], 0..3u32, 0..3u32, 0..5u64);
    random::check(200, cases, &["proved", "missed"], |&(ref system, from, to, within)| {
        let question =
            latency::Question::new(vec![TransitionId(from)], vec![TransitionId(to)]).within(within);
        let holds = |method: &str| {
            let found =
                latency::decide(system, &question, &Settings::from(&at_most(1000)).only(&[method]))
                    .unwrap();
            (found.deadline.unwrap().holds(), found.greatest.time())
        };
        match (holds("sat-window").0, holds("whole-graph")) {
            (Some(is_proved), (Some(holds), time)) => {
                assert!(is_proved && holds, "{question:?} {system:?}");
                time.map(|_| "proved")
            }
            (_, (holds, _)) => (holds == Some(false)).then_some("missed"),
        }
    });
}

#[test]
fn induction_rules_out_only_firings_that_never_happen() {
    random::check(150, (nets(PRIORITIES), 0..6u32), &["proved", "fires"], |(plant, patience)| {
        let lines = [
            "see:a idle -> waiting",
            "hear:b waiting -> idle",
            &format!("late ]{patience},w[ waiting ->"),
        ];
        let [plant, watcher] =
            [plant.clone(), net("idle", &lines)].map(|net| System::new(net).unwrap());
        let never_fires = |method: &str| {
            let settings = Settings::from(&at_most(1000)).only(&[method]);
            observer::decide(&plant, &watcher, &[TransitionId(2)], &settings)
                .unwrap()
                .never_fires
                .holds()
        };
        let (claim, truth) = (never_fires("sat-window"), never_fires("whole-graph")?);
        assert!(claim.is_none_or(|claim| claim == truth), "{patience} {plant:?}");
        if truth { claim.map(|_| "proved") } else { Some("fires") }
    });
}
