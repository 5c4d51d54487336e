//! The stepper and the monitor.

use serde_json::{Value, json};

use super::full_client;
use crate::support::client::{Client, each, range};
use crate::support::sample;

const NET: &str = "pl idle (1)\ntr ask [0,2] idle -> busy\ntr reply [1,7] busy -> idle\n";

/// The answer to the action, in the state that the last answer gave.
fn try_to(client: &mut Client, state: &Value, action: Value) -> Value {
    let mut request = state["request"].clone();
    request["action"] = action;
    let id = client.send_request("tinalens/step", request);
    client.answer(id)
}

fn act(client: &mut Client, state: &mut Value, action: Value) {
    let mut answer = try_to(client, state, action);
    assert!(answer["error"].is_null(), "{answer}");
    *state = answer["result"].take();
}

/// From the last lens that starts the stepper.
fn start(files: &[(&str, &str)], title: &str) -> (Client, Value) {
    let mut client = Client::with(files, full_client());
    client.open("a.net");
    let lenses = client.ask("codeLens", "a.net", Value::Null);
    let lens = &lenses[each(&lenses, "/command/title").iter().position(|it| *it == title).unwrap()];
    assert_eq!(lens["command"]["command"], "tinalens.client.step");
    let state = client.request("tinalens/step", lens["command"]["arguments"][0].clone());
    (client, state)
}

fn fired(state: &Value) -> Vec<String> {
    let steps = each(&state["steps"], "/transitions/0/name").into_iter();
    steps.zip(each(&state["steps"], "/date")).map(|(name, date)| format!("{name}@{date}")).collect()
}

#[test]
fn a_run_is_played_taken_back_and_shown_in_the_source() {
    let (client, state) = &mut start(&[("a.net", NET)], "Step through the net");
    assert_eq!(each(&state["marks"], "/text"), ["●", "ready"]);
    assert_eq!(state["marks"][1]["location"]["range"], range(1, 3, 6));
    act(client, state, json!({"kind": "wait", "delay": "0.5"}));
    act(client, state, json!({"kind": "fire", "fire": ["ask"]}));
    assert_eq!(each(&state["marks"], "/kind"), ["tokens", "enabled"]);
    let refused = try_to(client, state, json!({"kind": "fire", "fire": ["reply"], "date": "1"}));
    assert_eq!(refused["error"]["code"], -32803);
    act(client, state, json!({"kind": "fire", "fire": ["reply"]}));
    assert_eq!(fired(state), ["ask@1/2", "reply@3/2"]);

    let scenario = state["scenario"].clone();
    act(client, state, json!({"kind": "goTo", "position": 0}));
    act(client, state, json!({"kind": "forward"}));
    act(client, state, json!({"kind": "fire", "fire": ["reply"]}));
    act(client, state, json!({"kind": "back"}));
    assert_eq!(each(&state["request"]["ahead"], "/date"), ["3/2"]);
    act(client, state, json!({"kind": "fire", "fire": ["reply"], "date": "4"}));
    assert_eq!(state["request"]["ahead"], json!([]));
    act(client, state, json!({"kind": "load", "scenario": scenario}));
    assert_eq!(fired(state), ["ask@1/2", "reply@3/2"]);

    let random = json!({"kind": "random", "steps": 20, "seed": 7});
    let [first, second] = [(); 2].map(|()| try_to(client, state, random.clone())["result"].take());
    assert_eq!((fired(&first).len(), &first), (22, &second));
}

#[test]
fn a_run_survives_an_edit_as_far_as_it_plays_and_comes_back_with_an_undo() {
    let (client, state) = &mut start(&[("a.net", NET)], "Step through the net");
    act(client, state, json!({"kind": "load", "scenario": "ask$1 reply$3 ask$3"}));
    client.edit("a.net", range(2, 10, 11), "5");
    act(client, state, Value::Null);
    assert_eq!(fired(state), ["ask@1"]);
    assert!(state["note"].as_str().unwrap().contains("`reply` cannot fire at 3"), "{state}");
    assert_eq!(state["scenario"], "ask@1\nreply@2\nask@0\n");
    client.edit("a.net", range(2, 10, 11), "1");
    act(client, state, json!({"kind": "goTo", "position": 99}));
    assert_eq!(fired(state), ["ask@1", "reply@3", "ask@3"]);
}

#[test]
fn a_scenario_that_fails_midway_says_so_and_is_kept_whole() {
    for (scenario, mend) in [
        ("ask@2\nreply@9\nask@1\n", (range(2, 12, 13), "9")),
        ("ask\nanswer\nask\n", (range(2, 3, 8), "answer")),
    ] {
        let (client, state) = &mut start(&[("a.net", NET)], "Step through the net");
        let load = json!({"kind": "load", "scenario": scenario});
        for action in [load, Value::Null, json!({"kind": "back"}), json!({"kind": "forward"})] {
            act(client, state, action);
            assert!(state["note"].as_str().unwrap().contains("in part. Line 2: "), "{state}");
            assert_eq!(state["scenario"], scenario);
        }
        let own =
            try_to(client, state, json!({"kind": "fire", "fire": ["reply"]}))["result"].take();
        assert!(own["note"].is_null() && own["scenario"].as_str().unwrap().ends_with("reply@1\n"));

        client.edit("a.net", mend.0, mend.1);
        act(client, state, Value::Null);
        assert_eq!((fired(state).len(), &state["note"]), (3, &Value::Null));
    }
}

#[test]
fn a_product_is_stepped_and_drawn() {
    let (net, other) =
        ("#@ product o.net\npl p (1)\ntr t : a [1,2] p -> q", "pl r (1)\ntr u : a [2,3] r ->");
    let (client, state) =
        &mut start(&[("a.net", net), ("o.net", other)], "Step through the product");
    assert!(each(&state["marks"], "/location/uri").contains(&&*client.uri("o.net")));
    let both = json!({"kind": "fire", "fire": state["choices"][0]["fire"]});
    act(client, state, both);
    assert_eq!((&state["date"], each(&state["marking"], "/place")), (&json!("2"), vec!["q.1"]));
    let drawn = client.request("tinalens/net", state["request"].clone());
    assert_eq!(each(&drawn["places"], "/name"), ["p.1", "q.1", "r.2"]);
    assert_eq!(each(&drawn["places"], "/group"), ["a.net", "a.net", "o.net"]);
}

#[test]
fn either_copy_of_a_witness_and_a_run_to_a_class_open_in_it() {
    let (client, state) =
        &mut start(&[("a.net", &sample("leaky-valve.net"))], "Step through the net");
    let witness = client.diagnostics_with("a.net", "not-diagnosable")[0]["data"]["run"].take();
    for (copy, has_fault) in [("faulty", true), ("healthy", false)] {
        act(client, state, json!({"kind": "open", "run": witness, "copy": copy}));
        assert_eq!(fired(state), [""; 0]);
        act(client, state, json!({"kind": "goTo", "position": 99}));
        assert!(state["note"].is_null() && !fired(state).is_empty(), "{state}");
        assert_eq!(fired(state).iter().any(|step| step.starts_with("crack")), has_fault);
    }

    let id = client.command("tinalens.stateClasses", "a.net", json!({}));
    let graph = client.result(id)["graph"].take();
    let page =
        client.request("tinalens/graphPage", json!({"graph": graph, "ids": [3], "radius": 0}));
    let reference = client.request("tinalens/graphRun", json!({"graph": graph, "id": 3}));
    assert_eq!(client.request("tinalens/run", reference.clone())["kind"], "single");
    act(client, state, json!({"kind": "open", "run": reference["run"]}));
    act(client, state, json!({"kind": "goTo", "position": 99}));
    assert_eq!(each(&state["marking"], "/place"), each(&page["nodes"][0]["marking"], "/place"));
}

#[test]
fn a_log_is_followed_and_its_explaining_run_is_kept() {
    let net = "#@ fault f\npl p (1)\ntr ok : a [1,2] p -> p\ntr fail : f p -> q";
    let files = [("a.net", net), ("log.csv", "1,a\n"), ("bad.csv", "1,a\n2,b\n")];
    let mut client = Client::with(&files, full_client());
    client.open("a.net");
    let id = client.command(
        "tinalens.monitor",
        "a.net",
        json!({"log": client.uri("log.csv"), "until": "5"}),
    );
    let result = client.result(id);
    assert_eq!(result["faults"], json!([{"fault": "f", "state": "certain", "since": "3"}]));
    assert!(result["summary"].as_str().unwrap().contains("f: certain since 3"), "{result}");
    let run = client.request(
        "tinalens/run",
        json!({"uri": client.uri("a.net"), "run": result["runs"][0]["run"]}),
    );
    assert_eq!(each(&run["steps"], "/faulty/0/name"), ["ok", "fail"]);

    let id = client.command("tinalens.monitor", "a.net", json!({"log": client.uri("bad.csv")}));
    assert!(client.answer(id)["error"]["message"].as_str().unwrap().contains("`b`"));
}
