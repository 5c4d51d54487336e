//! Neither a flag nor a slip of the pen changes a question in silence.

use serde_json::json;

use crate::support::Folder;
use crate::support::client::Client;

/// After either fault the net shows `b` for ever.
const TWO_FAULTS: &str = "#@ fault f g\npl p (1)\ntr ok : a [1,1] p -> p\ntr tf : f p -> q\n\
    tr tg : g p -> r\ntr qb : b [1,1] q -> q\ntr rb : b [1,1] r -> r\n";
const LEAK: &str = "pl sealed (1)\ntr drip : drop [1,2] sealed -> sealed\ntr crack : leak sealed ->\n\
    tr wipe : clean [1,1] ->\n";

#[test]
fn asking_for_one_fault_keeps_the_others_hidden() {
    for declared in ["f g", "g"] {
        let net = TWO_FAULTS.replace("f g", declared);
        let folder = Folder::with(&[("a.net", &net), ("a.csv", "1,a\n2,b\n3,b\n")]);
        let first = |command: &str| {
            folder.run(&format!("{command} --fault f --format json")).json()["faults"][0].take()
        };
        assert_eq!(first("diagnose a.net")["verdict"], "not-diagnosable");
        assert_eq!(first("monitor a.net a.csv")["state"], "possible");
        let sensors = first("sensors a.net");
        assert!(sensors["observe"].is_null() && sensors["relabel"].is_array(), "{sensors}");
        assert_eq!(folder.run("check a.net --fault f").code, 1);
        // In the twin, the healthy copy fires `tg` alone.
        let alone =
            folder.run_with(&["verify", "a.net", "--twin", "f", "-f", "[] ({r.2} => {r.1})"]);
        assert_eq!(alone.code, 1, "{alone:?}");
    }
}

#[test]
fn the_server_keeps_them_hidden_too() {
    let mut client =
        Client::with(&[("a.net", TWO_FAULTS), ("a.csv", "1,a\n2,b\n3,b\n")], json!({}));
    client.open("a.net");
    let id = client.command(
        "tinalens.monitor",
        "a.net",
        json!({"log": client.uri("a.csv"), "faults": ["f"]}),
    );
    assert_eq!(client.result(id)["faults"], json!([{"fault": "f", "state": "possible"}]));
}

#[test]
fn no_twin_is_built_while_it_is_unknown_what_a_pattern_hides() {
    let folder = Folder::with(&[("a.net", &format!("#@ pattern gone.net\n{TWO_FAULTS}"))]);
    assert_eq!(folder.run("graph a.net --twin f").code, 2);
}

fn check(head: &str) -> crate::support::Run {
    let pattern = |label| format!("pl s (1)\ntr a : {label} s -> found\ntr b : {label} found?1 ->");
    let files = [("near.net", &*pattern("leek")), ("far.net", &pattern("flood"))];
    let folder = Folder::with(&files);
    folder.write("a.net", format!("{head}\n{LEAK}"));
    folder.run("check a.net")
}

#[test]
fn a_question_that_could_not_be_asked_fails_the_check() {
    let crowded = format!("{}#@ falt leak", "#@author me\n".repeat(300));
    for (head, loss) in [
        ("#@ fault leek", "leek: not checked"),
        ("#@ fault leak flood", "flood: not checked"),
        ("#@ fault crack", "crack: not checked"),
        ("#@ fault leek\n#@ allow unknown-label", "leek: not checked"),
        ("#@ falt leak", "line 1: not checked"),
        ("# @fault leak", "line 1: not checked"),
        ("pl sealed #@ fault leak", "line 1: not checked"),
        ("\r\n#@ asert [] sealed\r", "line 2: not checked"),
        ("#@ latancy drop drop within 1", "line 1: not checked"),
        ("#@ verfy a.ltl", "line 1: not checked"),
        ("#@ prodcut near.net", "line 1: not checked"),
        ("#@ patern near.net", "line 1: not checked"),
        ("#@ fault leak\n#@ hid drop", "line 2: not checked"),
        ("#@ fault leak\n#@ hide dorp", "dorp: not hidden"),
        ("#@ fault leak\n#@ hide wipe", "wipe: not hidden"),
        ("#@ pattern near.net", "leek: not followed"),
        (&crowded, "line 301: not checked"),
    ] {
        let run = check(head);
        assert!(run.code == 1 && run.stdout.contains(loss), "{head}: {run:?}");
    }
}

#[test]
fn a_comment_that_is_no_slip_passes() {
    for head in [
        "#@ fault leak",
        "#@author me",
        "#@ todo: ask about the fault",
        "#@",
        "pl sealed #@author me",
        "#@ side a\n#@ allow unknown-directive",
        "#@ fault leak\n#@ hide elsewhere",
        "#@ hide dorp",
        "#@ pattern far.net",
    ] {
        let run = check(head);
        assert!(run.code == 0 && !run.stdout.contains("not checked"), "{head}: {run:?}");
    }
}
