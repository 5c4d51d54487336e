//! The dates of numbered firings, forced on alone, against the oracles and against the whole twin.

mod flow_lines;
mod transfer_lines;

use std::cell::Cell;

use proptest::prelude::*;
use tinalens_checker::diagnosis::{Method, Report, decide, diagnose_by};
use tinalens_checker::portfolio::{Ending, Settings};
use tinalens_checker::{Control, Net, System};

use self::flow_lines::{Style, disturbed, flow_line};
use self::transfer_lines::transfer_line;
use crate::diagnosis::{question, watch_for_f};
use crate::reductions::{agrees, ask, by_whole_twin, is_bounded};
use crate::support::discrete::{self, Answer as Expected, Machine};
use crate::support::notation::{net, show};
use crate::support::{plants, random};

const WHOLE: Style = Style { most_stations: 3, precision: 1, is_unbounded: false };

fn by_dates(system: &System, within: u64) -> Report {
    let settings = Settings::from(&Control::default()).only(&["firing-dates"]);
    decide(system, &(&ask(within)).into(), &settings).unwrap()
}

fn system(marked: &str, lines: &[impl AsRef<str>]) -> System {
    System::new(net(marked, lines)).unwrap()
}

fn assert_decides(system: &System, expected: Expected) {
    let report = by_dates(system, 1);
    assert!(agrees(system, &report, 1, expected), "{:?}", report.account);
}

/// The whole twin confirms the answer.
fn assert_small(marked: &str, lines: &[&str], expected: Expected) {
    let system = system(marked, lines);
    assert_eq!(by_whole_twin(&system, &question(&[])), Some(expected));
    assert_decides(&system, expected);
}

/// As [`agrees`], except that a lasso which may gain tokens is not replayed.
fn is_right(system: &System, report: &Report, within: u64, expected: Expected) -> bool {
    let is_endless = matches!(expected, Expected::NotDiagnosable | Expected::Unbounded);
    if is_endless && !is_bounded(system) {
        let is_hidden = report.answer.refutation().is_some();
        assert!(report.answer.holds() != Some(true), "{}", show(system));
        assert!(!is_hidden || expected == Expected::NotDiagnosable, "{}", show(system));
        return is_hidden;
    }
    agrees(system, report, within, expected)
}

/// Checks every claim about the nets that the oracle can decide. The method must decide at least `percent`
/// of those whose fault can fire.
fn compare(
    (cases, percent): (u32, u32),
    kinds: &[&str],
    draw: impl Fn(u64) -> Net,
    oracle: impl Fn(&System) -> Option<Expected>,
) {
    let (asked, decided) = (Cell::new(0), Cell::new(0));
    random::check(cases, (any::<u64>().no_shrink(), 0..8u64), kinds, |&(seed, within)| {
        let system = System::new(draw(seed)).unwrap();
        let expected = oracle(&system)?;
        let report = by_dates(&system, within);
        let is_decided = is_right(&system, &report, within, expected);
        if expected == Expected::NeverFires {
            return None;
        }
        asked.set(asked.get() + 1);
        decided.set(decided.get() + u32::from(is_decided));
        is_decided.then_some(if expected == Expected::NotDiagnosable { "hidden" } else { "delay" })
    });
    eprintln!("{} of {} were decided", decided.get(), asked.get());
    assert!(100 * decided.get() >= percent * asked.get());
}

fn twin(system: &System) -> Option<Expected> {
    by_whole_twin(system, &question(&[]))
}

#[test]
fn flow_lines_match_the_whole_twin() {
    compare((250, 70), &["delay", "hidden"], |seed| flow_line(seed, WHOLE), twin);
}

#[test]
fn flow_lines_with_large_constants_match_the_whole_twin() {
    let style = Style { most_stations: 2, precision: 1000, ..WHOLE };
    compare((80, 70), &["delay", "hidden"], |seed| flow_line(seed, style), twin);
}

#[test]
fn flow_lines_with_unbounded_buffers_match_the_whole_twin() {
    let style = Style { most_stations: 2, is_unbounded: true, ..WHOLE };
    compare((80, 70), &["delay"], |seed| flow_line(seed, style), twin);
}

#[test]
fn nets_that_are_nearly_flow_lines_match_the_whole_twin() {
    let style = Style { most_stations: 2, ..WHOLE };
    compare((200, 30), &["delay"], |seed| disturbed(flow_line(seed, style), seed), twin);
}

#[test]
fn single_stations_match_regions() {
    let style = Style { most_stations: 1, ..WHOLE };
    let regions =
        |system: &System| discrete::diagnose(Machine::new(system), &["f".into()], watch_for_f);
    compare((40, 70), &["delay"], |seed| flow_line(seed, style), regions);
}

#[test]
fn transfer_lines_match_the_whole_twin() {
    let (cases, kinds) =
        ((any::<u64>().no_shrink(), 0..8u64), ["plain", "stock", "repair", "no bound"]);
    random::check(400, cases, &kinds, |&(seed, within)| {
        let (net, kind) = transfer_line(seed);
        let system = System::new(net).unwrap();
        let report = by_dates(&system, within);
        if report.answer.holds().is_none() {
            return Some("no bound");
        }
        Some(if is_right(&system, &report, within, twin(&system)?) { kind } else { "loose" })
    });
}

#[test]
fn a_long_line_with_stock_or_a_late_repair_keeps_its_delay() {
    for (stock, repair) in [(" part3 part8*2", None), ("", Some("mend [24,50] jammed -> work5"))] {
        let (marked, mut lines) = plants::plant("line", 10);
        lines.extend(repair.map(String::from));
        let system = system(&(marked + stock), &lines);
        let report =
            diagnose_by(&system, &ask(1), Method::Starvation, &Control::default()).unwrap();
        assert!(agrees(&system, &report, 1, Expected::Bounded(23)), "{stock}");
    }
}

#[test]
fn a_long_line_keeps_its_delay_beside_a_part_that_is_no_event_graph() {
    let (marked, mut lines) = plants::plant("line", 30);
    for i in 0..2 {
        lines.push(format!("seize{i}:seize [1,2] rest{i} crane -> lift{i}"));
        lines.push(format!("drop{i} [1,3] lift{i} -> rest{i} crane"));
    }
    let expected = Expected::Bounded(plants::delay("line", 30).unwrap());
    assert_decides(&system(&(marked + " rest0 rest1 crane"), &lines), expected);
}

#[test]
fn a_token_ring_is_declined_at_once() {
    let (marked, lines) = plants::plant("ring", 10);
    let attempt = &by_dates(&system(&marked, &lines), 1).account.attempts[0];
    assert!(matches!(attempt.ending, Ending::GaveUp(_)) && attempt.work < 1_000_000, "{attempt:?}");
}

/// A loop of blocks with two trains. The fault slows one of them, far from the next sensor.
fn railway(unit: u32) -> System {
    let mut lines = vec!["fail:f moving1 -> failed".into()];
    lines.push(format!("limp ]{},{}] failed -> signal1", 9 * unit + 1, 11 * unit));
    for (i, j) in (0..6).map(|i| (i, (i + 1) % 6)) {
        let label = if j % 3 == 0 { format!(":enter{j}") } else { String::new() };
        lines.push(format!("cross{i} [{},{}[ moving{i} -> signal{i}", 2 * unit, 3 * unit));
        lines.push(format!("enter{j}{label} [0,{unit}] signal{i} clear{j} -> moving{j} clear{i}"));
    }
    system("moving0 clear1 clear2 moving3 clear4 clear5", &lines)
}

#[test]
fn the_work_hardly_grows_with_the_constants() {
    let whole = diagnose_by(&railway(1), &ask(1), Method::DepthFirst, &Control::default()).unwrap();
    assert!(agrees(&railway(1), &whole, 1, Expected::Bounded(11)));
    let [small, large] = [10, 90_000_000].map(|unit| {
        let (system, within) = (railway(unit), u64::from(unit));
        let report = by_dates(&system, within);
        assert!(agrees(&system, &report, within, Expected::Bounded(11 * within)), "{report:?}");
        report.account.attempts[0].work
    });
    assert!(large < 4 * small, "{small} {large}");
}

#[test]
fn the_worked_net_of_the_module_has_its_delay() {
    let lines = [
        "arrive:in [4,5] order -> order part",
        "take [0,0] part idle -> work",
        "make [2,3] work -> made idle",
        "ship:out [0,1] made ->",
        "jam:f work ->",
    ];
    assert_small("order idle", &lines, Expected::Bounded(4));
}

/// The follower enters a block at the date at which the leader leaves it, so `clear` is marked for no time,
/// and `moving` is empty for no time. The age of `cross` must start again all the same.
#[test]
fn a_token_that_comes_back_within_an_instant_starts_a_new_age() {
    let lines = [
        "cross0 [2,3] moving0 -> signal0",
        "enter1 [0,0] signal0 clear1 -> moving1 clear0",
        "cross1 [3,4] moving1 -> signal1",
        "enter2 [0,0] signal1 clear2 -> moving2 clear1",
        "cross2 [0,1] moving2 -> signal2",
        "enter0:lap [0,0] signal2 clear0 -> moving0 clear2",
        "fail:f moving0 -> failed",
    ];
    assert_small("moving0 moving1 clear2", &lines, Expected::Bounded(5));
}

/// The faulty copy shows `rework` for one part, and the healthy copy shows it at the same date for the next.
/// If each `rework` were tied to one part, both faults would seem to show within 3.
#[test]
fn an_observed_branch_can_belong_to_different_parts() {
    let lines = |limp| {
        [
            "take [0,0] idle room -> work",
            "make [2,2] work -> made idle",
            "rework:rework [1,2] work -> mended",
            "check [2,2] mended -> made idle",
            "ship:out [0,2] made -> room",
            "fail:f work -> failed",
            limp,
        ]
    };
    let goes_on = lines("limp:rework [3,3] failed -> made idle");
    assert_small("idle room*2", &goes_on, Expected::NotDiagnosable);

    let stops = system("idle room*2", &lines("limp:rework [3,3] failed ->"));
    assert_eq!(twin(&stops), Some(Expected::Bounded(4)));
    let range = by_dates(&stops, 1).account.attempts[0].range;
    assert!(range.at_least == Some(4) && range.at_most >= Some(4), "{range:?}");
}
