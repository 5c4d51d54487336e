//! An answer names its methods, and a missing one says what is known and what to try.

use serde_json::{Value, json};

use crate::support::client::each;
use crate::support::{ENDLESS, Folder, sample};

const DESK: &str = "#@ fault f\n#@ assert [] (ask => <> (r \\/ f))\n#@ latency ask r within 4\n\
    #@ product o.net never late\n\
    pl p (1)\ntr ask [1,1] p -> q\ntr reply : r [2,5] q -> p\ntr fail : f p -> z\n";
const OBSERVER: &str = "pl w (1)\ntr see : r w -> w\ntr late [5,w[ w?1 ->";

/// Long before the fault, tokens move unseen between `left` and `right`. `calm` never changes.
const SHUFFLE: &str = "#@ fault f\npl calm (1)\npl left (9000)\n\
    tr there [1,2] left calm?1 -> right\ntr back [1,2] right -> left\ntr fail : f right*9000 ->\n";

fn methods(answer: &Value) -> Vec<&str> {
    each(&answer["decidedBy"], "")
}

#[test]
fn every_kind_of_answer_names_its_methods() {
    let folder = Folder::with(&[("a.net", DESK), ("o.net", OBSERVER)]);
    let json = |command: &str| folder.run(&format!("{command} --format json")).json();
    assert_eq!(methods(&json("diagnose a.net")["faults"][0]), ["whole-twin"]);
    assert_eq!(methods(&json("verify a.net")["formulas"][0]), ["whole-graph"]);
    assert_eq!(methods(&json("latency a.net ask r")), ["whole-graph"]);

    let answers = json("check a.net")["files"][0]["answers"].take();
    let fault = json!({"line": 1, "directive": "fault f", "status": "passed",
                       "summary": "diagnosable within 6", "decidedBy": ["whole-twin"]});
    assert_eq!(answers[0], fault);
    assert_eq!(answers[1]["directive"], "product o.net never late");
    assert_eq!(each(&answers, "/status")[..4], ["passed", "failed", "passed", "failed"]);
    assert!((1..4).all(|index| methods(&answers[index]) == ["whole-graph"]), "{answers}");
}

#[test]
fn methods_can_be_chosen_by_name() {
    let folder = Folder::with(&[("a.net", DESK), ("o.net", OBSERVER)]);
    let by = |names: &str| folder.run(&format!("diagnose a.net --methods {names} --format json"));
    let found = &by("sat-pairs,sat-window").json()["faults"][0];
    assert_eq!((methods(found), &found["delay"]), (vec!["sat-pairs", "sat-window"], &json!(6)));
    assert_eq!(by("sat-pairs --max-classes 5000").code, 3, "a lower bound alone passes nothing");
    let refused = by("guessing");
    assert!(refused.code == 2 && refused.stderr.contains("whole-twin"), "{}", refused.stderr);
}

#[test]
fn explain_tells_what_each_method_tried() {
    let folder = Folder::with(&[("a.net", DESK), ("o.net", OBSERVER)]);
    assert!(folder.run("diagnose a.net --format json").json()["faults"][0]["methods"].is_null());
    let tried = folder.run("diagnose a.net --explain --format json").json()["faults"][0].take();
    let (first, all) = (&tried["methods"][0], tried["methods"].as_array().unwrap());
    assert!(first["method"] == "whole-twin" && first["ending"] == "finished", "{first}");
    assert!(first["delayAtLeast"] == 6 && first["delayAtMost"] == 6, "{first}");
    assert!(first["size"].as_u64() > Some(0) && first["share"] == 100 && all.len() > 1, "{tried}");

    let table = folder.run("diagnose a.net --explain").stdout;
    let row =
        |method: &str| table.lines().find(|row| row.trim_start().starts_with(method)).unwrap();
    assert!(row("whole-twin").ends_with("exactly 6  100%  the answer rests on it"), "{table}");
    for method in &all[1..] {
        assert!(
            row(method["method"].as_str().unwrap()).ends_with(method["reason"].as_str().unwrap())
        );
    }
}

#[test]
fn the_first_look_for_a_pair_counts_as_explored() {
    let folder = Folder::with(&[("a.net", &sample("leaky-valve.net"))]);
    let found = folder.run("diagnose a.net --explain --format json").json();
    assert!(found["faults"][0]["methods"][0]["size"].as_u64() > Some(0), "{found}");
}

#[test]
fn without_a_verdict_no_method_is_credited_and_each_has_its_reason() {
    let folder = Folder::with(&[("a.net", ENDLESS)]);
    let answer = folder.run("diagnose a.net --explain --max-classes 500 --format json");
    let found = &answer.json()["faults"][0];
    assert!(answer.code == 3 && methods(found).is_empty(), "{found}");
    assert_eq!(found["methods"][0]["ending"], "stopped");
    assert_eq!(found["methods"][0]["reason"], "the budget of classes ran out");
}

#[test]
fn an_inconclusive_answer_points_at_the_places_that_made_the_work_grow() {
    let folder = Folder::with(&[("a.net", SHUFFLE)]);
    let found = folder.run("diagnose a.net --explain --max-classes 500 --format json").json();
    let found = &found["faults"][0];
    assert_eq!(each(&found["busiest"], ""), ["left", "right"], "{found}");
    let advice = "the tokens in `left` and `right`. Try allowing more classes";
    assert!(found["message"].as_str().unwrap().contains(advice), "{found}");
}

#[test]
fn no_place_is_blamed_in_a_net_without_places() {
    let net = "#@ fault f\ntr f : f [0,5] ->\ntr a : a [3,7] ->\ntr b [2,9] ->\n";
    let run = Folder::with(&[("a.net", net)])
        .run("diagnose a.net --explain --methods whole-twin --max-classes 3 --format json");
    assert!(run.code == 3 && run.json()["faults"][0]["busiest"] == json!([]), "{run:?}");
}

#[test]
fn an_inconclusive_answer_says_how_long_the_fault_can_hide() {
    // After two billion steps the alarm stops working, and then the fault hides for ever.
    let net = "#@ fault f\npl ok (1)\ntr fail : f ok -> broken\n\
               tr soon : alarm [9,9] broken heap?-2G ->\ntr grow [1,1] heap?-2G -> heap";
    let said = Folder::with(&[("a.net", net)]).run("diagnose a.net --max-classes 2000").stdout;
    assert!(said.contains("If it is diagnosable, the delay is at least 9."), "{said}");
}
