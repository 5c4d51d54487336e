//! What worked with version 0.1.0 keeps working: scripts, stored files, clients and Rust programs.
//!
//! `record` wrote `answers.jsonl` and the files `stored/written-*` with the released binary. They
//! are never recorded again with a later one.

mod program;

use serde_json::{Value, json};
use tinalens::model::Code;

use crate::support::client::Client;
use crate::support::{repository, run_in};

const CODES: &str = "syntax not-a-net limit-exceeded empty-interval name-clash unknown-node \
    priority-cycle invalid-firing-set invalid-script invalid-pnml unknown-file broken-file \
    not-tina similar-name repeated-declaration unused-place never-marked name-cut-short \
    unknown-directive unknown-code unknown-label hidden-fault no-common-label ignored-directive \
    sync-on-timed not-diagnosable unbounded-delay deadline-missed fault-never-fires \
    invalid-pattern observer-fires observer-interferes dead-transition deadlock timelock \
    unbounded-place unsupported inconclusive internal-error";

/// Whether `new` says all that `old` does. It may have more fields and more items, other words,
/// another order of diagnostics, and another run that shows the same.
fn keeps(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => old.iter().all(|(field, old)| {
            new.get(field).is_some_and(|new| match field.as_str() {
                "message" | "error" | "related" | "run" | "witness" => has_shape(old, new),
                "diagnostics" => {
                    (old.as_array().into_iter().flatten()).all(|old| keeps(&json!([old]), new))
                }
                _ => keeps(old, new),
            })
        }),
        (Value::Array(old), Value::Array(new)) => {
            let mut rest = new.iter();
            old.iter().all(|old| rest.any(|new| keeps(old, new)))
        }
        _ => old == new,
    }
}

fn has_shape(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => old.iter().all(|(field, old)| {
            ["label", "path"].contains(&field.as_str())
                || new.get(field).is_some_and(|new| has_shape(old, new))
        }),
        (Value::Array(old), Value::Array(new)) => {
            old.first().zip(new.first()).is_none_or(|(old, new)| has_shape(old, new))
        }
        _ => std::mem::discriminant(old) == std::mem::discriminant(new),
    }
}

#[test]
fn every_recorded_call_gets_its_answer() {
    let stored = repository().join("tests/promises/stored");
    for line in include_str!("answers.jsonl").lines() {
        let old: Value = serde_json::from_str(line).unwrap();
        let arguments = old["arguments"].as_str().unwrap();
        let new = run_in(&stored, arguments, b"");
        assert_eq!(old["code"], new.code, "{arguments}: {new:?}");
        if let Some(stdout) = old["stdout"].as_str() {
            assert_eq!(new.stdout, stdout, "{arguments}");
        }
        if let Some(json) = old.get("json") {
            assert!(keeps(json, &new.json()), "{arguments}\nwas {json}\nis  {}", new.stdout);
        }
    }
}

#[test]
fn the_comparison_sees_what_is_lost() {
    let old = json!({"faults": [{"delay": 4, "message": "a", "witness": {"prefix": []}}]});
    let fault = |fault: Value| json!({"faults": [fault]});
    let witness = json!({"prefix": [1]});
    assert!(keeps(&old, &fault(json!({"delay": 4, "message": "b", "witness": witness, "x": 1}))));
    assert!(!keeps(&old, &fault(json!({"delay": 5, "message": "a", "witness": witness}))));
    assert!(!keeps(&old, &fault(json!({"delay": 4, "message": "a", "witness": null}))));
    assert!(!keeps(&old, &fault(json!({"delay": 4, "witness": witness}))));
    assert!(!keeps(&old, &json!({"faults": []})));
}

#[test]
fn every_released_code_is_known() {
    for code in CODES.split_whitespace() {
        assert!(Code::parse(code).is_some(), "{code}");
    }
}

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
