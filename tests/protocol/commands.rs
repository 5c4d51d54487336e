//! Lenses and code actions, in a client that does not draw.

use expect_test::expect;
use serde_json::{Value, json};

use super::{actions, apply, click, full_client};
use crate::support::client::{Client, each, plain_capabilities, range};
use crate::support::{ENDLESS, sample};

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
        Compute product graph · 5 classes, 6 edges
        Encode the product for Tina…
        List invariants"#]]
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
        Client::start(&[("a.net", "tr t [2,1]"), ("b.net", "pl p"), ("secret.net", "hunter2")]);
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

#[test]
fn a_client_that_draws_is_given_the_sentences() {
    let text = "#@ fault f within 1\n#@ fault g\npl p (1)\ntr fail : f p -> q\n\
                tr alarm : a [2,3] q -> q\ntr never : g r ->";
    let mut client = Client::with(&[("a.net", text)], full_client());
    client.open("a.net");
    let id = client.command("tinalens.diagnose", "a.net", json!({}));
    let result = client.result(id);
    assert_eq!(result["summary"], "f: diagnosable within 3, deadline 1 missed; g: never fires");
    assert_eq!(each(&result["details"], ""), each(&result["faults"], "/message"));
    let id = client.command("tinalens.check", "a.net", json!({}));
    let result = client.result(id);
    assert!(
        each(&result["details"], "")
            .iter()
            .any(|row| row.starts_with("1:") && row.contains(": warning: "))
    );
    assert!(result["summary"].as_str().unwrap().ends_with("g: never fires"), "{result}");
}

#[test]
fn every_lens_is_a_code_action_too() {
    let (text, lensless) =
        (sample("leaky-valve.net"), json!({"capabilities": plain_capabilities()}));
    for (options, is_everywhere) in [(full_client(), false), (lensless, true)] {
        let mut client = Client::with(&[("a.net", &text)], options);
        client.open("a.net");
        client.diagnostics_with("a.net", "not-diagnosable");
        let id = client.command("tinalens.check", "a.net", json!({}));
        client.result(id);
        for lens in client.ask("codeLens", "a.net", Value::Null).as_array().unwrap() {
            let listed =
                actions(&mut client, lens["range"]["start"]["line"].as_u64().unwrap() as usize);
            let same =
                listed.as_array().unwrap().iter().filter(|it| it["command"] == lens["command"]);
            assert_eq!(same.count(), 1, "{lens}");
        }
        let in_a_comment = actions(&mut client, 0);
        assert_eq!(each(&in_a_comment, "/title").contains(&"Compute state classes"), is_everywhere);
        let only =
            json!({"range": range(4, 0, 0), "context": {"diagnostics": [], "only": ["quickfix"]}});
        let fixes = client.ask("codeAction", "a.net", only);
        assert!(
            each(&fixes, "/kind").iter().all(|kind| *kind == "quickfix") && fixes[0].is_object()
        );
    }
}

#[test]
fn a_command_without_an_argument_applies_to_the_last_active_document() {
    let mut client =
        Client::start(&[("a.net", "pl p (1)\ntr t p ->"), ("b.net", "pl p (4)\ntr t p ->")]);
    let classes = |client: &mut Client, mut params: Value| {
        params["command"] = "tinalens.stateClasses".into();
        let id = client.send_request("workspace/executeCommand", params);
        client.answer(id)
    };
    assert_eq!(classes(&mut client, json!({}))["error"]["message"], "No net is open.");
    client.open("a.net");
    client.open("b.net");
    assert_eq!(classes(&mut client, json!({}))["result"]["classes"], 5);
    actions(&mut client, 0);
    assert_eq!(classes(&mut client, json!({"arguments": [{}]}))["result"]["classes"], 2);
    client.close("a.net");
    assert_eq!(classes(&mut client, json!({"arguments": null}))["result"]["classes"], 5);
}

#[test]
fn the_twin_is_refused_where_diagnosis_is() {
    let net = "#@ pattern late.net\npl p (1)\ntr x : x [1,1] p -> p\ntr o : o [2,2] ->";
    let mut client =
        Client::start(&[("a.net", net), ("late.net", "pl s (1)\ntr one : x [5,5] s -> found")]);
    client.open("a.net");
    let [diagnosis, twin] = ["tinalens.diagnose", "tinalens.twin"].map(|command| {
        let id = client.command(command, "a.net", json!({"pattern": "late.net"}));
        client.answer(id)["error"].take()
    });
    assert_eq!((&diagnosis["code"], &diagnosis), (&json!(-32803), &twin));
}
