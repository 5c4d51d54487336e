//! `tinalens play`

use expect_test::expect;
use serde_json::json;

use crate::support::{Folder, run_in};

/// `slow` must wait for `ring`, or `last` would miss its deadline.
const NET: &str = "pl p (1)\npl bell (1)\ntr slow : go [0,5] p -> q\ntr ring [4,4] bell -> rung\n\
                   tr last [0,1] q ->\n";

#[test]
fn a_scenario_without_dates_gets_dates_that_fit_all_of_it() {
    let folder = Folder::with(&[("a.net", NET), ("a.scn", "# a comment\nslow ring\nlast\n")]);
    expect![[r#"
          date  label  fires
             3  go     slow
             4  -      ring
             4  -      last

        date 4, marking: rung
        This is a deadlock: nothing is enabled.
        [exit 0]
    "#]]
    .assert_eq(&folder.run("play a.net a.scn").shown());
}

#[test]
fn a_step_that_fails_is_named_with_its_reason() {
    let folder = Folder::with(&[("a.net", NET)]);
    let play = |scenario: &str| {
        folder.write("a.scn", scenario);
        let answer = folder.run("play a.net a.scn --format json");
        let failure = &answer.json()["failure"];
        format!(
            "{scenario}: exit {}, step {}: {}\n",
            answer.code, failure["step"], failure["message"]
        )
    };
    let scenarios = ["slow@1 ring@3", "slow$1 last$1.5 ring$2", "slow slow", "slow lsat", "slow@1"];
    expect![[r#"
        slow@1 ring@3: exit 1, step 2: "Step 2 fails. `ring` cannot fire at 4: the interval of `last` ends at 2."
        slow$1 last$1.5 ring$2: exit 1, step 3: "Step 3 fails. `ring` cannot fire at 2: `ring` is ready only from 4."
        slow slow: exit 1, step 2: "Step 2 fails. `slow` cannot fire: `slow` needs 1 token in `p`, which holds 0."
        slow lsat: exit 1, step 2: "The net has no transition `lsat`. Did you mean `last`?"
        slow@1: exit 0, step null: null
    "#]].assert_eq(&scenarios.map(play).concat());
    folder.write("a.scn", "slow@1\nring@3");
    expect![[r#"
          date  label  fires
             1  go     slow

        date 1, marking: bell q
          1  ring  cannot fire: `ring` is ready only from 4, but the interval of `last` ends at 2
          2  last  from 1 to 2
        Time can pass until 2, the deadline of `last`.

        error[unplayable-step]: Step 2 fails. `ring` cannot fire at 4: the interval of `last` ends at 2.
          ┌─ a.scn:2:1
          │
        2 │ ring@3
          │ ^^^^^^

        [exit 1]
    "#]].assert_eq(&folder.run("play a.net a.scn").shown());
    folder.write("a.scn", "slow@soon");
    assert_eq!(folder.run("play a.net a.scn").code, 2);
}

#[test]
fn without_a_scenario_it_takes_commands() {
    let folder = Folder::with(&[("a.net", NET)]);
    let commands =
        b"wait 0.5\n1@3\nback\nlast\nslow$3.5\nwait\nring\nrun\nsave my run.scn\nquit\nslow";
    expect![[r#"
        date 0, marking: p bell
          1  slow : go  from 0 to 4
          2  ring  at 4
        Time can pass until 4, the deadline of `ring`.
        date 1/2, marking: p bell
          1  slow : go  from 1/2 to 4
          2  ring  at 4
        Time can pass until 4, the deadline of `ring`.
        date 7/2, marking: bell q
          1  ring  at 4
          2  last  from 7/2 to 4
        Time can pass until 4, the deadline of `ring`.
        date 0, marking: p bell
          1  slow : go  from 0 to 4
          2  ring  at 4
        Time can pass until 4, the deadline of `ring`.
        date 7/2, marking: bell q
          1  ring  at 4
          2  last  from 7/2 to 4
        Time can pass until 4, the deadline of `ring`.
        date 4, marking: bell q
          1  ring  at 4
          2  last  at 4
        Time cannot pass, because `ring` is at its upper bound.
        date 4, marking: q rung
          1  last  from 4 to 9/2
        Time can pass until 9/2, the deadline of `last`.
          date  label  fires
           7/2  go     slow
             4  -      ring

        error: `last` cannot fire: `last` needs 1 token in `q`, which holds 0.
        [exit 1]
    "#]]
    .assert_eq(&run_in(&folder.path(""), "play a.net", commands).shown());
    let saved = folder.run_with(&["play", "a.net", "my run.scn", "--format=json"]).json();
    assert_eq!((&saved["played"], &saved["date"]), (&json!(true), &json!("4")));
}

#[test]
fn a_random_run_of_a_product_depends_on_its_seed_and_replays() {
    let folder = Folder::with(&[
        ("a.net", "pl p (1)\ntr t : a [1,3] p -> p\ntr u : a ]0,2[ p -> p"),
        ("b.net", "tr v : a [0,w[\ntr w [1,2]"),
    ]);
    let play = |seed: u64| {
        let commands = format!("random 30 {seed}\nsave a.scn");
        let arguments = "play a.net --product b.net --format json";
        run_in(&folder.path(""), arguments, commands.as_bytes()).json()["run"].clone()
    };
    let (first, other, again) = (play(1), play(2), play(1));
    assert!(first == again && first != other);
    let replayed = folder.run("play a.net a.scn --product b.net --format json");
    assert_eq!((replayed.code, &replayed.json()["run"]), (0, &first));
}

#[test]
fn saving_overwrites_nothing_but_a_scenario() {
    let folder = Folder::with(&[("a.net", NET), ("a.scn", "old")]);
    let run = run_in(&folder.path(""), "play a.net", b"save a.net\n");
    assert!(run.shown().contains("only a `.scn` file is overwritten"), "{run:?}");
    assert_eq!(folder.read("a.net"), NET.as_bytes());
    run_in(&folder.path(""), "play a.net", b"slow\nsave a.scn\n");
    assert!(folder.read("a.scn").starts_with(b"slow"));
}

#[test]
fn a_name_that_is_no_transition_gets_the_same_hint_typed_or_in_a_scenario() {
    let net = "pl p (1)\ntr send : msg p ->";
    let folder = Folder::with(&[("a.net", net), ("b.net", "tr hear : msg ->")]);
    for (name, hint) in [("send", "write `{send.1}`"), ("msg", "is a label")] {
        folder.write("a.scn", name);
        let played = folder.run("play a.net a.scn --product b.net");
        let typed = run_in(&folder.path(""), "play a.net --product b.net", name.as_bytes());
        for answer in [played, typed] {
            assert!((answer.stdout.clone() + &answer.stderr).contains(hint), "{answer:?}");
        }
    }
}

#[test]
#[cfg(unix)]
fn a_run_is_not_saved_over_a_net_through_a_link() {
    let net = "pl p (1)\ntr t p -> q\n";
    let folder = Folder::with(&[("a.net", net), ("old.scn", "")]);
    for (target, link) in [("a.net", "soft.scn"), ("old.scn", "latest")] {
        std::os::unix::fs::symlink(target, folder.path(link)).unwrap();
    }
    std::fs::hard_link(folder.path("a.net"), folder.path("hard.scn")).unwrap();
    let save = |name| run_in(&folder.path(""), "play a.net", format!("t\nsave {name}").as_bytes());
    assert_eq!(["soft.scn", "hard.scn", "latest"].map(|name| save(name).code), [1, 1, 0]);
    assert!(save("soft.scn").stderr.contains("a.net, which exists"));
    assert_eq!((folder.read("a.net"), folder.read("old.scn")), (net.into(), "t@0\n".into()));
}
