//! The language server, through the protocol.

mod abilities;
mod checks;
mod clients;
mod commands;
mod encodings;
mod faults;
mod features;
mod formats;
mod line_ends;
mod named_files;
mod random_edits;
mod requirements;
mod robustness;
mod runs;
mod soak;
mod stepper;
mod views;

use serde_json::{Value, json};

use crate::support::client::{Client, each, plain_capabilities, range};

fn lens_titles(client: &mut Client, name: &str) -> String {
    each(&client.ask("codeLens", name, Value::Null), "/command/title").join("\n")
}

/// Runs the last lens whose title starts so.
fn click(client: &mut Client, name: &str, title: &str) -> Value {
    let lenses = client.ask("codeLens", name, Value::Null);
    let titles = each(&lenses, "/command/title");
    let index = titles.iter().rposition(|found| found.starts_with(title));
    let mut command =
        lenses[index.unwrap_or_else(|| panic!("{title}: {titles:?}"))]["command"].clone();
    if command["command"] == "tinalens.client.run" {
        command =
            json!({"command": command["arguments"][0], "arguments": [command["arguments"][1]]});
    }
    client.request("workspace/executeCommand", command)
}

/// The code actions at the start of a line of `a.net`.
fn actions(client: &mut Client, line: usize) -> Value {
    let params = json!({"range": range(line, 0, 0), "context": {"diagnostics": []}});
    client.ask("codeAction", "a.net", params)
}

/// Makes the edit in `a.net`.
fn apply(client: &mut Client, edit: &Value) {
    let edits = edit["changes"][client.uri("a.net")].as_array();
    for edit in edits.or(edit["documentChanges"][0]["edits"].as_array()).unwrap().iter().rev() {
        client.edit("a.net", edit["range"].clone(), edit["newText"].as_str().unwrap());
    }
}

/// A client that shows progress and draws, with budgets that never end a test by themselves.
fn full_client() -> Value {
    json!({
        "capabilities": {
            "window": {"workDoneProgress": true, "showMessage": {}},
            "workspace": {"applyEdit": true, "codeLens": {"refreshSupport": true}, "workspaceEdit": {"documentChanges": true}},
            "textDocument": {"hover": {"contentFormat": ["markdown"]}, "codeLens": {}, "codeAction": plain_capabilities()["textDocument"]["codeAction"]},
            "experimental": {"tinalens": {"commands": ["tinalens.client.run", "tinalens.client.showRun", "tinalens.client.step"], "reports": true}},
        },
        "initializationOptions": {"check": {"timeout": 600, "maxMemory": 4000}},
    })
}
