//! The language server, through the protocol.

mod checks;
mod commands;
mod features;
mod random_edits;
mod robustness;
mod soak;
mod views;

use serde_json::{Value, json};

/// A client that shows progress and draws, with budgets that never end a test by themselves.
fn full_client() -> Value {
    json!({
        "capabilities": {
            "window": {"workDoneProgress": true},
            "workspace": {"codeLens": {"refreshSupport": true}, "workspaceEdit": {"documentChanges": true}},
            "textDocument": {"hover": {"contentFormat": ["markdown"]}},
            "experimental": {"tinalens": {"commands": ["tinalens.client.run", "tinalens.client.showRun"]}},
        },
        "initializationOptions": {"check": {"timeout": 600, "maxMemory": 4000}},
    })
}
