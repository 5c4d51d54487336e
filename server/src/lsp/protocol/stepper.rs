//! The request `tinalens/step`. The server keeps nothing between two of them, so a run outlives an
//! edit and a restart.

use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::Url;

use super::NetChoice;
use crate::analysis::{Move, RunCopy, StepperView};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct StepRequest {
    #[cfg_attr(test, ts(as = "String"))]
    pub uri: Url,
    #[serde(flatten)]
    pub net: NetChoice,
    /// What has been played.
    pub moves: Option<Vec<Move>>,
    /// What was taken back, or what an opened run still holds.
    pub ahead: Option<Vec<Move>>,
    /// The text of a scenario that plays only in part. It is kept until the user leaves its run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unfinished: Option<String>,
    /// How many of the last steps the answer lists. Without it, all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub listed: Option<usize>,
    /// Without one, the moves are only played and shown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub action: Option<StepAction>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum StepAction {
    Fire {
        fire: Vec<String>,
        #[cfg_attr(test, ts(optional))]
        date: Option<String>,
    },
    Wait {
        delay: String,
    },
    NextEvent,
    Back,
    Forward,
    GoTo {
        position: usize,
    },
    Random {
        steps: usize,
        seed: u64,
    },
    Load {
        scenario: String,
    },
    Open {
        run: String,
        #[cfg_attr(test, ts(optional))]
        copy: Option<RunCopy>,
    },
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Stepper<L> {
    #[serde(flatten)]
    pub view: StepperView<L>,
    /// The request that gives this state again. Add an action to it for the next.
    pub request: StepRequest,
    pub marks: Vec<Mark<L>>,
    /// The number of steps before those of `steps`.
    pub earlier: usize,
}

/// Text to show in the source, after its location.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Mark<L> {
    pub location: L,
    pub text: String,
    pub kind: MarkKind,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum MarkKind {
    Tokens,
    Ready,
    Enabled,
}
