//! Nets that each need one part of the argument, and plants that are too large to explore.

use fastrand::Rng;
use tinalens_checker::portfolio::{Ending, Settings};
use tinalens_checker::{Budget, Control, Fault, Stop, System};

use super::plants::{crossing, factory, workshop};
use super::{diagnose, kind_of_f};
use crate::support::discrete::Answer as Expected;
use crate::support::notation::{net, show};

fn system(marked: &str, lines: &str) -> System {
    System::new(net(marked, &lines.split("; ").collect::<Vec<_>>())).unwrap()
}

#[test]
fn a_siphon_a_trap_and_whole_numbers_each_refute_a_solution() {
    for (marked, lines) in [
        ("", "lend key -> lent; back lent -> key open; fail:f open ->"),
        ("p q", "meet p q -> q; part q -> p; turn p -> q; fail:f p?-1 q?-1 ->"),
        ("p*3", "left p*2 -> a*3; right p*2 -> b*3; fail:f a b ->"),
    ] {
        assert_eq!(kind_of_f(&system(marked, lines), Expected::NeverFires), "never", "{lines}");
    }
}

#[test]
fn a_faulty_run_that_stops_hides_only_if_the_healthy_one_lets_time_pass() {
    let with = |more: &str| system("on", &format!("fail:f on ->; beat:beat [0,5] on -> on{more}"));
    assert_eq!(kind_of_f(&with(""), Expected::Bounded(5)), "diagnosable");
    // A silent step that starts the age of `beat` again can put it off for ever.
    let restless = with("; fidget [1,1] on -> on");
    assert_eq!(kind_of_f(&restless, Expected::NotDiagnosable), "unknown");
    assert_eq!(kind_of_f(&with("; rest on ->"), Expected::NotDiagnosable), "stops");
}

#[test]
fn the_worked_example_of_the_method_is_diagnosable() {
    let lines = "split:split orders -> left right; stray:f left -> right; plane left -> planed; \
                 paint:paint right -> painted; join:join planed painted -> orders";
    assert_eq!(kind_of_f(&system("orders", lines), Expected::Unbounded), "unbounded");
}

#[test]
fn a_run_that_only_gains_tokens_is_not_taken_to_end() {
    // It has no transition invariant.
    let system = system("on ok", "fail:f ok ->; make:a on?1 -> heap");
    assert_eq!(kind_of_f(&system, Expected::NotDiagnosable), "unknown");
}

fn shuffled((marked, mut lines): (String, Vec<String>), seed: u64) -> System {
    let mut random = Rng::with_seed(seed);
    let mut marked: Vec<&str> = marked.split(' ').collect();
    random.shuffle(&mut marked);
    random.shuffle(&mut lines);
    System::new(net(&marked.join(" "), &lines)).unwrap()
}

#[test]
fn large_untimed_plants_get_their_answer_in_any_order_of_lines() {
    for (seed, size) in (0..).zip([2, 3, 5, 11, 30]) {
        for (plant, expected, found) in [
            (workshop(size), Expected::Unbounded, "unbounded"),
            (crossing(size), Expected::Unbounded, "unbounded"),
            (factory(size, "drop"), Expected::Unbounded, "unbounded"),
            (factory(size, "derail1"), Expected::NotDiagnosable, "stops"),
        ] {
            let system = shuffled(plant, seed);
            assert_eq!(kind_of_f(&system, expected), found, "{}", show(&system));
            if size == 2 {
                let whole = Settings::default().only(&["whole-twin"]);
                let holds = diagnose(&system, Fault::Label("f"), &whole).answer.holds();
                assert_eq!(holds, Some(expected == Expected::Unbounded));
            }
        }
    }
}

#[test]
fn it_gives_up_on_what_is_too_large_and_keeps_to_the_memory_budget() {
    let ending = |system: &System, max_memory| {
        let control =
            Control { budget: Budget { max_memory, ..Budget::default() }, ..Control::default() };
        let settings = Settings::from(&control).only(&["state-equation"]);
        diagnose(system, Fault::Label("f"), &settings).account.attempts[0].ending
    };
    assert!(matches!(ending(&shuffled(workshop(1000), 0), None), Ending::GaveUp(_)));
    let heavy = system("p*2147483647", "a:a p*2147483647 -> q*2147483646; b q*3 -> p; fail:f q ->");
    assert!(matches!(ending(&heavy, None), Ending::GaveUp(_)));
    assert_eq!(ending(&shuffled(workshop(30), 0), Some(200_000)), Ending::Stopped(Stop::Memory));
}
