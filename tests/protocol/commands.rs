//! Lenses and code actions, in a client that declares nothing.

use expect_test::expect;
use serde_json::{Value, json};

use super::full_client;
use crate::support::client::{Client, each, range};
use crate::support::{ENDLESS, sample};

fn click(client: &mut Client, name: &str, title: &str) -> Value {
    let lenses = client.ask("codeLens", name, Value::Null);
    let index =
        each(&lenses, "/command/title").iter().rposition(|found| found.starts_with(title)).unwrap();
    client.request("workspace/executeCommand", lenses[index]["command"].clone())
}

fn actions(client: &mut Client, line: usize) -> Value {
    client.ask(
        "codeAction",
        "a.net",
        json!({"range": range(line, 0, 0), "context": {"diagnostics": []}}),
    )
}

fn apply(client: &mut Client, edit: &Value) {
    for edit in edit["changes"][client.uri("a.net")].as_array().unwrap().iter().rev() {
        client.edit("a.net", edit["range"].clone(), edit["newText"].as_str().unwrap());
    }
}

#[test]
fn a_lens_returns_the_json_of_the_command_line_and_then_carries_the_result() {
    let text = sample("late-reply.net") + "#@ product o.net\n";
    let mut client = Client::start(&[("a.net", &text), ("o.net", "pl p (1)\ntr t : ask p -> p")]);
    client.open("a.net");
    for (title, arguments) in [
        ("Compute state classes", "graph a.net"),
        ("Compute product graph with…", "graph a.net --product o.net"),
        ("Compute product graph", "graph a.net --product o.net"),
        ("Compute twin graph", "graph a.net --twin cache_lost"),
        ("Check diagnosability", "diagnose a.net"),
    ] {
        let mut result = click(&mut client, "a.net", title);
        result.as_object_mut().unwrap().remove("runs");
        assert_eq!(
            result,
            client.folder.run(&format!("{arguments} --format json")).json(),
            "{title}"
        );
        client.take("window/showMessage", |_| true);
    }
    let titles = |client: &mut Client| {
        each(&client.ask("codeLens", "a.net", Value::Null), "/command/title").join("\n")
    };
    expect![[r#"
        Compute state classes · 5 classes, 6 edges
        Compute product graph with… · o.net: 5 classes, 6 edges
        Check diagnosability · diagnosable within 8
        Compute twin graph · 4 classes, 4 edges
        Compute product graph · 5 classes, 6 edges"#]]
    .assert_eq(&titles(&mut client));
    client.edit("a.net", range(6, 9, 10), "2");
    assert!(!titles(&mut client).contains('·'));
}

#[test]
fn declaring_a_fault_inserts_the_directive() {
    let mut client = Client::start(&[("a.net", "pl p (1)\ntr t : F1 p ->")]);
    client.open("a.net");
    click(&mut client, "a.net", "Declare as fault");
    let edit = client.take("workspace/applyEdit", |_| true)["edit"].take();
    apply(&mut client, &edit);
    client.save("a.net");
    client.diagnostics_with("a.net", "not-diagnosable");
}

#[test]
fn the_sensor_fix_ends_the_warning_whether_it_is_an_edit_or_a_command() {
    for by_command in [false, true] {
        let mut client = Client::start(&[("a.net", &sample("leaky-valve.net"))]);
        client.open("a.net");
        client.diagnostics_with("a.net", "not-diagnosable");
        let mut action = actions(&mut client, 4)[0].take();
        // On a busy machine the search may not end in time for the list, which then has the command.
        if by_command || action["edit"].is_null() {
            let id = client.command("tinalens.sensors", "a.net", json!({"faults": ["leak"]}));
            assert_eq!(client.result(id)["faults"][0]["observe"], json!(["top_up"]));
            action = client.take("workspace/applyEdit", |_| true);
        }
        apply(&mut client, &action["edit"]);
        assert_eq!(
            click(&mut client, "a.net", "Check diagnosability")["faults"][0]["verdict"],
            "diagnosable"
        );
        assert_eq!(client.codes("a.net"), [""; 0]);
    }
}

#[test]
fn a_byte_order_mark_on_the_disk_is_reported_and_can_be_removed() {
    let mut client = Client::start(&[("a.net", "\u{feff}tr t\n")]);
    client.open_text("a.net", "tr t\n");
    assert_eq!(client.codes("a.net"), ["not-tina"]);
    let action = actions(&mut client, 0)[0].take();
    client.request("workspace/executeCommand", action["command"].clone());
    assert_eq!(
        (client.codes("a.net").len(), &client.folder.read("a.net")[..]),
        (0, &b"tr t\n"[..])
    );
}

#[test]
fn a_command_ends_when_it_is_cancelled_or_the_net_changes() {
    let mut options = full_client();
    options["initializationOptions"]["check"]["when"] = "manual".into();
    let mut client = Client::with(&[("a.net", ENDLESS)], options);
    client.open("a.net");
    for (way, code) in [("request", -32800), ("progress", -32800), ("edit", -32801)] {
        let id = client.command("tinalens.stateClasses", "a.net", json!({}));
        let token =
            client.take("$/progress", |progress| progress["value"]["kind"] == "begin")["token"]
                .take();
        match way {
            "request" => client.notify("$/cancelRequest", json!({"id": id})),
            "progress" => client.notify("window/workDoneProgress/cancel", json!({"token": token})),
            _ => client.edit("a.net", range(1, 7, 8), "2"),
        }
        assert_eq!(client.answer(id)["error"]["code"], code, "{way}");
    }
}

#[test]
fn a_command_that_cannot_run_says_why() {
    let mut client =
        Client::start(&[("a.net", "tr t [2,1]"), ("b.net", "tr t"), ("secret.net", "hunter2")]);
    client.open("a.net");
    client.open("b.net");
    let calls = [
        ("tinalens.stateClasses", "a.net", json!({})),
        ("tinalens.diagnose", "b.net", json!({})),
        ("tinalens.twin", "b.net", json!({"faults": ["[x](command:quit)"]})),
        ("tinalens.product", "b.net", json!({"file": "secret.net"})),
        ("tinalens.twin", "untitled:closed", json!({})),
        ("tinalens.dance", "b.net", json!({})),
    ];
    let said = calls.map(|(command, name, argument)| {
        let id = client.command(command, name, argument);
        format!("{}\n", client.answer(id)["error"]["message"].as_str().unwrap().escape_debug())
    });
    expect![[r#"
        a.net, line 1: The interval [2,1] is empty: its lower bound is above its upper bound.
        b.net, line 1: No fault is declared. Add a line such as `#@ fault f`.
        b.net, line 1: No transition has the label `{[x]\u{200b}(command:quit)}`. The net has no labels.
        secret.net is not a net, or has an error on line 1.
        untitled:closed is not open.
        tinalens.dance is not a command.
    "#]].assert_eq(&said.concat());
}
