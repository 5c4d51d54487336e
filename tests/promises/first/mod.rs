//! The first release: nets, scripts, diagnosis and graphs.

mod program;

use serde_json::{Value, json};

use super::keeps;
use crate::support::client::Client;

#[test]
fn a_released_client_is_served() {
    let commands = ["tinalens.client.run", "tinalens.client.showRun"];
    let settings = json!({
        "check": {"when": "manual", "timeout": 600, "maxMemory": 500},
        "lens": {"timeout": 600, "maxMemory": 500}, "threads": 1, "inlayHints": false
    });
    let net = format!("#@ fault crack\n{}", include_str!("stored/parts/burner.net"));
    let mut client = Client::with(
        &[("a.net", &net), ("b.net", include_str!("stored/parts/watcher.net"))],
        json!({
            "capabilities": {"experimental": {"tinalens": {"commands": commands}}},
            "initializationOptions": settings
        }),
    );
    client.open("a.net");
    let mut execute = |command: &str, argument: Value| {
        let id = client.command(&format!("tinalens.{command}"), "a.net", argument);
        client.result(id)
    };
    let graph = execute("stateClasses", json!({}));
    assert!(keeps(&json!({"classes": 6, "edges": 7, "complete": true}), &graph));
    assert_eq!(execute("product", json!({"file": "b.net"}))["classes"], 9);
    assert_eq!(execute("twin", json!({"faults": ["crack"]}))["classes"], 6);
    assert_eq!(
        execute("check", json!({}))["files"][0]["diagnostics"][0]["code"],
        "not-diagnosable"
    );
    let diagnosis = execute("diagnose", json!({}));
    assert_eq!(diagnosis["faults"][0]["verdict"], "not-diagnosable");

    let (uri, graph) = (client.uri("a.net"), &graph["graph"]);
    let run = json!({"uri": uri, "run": diagnosis["runs"][0]["run"]});
    let crack = json!({"date": "0", "faulty": [{"name": "crack"}], "healthy": [],
        "faultyMarking": [{"place": "idle", "tokens": 1}], "healthyMarking": [{"place": "sound"}]});
    let class = json!({"id": 0, "initial": true, "status": "live", "postFault": false,
        "marking": [{"place": "idle"}], "domain": ["1 <= ignite <= 2"], "more": false});
    let fault = json!({"name": "crack", "label": "crack", "fault": true});
    let target = client.uri("graph.aut");
    for (request, parameters, expected) in [
        ("run", run, json!({"kind": "pair", "faultStep": 0, "until": null, "steps": [crack]})),
        ("net", json!({"uri": uri}), json!({"broken": false, "transitions": [fault]})),
        ("graphPage", json!({"graph": graph}), json!({"stale": false, "nodes": [class]})),
        ("graphSearch", json!({"graph": graph, "query": "embers"}), json!({"ids": [4]})),
        ("graphExport", json!({"graph": graph, "format": "aut", "target": target}), Value::Null),
        ("graphClose", json!({"graph": graph}), Value::Null),
    ] {
        let answer = client.request(&format!("tinalens/{request}"), parameters);
        assert!(keeps(&expected, &answer), "{request}: {answer}");
    }
    assert!(client.folder.read("graph.aut").starts_with(b"des(0,7,6)"));
}
