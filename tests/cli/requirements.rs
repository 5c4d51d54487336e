//! Formulas and latencies, from their commands and from directives.

use expect_test::expect;
use serde_json::json;

use crate::support::client::each;
use crate::support::{ENDLESS, Folder, sample};

const DESK: &str = "pl idle (1)\ntr request : ask [2,w[ idle -> busy\n\
                    tr answer : reply [1,3] busy -> idle\ntr escalate ]2,3] busy -> expert\n\
                    tr advise : reply [2,4[ expert -> idle\n";

fn desk(directives: &str) -> Folder {
    Folder::with(&[("a.net", &format!("{directives}\n{DESK}"))])
}

#[test]
fn formulas_are_answered_in_the_order_given() {
    let folder = desk("#@ assert F");
    folder.write("a.ltl", "op safe p = [] (p <= 1);\nsafe busy; # true\n[] -expert;");
    let answer = folder.run_with(&["verify", "a.net", "a.ltl", "-f", "safe idle", "--format=json"]);
    expect![[r#"
        {"formulas":[{"formula":"safe busy","holds":true,"decidedBy":["place-invariants"]},{"formula":"[] -expert","holds":false,"run":{"prefix":[{"date":"2","label":"ask","fired":["request"]},{"date":"5","label":null,"fired":["escalate"]}],"cycle":[]},"message":"`[] -expert` fails after 2 steps that end with `escalate` at 5.","decidedBy":["whole-graph"]},{"formula":"safe idle","holds":true,"decidedBy":["place-invariants"]}]}
        [exit 1]
    "#]].assert_eq(&answer.shown());
    assert_eq!(folder.run("verify a.net --format json").json()["formulas"][0]["formula"], "F");
    assert_eq!(folder.run("verify a.net -f -dead").code, 0);
}

#[test]
fn a_counter_example_says_how_it_ends() {
    let folder = Folder::with(&[
        ("loop.net", "pl p (1)\ntr t [1,2] p -> p\ntr goal p ->"),
        ("zeno.net", "pl p (1)\ntr t [0,0] p -> p\ntr goal p ->"),
        ("stop.net", "pl p (1)\ntr t [1,2] p ->\ntr goal [0,3] p ->"),
        ("idle.net", "pl p (1)\ntr goal [1,w[ p ->"),
    ]);
    let verify = |net| folder.run_with(&["verify", &format!("{net}.net"), "-f", "<> goal"]).shown();
    expect![[r#"
        fails: <> goal
        `<> goal` fails on a run that repeats `t` for ever.

          date  label  fires
                (what follows repeats for ever)
             1  -      t

        loop.net: fails
        [exit 1]
        fails: <> goal
        `<> goal` fails on a run that repeats `t` for ever, in a loop that takes no time, or ever less.

          date  label  fires
                (what follows repeats for ever)
             0  -      t

        zeno.net: fails
        [exit 1]
        fails: <> goal
        `<> goal` fails on a run that stops: after `t` at 1, nothing is enabled.

          date  label  fires
             1  -      t
                (nothing is enabled any more)

        stop.net: fails
        [exit 1]
        fails: <> goal
        `<> goal` fails on a run that waits for ever: from the start, nothing has to fire.


        idle.net: fails
        [exit 1]
    "#]]
    .assert_eq(&["loop", "zeno", "stop", "idle"].map(verify).concat());
}

#[test]
fn the_papers_test_is_a_formula_on_the_twin() {
    let folder = Folder::with(&[
        ("late.net", &sample("late-reply.net")),
        ("leak.net", &sample("leaky-valve.net")),
    ]);
    for (net, fault, code) in [("late.net", "cache_lost", 0), ("leak.net", "leak", 1)] {
        let formula = format!("(<> {fault}) => (<> dead)");
        assert_eq!(folder.run_with(&["verify", net, "--twin", fault, "-f", &formula]).code, code);
    }
}

#[test]
fn a_failing_formula_is_marked_in_its_own_file() {
    let folder = desk("#@ verify a.ltl\n#@ assert [] (busy /\\ expert => F)");
    folder
        .write("a.ltl", "[] (busy <= 1);\nassert [] -expert \"fine\" \"the expert is bothered\";");
    expect![[r#"
        warning[assertion-fails]: `[] -expert` fails (the expert is bothered) after 2 steps that end with `escalate` at 5.
          ┌─ a.ltl:2:8
          │
        2 │ assert [] -expert "fine" "the expert is bothered";
          │        ^^^^^^^^^^

          date  label  fires
             2  ask    request
             5  -      escalate

        note[vacuous-assertion]: `[] (busy /\ expert => F)` holds, but `busy /\ expert` never does, so the implication asks nothing.
          ┌─ a.net:2:11
          │
        2 │ #@ assert [] (busy /\ expert => F)
          │           ^^^^^^^^^^^^^^^^^^^^^^^^
          │               │
          │               this never holds

        a.net: 1 warning; a.ltl: 1 of 2 fails; [] (busy /\ expert => F): holds
        [exit 1]
    "#]].assert_eq(&folder.run("check a.net").shown());
    let found = &folder.run("check a.net --format json").json()["files"][0]["diagnostics"];
    assert_eq!(each(found, "/code"), ["assertion-fails", "assertion-fails", "vacuous-assertion"]);
    assert_eq!(each(found, "/path"), ["a.ltl", "", ""]);
}

#[test]
fn a_formula_that_cannot_be_read_never_passes() {
    let folder = desk("#@ assert [] bsy");
    assert_eq!((folder.run("check a.net").code, folder.run("verify a.net").code), (1, 2));
    folder.write("empty.ltl", "# nothing\n");
    let folder_answers =
        ["verify a.net -f (busy", "verify a.net empty.ltl", "verify a.net none.ltl", "verify - -"];
    expect![[r#"
        error[syntax]: This parenthesis is never closed.
          ┌─ -:1:1
          │
        1 │ (busy
          │ ^
          │
          = fix: Add `)` at the end

        [exit 2]
        error: there is no formula to verify in what was given
        [exit 2]
        error: cannot read none.ltl: there is no such file
        [exit 2]
        error: standard input can be read only once
        [exit 2]
    "#]]
    .assert_eq(&folder_answers.map(|call| folder.run(call).shown()).concat());
    for silenced in ["assert [] bsy", "latency ask rply", "verify no.ltl", "product no.net"] {
        let folder =
            desk(&format!("#@ {silenced}\n#@ allow unknown-node unknown-label unknown-file"));
        assert_eq!(folder.run("check a.net").code, 2, "{silenced}");
    }
}

#[test]
fn a_requirement_that_is_not_settled_is_inconclusive() {
    let asked = "#@ assert [] (heap <= 1000000)\n#@ latency a fail";
    let folder = Folder::with(&[("a.net", &ENDLESS.replace("#@ fault f", asked))]);
    let verify = folder.run("verify a.net --max-classes 500 --format json");
    assert_eq!((verify.code, &verify.json()["formulas"][0]["holds"]), (3, &json!(null)));
    let latency = folder.run("latency a.net a fail --max-classes 500 --format json");
    assert_eq!((latency.code, &latency.json()["complete"]), (3, &json!(false)));
    let check = folder.run("check a.net --max-classes 500 --format json");
    let found = &check.json()["files"][0]["diagnostics"];
    assert_eq!((check.code, &found[0]["line"], &found[1]["line"]), (3, &json!(1), &json!(2)));
}

#[test]
fn a_latency_has_both_ends_and_a_run_for_each() {
    let folder = desk("tr never : lost nothing ->");
    expect![[r#"
        ask to reply: between 1 and 7
        The time from `ask` to `reply` is at least 1 and less than 7.

        A run of the least latency:
          date  label  fires
             2  ask    request  <- from here
             3  reply  answer

        A run of the greatest latency:
          date  label  fires
             2  ask    request   <- from here
             5  -      escalate
          17/2  reply  advise

        [exit 0]
    "#]]
    .assert_eq(&folder.run("latency a.net ask reply").shown());
    for (events, min, max) in [
        ("ask reply", json!(1), json!(7)),
        ("escalate {advise}", json!(2), json!(4)),
        ("reply ask", json!(2), json!("unbounded")),
        ("ask lost", json!(null), json!("unbounded")),
        ("lost ask", json!(null), json!(null)),
    ] {
        let answer = folder.run(&format!("latency a.net {events} --format json"));
        let found = answer.json();
        assert_eq!((answer.code, &found["min"], &found["max"]), (0, &min, &max), "{events}");
        assert_eq!(found["complete"], true);
    }
    assert_eq!(folder.run("latency a.net ask rply").code, 2);
}

#[test]
fn a_missed_latency_fails_the_check() {
    let folder = desk("#@ latency ask reply within 5\n#@ latency ask reply within 7");
    expect![[r#"
        warning[latency-missed]: `reply` does not always follow `ask` within 5: after `ask` at 2, `reply` can come at 17/2. The greatest latency is 7.
          ┌─ a.net:1:1
          │
        1 │ #@ latency ask reply within 5
          │ ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
          │
          = fix: Extend the deadline to 7

          date  label  fires
             2  ask    request   <- from here
             5  -      escalate
          17/2  reply  advise

        a.net: 1 warning; ask to reply: between 1 and 7, deadline 5 missed; ask to reply: between 1 and 7
        [exit 1]
    "#]].assert_eq(&folder.run("check a.net").shown());
    let within = |n: u32| folder.run(&format!("latency a.net ask reply --within {n}")).code;
    assert_eq!([within(6), within(7)], [1, 0]);
}

#[test]
fn each_conservation_law_is_a_formula_that_holds() {
    let net =
        "pl {dead} (4)\npl {a b} (1)\ntr pack {dead}*2 {a b} -> box\ntr open box -> {dead}*2 {a b}";
    let folder = Folder::with(&[("a.net", net)]);
    expect![[r#"
        Place invariants: no firing changes these sums of tokens.
          {dead} + 2*box = 4
          {a b} + box = 1
        Transition invariants: these firings together leave the marking as it was.
          pack + open
        [exit 0]
    "#]]
    .assert_eq(&folder.run("invariants a.net").shown());
    for law in
        each(&folder.run("invariants a.net --format json").json()["placeInvariants"], "/text")
    {
        assert_eq!(folder.run_with(&["verify", "a.net", "-f", &format!("[] ({law})")]).code, 0);
    }
}

#[test]
fn of_too_many_invariants_a_part_is_listed() {
    // Each choice of one place in every stage gives a law.
    let stage = |n| format!("tr t{n} a{n} b{n} -> a{0} b{0}\n", (n + 1) % 12);
    let folder = Folder::with(&[("a.net", &(0..12).map(stage).collect::<String>())]);
    let found = folder.run("invariants a.net --format json").json();
    assert_eq!(found["complete"], false);
    assert!((1..=1000).contains(&found["placeInvariants"].as_array().unwrap().len()));
    let told = folder.run("invariants a.net").stdout;
    assert!(told.contains("Only the shortest") || told.contains("Some may be missing"));
}

#[test]
fn the_lap_of_a_zeno_run_takes_no_time_that_it_need_not() {
    let folder = Folder::with(&[("a.net", "pl p (1)\npl s (1)\ntr t p -> p\ntr u [1,1] s -> q")]);
    let answer = folder.run_with(&["verify", "a.net", "-f", "<> u", "--format=json"]).json();
    assert_eq!(each(&answer["formulas"][0]["run"]["cycle"], "/date"), ["0"]);
}

#[test]
fn a_run_of_a_twin_says_which_copy_fires() {
    let folder = Folder::with(&[(
        "a.net",
        "pl p (1)\ntr slip : f p -> q\ntr go : a p -> p\ntr limp : a q -> q",
    )]);
    let formula = "(<> f) => (<> dead)";
    let answer = folder.run_with(&["verify", "a.net", "--twin=f", "-f", formula, "--format=json"]);
    expect!["`(<> f) => (<> dead)` fails on a run that repeats `{limp.1}` with `{go.2}` for ever."]
        .assert_eq(answer.json()["formulas"][0]["message"].as_str().unwrap());
}

#[test]
fn a_deadline_that_is_met_only_because_time_stops_gets_a_note() {
    let net =
        "#@ latency a b within 5\npl p (1)\ntr a [1,1] p -> q\ntr z [0,0] q -> q\ntr b [1,1] q ->";
    let answer = Folder::with(&[("a.net", net)]).run("check a.net --format json").json();
    let found = &answer["files"][0]["diagnostics"][0];
    assert_eq!(found["code"], "vacuous-assertion");
    expect!["`b` never follows `a`: time stops first, at most 0 after it."]
        .assert_eq(found["message"].as_str().unwrap());
}
