//! What tinalens adds to the protocol. The clients' TypeScript types are generated from these.

#[cfg(test)]
mod typescript;

pub mod stepper;

use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::{Position, Range, Url};

pub const CHECK: &str = "tinalens.check";
pub const STATE_CLASSES: &str = "tinalens.stateClasses";
pub const PRODUCT: &str = "tinalens.product";
pub const TWIN: &str = "tinalens.twin";
pub const DIAGNOSE: &str = "tinalens.diagnose";
pub const SENSORS: &str = "tinalens.sensors";
pub const DECLARE_FAULT: &str = "tinalens.declareFault";
pub const SAVE_AS_UTF8: &str = "tinalens.saveAsUtf8";
pub const VERIFY: &str = "tinalens.verify";
pub const LATENCY: &str = "tinalens.latency";
pub const INVARIANTS: &str = "tinalens.invariants";
pub const ENCODE: &str = "tinalens.encode";
pub const MONITOR: &str = "tinalens.monitor";
pub const APPLY_FIX: &str = "tinalens.applyFix";
pub const COMMANDS: &[&str] = &[
    CHECK,
    STATE_CLASSES,
    PRODUCT,
    TWIN,
    DIAGNOSE,
    SENSORS,
    DECLARE_FAULT,
    SAVE_AS_UTF8,
    VERIFY,
    LATENCY,
    INVARIANTS,
    ENCODE,
    MONITOR,
    APPLY_FIX,
];

pub const CLIENT_RUN: &str = "tinalens.client.run";
pub const CLIENT_SHOW_RUN: &str = "tinalens.client.showRun";
pub const CLIENT_STEP: &str = "tinalens.client.step";

pub const TOKEN_TYPES: [&str; 3] = ["variable", "function", "label"];
pub const TOKEN_MODIFIERS: [&str; 2] = ["fault", "hidden"];

/// Names a product or a twin of a document's net. With no field, it is that net itself.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct NetChoice {
    /// The other net of a product.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(as = "Option<String>"))]
    pub other: Option<Url>,
    /// The same by its path, as a directive has it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub faults: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pattern: Option<String>,
}

/// The argument of every command. Each command reads the fields that bear on it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct CommandArgument {
    /// Without it, the command applies to the document that was last active.
    #[cfg_attr(test, ts(type = "string", optional = false))]
    pub uri: Option<Url>,
    #[serde(flatten)]
    pub net: NetChoice,
    pub label: Option<String>,
    pub transition: Option<String>,
    pub formula: Option<String>,
    pub from: Option<String>,
    pub to: Option<String>,
    #[cfg_attr(test, ts(as = "Option<String>"))]
    pub log: Option<Url>,
    pub until: Option<String>,
    pub encoding: Option<String>,
    #[cfg_attr(test, ts(skip))]
    pub fix: Option<FixReference>,
}

/// Names a code action with an edit, for a client that takes only commands.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FixReference {
    pub title: String,
    /// Among those with that title.
    pub position: usize,
    /// Where it was asked for, and in which version of the document.
    pub range: Range,
    pub version: i32,
}

/// What a client that draws gets from a command, beside the JSON of the command line.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct CommandResult {
    /// A heading.
    pub title: String,
    /// The result in one line.
    pub summary: String,
    /// The result in full, a sentence or a row at a time.
    pub details: Vec<String>,
    pub runs: Vec<RunTitle>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub graph: Option<u64>,
    /// What could be declared, if diagnosis was asked of a file without a fault.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub choices: Option<Vec<FaultChoice>>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct RunTitle {
    pub run: String,
    pub title: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct RunReference {
    #[cfg_attr(test, ts(as = "String"))]
    pub uri: Url,
    pub run: String,
}

/// The parameters of `tinalens/run`. Without a page, they ask for every step.
#[derive(Deserialize)]
pub struct RunRequest {
    #[serde(flatten)]
    pub run: RunReference,
    pub from: Option<usize>,
    pub limit: Option<usize>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct FaultChoice {
    pub title: String,
    pub detail: String,
    /// For `tinalens.declareFault`.
    #[cfg_attr(test, ts(as = "CommandArgument"))]
    pub argument: serde_json::Value,
}

/// The notification `tinalens/status`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Status {
    #[cfg_attr(test, ts(as = "String"))]
    pub uri: Url,
    pub state: CheckState,
    pub text: String,
    /// Grows when the net or its directives change, which makes views stale.
    pub generation: u64,
    /// Whether the net can deadlock, lock time or grow without bound, though no check fails.
    pub warning: bool,
    /// Whether the file is no net of ours.
    pub foreign: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum CheckState {
    Unchecked,
    Running,
    Passed,
    Failed,
    Inconclusive,
    Broken,
}

impl Notification for Status {
    type Params = Self;
    const METHOD: &'static str = "tinalens/status";
}

#[derive(Deserialize)]
pub struct DocumentRequest {
    pub uri: Url,
}

/// The parameters of `tinalens/net`.
#[derive(Deserialize)]
pub struct NetRequest {
    pub uri: Url,
    #[serde(flatten)]
    pub net: NetChoice,
    pub around: Option<Position>,
    pub limit: Option<usize>,
}

/// The parameters of a request about an open graph.
#[derive(Deserialize)]
pub struct GraphRequest<T> {
    pub graph: u64,
    #[serde(flatten)]
    pub rest: T,
}

#[derive(Deserialize)]
pub struct Search {
    pub query: String,
    pub limit: Option<usize>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct SearchResult {
    pub ids: Vec<u32>,
    /// False if the server gave up before the end of the graph.
    pub complete: bool,
}

#[derive(Deserialize)]
pub struct Export {
    pub format: String,
    pub target: Url,
}

#[derive(Deserialize)]
pub struct Class {
    pub id: u32,
}

/// Parameters that say nothing.
#[derive(Deserialize)]
pub struct Nothing {}

/// The result of `tinalens/log`.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Log {
    pub lines: Vec<String>,
}
