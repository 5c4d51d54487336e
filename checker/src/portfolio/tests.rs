use std::time::Duration;

use super::*;
use crate::{Budget, Control, Stop, System};

/// What a made-up method does, step by step.
#[derive(Clone, Copy)]
enum Step {
    /// So many millions of work.
    Work(u64),
    Hold(usize),
    AtLeast(u64),
    AtMost(u64),
    /// Posts the best lower bound that it has heard of as an upper bound.
    Echo,
}
use Step::*;

struct Made<'a> {
    system: System,
    steps: [&'a [Step]; 3],
    slow: usize,
    has_run: bool,
}

impl Knowledge for Range {
    fn join(&mut self, other: &Self) {
        self.at_least = self.at_least.max(other.at_least);
        self.at_most = self.at_most.into_iter().chain(other.at_most).min();
    }

    fn range(&self) -> Range {
        *self
    }
}

impl Question for Made<'_> {
    type Knowledge = Range;

    fn system(&self) -> &System {
        &self.system
    }

    fn is_decided(&self, known: &Range) -> bool {
        known.at_most.is_some() && known.at_least >= known.at_most
    }

    fn has_run(&self, _: &Range) -> bool {
        self.has_run
    }
}

fn play<'a, const N: usize>(made: &Made<'a>, turn: &Turn<'_, Made<'a>>) -> Result<(), GaveUp> {
    let (mut share, none) = (turn.meter.share(), Range::default());
    for &step in made.steps[N] {
        match step {
            Work(millions) => (0..millions).try_for_each(|_| {
                std::thread::sleep(Duration::from_micros(if made.slow == N { 100 } else { 0 }));
                turn.meter.charge(1_000_000)
            })?,
            Hold(bytes) => share.reserve(bytes)?,
            AtLeast(time) => turn.post(Range { at_least: Some(time), ..none }),
            AtMost(time) => turn.post(Range { at_most: Some(time), ..none }),
            Echo => turn.post(Range { at_most: turn.known().at_least, ..none }),
        }
    }
    Ok(())
}

/// The outcome, which must be the same whoever is slow and however many threads there are.
fn outcome(steps: [&[Step]; 3], has_run: bool) -> (Option<u64>, String, Option<Stop>) {
    let mut all = Vec::new();
    for (threads, slow) in [1, 2, 3].into_iter().flat_map(|n| [(n, 0), (n, 1), (n, 2)]) {
        let budget =
            Budget { threads: Some(threads), max_memory: Some(1_000_000), ..Budget::default() };
        let settings = Settings::from(&Control { budget, ..Control::default() });
        let methods = [
            Method::new("a", &[], play::<0>),
            Method::new("b", &[], play::<1>),
            Method::new("c", &[], play::<2>),
        ];
        let made = Made { system: System::default(), steps, slow, has_run };
        let outcome = decide(&made, &methods, &settings);
        let stop = outcome.reason().stop().filter(|_| !made.is_decided(&outcome.known));
        all.push((outcome.known.at_most, outcome.account.decided_by.concat(), stop));
    }
    assert!(all.iter().all(|one| *one == all[0]), "{all:?}");
    all.swap_remove(0)
}

#[test]
fn the_method_that_decides_after_least_work_wins() {
    let after = |millions| [Work(millions), AtLeast(1), AtMost(1)];
    for (first, has_run, winner) in
        [(1, false, "a"), (25, false, "a"), (26, false, "c"), (65, true, "a"), (66, true, "c")]
    {
        assert_eq!(outcome([&after(first), &after(21), &after(20)], has_run).1, winner);
    }
}

#[test]
fn bounds_from_two_sides_stop_a_method_that_would_never_end() {
    let steps: [&[Step]; 3] = [&[Work(u64::MAX)], &[Work(3), AtLeast(7)], &[Work(30), AtMost(7)]];
    assert_eq!(outcome(steps, false), (Some(7), "bc".into(), None));
}

#[test]
fn a_method_hears_what_another_had_posted_a_moment_before() {
    let lag = crate::effort::NEWS_LAG / 1_000_000;
    let poster = [Work(2), AtLeast(1), Work(3), AtLeast(2), Work(3), AtLeast(3)];
    assert_eq!(outcome([&[], &poster, &[Work(lag + 6), Echo]], false).0, Some(2));
}

#[test]
fn memory_beyond_a_share_is_given_once_the_others_have_ended() {
    let needs = |bytes| [Work(9), Hold(bytes), AtLeast(1), AtMost(1)];
    let slow = [Work(40), AtLeast(1), AtMost(1)];
    assert_eq!(outcome([&needs(400_000), &slow, &[]], false).1, "a");
    assert_eq!(outcome([&needs(600_000), &slow, &[]], false).1, "b");
    assert_eq!(outcome([&needs(600_000), &[Work(40)], &[]], false).1, "a");
    assert_eq!(outcome([&needs(2_000_000), &[], &needs(900_000)], false).1, "c");
    let crowded: [&[Step]; 3] = [&[Hold(400_000), Hold(600_000)], &[], &needs(900_000)];
    assert_eq!(outcome(crowded, false), (None, String::new(), Some(Stop::Memory)));
}
