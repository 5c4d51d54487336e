//! Every command keeps to a small budget of memory, on nets that are wide in each way.
//!
//! The measure is the peak that the system reports of the process, so it holds all that the allocator
//! and the stores take, whether a meter counts it or not. It leaves out what glibc keeps of freed memory
//! for each further thread, which `docs/builds.md` tells of.

use std::cell::Cell;
use std::process::Command;

use crate::support::process::measure;
use crate::support::{Folder, binary};

const BUDGET: f64 = 30.0;
/// An unoptimised binary has so many more megabytes of code than the one that the budget is about.
const LARGER_CODE: f64 = if cfg!(debug_assertions) { 12.0 } else { 0.0 };

const COMMANDS: [&str; 15] = [
    "check a.net",
    "check watched.net",
    "diagnose a.net",
    "sensors a.net",
    "graph a.net",
    "graph a.net --twin f",
    "graph a.net --product a.net",
    "verify a.net -f []<>ok",
    "verify a.net --twin f -f []{ok.1}",
    "latency a.net f b",
    "invariants a.net",
    "monitor a.net a.csv",
    "convert a.net --twin f --to net",
    "convert a.net --product a.net --encode iptpn --to net",
    "twina -diag -fault=f a.net",
];

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|i| line(i) + "\n").collect()
}

/// A child's peak is never less than its parent's, and other tests make this process large. So the calling
/// test runs again, alone in a new process. Returns whether this is that process.
fn is_alone() -> bool {
    const MARK: &str = "TINALENS_TEST_IS_ALONE";
    thread_local!(static HAS_RUN: Cell<bool> = const { Cell::new(false) });
    let is_alone = std::env::var_os(MARK).is_some();
    if !is_alone && !HAS_RUN.replace(true) {
        let mut again = Command::new(std::env::current_exe().unwrap());
        again.args(["--exact", std::thread::current().name().unwrap()]).env(MARK, "1");
        let printed = String::from_utf8(again.output().unwrap().stdout).unwrap();
        assert!(printed.contains("ok. 1 passed"), "{printed}");
    }
    is_alone
}

fn keeps_to_the_budget(body: &str) {
    if !is_alone() {
        return;
    }
    let net = format!("pl ok (1)\ntr fail : f ok -> bad\ntr warn : b [1,2] bad ->\n{body}");
    let folder = Folder::with(&[
        ("a.net", &format!("#@ fault f\n{net}")),
        ("watched.net", &format!("#@ product a.net never warn\n{net}")),
        ("a.csv", "1,b\n"),
    ]);
    let overruns = COMMANDS.iter().filter_map(|command| {
        let mut words = command.split(' ');
        let mut process = binary();
        process.env("MALLOC_ARENA_MAX", "1").current_dir(folder.path("")).args(words.next());
        let run = measure(process.args(["--max-memory", "30", "--timeout", "1"]).args(words));
        let is_fine =
            matches!(run.code, Some(0 | 1 | 3)) && run.peak_megabytes <= 1.2 * BUDGET + LARGER_CODE;
        (!is_fine).then(|| format!("{command}: {:.0} MB, exit {:?}", run.peak_megabytes, run.code))
    });
    assert_eq!(overruns.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn many_like_labels() {
    for count in [170, 990] {
        keeps_to_the_budget(&lines(count, |i| {
            format!("pl p{i} (1)\ntr t{i} : a [1,2] p{i} -> p{i}")
        }));
    }
}

#[test]
fn many_arcs() {
    let places = lines(200, |i| format!("p{i}")).replace('\n', " ");
    let marked = lines(200, |i| format!("pl p{i} (1)"));
    keeps_to_the_budget(&(marked + &lines(50, |i| format!("tr t{i} : a {places} -> {places}"))));
}

#[test]
fn many_places() {
    keeps_to_the_budget(&lines(3000, |i| format!("pl p{i} (1)\ntr t{i} : a{i} p{i} -> q{i}")));
}

#[test]
fn many_machines_on_one_mutex() {
    let machine = |i| format!("pl i{i} (1)\ntr t{i} : a{i} i{i} m -> c{i}\ntr u{i} c{i} -> i{i} m");
    keeps_to_the_budget(&format!("pl m (1)\n{}", lines(2000, machine)));
}

#[test]
fn many_clocks_at_the_start_or_after_one_firing() {
    for start in ["pl p (1)", "pl s (1)\ntr go [0,0] s -> p"] {
        let clocks = lines(2000, |i| format!("tr t{i} : a{i} [1,{}] p?1 ->", 2 + i % 7));
        keeps_to_the_budget(&format!("{start}\n{clocks}pr t0 > t1"));
    }
}

#[test]
fn many_priorities() {
    let loops = |count| lines(count, |i| format!("tr t{i} : a{i} p -> p"));
    let chain = lines(1499, |i| format!("pr t{i} > t{}", i + 1));
    keeps_to_the_budget(&format!("pl p (1)\n{}{chain}", loops(1500)));
    let half = |from: usize| lines(400, |i| format!("t{}", from + i)).replace('\n', " ");
    keeps_to_the_budget(&format!("pl p (1)\n{}pr {} > {}", loops(800), half(0), half(400)));
}

#[test]
fn many_formulas_and_faults() {
    let faults = lines(300, |i| format!("tr t{i} : g{i} ok -> q{i}\n#@ fault g{i}"));
    keeps_to_the_budget(
        &(faults + &lines(500, |i| format!("#@ assert [] (q{} => <> bad)", i % 300))),
    );
}

#[test]
fn many_formulas_on_many_places() {
    if !is_alone() {
        return;
    }
    let places = lines(5000, |i| format!("pl p{i}"));
    let folder =
        Folder::with(&[("a.net", &(places + &lines(1500, |i| format!("#@ assert [] - p{i}"))))]);
    let run = measure(binary().arg("check").arg(folder.path("a.net")).args([
        "--max-memory",
        "30",
        "--timeout",
        "1",
    ]));
    assert!(run.peak_megabytes <= 1.2 * BUDGET + LARGER_CODE, "{} MB", run.peak_megabytes);
}

#[test]
fn a_twin_that_cannot_be_built_in_time_or_in_memory_is_no_verdict() {
    let net = format!("#@ fault f\ntr fail : f ->\n{}", lines(990, |i| format!("tr t{i} : a ->")));
    let folder = Folder::with(&[("a.net", &net)]);
    for budget in ["--max-memory 30", "--timeout 0.01"] {
        let run = folder.run(&format!("diagnose a.net {budget} --format json"));
        assert!(run.code == 3 && run.json()["faults"][0]["verdict"] == "inconclusive", "{run:?}");
        assert!(run.stdout.contains("cannot be built within the budget"), "{run:?}");
    }
}

#[test]
fn the_invariants_of_many_machines_fit_a_small_budget() {
    let machine = |i| format!("pl i{i} (1)\ntr t{i} i{i} m -> c{i}\ntr u{i} c{i} -> i{i} m");
    let folder = Folder::with(&[("a.net", &format!("pl m (1)\n{}", lines(900, machine)))]);
    let found = folder.run("invariants a.net --max-memory 30 --format json").json();
    assert!(found["complete"] == true && found["placeInvariants"].as_array().unwrap().len() == 901);
}
