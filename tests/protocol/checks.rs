//! Diagnostics while typing, and the checks of a save.

use serde_json::{Value, json};

use super::{full_client, lens_titles};
use crate::support::client::{Client, each, range};
use crate::support::{ENDLESS, sample};

/// The early alarm stops working after two billion steps.
const LATE_ALARM: &str = "#@ fault f\npl ok (1)\ntr fail : f ok -> broken\n\
    tr late : alarm [7,7] broken ->\ntr soon : alarm [3,3] broken heap?-2G ->\n\
    tr grow [1,1] heap?-2G -> heap";
const OBSERVED: &str = "#@ product o.net never late\npl p (1)\ntr t : a [1,4] p -> p";
const OBSERVER: &str = "pl w (1)\ntr see : a w -> w\ntr late [5,w[ w?1 ->";

#[test]
fn an_error_comes_and_goes_with_the_typing() {
    let mut client = Client::start(&[]);
    client.open_text("untitled:Untitled-1", "pl p (1)\ntr {😀} [1,2] p -> p");
    client.edit("untitled:Untitled-1", range(1, 9, 10), "7");
    let found = client.diagnostics_with("untitled:Untitled-1", "empty-interval");
    assert_eq!((&found[0]["range"], &found[0]["severity"]), (&range(1, 8, 13), &json!(1)));
    client.edit("untitled:Untitled-1", range(1, 11, 12), "9");
    assert_eq!(client.codes("untitled:Untitled-1"), [""; 0]);
}

#[test]
fn the_warning_stands_on_the_directive_and_the_fault_and_points_at_the_witness() {
    let mut client = Client::with(&[("a.net", &sample("leaky-valve.net"))], full_client());
    client.open("a.net");
    let found = client.diagnostics_with("a.net", "not-diagnosable");
    assert_eq!([&found[0]["range"], &found[1]["range"]], [&range(4, 0, 13), &range(11, 3, 8)]);
    assert_eq!(found[0]["severity"], 2);
    assert_eq!(
        each(&found[0]["relatedInformation"], "/message")[0],
        "at 0 the faulty run fires `crack`: the fault"
    );
    assert_eq!(
        found[0]["relatedInformation"][0]["location"],
        json!({"uri": client.uri("a.net"), "range": range(11, 3, 8)})
    );
    let token =
        client
            .take("$/progress", |progress| progress["value"]["title"] == "Diagnosing fault `leak`")
            ["token"]
            .take();
    client.take("$/progress", |progress| {
        progress["token"] == token && progress["value"]["kind"] == "end"
    });
    client.take("workspace/codeLens/refresh", |_| true);
}

#[test]
fn progress_shows_the_bounds_so_far() {
    let mut client = Client::with(&[("a.net", LATE_ALARM)], full_client());
    client.open("a.net");
    client.take("$/progress", |progress| {
        progress["value"]["message"]
            .as_str()
            .is_some_and(|it| it.ends_with("delay between 3 and 7"))
    });
}

#[test]
fn a_result_moves_with_the_layout_and_goes_with_the_meaning() {
    let mut client = Client::start(&[("a.net", &sample("leaky-valve.net"))]);
    client.open("a.net");
    client.diagnostics_with("a.net", "not-diagnosable");
    client.edit("a.net", range(0, 0, 0), "# one more line\n");
    assert_eq!(client.diagnostics_until("a.net", |_| true)[0]["range"], range(5, 0, 13));
    client.edit("a.net", range(10, 19, 20), "3");
    assert_eq!(client.codes("a.net"), [""; 0]);
    client.save("a.net");
    client.diagnostics_with("a.net", "not-diagnosable");
    client.close("a.net");
    client.diagnostics_until("a.net", |codes| codes.is_empty());
}

#[test]
fn an_edit_or_the_user_cancels_a_running_check() {
    let mut client = Client::with(&[("a.net", ENDLESS)], full_client());
    let begun = |client: &mut Client| {
        client.take("$/progress", |p| p["value"]["kind"] == "begin")["token"].take()
    };
    let ended = |client: &mut Client, token: Value| {
        client.take("$/progress", |p| p["token"] == token && p["value"]["kind"] == "end")
    };
    client.open("a.net");
    let token = begun(&mut client);
    client.edit("a.net", range(1, 7, 8), "2");
    ended(&mut client, token);
    client.save("a.net");
    let token = begun(&mut client);
    client.received.clear();
    client.notify("window/workDoneProgress/cancel", json!({"token": token}));
    ended(&mut client, token);
    client.take("tinalens/status", |status| status["state"] == "unchecked");
    assert_eq!(client.codes("a.net"), [""; 0]);
}

#[test]
fn a_long_check_of_one_file_does_not_hold_up_the_verdict_of_another() {
    let mut client =
        Client::with(&[("a.net", ENDLESS), ("b.net", &sample("leaky-valve.net"))], full_client());
    client.open("a.net");
    client.take("$/progress", |progress| progress["value"]["kind"] == "begin");
    client.open("b.net");
    client.diagnostics_with("b.net", "not-diagnosable");
    assert_eq!(client.codes("a.net"), [""; 0]);
    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"tinalens": {"check": {"maxMemory": 4}}}}),
    );
    let found = client.diagnostics_with("a.net", "inconclusive");
    assert!(each(&found, "/message")[0].contains("the memory budget ran out"), "{found}");
}

#[test]
fn checks_that_never_end_hold_up_neither_an_older_file_nor_a_later_line() {
    let mut client = Client::with(&[], full_client());
    client.open_text("a.net", ENDLESS);
    client.open_text("easy.net", "pl p (1)\ntr t p ->");
    client.open_text("b.net", ENDLESS);
    client.open_text("c.net", ENDLESS);
    client.open_text("d.net", &format!("{ENDLESS}#@ assert [] - go\n"));
    client.diagnostics_with("easy.net", "deadlock");
    client.diagnostics_with("d.net", "assertion-fails");
    assert!(["a.net", "b.net", "c.net"].iter().all(|name| client.codes(name).is_empty()));
}

#[test]
fn a_product_follows_the_other_buffer_and_the_other_file() {
    let mut client = Client::start(&[("a.net", OBSERVED), ("o.net", OBSERVER)]);
    let is_quiet = |codes: &[&str]| codes.is_empty();
    client.open("a.net");
    client.open("o.net");
    client.edit("o.net", range(2, 9, 10), "3");
    client.diagnostics_with("a.net", "observer-fires");
    client.close("o.net");
    client.diagnostics_until("a.net", is_quiet);

    client.folder.write("o.net", OBSERVER.replace('5', "2"));
    client.notify(
        "workspace/didChangeWatchedFiles",
        json!({"changes": [{"uri": client.uri("o.net"), "type": 2}]}),
    );
    client.diagnostics_with("a.net", "observer-fires");
    std::fs::remove_file(client.folder.path("o.net")).unwrap();
    client.save("a.net");
    assert_eq!(client.codes("a.net"), ["unknown-file"]);
}

#[test]
fn checks_run_when_the_setting_says() {
    let start = |when| {
        let options = json!({"capabilities": {}, "initializationOptions": {"check.when": when}});
        Client::with(&[("a.net", "pl p (1)\ntr t p -> p")], options)
    };
    let mut idle = start("idle");
    idle.open("a.net");
    idle.edit("a.net", range(1, 10, 11), "");
    idle.diagnostics_with("a.net", "deadlock");

    let mut manual = start("manual");
    manual.open_text("a.net", "pl p (1)\ntr t p ->");
    let graph = manual.command("tinalens.stateClasses", "a.net", json!({}));
    manual.result(graph);
    assert_eq!(manual.codes("a.net"), [""; 0]);
    let check = manual.command("tinalens.check", "a.net", json!({}));
    assert_eq!(each(&manual.result(check)["files"][0]["diagnostics"], "/code"), ["deadlock"]);
    assert_eq!(manual.codes("a.net"), ["deadlock"]);
}

#[test]
fn the_findings_of_a_script_stand_in_its_components() {
    let part = "pl p (1)\ntr quick [0,1] p -> p\ntr slow [2,3] p -> p";
    let mut client =
        Client::start(&[("s.tpn", "load lib/c.net\ndup\nmerge 2"), ("lib/c.net", part)]);
    client.open("s.tpn");
    let found = client.diagnostics_with("lib/c.net", "dead-transition");
    assert_eq!((&found[0]["range"], &found[0]["tags"]), (&range(2, 3, 7), &json!([1])));
    assert_eq!(
        each(&client.ask("documentLink", "s.tpn", Value::Null), "/target"),
        [client.uri("lib/c.net")]
    );
    client.close("s.tpn");
    client.diagnostics_until("lib/c.net", |codes| codes.is_empty());
}

#[test]
fn work_that_is_preempted_at_any_point_is_taken_up_again() {
    let slow =
        "tr tick [1,1] ->\ntr go [6000,7000] ready ->\ntr stop [6500,6500] ready ->\npl ready (1)";
    let mut client = Client::with(&[], full_client());
    for pause in [0, 10, 30, 80, 200] {
        client.received.clear();
        client.open_text("a.net", slow);
        std::thread::sleep(std::time::Duration::from_millis(pause));
        client.open_text("b.net", "pl p (1)\ntr t p -> p");
        let uri = client.uri("a.net");
        client
            .take("tinalens/status", |status| status["uri"] == uri && status["state"] == "passed");
        let hints = client.ask("inlayHint", "a.net", json!({"range": range(1, 0, 30)}));
        assert_eq!(each(&hints, "/label"), ["fires in [6000,6500]"], "after {pause} ms");
        client.close("a.net");
        client.close("b.net");
        client.request("workspace/symbol", json!({"query": "none"}));
    }
}

#[test]
fn a_net_that_deadlocks_is_not_shown_as_sound_and_has_a_lens_to_its_run() {
    let mut client = Client::with(&[("a.net", "pl p (1)\ntr t p ->")], full_client());
    client.open("a.net");
    let status = client.take("tinalens/status", |status| status["state"] == "passed");
    assert_eq!((&status["text"], &status["warning"]), (&json!("deadlock"), &json!(true)));
    assert!(lens_titles(&mut client, "a.net").contains("Show a run to a deadlock"));
    client.edit("a.net", range(1, 9, 9), " p");
    client.save("a.net");
    assert_eq!(
        client.take("tinalens/status", |status| status["state"] == "passed")["warning"],
        false
    );
}

#[test]
fn a_fault_that_no_transition_carries_gets_no_tick() {
    let net = "#@ fault f lost\npl p (1)\ntr t : f p -> q\ntr u : alarm [1,1] q -> p";
    let mut client = Client::with(&[("a.net", net)], full_client());
    client.open("a.net");
    let status = client.take("tinalens/status", |status| status["state"] == "inconclusive");
    assert_eq!(status["text"], "f: diagnosable within 1; lost: not checked");
}
