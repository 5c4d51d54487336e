//! The ways from a net without a fault to its diagnosis.

use serde_json::{Value, json};

use super::{actions, apply, full_client};
use crate::support::client::{Client, each, position, range};

const NET: &str = "pl p (1)\ntr crack p -> q\ntr alarm : a [2,3] q -> q\n";

fn take_action(client: &mut Client, line: usize, title: &str) {
    let listed = actions(client, line);
    let index = each(&listed, "/title").iter().position(|found| found.contains(title));
    apply(client, &listed[index.unwrap_or_else(|| panic!("{title}: {listed}"))]["edit"]);
    client.save("a.net");
}

fn status_becomes(client: &mut Client, text: &str) {
    client.take("tinalens/status", |status| status["text"] == text);
}

#[test]
fn any_transition_can_be_declared_and_then_given_its_deadline() {
    let mut client = Client::with(&[("a.net", NET)], full_client());
    client.open("a.net");
    take_action(&mut client, 1, "Declare as fault");
    status_becomes(&mut client, "crack: diagnosable within 3");
    take_action(&mut client, 0, "within 3");
    client.edit("a.net", range(3, 16, 17), "4");
    client.save("a.net");
    client.diagnostics_with("a.net", "deadline-missed");
}

#[test]
fn a_client_that_draws_gets_the_list() {
    let mut client = Client::with(&[("a.net", NET)], full_client());
    client.open("a.net");
    let choices = client.request("tinalens/faultChoices", json!({"uri": client.uri("a.net")}));
    assert_eq!(each(&choices, "/title"), ["crack", "a"]);
    let id = client.command("tinalens.diagnose", "a.net", json!({}));
    assert_eq!(client.result(id)["choices"], choices);

    let id = client.command("tinalens.declareFault", "a.net", choices[0]["argument"].clone());
    assert_eq!(client.result(id), Value::Null);
    let edit = client.take("workspace/applyEdit", |_| true)["edit"].take();
    apply(&mut client, &edit);
    client.save("a.net");
    status_becomes(&mut client, "crack: diagnosable within 3");
}

#[test]
fn any_other_client_is_asked_and_then_gets_the_verdict() {
    let mut client = Client::start(&[("a.net", NET)]);
    client.open("a.net");
    let id = client.command("tinalens.diagnose", "a.net", json!({}));
    let question = client.take("window/showMessageRequest", |_| true);
    let offered = ["crack (a transition without a label)", "a (the label of `alarm`)"];
    assert_eq!(each(&question["actions"], "/title"), offered);
    let edit = client.take("workspace/applyEdit", |_| true)["edit"].take();
    let edits = edit["changes"][client.uri("a.net")].as_array().unwrap().iter().rev();
    let changes: Vec<_> =
        edits.map(|it| json!({"range": it["range"], "text": it["newText"]})).collect();
    let document = json!({"uri": client.uri("a.net"), "version": 2});
    client.notify(
        "textDocument/didChange",
        json!({"textDocument": document, "contentChanges": changes}),
    );
    assert_eq!(client.result(id)["faults"][0]["delay"], 3);
}

#[test]
fn labels_are_split_where_new_ones_are_not_enough() {
    let net = "#@ fault f\npl p (1)\ntr fail : f p -> q\ntr well : a [1,1] p -> p\ntr ill : a [1,1] q -> q\n";
    let mut client = Client::with(&[("a.net", net)], full_client());
    client.open("a.net");
    client.diagnostics_with("a.net", "not-diagnosable");
    let mut fix = actions(&mut client, 0)[0].take();
    // On a busy machine the search may not end in time for the list, which then has the command.
    if fix["edit"].is_null() {
        client.request("workspace/executeCommand", fix["command"].take());
        fix = client.take("workspace/applyEdit", |_| true);
    }
    apply(&mut client, &fix["edit"]);
    client.save("a.net");
    status_becomes(&mut client, "f: diagnosable within 1");
}

#[test]
fn the_hover_of_the_directive_says_what_the_proof_rests_on() {
    let bystanders = (0..12).map(|n| {
        format!("pl a{n} (1)\ntr up{n} : u{n} [1,3] a{n} -> b{n}\ntr down{n} [2,5] b{n} -> a{n}\n")
    });
    let net = format!(
        "#@ fault f\n{}{}",
        NET.replace("crack", "crack : f"),
        bystanders.collect::<String>()
    );
    let mut client = Client::with(&[("a.net", &net)], full_client());
    client.open("a.net");
    status_becomes(&mut client, "f: diagnosable within 3");
    let hover = client.ask("hover", "a.net", json!({"position": position(0, 4)}));
    let said = hover["contents"]["value"].as_str().unwrap();
    assert!(said.contains("rests on") && said.contains("`crack`, `alarm`"), "{said}");
}
