//! What worked with a release keeps working: scripts, stored files, clients and Rust programs.
//!
//! Each release has a folder. `record` wrote its answers and its files `stored/written-*` with the
//! released binary. They are never recorded again with a later one.

mod first;
mod second;

use serde_json::{Value, json};
use tinalens::model::Code;

use crate::support::{repository, run_in};

const CODES: &str = "syntax not-a-net limit-exceeded empty-interval name-clash unknown-node \
    priority-cycle invalid-firing-set invalid-script invalid-pnml unknown-file broken-file \
    not-tina similar-name repeated-declaration unused-place never-marked name-cut-short \
    unknown-directive unknown-code unknown-label hidden-fault no-common-label ignored-directive \
    sync-on-timed not-diagnosable unbounded-delay deadline-missed fault-never-fires \
    invalid-pattern observer-fires observer-interferes dead-transition deadlock timelock \
    unbounded-place unsupported inconclusive internal-error zeno-trap assertion-fails \
    vacuous-assertion latency-missed ambiguous-formula stray-character dropped-detail \
    unplayable-step";

/// The fields that hold words, a handle, or one run among those that show the same.
const FREE_FIELDS: &str = "message error related run witness minRun maxRun runs graph title summary \
    details detail lines text waitText loopText";

/// Whether `new` says all that `old` does. It may have more fields and more items, other words,
/// another order of diagnostics, and another run that shows the same.
fn keeps(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => old.iter().all(|(field, old)| {
            new.get(field).is_some_and(|new| match field.as_str() {
                _ if FREE_FIELDS.split_whitespace().any(|free| free == field) => {
                    has_shape(old, new)
                }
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
    replay("first", include_str!("first/answers.jsonl"));
    replay("second", include_str!("second/answers.jsonl"));
}

fn replay(release: &str, answers: &str) {
    let stored = repository().join("tests/promises").join(release).join("stored");
    for line in answers.lines() {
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
