//! An answer that may hold only because time stops says so.

use crate::support::Folder;
use crate::support::client::each;

/// The fault would never show, but `retry` stops time once it has happened.
const AFTER_FAULT: &str = "pl ok (1)\ntr beat : b [1,2] ok -> ok\ntr slip : f ok -> worn\n\
    tr beat2 : b [1,2] worn?1 ->\ntr retry [0,0] worn?1 ->\n#@ fault f within 1\n";
/// `poll` stops time from the start.
const FROZEN: &str = "pl ok (1)\npl cpu (1)\ntr beat : b [0,2] ok -> ok\ntr slip : f ok -> worn\n\
    tr beat2 : b [0,2] worn -> worn\ntr poll [0,0] cpu -> cpu\ntr late [5,5] cpu?1 -> alarm\n\
    #@ fault f within 1\n#@ latency b b within 1\n#@ assert [] - alarm\n";

#[test]
fn check_warns_once_with_a_run_and_keeps_its_exit_code() {
    for (net, answers) in [(AFTER_FAULT, 1), (FROZEN, 3)] {
        let folder = Folder::with(&[("a.net", net)]);
        let found =
            folder.run("check a.net --format json").json()["files"][0]["diagnostics"].take();
        let traps: Vec<_> =
            found.as_array().unwrap().iter().filter(|f| f["code"] == "zeno-trap").collect();
        assert!(traps.len() == 1 && traps[0]["run"].is_object(), "{found}");
        let run = folder.run("check a.net");
        assert_eq!((run.code, run.stdout.matches(", but time can stop").count()), (0, answers));
        assert!(run.stdout.contains("f: diagnosable within 0, but time can stop"), "{run:?}");
    }
}

#[test]
fn every_command_warns() {
    let folder = Folder::with(&[("a.net", FROZEN)]);
    for (command, pointer) in [
        ("diagnose a.net", "/faults/0/zenoTrap/run"),
        ("sensors a.net", "/faults/0/zenoTrap/run"),
        ("latency a.net b b --within 1", "/zenoTrap/run"),
        ("verify a.net", "/zenoTrap/run"),
    ] {
        let run = folder.run(command);
        let is_told =
            run.stdout.contains("only because time stops") && run.stdout.contains("`poll`");
        assert!(run.code == 0 && is_told, "{run:?}");
        let found = folder.run(&format!("{command} --format json")).json();
        assert!(found.pointer(pointer).is_some(), "{found}");
    }
}

#[test]
fn an_answer_that_rests_on_no_trap_has_no_warning() {
    // A loop that may fire at once, or that can be left, lets time pass.
    let can_wait = AFTER_FAULT.replace("[0,0]", "[0,1]").replace("beat2 : b", "beat2 : c");
    let can_leave = AFTER_FAULT.replace("#@", "tr quit : c [0,0] worn ->\n#@");
    for net in [can_wait, can_leave] {
        let run = Folder::with(&[("a.net", &net)]).run("check a.net");
        assert!(
            run.stdout.contains("f: diagnosable") && !run.stdout.contains("time can stop"),
            "{run:?}"
        );
    }
    let folder = Folder::with(&[("a.net", FROZEN)]);
    for formula in ["[] (ok + worn = 1)", "[] ok"] {
        assert!(!folder.run_with(&["verify", "a.net", "-f", formula]).stdout.contains("time"));
    }
}

#[test]
fn a_trap_is_found_in_a_net_whose_classes_never_end_or_else_is_not_ruled_out() {
    let endless = "tr grow [1,1] ok?1 heap?-2G -> heap\n";
    let folder = Folder::with(&[("a.net", &format!("{AFTER_FAULT}{endless}"))]);
    let run = folder.run("diagnose a.net --max-classes 5000");
    assert!(run.stdout.contains("within 0, but time can stop"), "{run:?}");

    let far =
        AFTER_FAULT.replace("[0,0] worn?1", "[0,0] heap?2G").replace("beat2 : b", "beat2 : c");
    folder.write("a.net", format!("{}{endless}", far.replace(" within 1", "")));
    let found = folder.run("check a.net --max-classes 5000 --format json");
    let diagnostics = &found.json()["files"][0]["diagnostics"];
    let is_open = |message: &&str| message.starts_with("It is not known whether a Zeno trap");
    assert!(found.code == 0 && each(diagnostics, "/message").iter().any(is_open), "{found:?}");
}
