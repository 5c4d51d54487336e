use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering};

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use proptest::prelude::*;
use tinalens_checker::monitor::*;
use tinalens_checker::stepper::{Dates, Moment, Stepper};
use tinalens_checker::*;

use crate::support::at_most;
use crate::support::discrete::{Machine, Move, State, Time};
use crate::support::notation::{net, show};
use crate::support::random::{self, CLOSED, OPEN, PRIORITIES, nets, stretched};
use crate::support::simulator::Simulator;

type Log = Vec<(Date, Name)>;

/// A region, whether `f` has fired, and how often `h` has, up to twice.
type Hypothesis = (NodeIndex, bool, u8);

/// Follows a log on regions. Time is in half steps: odd ones stand for the dates between integers.
struct Oracle<'a> {
    net: &'a Net,
    regions: DiGraph<State, Move>,
}

impl Oracle<'_> {
    fn label(&self, step: Move) -> Option<&str> {
        let Move::Fire(set) = step else { return None };
        self.net.label_of(set).map(Name::as_str)
    }

    fn follow(
        &self,
        hypotheses: &BTreeSet<Hypothesis>,
        takes: impl Fn(Move) -> bool,
    ) -> BTreeSet<Hypothesis> {
        let successors = |&(region, f, h): &Hypothesis| {
            self.regions.edges(region).filter(|edge| takes(*edge.weight())).map(move |edge| {
                let is = |label| self.label(*edge.weight()) == Some(label);
                (edge.target(), f || is("f"), (h + u8::from(is("h"))).min(2))
            })
        };
        hypotheses.iter().flat_map(successors).collect()
    }

    /// Adds all that happens unseen within the half step.
    fn close(&self, mut hypotheses: BTreeSet<Hypothesis>, time: i128) -> BTreeSet<Hypothesis> {
        let is_unseen = |step| match step {
            Move::Fire(_) => !matches!(self.label(step), Some("a" | "b")),
            Move::Wait { ticks } => !ticks && time % 2 == 1,
        };
        let mut new = hypotheses.clone();
        while !new.is_empty() {
            new = &self.follow(&new, is_unseen) - &hypotheses;
            hypotheses.extend(&new);
        }
        hypotheses
    }

    fn wait(&self, hypotheses: &BTreeSet<Hypothesis>, until: i128) -> BTreeSet<Hypothesis> {
        self.close(
            self.follow(hypotheses, |step| step == Move::Wait { ticks: until % 2 == 0 }),
            until,
        )
    }

    fn see(&self, hypotheses: &BTreeSet<Hypothesis>, label: &str) -> BTreeSet<Hypothesis> {
        self.close(self.follow(hypotheses, |step| self.label(step) == Some(label)), 0)
    }
}

fn two_h() -> Net {
    net("none", &["first:h none -> one", "second:h one -> found", "more:h found -> found"])
}

fn monitor_of(system: &System) -> Monitor {
    let faults = [Fault::Label("f"), Fault::Pattern(&two_h())];
    Monitor::new(system, &faults, &[], &at_most(100_000)).unwrap()
}

fn plain(marked: &str, lines: &[&str], control: &Control) -> Monitor {
    let system = System::new(net(marked, lines)).unwrap();
    Monitor::new(&system, &[Fault::Label("f")], &[], control).unwrap()
}

fn systems() -> impl Strategy<Value = System> {
    let plain = prop_oneof![nets(CLOSED), nets(OPEN), nets(PRIORITIES)];
    prop_oneof![3 => plain.prop_map(|net| System::new(net).unwrap()), 1 => random::systems(PRIORITIES)]
}

/// The run plays, shows the log and nothing else, and has each fault that is certain.
fn check_explanation(system: &System, monitor: &Monitor, log: &Log) {
    let Explanation { run, start, fault_steps, .. } = monitor.explain().unwrap();
    assert_eq!(start, None);
    Simulator::replay(system, &run.steps).wait_until(monitor.now());
    let labels = run.steps.iter().map(|step| (step.date, system.label_of(step.set).cloned()));
    let shown = labels.clone().filter_map(|(date, label)| Some((date, label?)));
    let shown: Log = shown.filter(|(_, label)| label == "a" || label == "b").collect();
    assert_eq!(&shown, log, "{}", show(system));
    let nth = |wanted: &str, n| {
        let steps = labels.clone().enumerate();
        steps
            .filter(|(_, (_, label))| label.as_deref() == Some(wanted))
            .nth(n)
            .map(|(step, _)| step)
    };
    assert_eq!(fault_steps, [nth("f", 0), nth("h", 1)]);
    for (presence, step) in monitor.presences().iter().zip(&fault_steps) {
        assert!(
            *presence == Presence::Possible || (*presence != Presence::Absent) == step.is_some()
        );
    }
    if monitor.presences().contains(&Presence::Possible) {
        assert!(fault_steps.iter().any(Option::is_some), "{}", show(system));
    }
}

/// The log's dates are multiples of `1 / grid`. The oracle runs on a net stretched to match.
fn matches_enumeration(system: &System, grid: u32, choices: &[(i128, u8)]) -> Option<&'static str> {
    let slow = System::new(stretched(system, grid)).unwrap();
    let slow = slow.with_relations(system.relations().to_vec()).unwrap();
    let regions = Machine { time: Time::Regions, ..Machine::new(&slow) }.graph()?;
    let (oracle, mut monitor) = (Oracle { net: &slow, regions }, monitor_of(system));
    let date = |time: i128| Date::new(time, 2 * i128::from(grid));
    let moment = |time: i128| {
        if time % 2 == 0 { Moment::closed(date(time)) } else { Moment::open(date(time - 1)) }
    };
    let presences = |old: [Presence; 2], hypotheses: &BTreeSet<Hypothesis>, time: i128| {
        [0, 1].map(|fault| {
            let count = hypotheses.iter().filter(|&&(_, f, h)| [f, h == 2][fault]).count();
            match old[fault] {
                Presence::Certain { .. } => old[fault],
                _ if count == 0 => Presence::Absent,
                _ if count < hypotheses.len() => Presence::Possible,
                _ => Presence::Certain { since: moment(time).date },
            }
        })
    };

    let (mut now, mut log, mut kind) = (0, Log::new(), "uncertain");
    let mut hypotheses = oracle.close(BTreeSet::from([(NodeIndex::new(0), false, 0)]), 0);
    monitor.wait_until(0.into()).unwrap();
    let mut known = presences([Presence::Absent; 2], &hypotheses, 0);
    assert_eq!(monitor.presences(), known, "{}", show(system));
    for &(gap, choice) in choices {
        let end = now + 2 * gap;
        let mut timeline = vec![hypotheses.clone()];
        (now + 1..=end).for_each(|time| timeline.push(oracle.wait(timeline.last().unwrap(), time)));
        let silent = timeline.last().unwrap();
        let mut labels = monitor.observed_labels().to_vec();
        labels.retain(|label| choice == 0 || !oracle.see(silent, label).is_empty());
        let label = labels.get(usize::from(choice) % labels.len().max(1)).filter(|_| choice != 7);
        let after = label.map_or(silent.clone(), |label| oracle.see(silent, label));
        let outcome = match label {
            Some(label) => monitor.observe(date(end), label),
            None => monitor.wait_until(date(end)),
        };
        let context = format!("{log:?} then {label:?} at {} in\n{}", date(end), show(system));

        if after.is_empty() {
            let Err(Rejection::Misfit(misfit)) = outcome else { panic!("{outcome:?}: {context}") };
            let first_empty = (now..).zip(&timeline).find(|(_, all)| all.is_empty());
            let ends =
                first_empty.map(|(time, _)| moment(time)).map(|from| (from.date, !from.open));
            assert_eq!(misfit.silence_ends.map(|end| (end.date, end.open)), ends, "{context}");
            for ((time, all), label) in
                (now..).zip(&timeline).flat_map(|at| ["a", "b"].map(|l| (at, l)))
            {
                let ranges =
                    misfit.expected.iter().filter(|e| e.label == label).flat_map(|e| &e.dates);
                let ranges: Vec<&Dates> = ranges.collect();
                let is_listed = ranges.iter().any(|dates| dates.contains(date(time)));
                let can_come = !oracle.see(all, label).is_empty();
                let has_others =
                    misfit.expected.iter().any(|e| e.label == label && e.has_other_dates);
                assert!(is_listed == can_come || can_come && has_others, "{misfit:?}: {context}");
            }
            kind = "misfit";
        } else {
            *timeline.last_mut().unwrap() = after.clone();
            let mut expected = Vec::new();
            for (time, all) in (now..).zip(&timeline) {
                let new = presences(known, all, time);
                let changed = (0..2).filter(|&fault| new[fault] != known[fault]);
                expected.extend(changed.map(|fault| (fault, moment(time), new[fault])));
                known = new;
            }
            let changes = outcome.expect(&context).into_iter();
            let changes: Vec<_> = changes.map(|c| (c.fault, c.from, c.presence)).collect();
            assert_eq!(changes, expected, "{context}");
            log.extend(label.map(|label| (date(end), label.clone())));
            (now, hypotheses) = (end, after);
        }
        assert_eq!((monitor.presences(), monitor.now()), (&known[..], date(now)), "{context}");
        check_explanation(system, &monitor, &log);
    }
    Some(match known {
        [_, Presence::Certain { .. }] => "pattern certain",
        [Presence::Certain { .. }, _] => "fault certain",
        _ => kind,
    })
}

#[test]
fn changes_misfits_and_explanations_match_regions() {
    let choices = prop::collection::vec((0..4i128, 0..8u8), 10);
    let kinds = ["uncertain", "misfit", "fault certain", "pattern certain"];
    random::check(300, (systems(), 1..=3u32, choices), &kinds, |(system, grid, choices)| {
        matches_enumeration(system, *grid, choices)
    });
}

#[test]
fn a_diagnosable_fault_is_certain_once_its_delay_has_passed() {
    let nets = prop_oneof![nets(CLOSED), nets(OPEN), nets(PRIORITIES)];
    random::check(400, (nets, any::<u64>()), &["certain"], |(net, seed)| {
        let hidden = ["h".into()];
        let question = Question { fault: Fault::Label("f"), hidden: &hidden, within: None };
        let verdict = diagnose(net, &question, &at_most(2000)).unwrap().verdict;
        let Verdict::Diagnosable(Delay::Bounded(delay)) = verdict else { return None };
        let system = System::new(net.clone()).unwrap();
        let mut stepper = Stepper::new(&system).unwrap();
        stepper.run_at_random(*seed, 30);
        let label = |step: &Step| net.label_of(step.set).map(Name::as_str);
        let fault = stepper.steps().iter().find(|step| label(step) == Some("f"))?.date;
        let due = fault + i128::from(delay);
        let end = stepper.now().max(due + Date::new(1, 8));
        stepper.wait_until(end).ok()?;

        let mut monitor =
            Monitor::new(&system, &[question.fault], &hidden, &at_most(2000)).unwrap();
        for step in stepper.steps() {
            if let Some(label @ ("a" | "b")) = label(step) {
                match monitor.observe(step.date, label) {
                    Err(Rejection::Stopped(Stop::Classes)) => return None,
                    outcome => outcome.unwrap(),
                };
            }
        }
        if monitor.wait_until(end) == Err(Rejection::Stopped(Stop::Classes)) {
            return None;
        }
        let is_in_time =
            matches!(monitor.presences(), [Presence::Certain { since }] if *since <= due);
        assert!(
            is_in_time,
            "{:?} after {:?} in\n{}",
            monitor.presences(),
            stepper.steps(),
            show(net)
        );
        Some("certain")
    });
}

const WATCHDOG: [&str; 3] =
    ["beat:alive [2,4] on?1 ->", "freeze:f on -> off", "bark:reset [5,6] off -> on"];

#[test]
fn silence_alone_makes_a_fault_certain() {
    let mut monitor = plain("on", &WATCHDOG, &Control::default());
    monitor.observe(Date::new(5, 2), "alive").unwrap();
    assert_eq!(monitor.wait_until(Date::new(13, 2)), Ok(Vec::new()));
    let since = Date::new(13, 2);
    let [change] = monitor.wait_until(Date::new(20, 3)).unwrap()[..] else { panic!() };
    assert_eq!((change.from, change.presence), (Moment::open(since), Presence::Certain { since }));
}

#[test]
fn a_rejection_names_its_cause_and_changes_nothing() {
    let mut monitor = plain("on", &WATCHDOG, &Control::default());
    monitor.observe(3.into(), "alive").unwrap();
    assert_eq!(monitor.observe(2.into(), "alive"), Err(Rejection::Backwards { last: 3.into() }));
    assert_eq!(monitor.observe(5.into(), "beat"), Err(Rejection::UnknownLabel));
    assert_eq!(monitor.observe(5.into(), "f"), Err(Rejection::UnobservedLabel));
    for date in [Date::from(i128::MAX), Date::new(i128::MAX, i128::MAX / 5)] {
        assert_eq!(monitor.wait_until(date), Err(Rejection::Stopped(Stop::DateOverflow)));
    }
    let Err(Rejection::Misfit(misfit)) = monitor.observe(4.into(), "alive") else { panic!() };
    let expected = misfit.expected.iter().map(|e| format!("{} {}", e.label, e.dates[0]));
    assert_eq!(expected.collect::<Vec<_>>(), ["alive [5,7]", "reset [8,13]"]);
    assert!(monitor.observe(5.into(), "alive").is_ok());
}

#[test]
fn a_long_log_takes_flat_memory_and_is_explained_by_its_end() {
    let peak = std::sync::Arc::new(AtomicU64::new(0));
    let seen = peak.clone();
    let progress = move |progress: Progress| _ = seen.fetch_max(progress.memory, Ordering::Relaxed);
    let control = Control { progress: Some(std::sync::Arc::new(progress)), ..Control::default() };
    let lines = ["work ]1,2[ p -> q count", "tell:a [1,2] q -> p", "slip:f [9,w[ ok ->"];
    let mut monitor = plain("p ok", &lines, &control);
    let date = |line: i128| Date::new(line * 31, 10);
    let mut peaks = Vec::new();
    for line in 1..=120_000 {
        monitor.observe(date(line), "a").unwrap();
        peaks.extend((line % 60_000 == 0).then(|| peak.load(Ordering::Relaxed)));
    }
    assert!(peaks[0] > 0 && peaks[1] <= peaks[0] * 11 / 10, "{peaks:?}");

    let Explanation { run, start, .. } = monitor.explain().unwrap();
    let (from, marking) = start.unwrap();
    let shown: Vec<Date> = run.steps.iter().filter(|s| s.set == SetId(1)).map(|s| s.date).collect();
    assert!((10_000..=20_002).contains(&run.steps.len()));
    assert!((120_001 - shown.len() as i128..=120_000).map(date).eq(shown.iter().copied()));
    assert!(from <= run.steps[0].date && marking.contains(&(120_000 - shown.len() as u32)));
}

#[test]
fn a_very_long_silence_is_crossed_by_its_period() {
    let lines = ["tick [3,3] p -> q", "tock [4,4] q -> p", "show:a [1,1] p?1 ->"];
    let mut monitor = plain("p", &lines[..2], &Control::default());
    assert_eq!(monitor.wait_until(7_000_000_000_001.into()), Ok(Vec::new()));
    let last = *monitor.explain().unwrap().run.steps.last().unwrap();
    assert_eq!((last.date, last.set), (7_000_000_000_000.into(), SetId(1)));

    let mut monitor = plain("p", &[lines[0], lines[1], "show:a q?1 ->"], &Control::default());
    assert!(matches!(monitor.observe(7_000_000_000_001.into(), "a"), Err(Rejection::Misfit(_))));
    assert!(monitor.observe(7_000_000_000_003.into(), "a").is_ok());
}

#[test]
fn endless_silent_growth_ends_with_the_budget() {
    let mut monitor = plain("", &["make -> heap", "use:a heap ->"], &at_most(1000));
    assert_eq!(monitor.observe(1.into(), "a"), Err(Rejection::Stopped(Stop::Classes)));
}
