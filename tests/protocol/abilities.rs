//! A client that lacks a capability gets another way, or a message.

use expect_test::expect;
use serde_json::{Value, json};

use super::{actions, apply};
use crate::support::client::{Client, each, plain_capabilities, range};

const NET: &str = "net n\n#@ fault f\npl p (1)\ntr ok : a [1,2] p -> p\ntr fail : f p -> q\n";
const FILES: [(&str, &str); 3] =
    [("a.net", NET), ("o.net", "pl r (1)\ntr t : a r -> r"), ("logs/day.csv", "1,a\n")];

/// With the plain capabilities, but for those at these pointers.
fn client_without(files: &[(&str, &str)], lacking: &[&str]) -> Client {
    let mut capabilities = plain_capabilities();
    lacking.iter().for_each(|pointer| *capabilities.pointer_mut(pointer).unwrap() = Value::Null);
    let mut client = Client::with(files, json!({"capabilities": capabilities}));
    if lacking.contains(&"/window/showMessage") {
        client.unknown_methods.push("window/showMessageRequest");
    }
    client.open("a.net");
    client
}

fn action(client: &mut Client, line: usize, title: &str) -> Value {
    let listed = actions(client, line);
    let index = each(&listed, "/title").iter().position(|found| found.starts_with(title));
    listed[index.unwrap_or_else(|| panic!("{title}: {listed}"))].clone()
}

/// Runs the command, and returns the message that the user then sees.
fn shown_by(client: &mut Client, command: Value) -> String {
    client.received.clear();
    let id = client.send_request("workspace/executeCommand", command);
    client.answer(id);
    client.take("window/showMessage", |_| true)["message"].as_str().unwrap().into()
}

#[test]
fn a_client_that_cannot_ask_gets_an_action_for_each_answer() {
    let client = &mut client_without(&FILES, &["/window/showMessage"]);
    expect![[r#"
        Compute state classes
        Compute product graph with o.net
        List invariants
        Encode for Tina (iptpn)
        Encode for Tina (composable)
        Check the log logs/day.csv"#]]
    .assert_eq(&each(&actions(client, 2), "/title").join("\n"));
    for (title, said) in [
        ("Compute product graph with", "classes"),
        ("Encode for Tina (iptpn)", "a-iptpn.net"),
        ("Check the log", "f: possible"),
    ] {
        let command = action(client, 2, title)["command"].take();
        let shown = shown_by(client, command);
        assert!(shown.contains(said), "{shown}");
    }
    for name in ["product", "encode", "monitor", "declareFault"] {
        let shown = shown_by(client, json!({"command": format!("tinalens.{name}")}));
        assert!(shown.contains("code action") && shown.ends_with("cannot ask."), "{shown}");
    }
}

#[test]
fn a_client_that_can_ask_is_asked_for_the_log() {
    let client = &mut client_without(&FILES, &[]);
    let command = action(client, 1, "Check a log…")["command"].take();
    assert!(shown_by(client, command.clone()).contains("f: possible"));
    std::fs::remove_file(client.folder.path("logs/day.csv")).unwrap();
    assert!(shown_by(client, command).starts_with("No .csv, .tsv, .log or .jsonl file"));
}

#[test]
fn a_command_that_fails_is_also_a_message() {
    let client = &mut client_without(&[("a.net", "tr t [2,1]")], &[]);
    let shown = shown_by(client, json!({"command": "tinalens.stateClasses"}));
    assert!(shown.contains("The interval [2,1] is empty"), "{shown}");
}

#[test]
fn a_client_that_takes_only_commands_gets_its_edits_through_one() {
    let net = "pl p (1)\ntr crack p -> p";
    let client = &mut client_without(&[("a.net", net)], &["/textDocument/codeAction"]);
    let listed = actions(client, 1);
    assert!(listed.as_array().unwrap().iter().all(|it| it["command"].is_string()), "{listed}");
    let declare = action(client, 1, "Declare as fault");
    client.request("workspace/executeCommand", declare.clone());
    let edit = client.take("workspace/applyEdit", |_| true)["edit"].take();
    apply(client, &edit);
    assert!(shown_by(client, declare).starts_with("The text has changed."));
    client.save("a.net");
    client.diagnostics_with("a.net", "not-diagnosable");
}

#[test]
fn a_client_that_takes_no_edit_is_told_what_to_write() {
    let net = "pl p (1)\ntr crack p -> p";
    let client = &mut client_without(&[("a.net", net)], &["/workspace/applyEdit"]);
    let declare =
        json!({"command": "tinalens.declareFault", "arguments": [{"transition": "crack"}]});
    expect!["This editor takes no edits, so make them yourself: insert `: crack` at line 2, column 9; add `#@ fault crack` before line 1."].assert_eq(&shown_by(client, declare));
    assert!(client.received.iter().all(|message| message["method"] != "workspace/applyEdit"));
}

#[test]
fn only_lines_with_something_of_their_own_have_automatic_actions() {
    let client = &mut client_without(&[("a.net", &format!("{NET}pl spare\n"))], &[]);
    let has_actions = |line| {
        let context = json!({"diagnostics": [], "triggerKind": 2});
        let params = json!({"range": range(line, 0, 0), "context": context});
        client.ask("codeAction", "a.net", params) != json!([])
    };
    assert_eq!([0, 1, 2, 3, 5].map(has_actions), [true, true, false, false, true]);
    assert!(each(&actions(client, 3), "/title").contains(&"Compute state classes"));
}
