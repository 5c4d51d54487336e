//! Plants with many parts that a place counts, or that fall due together.

use fastrand::Rng;
use proptest::prelude::*;
use tinalens_checker::diagnosis::{Detection, Method, diagnose_by};
use tinalens_checker::{Answer, Relation, RelationKind, System, TransitionId};

use crate::diagnosis::{question, watch_for_f};
use crate::reductions::{agrees, ask, by_whole_twin, interval};
use crate::support::discrete::{self, Answer as Expected, Machine};
use crate::support::notation::net;
use crate::support::{at_most, random};

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

/// Sometimes adds a priority or a relation between any two transitions.
fn with_rules(random: &mut Rng, marked: &str, lines: &[String]) -> System {
    let mut net = net(marked, lines);
    let [a, b] = [(); 2].map(|()| TransitionId::new(random.usize(..lines.len())));
    let mut relations = Vec::new();
    match random.u32(..12) {
        0 | 1 if a != b => net.priorities.push((a, b)),
        2 => relations.push(Relation::new(RelationKind::Forbids, a, b)),
        3 => relations.push(Relation::new(RelationKind::Permits, a, b)),
        _ => {}
    }
    System::new(net).unwrap().with_relations(relations).unwrap()
}

/// The plant has this delay in several orders of its lines, and no search holds many classes.
fn has_delay(marked: &str, mut lines: Vec<String>, method: Method, classes: u64, delay: u64) {
    for seed in 0..2 {
        Rng::with_seed(seed).shuffle(&mut lines);
        let system = System::new(net(marked, &lines)).unwrap();
        let report = diagnose_by(&system, &ask(delay - 1), method, &at_most(classes)).unwrap();
        assert!(agrees(&system, &report, delay - 1, Expected::Bounded(delay)), "{seed}");
    }
}

fn each(count: u64, lines: impl Fn(u64) -> String) -> Vec<String> {
    (1..=count).flat_map(|i| lines(i).split(';').map(String::from).collect::<Vec<_>>()).collect()
}

fn marked(count: u64, place: &str) -> String {
    (1..=count).map(|i| format!(" {place}{i}")).collect()
}

/// Visitors that a place counts, and a fan that follows the count.
fn visitors(seed: u64) -> System {
    let random = &mut Rng::with_seed(seed);
    let (mut marked, mut lines, mut inside) = (String::from("off"), Vec::new(), 0);
    for i in 0..random.usize(2..=3) {
        let (weight, start) =
            (1 + random.u32(..6) / 5, pick(random, &["out", "out", "out", "hall", "room"]));
        marked += &format!(" {start}{i}");
        inside += if start == "out" { 0 } else { weight };
        let [come, go] =
            [pick(random, &[":in", ":in", ":in", ""]), pick(random, &[":out", ":out", ":in"])];
        let test = pick(random, &["", "", "", "", "off?1", "on?-1", "out0?1"]);
        let [a, b, c, d] = [(); 4].map(|()| interval(random, 0.8));
        lines.push(format!("come{i}{come} {a} out{i} -> hall{i} count*{weight}"));
        lines.push(format!("pass{i} {b} hall{i} {test} -> room{i}"));
        lines.push(format!("go{i}{go} {c} room{i} count*{weight} -> out{i}"));
        match random.u32(..10) {
            0 => lines.push(format!("turn{i}{go} {d} hall{i} count*{weight} -> out{i}")),
            1 => lines.push(format!("rush{i}{come} {d} out{i} -> room{i} count*{weight}")),
            2 => lines.push(format!("slip{i}:f {d} hall{i} -> room{i}")),
            _ => {}
        }
    }
    if inside > 0 {
        marked += &format!(" count*{inside}");
    }
    let start = pick(random, &["[0,0]", "[0,1]", "[1,1]", "[0,2[", "[1,2]", "[2,3]"]);
    lines.push(format!("start:on {start} off count?1 -> on"));
    lines.push(format!("stop:off {} on count?-1 -> off", interval(random, 0.9)));
    lines.push("seize:f off count?1 -> seized".into());
    with_rules(random, &marked, &lines)
}

#[test]
fn abstractions_with_counters_match_the_whole_twin() {
    random::check(60, any::<u64>().no_shrink(), &["counted", "hidden"], |&seed| {
        let system = visitors(seed);
        let expected = by_whole_twin(&system, &question(&[]))?;
        let report = diagnose_by(&system, &ask(1), Method::Abstraction, &at_most(400)).unwrap();
        agrees(&system, &report, 1, expected);
        match report.answer {
            Answer::Proved(_) => Some("counted"),
            Answer::Refuted(_) => Some("hidden"),
            Answer::Unknown(_) => None,
        }
    });
}

/// Lorries of unlike speeds under a canopy, whose light comes on within `wait`.
fn canopy(wait: u64) -> (String, Vec<String>) {
    let mut lines = each(20, |i| {
        let weigh = format!("[{},6]", 2 + i % 3);
        format!(
            "come{i}:in [4,9] road{i} -> scale{i} count; weigh{i} {weigh} scale{i} -> pump{i};
             go{i}:out [1,2] pump{i} count -> road{i}"
        )
    });
    lines.push(format!("light:on [1,{wait}] dark count?1 -> lit"));
    lines.push("dim:off [1,2] lit count?-1 -> dark".into());
    lines.push("blow:f dark count?1 -> blown".into());
    (format!("dark{}", marked(20, "road")), lines)
}

#[test]
fn a_count_stays_positive_for_the_least_time_that_a_part_stays() {
    let (marked, lines) = canopy(2);
    has_delay(&marked, lines, Method::Abstraction, 2000, 2);

    // The fastest lorry can be gone after 3, before a light that takes as long has come on.
    let (marked, lines) = canopy(3);
    let system = System::new(net(&marked, &lines)).unwrap();
    let report = diagnose_by(&system, &ask(1), Method::Abstraction, &at_most(300)).unwrap();
    assert!(report.delay_at_most.is_none_or(|most| most > 3));
}

#[test]
fn a_part_cannot_give_back_what_another_has_taken() {
    let mut lines = each(20, |i| {
        format!(
            "want{i} idle{i} -> keen{i}; take{i}:take{i} [0,0] keen{i} users?-1 -> using{i} users;
             wait{i} [0,0] keen{i} users?1 -> away{i}; retry{i} [1,5] away{i} -> keen{i};
             give{i}:give{i} [7,9] using{i} users -> idle{i}"
        )
    });
    lines.push("hang:f using1 -> hung".into());
    has_delay(&marked(20, "idle"), lines, Method::Abstraction, 2000, 9);
}

/// Short cycles, mostly of silent transitions with fixed times, that now and then bear on each other.
fn clocks(seed: u64) -> System {
    let random = &mut Rng::with_seed(seed);
    let (mut marked, mut lines, count) = (String::new(), Vec::new(), random.usize(2..=3));
    for i in 0..count {
        marked += &format!(" p{i}_0{}", pick(random, &["", "", "", "", "*2"]));
        let length = random.usize(2..=3);
        for k in 0..length {
            let time = pick(
                random,
                &["[0,0]", "[0,0]", "[1,1]", "[1,1]", "[2,2]", "[0,1]", "]0,1]", "[0,w["],
            );
            let label = pick(random, &["", "", "", ":a", ":b"]);
            let other = format!("p{}_{}", (i + random.usize(1..count)) % count, random.usize(..2));
            let (test, back) = match random.u32(..14) {
                0 => (format!("{other}?1"), ""),
                1 => (format!("{other}?-1"), ""),
                2 => (other.clone(), &other[..]),
                _ => (String::new(), ""),
            };
            let next = (k + 1) % length;
            lines.push(format!("t{i}_{k}{label} {time} p{i}_{k} {test} -> p{i}_{next} {back}"));
        }
    }
    let test = pick(random, &["", "", "p1_0?1", "p1_1?1", "p1_1?-1"]);
    let (time, after) = (pick(random, &["[0,w[", "[0,w[", "[1,1]"]), pick(random, &["", "p0_1"]));
    lines.push(format!("fail:f {time} p0_0 {test} -> {after}"));
    with_rules(random, &marked, &lines)
}

#[test]
fn one_order_of_independent_firings_matches_regions() {
    random::check(300, any::<u64>().no_shrink(), &["bounded", "other"], |&seed| {
        let system = clocks(seed);
        let expected = discrete::diagnose(Machine::new(&system), &["f".into()], watch_for_f)?;
        let report =
            diagnose_by(&system, &ask(1), Method::DepthFirst, &at_most(1_000_000)).unwrap();
        assert!(agrees(&system, &report, 1, expected));
        let is_bounded = matches!(report.answer, Answer::Proved(Detection::Within(1..)));
        Some(if is_bounded { "bounded" } else { "other" })
    });
}

#[test]
fn meters_that_all_start_a_new_day_together_take_few_classes() {
    let mut lines = each(14, |i| {
        let (slot, rest) = (5 * i, 100 - 5 * i - 3);
        format!(
            "wake{i} [{slot},{slot}] early{i} -> awake{i} due{i}; send{i}:reading [0,2] due{i} ->;
             sleep{i} [3,3] awake{i} -> late{i}; renew{i} [{rest},{rest}] late{i} -> early{i}"
        )
    });
    lines.push("drain:f late1 ->".into());
    has_delay(&marked(14, "early"), lines, Method::DepthFirst, 5000, 99);
}

#[test]
fn a_cycle_that_takes_no_time_keeps_no_fault_from_firing() {
    let lines = ["there [0,0] p -> q", "back [0,0] q -> p", "fail:f r ->"];
    let system = System::new(net("p r", &lines)).unwrap();
    let report = diagnose_by(&system, &ask(1), Method::DepthFirst, &at_most(1000)).unwrap();
    assert!(agrees(&system, &report, 1, Expected::Bounded(0)));
}
