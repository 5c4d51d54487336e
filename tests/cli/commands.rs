//! What each command prints, and how it exits.

use expect_test::{Expect, expect};
use serde_json::json;

use crate::support::{Folder, Run, repository, run_in};

fn on_samples(arguments: &str) -> Run {
    run_in(&repository().join("samples"), arguments, b"")
}

fn check(text: &str, arguments: &str, expected: Expect) {
    expected.assert_eq(&Folder::with(&[("a.net", text)]).run(arguments).shown());
}

#[test]
fn each_sample_shows_what_its_comment_says() {
    let samples =
        std::fs::read_dir(repository().join("samples")).unwrap().map(|entry| entry.unwrap());
    let mut lines: Vec<String> = (samples.filter(|entry| entry.path().is_file()))
        .map(|entry| {
            let name = entry.file_name().into_string().unwrap();
            let json = on_samples(&format!("check {name} --format json")).json();
            let codes =
                crate::support::client::each(&json["files"][0]["diagnostics"], "/code").join(" ");
            let human = on_samples(&format!("check {name}"));
            format!("{} [{codes}] exit {}\n", human.stdout.lines().last().unwrap(), human.code)
        })
        .collect();
    lines.sort();
    expect![[r#"
        brewery.net: no errors or warnings; mill_blocked: diagnosable within 3; kettle_fouled: diagnosable within 5; chiller_leak: diagnosable within 4; capper_jam: diagnosable within 2; pump_dry: diagnosable within 2 [] exit 0
        conveyor.net: no errors or warnings; parts/two-slips.net: diagnosable within 3 [] exit 0
        crossing.tpn: no errors or warnings; stuck: diagnosable within 2 [] exit 0
        door.net: 1 warning; door-observer.net: observer fires [observer-fires] exit 1
        handshake.net: 1 warning; slow-peer.net: timelock [timelock] exit 1
        help-desk.net: no errors or warnings; [] (idle + busy + with_expert = 1): holds; [] (ask => <> reply): holds; ask to reply: between 1 and 7; parts/help-desk.ltl: all 2 hold [] exit 0
        late-reply.net: no errors or warnings; cache_lost: diagnosable within 8 [] exit 0
        leaky-valve.net: 1 warning; leak: not diagnosable [not-diagnosable not-diagnosable] exit 1
        timeout.net: no errors or warnings [deadlock dead-transition] exit 0
        watchdog.net: 1 warning; hang: diagnosable within 4, deadline 3 missed [deadline-missed] exit 1
    "#]].assert_eq(&lines.concat());
    assert_eq!(on_samples("fmt --check leaky-valve.net crossing.tpn parts/gate.net").code, 0);
}

#[test]
fn the_json_has_the_fixed_fields() {
    let commands = [
        "graph late-reply.net --twin cache_lost",
        "diagnose leaky-valve.net",
        "diagnose watchdog.net",
        "sensors leaky-valve.net",
        "check handshake.net",
    ];
    let printed = commands.map(|command| on_samples(&format!("{command} --format json")).shown());
    expect![[r#"
        {"places":6,"transitions":7,"classes":4,"edges":4,"markings":4,"dead":1,"complete":true}
        [exit 0]
        {"faults":[{"fault":"leak","verdict":"not-diagnosable","delay":"unbounded","witness":{"prefix":[{"date":"0","label":null,"faulty":["crack"],"healthy":[]}],"cycle":[{"date":"1","label":"start","faulty":["open"],"healthy":["open"]},{"date":"2","label":null,"faulty":["top_up"],"healthy":[]},{"date":"5","label":"full","faulty":["fill_late"],"healthy":["fill"]}],"faultStep":0},"message":"The fault `leak` is not diagnosable: after `crack` fires at 0, the net can show `start` and `full` for ever at the same dates as a healthy run, with `fill_late` passing for `fill`.","decidedBy":["whole-twin"]}]}
        [exit 1]
        {"faults":[{"fault":"hang","verdict":"diagnosable","delay":4,"within":3,"deadlineMissed":true,"witness":{"prefix":[{"date":"0","label":null,"faulty":["freeze"],"healthy":[]}],"cycle":[],"faultStep":0,"until":"4"},"message":"The fault `hang` can stay hidden for longer than 3: after `freeze` fires at 0, a healthy run can look the same until 4. It is diagnosable within 4.","decidedBy":["whole-twin"]}]}
        [exit 1]
        {"faults":[{"fault":"leak","observe":["top_up"],"complete":true,"message":"Observing `top_up` makes the fault `leak` diagnosable. One sensor is enough."}]}
        [exit 0]
        {"files":[{"path":"handshake.net","diagnostics":[{"code":"timelock","severity":"warning","message":"Time can stop: after `send` with `hear` in slow-peer.net at 1, the interval [0,2] of `accept` ends before the interval [3,4] of `answer` in slow-peer.net begins.","line":5,"column":1,"related":[{"message":"this stops time","line":10,"column":17},{"message":"this comes too late","path":"parts/slow-peer.net","line":7,"column":17},{"message":"at 1 the run fires `{send.1}`","line":9,"column":4},{"message":"at 1 the run fires `{hear.2}`","path":"parts/slow-peer.net","line":6,"column":4}],"run":{"prefix":[{"date":"1","label":"hello","fired":["send.1","hear.2"]}],"cycle":[]}}],"answers":[{"line":5,"directive":"product parts/slow-peer.net","status":"failed","summary":"timelock"}]}]}
        [exit 1]
    "#]].assert_eq(&printed.concat());
}

#[test]
fn a_graph_in_every_format() {
    let net = "pl p (1)\ntr a : x ]1,2] p -> q\ntr b : f [0,3] q ->\ntr c [1,4[ r ->\npl r (1)\n#@ fault f";
    let folder = Folder::with(&[("a.net", net)]);
    let printed = ["summary", "text", "aut", "dot"]
        .map(|format| folder.run(&format!("graph a.net --format {format}")).shown());
    expect![[r#"
        State classes of a.net
          3 places, 3 transitions
          6 classes, 7 edges, 6 markings, 1 dead
        [exit 0]
        # states 6
        # transitions 7

        class 0
        marking: p r
        domain:
        1 <  a <= 2
        1 <= c <  4
        successors: a:"x"/1 c/2

        class 1
        marking: q r
        domain:
        0 <= b <= 3
        0 <= c <  3
        successors: b:"f"/3 c/4

        class 2
        marking: p
        domain:
        0 <= a <= 1
        successors: a:"x"/4

        class 3
        marking: r
        domain:
        0 <= c <  3
        successors: c/5

        class 4
        marking: q
        domain:
        0 <= b <= 3
        successors: b:"f"/5

        class 5
        marking:
        domain:
        successors:
        [exit 0]
        des(0,7,6)
        (0,"a",1)
        (0,"c",2)
        (1,"b",3)
        (1,"c",4)
        (2,"a",4)
        (3,"c",5)
        (4,"b",5)
        [exit 0]
        digraph "State classes of a.net" {
          node [shape=box, style=rounded];
          0 [label="0\np r", peripheries=2];
          0 -> 1 [label="a : x"];
          0 -> 2 [label="c"];
          1 [label="1\nq r"];
          1 -> 3 [label="b : f"];
          1 -> 4 [label="c"];
          2 [label="2\np"];
          2 -> 4 [label="a : x"];
          3 [label="3\nr", style="rounded,dashed"];
          3 -> 5 [label="c"];
          4 [label="4\nq"];
          4 -> 5 [label="b : f"];
          5 [label="5\n(deadlock)", shape=octagon, style="rounded,dashed"];
        }
        [exit 0]
    "#]]
    .assert_eq(&printed.concat());
}

#[test]
fn errors_point_at_their_place_and_cost_one_line_each() {
    check(
        "tr t [1,2 p -> q\r\ntr u [5,2]\r\n",
        "check a.net",
        expect![[r#"
        error[syntax]: An interval needs a closing bracket.
          ┌─ a.net:1:6
          │
        1 │ tr t [1,2 p -> q
          │      ^^^^
          │
          = fix: Add `]`

        error[empty-interval]: The interval [5,2] is empty: its lower bound is above its upper bound.
          ┌─ a.net:2:6
          │
        2 │ tr u [5,2]
          │      ^^^^^
          │
          = fix: Write `[2,5]`

        a.net: 2 errors
        [exit 1]
    "#]],
    );
    check(
        "tr t [5,2]",
        "graph a.net",
        expect![[r#"
        error[empty-interval]: The interval [5,2] is empty: its lower bound is above its upper bound.
          ┌─ a.net:1:6
          │
        1 │ tr t [5,2]
          │      ^^^^^
          │
          = fix: Write `[2,5]`

        [exit 2]
    "#]],
    );
}

#[test]
fn flags_replace_and_add_to_the_directives() {
    let verdict = |arguments| {
        on_samples(&format!("diagnose {arguments} --format json")).json()["faults"].clone()
    };
    assert_eq!(verdict("late-reply.net")[0]["delay"], 8);
    assert_eq!(verdict("late-reply.net --hide ask --hide reply")[0]["verdict"], "not-diagnosable");
    let replaced = verdict("late-reply.net --fault ask");
    assert_eq!((replaced.as_array().unwrap().len(), &replaced[0]["fault"]), (1, &json!("ask")));
    assert_eq!(verdict("conveyor.net --pattern parts/two-slips.net")[0]["delay"], 3);
    assert_eq!(on_samples("check leaky-valve.net --syntax-only").code, 0);
}

#[test]
fn a_question_that_cannot_be_put_is_refused() {
    let folder = Folder::with(&[
        ("a.net", "tr t : f\ntr u : g"),
        ("watch.net", "#@ fault f\npl p (1)\ntr t : f p!1 ->"),
        ("gap.net", "pl start (1)\ntr t : f start -> found"),
        ("quiet.net", "#@ fault f\n#@ allow empty-interval\ntr t : f [2,1]"),
    ]);
    let commands = [
        "diagnose a.net",
        "diagnose a.net --fault F",
        "diagnose a.net --pattern gap.net",
        "check watch.net",
        "check quiet.net",
        "check none.net",
        "graph - --product -",
        "convert a.net --twin f --to pnml",
    ];
    expect![[r#"
        error: a.net declares no fault; add a line `#@ fault LABEL`, or pass --fault LABEL
        [exit 2]
        error[unknown-label]: No transition has the label `F`. The net has `f` and `g`.
          ┌─ a.net:1:1
          │
        1 │ tr t : f
          │ ^^

        [exit 2]
        error[invalid-pattern]: `gap.net` is not a pattern: with `found` marked, no transition can follow `f`.
          ┌─ gap.net:2:8
          │
        2 │ tr t : f start -> found
          │        ^

        [exit 2]
        warning[unsupported]: `t` has a stopwatch arc, which tinalens cannot analyse.
          ┌─ watch.net:3:10
          │
        3 │ tr t : f p!1 ->
          │          ^

        watch.net: 1 warning; f: cannot be checked
        [exit 2]
        note[inconclusive]: Nothing is checked, because the net has an error that `#@ allow` silences.
          ┌─ quiet.net:1:1
          │
        1 │ #@ fault f
          │ ^^^^^^^^^^
        2 │ #@ allow empty-interval
        3 │ tr t : f [2,1]
          │          ----- The interval [2,1] is empty: its lower bound is above its upper bound.

        quiet.net: no errors or warnings
        [exit 2]
        error: cannot read none.net: there is no such file
        [exit 2]
        error: standard input can be read only once
        [exit 2]
        error: PNML cannot hold the firing set of `{u.1}` and `{u.2}`
        [exit 2]
    "#]].assert_eq(&commands.map(|command| folder.run(command).shown()).concat());
}

#[test]
fn findings_that_come_with_an_explanation() {
    check(
        "#@ fault f\npl p (1)\ntr t : f p -> q\ntr alarm : a q -> q",
        "diagnose a.net",
        expect![[r#"
            f: diagnosable, unbounded delay
            The fault `f` is diagnosable, but not within any fixed time: after `t` fires at 0, the net can wait for ever, because `alarm` has no upper bound.

              date  observed  faulty run  healthy run
                 0  -         t           -            <- the fault
                    (both runs then wait for ever)

            [exit 0]
        "#]],
    );
    check(
        "#@ fault f\npl p (1)\ntr t : f [2,3] p -> p\ntr u [0,1] p -> p",
        "check a.net",
        expect![[r#"
            warning[fault-never-fires]: The fault `f` never fires, so it is diagnosable only because there is nothing to detect.
              ┌─ a.net:1:1
              │
            1 │ #@ fault f
              │ ^^^^^^^^^^
            2 │ pl p (1)
            3 │ tr t : f [2,3] p -> p
              │    - this transition never fires

            help[dead-transition]: `t` never fires: `u` always fires first.
              ┌─ a.net:3:4
              │
            3 │ tr t : f [2,3] p -> p
              │    ^
            4 │ tr u [0,1] p -> p
              │    - this fires first

            a.net: 1 warning; f: never fires
            [exit 0]
        "#]],
    );
    check(
        "pl p (1)\ntr t [1,1] p -> p heap",
        "check a.net",
        expect![[r#"
        warning[unbounded-place]: `heap` is unbounded: the net can repeat `t` for ever, and each lap adds tokens to it.
          ┌─ a.net:2:19
          │
        2 │ tr t [1,1] p -> p heap
          │                   ^^^^

          date  label  fires
                (what follows repeats for ever)
             1  -      t

        a.net: 1 warning
        [exit 0]
    "#]],
    );
    check(
        "#@ fault f\npl p (1)\ntr t : f p ->",
        "sensors a.net",
        expect![[r#"
        No choice of sensors makes the fault `f` diagnosable: after `t` fires at 0, the net can come to a stop, and a healthy run can stay just as silent for ever.

          date  observed  faulty run  healthy run
             0  -         t           -            <- the fault
                (both runs then wait for ever)

        [exit 1]
    "#]],
    );
}

#[test]
fn an_observer_that_holds_the_net_back_is_named() {
    let folder = Folder::with(&[
        ("a.net", "#@ product o.net never bad\npl p (1)\ntr t : a [1,w[ p -> p"),
        ("o.net", "pl once (1)\ntr see : a once ->\ntr bad never ->"),
    ]);
    expect![[r#"
        note[observer-interferes]: No run of the product fires `bad`, but the observer can keep the net from showing `a`. So the check does not cover every run of the net.
          ┌─ a.net:1:1
          │
        1 │ #@ product o.net never bad
          │ ^^^^^^^^^^^^^^^^^^^^^^^^^^

          date  label  fires
             1  a      {t.1} {see.2}

        a.net: no errors or warnings; o.net: observer never fires, but interferes
        [exit 0]
    "#]].assert_eq(&folder.run("check a.net").shown());
}

#[test]
fn version_and_completions() {
    assert_eq!(on_samples("--version").stdout, format!("tinalens {}\n", env!("CARGO_PKG_VERSION")));
    assert!(on_samples("completions bash").stdout.contains("--max-classes"));
    assert_eq!(on_samples("graph").code, 2);
}
