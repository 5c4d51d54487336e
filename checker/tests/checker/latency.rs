//! Latencies against an enumeration of regions, and on nets whose answers are known.

use std::collections::HashSet;

use proptest::prelude::*;
use tinalens_checker::latency::{Extreme, Latency, Measured, Question, latency};
use tinalens_checker::{Control, Date, Ending, Net, SetId, Stop, System, TransitionId};

use crate::encoding::regions::{Age, State, advance, describe, normalise, systems};
use crate::support::at_most;
use crate::support::notation::{net, transition};
use crate::support::plants;
use crate::support::random::{CLOSED, Flavour, OPEN, PRIORITIES, check, factors, stretched};
use crate::support::simulator::Simulator;

const MOST_STATES: usize = 8000;
/// The enumeration tells times apart up to this many half units.
const HORIZON: u32 = 20;

/// In half units, odd between integers. The greatest is `HORIZON` if it is at least that.
#[derive(Debug, Default)]
struct Enumerated {
    least: Option<u32>,
    greatest: Option<u32>,
}

fn fires(net: &Net, set: SetId, event: &[TransitionId]) -> bool {
    net[set].members.iter().any(|member| event.contains(member))
}

fn enumerate(system: &System, question: &Question) -> Option<Enumerated> {
    let mut found = Enumerated::default();
    let mut pending: Vec<(State, Option<Age>)> = vec![(State::initial(system), None)];
    let mut seen = HashSet::new();
    while let Some((mut state, mut watch)) = pending.pop() {
        normalise(state.ages.iter_mut().chain([&mut watch]));
        let time = watch.map(Age::half_steps);
        found.greatest = found.greatest.max(time.map(|time| time.min(HORIZON)));
        if time >= Some(HORIZON) || !seen.insert((state.clone(), watch)) {
            continue;
        }
        if seen.len() > MOST_STATES {
            return None;
        }
        for set in state.firable(system) {
            let next = state.fire(system, set);
            match time {
                Some(time) if fires(system, set, &question.to) => {
                    found.least = Some(found.least.map_or(time, |least| least.min(time)));
                }
                None if fires(system, set, &question.from) => {
                    pending.extend([(next.clone(), Some(Age::default())), (next, None)]);
                }
                _ => pending.push((next, watch)),
            }
        }
        advance(state.ages.iter_mut().chain([&mut watch]));
        pending.extend(state.survives(system).then_some((state, watch)));
    }
    Some(found)
}

/// Replays the run, and returns the time that it shows, `None` for ever, and whether the second event
/// ends it.
fn replay(system: &System, question: &Question, measured: &Measured) -> (Option<Date>, bool) {
    let context = format!("{question:?} {measured:?} in\n{}", describe(system));
    let run = measured.evidence.run().unwrap();
    let (start, mut after) = run.steps[measured.from_step..].split_first().unwrap();
    assert!(fires(system, start.set, &question.from), "{context}");
    let mut simulator = Simulator::replay(system, &run.steps);
    let end = match run.ending {
        Ending::Ends => {
            let last = after.split_off_last().unwrap();
            assert!(fires(system, last.set, &question.to), "{context}");
            Some(last.date)
        }
        Ending::WaitsUntil(date) => {
            simulator.wait_until(date);
            Some(date)
        }
        Ending::Repeats { from } => {
            let before = Simulator::replay(system, &run.steps[..from]);
            assert!(from > measured.from_step && before.marking == simulator.marking, "{context}");
            assert!(simulator.now > before.now, "the lap takes no time: {context}");
            None
        }
        _ => {
            assert!(simulator.can_wait_for_ever(), "{context}");
            None
        }
    };
    assert!(after.iter().all(|step| !fires(system, step.set, &question.to)), "{context}");
    (end.map(|end| end - start.date), run.ending == Ending::Ends)
}

/// Checks the run of a finite end, and returns the end in half units. Runs come from the side `sign`.
pub fn half_steps(
    system: &System,
    question: &Question,
    extreme: &Extreme,
    sign: i128,
) -> Option<u32> {
    let Extreme::Finite { time, is_attained, run } = extreme else { return None };
    let (shown, is_stopped) = replay(system, question, run);
    let gap = (shown.unwrap() - i128::from(*time)) * sign;
    let is_close = if *is_attained { gap == 0.into() } else { gap > 0.into() && gap < 1.into() };
    assert!(is_close && (is_stopped || sign < 0), "{extreme:?} in\n{}", describe(system));
    Some((2 * i128::from(*time) + sign * i128::from(!is_attained)).min(HORIZON.into()) as u32)
}

fn questions() -> impl Strategy<Value = (Vec<usize>, Vec<usize>, u64)> {
    let event = || prop::collection::vec(0..84usize, 1..3);
    (event(), event(), 0..5u64)
}

fn fitted(net: &Net, (from, to, within): &(Vec<usize>, Vec<usize>, u64)) -> Question {
    let event = |indices: &[usize]| {
        indices.iter().map(|index| TransitionId::new(index % net.transitions.len())).collect()
    };
    Question::new(event(from), event(to)).within(*within)
}

/// `around` gives the net that is asked, whose first nodes are those of the enumerated one.
fn compare_with_enumeration(
    cases: u32,
    flavour: Flavour,
    around: impl Fn(&System) -> (System, Control),
    kinds: &[&str],
) {
    check(cases, (systems(flavour), questions()), kinds, |(system, question)| {
        let question = fitted(system, question);
        let expected = enumerate(system, &question)?;
        let (whole, control) = around(system);
        let (is_alone, system) = (whole == *system, &whole);
        let found = latency(system, &question, &control).unwrap();
        let context = format!("{question:?} {expected:?} {found:?} in\n{}", describe(system));
        if found.reason().is_some() {
            // The enumeration stops at its horizon, so it may finish on an unbounded net.
            assert!(!is_alone || expected.greatest == Some(HORIZON), "{context}");
            let keeps = expected.greatest <= Some(2 * question.within? as u32);
            assert_ne!(found.deadline?.holds(), Some(!keeps), "{context}");
            return None;
        }
        let least = half_steps(system, &question, &found.least, 1);
        assert_eq!(least.filter(|&least| least < HORIZON), expected.least, "{context}");
        let greatest = match &found.greatest {
            Extreme::Unbounded(run) => {
                replay(system, &question, run).0.is_none().then_some(HORIZON)
            }
            finite => half_steps(system, &question, finite, -1),
        };
        assert_eq!(greatest, expected.greatest, "{context}");

        let (within, deadline) = (question.within.unwrap(), found.deadline.as_ref().unwrap());
        assert_eq!(deadline.holds(), Some(greatest <= Some(2 * within as u32)), "{context}");
        if let Some(run) = deadline.refutation() {
            let shown = replay(system, &question, run).0;
            assert!(shown.is_none_or(|time| time > i128::from(within).into()), "{context}");
        }
        Some(match (&found.least, &found.greatest) {
            (_, Extreme::Never) => "never starts",
            (Extreme::Finite { is_attained: false, .. }, _) => "open least",
            (_, Extreme::Finite { is_attained: false, .. }) => "open greatest",
            (_, Extreme::Unbounded(_)) => "unbounded",
            (Extreme::Never, _) => "never ends",
            _ => "finite",
        })
    });
}

fn alone(system: &System) -> (System, Control) {
    (system.clone(), at_most(20_000))
}

#[test]
fn a_latency_beside_an_unbounded_part_agrees_with_enumeration() {
    let mut lines: Vec<String> = (0..12).map(|i| format!("source{i} -> heap{i}")).collect();
    lines.push("tick [1,2] clock -> clock".into());
    let noise = System::new(net("clock", &lines)).unwrap();
    let beside = |system: &System| (system.product(&noise, &[]).unwrap(), at_most(150));
    compare_with_enumeration(80, OPEN, beside, &["never starts", "unbounded"]);
}

#[test]
fn a_latency_of_one_part_in_fifty_is_exact() {
    let (marked, lines) = plants::plant("alarm", 50);
    let system = System::new(net(&marked, &lines)).unwrap();
    let [from, to] = ["stick", "warn"].map(|name| vec![transition(&system, name)]);
    let question = Question::new(from, to);
    let Latency { least, greatest, .. } = latency(&system, &question, &at_most(50_000)).unwrap();
    assert_eq!(half_steps(&system, &question, &least, 1), Some(4));
    assert_eq!(half_steps(&system, &question, &greatest, -1), Some(8));
}

#[test]
fn closed_bounds_agree_with_enumeration() {
    compare_with_enumeration(
        300,
        CLOSED,
        alone,
        &["never starts", "never ends", "unbounded", "finite"],
    );
}

#[test]
fn open_bounds_agree_with_enumeration() {
    compare_with_enumeration(
        500,
        OPEN,
        alone,
        &["open least", "open greatest", "unbounded", "finite"],
    );
}

#[test]
fn priorities_and_relations_agree_with_enumeration() {
    compare_with_enumeration(
        300,
        PRIORITIES,
        alone,
        &["open least", "open greatest", "unbounded", "finite"],
    );
}

#[test]
fn latencies_grow_with_the_bounds_of_the_net() {
    check(
        200,
        (systems(OPEN), questions(), factors()),
        &["finite"],
        |(system, question, factor)| {
            let question = fitted(system, question);
            let large = System::new(stretched(system, *factor)).unwrap();
            let [small, large] =
                [system, &large].map(|net| latency(net, &question, &at_most(3000)).unwrap());
            if small.reason().is_some() {
                return None;
            }
            let scaled = |end: &Extreme| end.time().map(|time| time * u64::from(*factor));
            let expected = (scaled(&small.least), scaled(&small.greatest));
            assert_eq!(
                (large.least.time(), large.greatest.time()),
                expected,
                "{}",
                describe(system)
            );
            small.greatest.time().map(|_| "finite")
        },
    );
}

fn ask(marked: &str, lines: &[&str], within: u64, control: &Control) -> Latency {
    let system = System::new(net(marked, lines)).unwrap();
    let [from, to] = ["ask", "reply"].map(|name| vec![transition(&system, name)]);
    latency(&system, &Question::new(from, to).within(within), control).unwrap()
}

#[test]
fn the_least_counts_from_the_last_request_and_the_greatest_from_the_first() {
    let lines = ["ask [2,2] asks -> waiting", "reply [1,1] waiting*3 ->"];
    let Latency { least, greatest, .. } = ask("asks*3", &lines, 9, &Control::default());
    assert_eq!((least.time(), greatest.time()), (Some(1), Some(5)));
    let runs = [&least, &greatest].map(|end| end.run().unwrap());
    assert_eq!(runs.map(|run| run.from_step), [2, 0]);
    assert_eq!(runs.map(|run| run.evidence.run().unwrap().ending), [Ending::Ends; 2]);
}

#[test]
fn a_loop_that_takes_no_time_does_not_make_a_latency_unbounded() {
    let lines = ["ask p -> q", "reply [1,7] q ->", "chatter c -> c"];
    assert_eq!(ask("p c", &lines, 7, &Control::default()).greatest.time(), Some(7));
}

#[test]
fn a_latency_may_be_far_longer_than_any_bound() {
    let lines = ["ask p -> n*100", "work [1,1000000000] n -> done", "reply [0,0] done*100 ->"];
    let Latency { least, greatest, .. } = ask("p", &lines, 0, &Control::default());
    assert_eq!((least.time(), greatest.time()), (Some(100), Some(100_000_000_000)));
}

#[test]
fn a_missed_deadline_is_found_although_the_greatest_is_not() {
    // The replies that were given bear on the next one, so that no part of the net can be left out.
    let lines = ["ask [4,4] p -> p q", "reply [1,3] q answered?-2000000000 -> answered"];
    let Latency { greatest, deadline, .. } = ask("p", &lines, 2, &at_most(500));
    assert_eq!(greatest, Extreme::Unknown(Stop::Classes.into()));
    assert_eq!(deadline.unwrap().holds(), Some(false));
    let unfinished = ask("p", &lines, 3, &at_most(500)).deadline.unwrap();
    assert_eq!(unfinished.reason(), Some(Stop::Classes.into()));
}
