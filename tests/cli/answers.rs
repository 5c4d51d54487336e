//! No check passes in silence, and no message gives a false reason.

mod limits;
mod slips;
mod traps;

use expect_test::expect;
use serde_json::{Value, json};

use crate::support::client::{Client, position};
use crate::support::process::measure;
use crate::support::{Folder, binary};

/// Two doors sound the same. With the first one broken, the second can pass for it.
const DOORS: &str = "#@ fault f\npl ok (1)\npl shut (1)\ntr fail : f ok ->\n\
                     tr front : creak [1,2] ok?1 shut -> shut\ntr back : creak [1,2] ok?-1 shut -> shut\n";

fn fault(folder: &Folder, arguments: &str) -> (i32, Value) {
    let answer = folder.run(&format!("{arguments} --format json"));
    (answer.code, answer.json()["faults"][0].clone())
}

/// Each diagnostic of the net with its line, then the exit code. `b.net` holds the peer.
fn checked(net: &str, peer: &str, flags: &str) -> String {
    let folder = Folder::with(&[("a.net", net), ("b.net", peer)]);
    let answer = folder.run(&format!("check a.net {flags} --format json"));
    let found = answer.json();
    let lines = found["files"][0]["diagnostics"].as_array().unwrap().iter().map(|found| {
        let text = |field: &str| found[field].as_str().unwrap().to_string();
        format!("{}: {}: {}\n", found["line"], text("code"), text("message"))
    });
    format!("{}[exit {}]\n", lines.collect::<String>(), answer.code)
}

/// A net whose `go` is due at this date, with a metronome beside it, and a peer that is ready later.
fn due_at(date: u32) -> (String, String) {
    let net = |date| format!("pl set (1)\ntr go : go [{date},{date}] set ->\n");
    (format!("#@ product b.net\n{}tr beat [1,1] ->", net(date)), net(date + 1))
}

#[test]
fn a_timelock_in_a_part_of_a_class_fails_the_product() {
    let net =
        "#@ product b.net\npl idle (1)\ntr arm : arm idle -> armed\ntr fire : fire [2,w[ armed ->";
    let peer = "pl x (1)\npl y (1)\ntr arm : arm x ->\ntr fire : fire [0,3] y ->";
    expect![[r#"
        1: timelock: Time can stop: after `arm` with `arm` in b.net at any date in ]1,3], the interval [0,3] of `fire` in b.net ends before the interval [2,w[ of `fire` begins.
        4: deadlock: The net can deadlock: nothing is enabled after a run of 2 steps that ends with `fire` at 2.
        [exit 1]
    "#]].assert_eq(&checked(net, peer, ""));
}

#[test]
fn endless_firing_at_one_instant_hides_no_lock() {
    let net = "#@ product b.net\npl p (1)\ntr send : a [0,2] p -> p\ntr spin ->";
    expect![[r#"
        1: zeno-trap: Time can be trapped: from the start, time never passes 2, and only `spin` fires. Time stops where the interval [0,2] of `send` ends.
        [exit 1]
    "#]].assert_eq(&checked(net, "tr hear : a [3,4] ->", ""));
}

#[test]
fn an_unbounded_place_does_not_end_the_search_for_a_timelock() {
    let net = "#@ product b.net\npl idle (1)\npl work (30)\ntr note [1,1] idle -> idle diary\n\
               tr begin [1,1] idle -> busy\ntr toil [1,1] busy?1 work ->\ntr go : go [0,1] busy work?-1 ->";
    expect![[r#"
        1: timelock: Time can stop: after `toil` at 31, the interval [0,1] of `go` ends while no partner is enabled.
        4: unbounded-place: `diary` is unbounded: the net can repeat `note` for ever, and each lap adds tokens to it.
        7: deadlock: The net can deadlock: nothing is enabled after a run of 32 steps that ends with `go` at 31.
        [exit 1]
    "#]].assert_eq(&checked(net, "tr go : go missing ->", ""));
}

#[test]
fn a_timelock_stays_proved_however_long_its_run() {
    // A small budget lowers the number of steps that can be dated.
    let (net, peer) = due_at(5000);
    let told = checked(&net, &peer, "--max-memory 16");
    expect!["1: timelock: Time can stop: after `beat` fires 5,000 times, the interval [5000,5000] of `go` ends before the interval [5001,5001] of `go` in b.net begins."].assert_eq(told.lines().next().unwrap());
    assert!(told.ends_with("[exit 1]\n"), "{told}");
}

#[test]
fn a_product_that_is_not_searched_to_its_end_is_inconclusive() {
    let (net, peer) = due_at(4000);
    expect![[r#"
        1: inconclusive: It is not known whether the product has a timelock: the budget of classes ran out.
        [exit 3]
    "#]].assert_eq(&checked(&net, &peer, "--max-classes 100"));
}

#[test]
fn what_is_asked_comes_before_what_is_not() {
    // The net alone has no end of classes, and would use up the time.
    let net = "#@ product b.net\npl set (1)\ntr go : go [1,1] set -> on\ntr grow [1,1] on?1 heap?-2G -> heap";
    let told = checked(net, "tr go : go [2,2] ->", "--timeout 2");
    assert!(told.starts_with("1: timelock") && told.ends_with("[exit 1]\n"), "{told}");
}

#[test]
fn a_priority_is_named_where_it_is_the_cause() {
    let told = [
        checked(
            "#@ product b.net\ntr work [0,3] ->\ntr call : a ->\npr call > work",
            "tr hear : a [7,w[ ->",
            "",
        ),
        checked(
            "#@ product b.net\ntr x : a [0,4] ->\ntr y : b missing ->\n#@ allow never-marked dead-transition",
            "tr x : a [0,4] ->\ntr y : b ->\npr y > x",
            "",
        ),
        checked(
            "pl p (1)\ntr meek [0,2] p ->\ntr loud p?1 ->\ntr other [2,8] p ->\npr loud > meek\n#@ allow deadlock",
            "",
            "",
        ),
    ];
    expect![[r#"
        1: timelock: Time can stop: from the start, the interval [0,3] of `work` ends while `call`, which cannot fire, has priority over it.
        2: dead-transition: `work` never fires: whenever it is ready, `call` has priority over it.
        [exit 1]
        1: timelock: Time can stop: from the start, the interval [0,4] of `x` ends while `y` in b.net, which cannot fire, has priority over its partner `x` in b.net.
        [exit 1]
        2: dead-transition: `meek` never fires: whenever it is ready, `loud` has priority over it.
        [exit 0]
    "#]].assert_eq(&told.concat());
}

#[test]
fn a_dead_transition_is_not_said_to_fire_first() {
    let net = "pl p (2)\ntr last [4,4] p ->\ntr next [2,2] p -> p\ntr first [0,0] p -> p";
    expect![[r#"
        2: dead-transition: `last` never fires: `first` always fires first.
        3: dead-transition: `next` never fires: `first` always fires first.
        [exit 0]
    "#]]
    .assert_eq(&checked(net, "", ""));
}

#[test]
fn a_wide_observer_stays_within_the_memory_budget() {
    // Each stage adds a clock whose priority cuts every zone in two.
    let stage = |n: u32| {
        let (next, from) = (n + 1, 100 - 5 * n);
        format!(
            "tr step{n} : step at{n} -> at{next} on{n}\ntr yes{n} : a [{from},w[ on{n} live ->\n\
             tr no{n} : z [{},w[ on{n} live ->\npr no{n} > yes{n}\n",
            from + 1
        )
    };
    let observer = format!(
        "pl at0 (1)\npl live (1)\ntr bad at0*2 ->\n{}",
        (0..18).map(stage).collect::<String>()
    );
    let net = "#@ product b.net never bad\npl n (18)\ntr step : step [1,9] n ->\ntr a : a n?-1 ->\ntr z : z n*50 ->";
    let folder = Folder::with(&[("a.net", net), ("b.net", &observer)]);
    let flags = ["--max-memory", "100", "--timeout", "20"];
    let run = measure(binary().arg("check").arg(folder.path("a.net")).args(flags));
    assert!(
        run.peak_megabytes <= 120.0 && run.stdout.contains("observer never fires"),
        "{}",
        run.peak_megabytes
    );
}

#[test]
fn a_bounded_place_is_never_said_to_keep_gaining_tokens() {
    let net =
        "#@ fault f\npl stock (5000)\ntr move : a [1,1] stock -> pile\ntr fail : f pile*5000 ->";
    let told = checked(net, "", "--max-classes 1000");
    assert!(told.contains("the budget of classes ran out") && !told.contains("gaining"), "{told}");
}

#[test]
fn a_fault_that_hides_late_is_still_not_diagnosable() {
    let net = "#@ fault f\npl ok (1)\ntr beat : a [1,1] ->\ntr fail : f [5000,w[ ok ->";
    let (code, found) = fault(&Folder::with(&[("a.net", net)]), "diagnose a.net --max-memory 16");
    assert_eq!((code, &found["verdict"]), (1, &json!("not-diagnosable")));
    expect![[r#"
        "The fault `f` is not diagnosable: after `fail` fires in a long run, the net can show `a` for ever at the same dates as a healthy run."
        ["`beat` fires 4,999 times","`fail` of the faulty run fires","for ever: `beat` fires"]
    "#]].assert_eq(&format!("{}\n{}\n", found["message"], found["outline"]));
}

#[test]
fn a_pattern_that_hides_a_label_is_named() {
    let folder = Folder::with(&[
        (
            "a.net",
            "#@ fault f\n#@ pattern p.net\npl ok (1)\ntr beat : x [2,2] ok?1 ->\ntr fail : f ok ->",
        ),
        ("p.net", "pl s (1)\ntr first : x s -> found\ntr more : x found?1 ->"),
    ]);
    let message = fault(&folder, "diagnose a.net").1["message"].to_string();
    assert!(message.contains("The pattern `p.net` makes `x` unobserved."), "{message}");
}

#[test]
fn a_pattern_with_relations_is_refused() {
    let folder = Folder::with(&[
        ("a.net", "#@ pattern p.net\ntr beat : x [2,2] ->"),
        ("p.net", "pl s (1)\ntr first : x s -> found\ntr more : x found?1 ->\npr first -o first"),
    ]);
    let answer = folder.run("diagnose a.net");
    assert!(answer.code == 2 && answer.stderr.contains("invalid-pattern"), "{answer:?}");
}

#[test]
fn a_shared_label_is_split_when_nothing_else_helps() {
    let folder = Folder::with(&[("a.net", DOORS)]);
    expect![[r#"
        Sensors on unobserved transitions are not enough, but giving `back` a label of its own makes the fault `f` diagnosable. One sensor is enough.

          observe back as seen_back
        [exit 1]
    "#]].assert_eq(&folder.run("sensors a.net").shown());
    let (_, found) = fault(&folder, "sensors a.net");
    assert_eq!((&found["observe"], found["relabel"].as_array().unwrap().len()), (&Value::Null, 1));
    let chosen = found["relabel"][0].as_str().unwrap();
    folder.write("b.net", format!("{DOORS}lb {chosen} own"));
    assert_eq!(fault(&folder, "diagnose b.net").1["delay"], 2);
}

#[test]
fn a_label_that_a_directive_relies_on_is_not_split() {
    for directive in ["product ear.net", "assert [] <> creak", "latency creak creak"] {
        let net = format!("#@ {directive}\n{DOORS}");
        let folder = Folder::with(&[("a.net", &net), ("ear.net", "tr hear : creak")]);
        let (code, found) = fault(&folder, "sensors a.net");
        assert_eq!((code, found.get("relabel")), (1, None), "{directive}");
        assert!(
            found["message"].to_string().contains("Splitting `creak` was not tried"),
            "{found}"
        );
    }
}

#[test]
fn a_priority_that_ends_a_window_is_named() {
    let net =
        "pl p (1)\ntr meek [0,9] p ->\ntr loud [3,w[ p ->\ntr stop [7,7] p ->\npr loud > meek";
    let mut client = Client::start(&[("a.net", net)]);
    client.open("a.net");
    client.diagnostics_with("a.net", "deadlock");
    let hover = client.ask("hover", "a.net", json!({"position": position(1, 9)})).to_string();
    assert!(hover.contains("has priority from age 3") && !hover.contains("must fire"), "{hover}");
}

#[test]
fn the_summary_names_a_fault_that_no_transition_carries() {
    let answer =
        Folder::with(&[("a.net", "#@ fault lost\npl p (1)\ntr t [1,1] p -> p")]).run("check a.net");
    assert_eq!(answer.stdout.lines().last(), Some("a.net: 1 warning; lost: not checked"));
}
