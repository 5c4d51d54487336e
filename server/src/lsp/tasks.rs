//! The commands that carry out what a lens or a code action asks for.

use std::path::PathBuf;

use serde_json::{Value, json};
use tower_lsp::lsp_types as lsp;

use super::choices;
use super::protocol::{self, CLIENT_RUN, CLIENT_SHOW_RUN, CLIENT_STEP};
use super::snapshot::Snapshot;
use super::to_proto::inert;
use crate::ide::{Action, Command, Offer, Task};

/// The most code actions that stand in for one question to the user.
const MAX_SPELT_OUT: usize = 8;

/// The command of the offer. If that would put a question to a client that may have no way to ask
/// it, there is one for each answer. The question stays where they are none, or too many.
pub fn spelt_out(document: &Snapshot, offer: &Offer) -> Vec<lsp::Command> {
    let Some(asking) = command(document, &offer.title, &offer.task) else { return Vec::new() };
    let files = |files: Vec<(String, PathBuf)>, verb: &str| {
        let answer = |(name, path): (String, PathBuf)| {
            Some((format!("{verb} {name}"), json!(document.buffers.uri(&path)?)))
        };
        files.into_iter().take(MAX_SPELT_OUT + 1).filter_map(answer).collect()
    };
    let (field, answers): (&str, Vec<(String, Value)>) = match &offer.task {
        _ if document.capabilities.asks || document.capabilities.draws => return vec![asking],
        Task::Command(Action { command: Command::Product, file: None, .. }) => {
            ("other", files(choices::nets(document), "Compute product graph with"))
        }
        Task::Monitor => ("log", files(choices::logs(document), "Check the log")),
        Task::Encode(_) => {
            let title = offer.title.trim_end_matches('…');
            let answer = |(name, ..): (&str, _, _)| (format!("{title} ({name})"), json!(name));
            ("encoding", choices::ENCODINGS.map(answer).into())
        }
        _ => return vec![asking],
    };
    let is_all = (1..=MAX_SPELT_OUT).contains(&answers.len());
    let answering = answers.into_iter().take(MAX_SPELT_OUT).map(|(title, answer)| {
        let mut command = lsp::Command { title: inert(&title), ..asking.clone() };
        command.arguments.iter_mut().flatten().for_each(|it| it[field] = answer.clone());
        command
    });
    answering.chain((!is_all).then(|| asking.clone())).collect()
}

/// `None` for what only a client can carry out, unless this one can.
pub fn command(document: &Snapshot, title: &str, task: &Task) -> Option<lsp::Command> {
    let can = document.capabilities;
    let (name, mut argument, is_drawn): (&str, Value, bool) = match task {
        Task::Command(action) => {
            let (name, is_drawn) = match action.command {
                Command::Check => (protocol::CHECK, can.draws),
                Command::StateClasses => (protocol::STATE_CLASSES, can.draws),
                Command::Product => (protocol::PRODUCT, can.draws),
                Command::Twin => (protocol::TWIN, can.draws),
                Command::Diagnose => (protocol::DIAGNOSE, can.draws),
                Command::Sensors => (protocol::SENSORS, false),
                Command::DeclareFault => (protocol::DECLARE_FAULT, false),
                Command::SaveAsUtf8 => (protocol::SAVE_AS_UTF8, false),
                Command::ShowRun => (can.shows_runs.then_some(CLIENT_SHOW_RUN)?, false),
            };
            (name, json!(action), is_drawn)
        }
        Task::VerifyFormula(formula) => {
            (protocol::VERIFY, json!({"formula": formula}), can.shows_reports)
        }
        Task::VerifyFile(file) => (protocol::VERIFY, json!({"file": file}), can.shows_reports),
        Task::Latency { from, to } => {
            (protocol::LATENCY, json!({"from": from, "to": to}), can.shows_reports)
        }
        Task::Invariants => (protocol::INVARIANTS, json!({}), can.shows_reports),
        Task::Monitor => (protocol::MONITOR, json!({}), can.shows_reports),
        Task::Encode(action) => (protocol::ENCODE, json!(action), false),
        Task::Step(action) => (can.steps.then_some(CLIENT_STEP)?, json!(action), false),
    };
    argument["uri"] = json!(document.net_uri());
    let (name, arguments) =
        if is_drawn { (CLIENT_RUN, vec![json!(name), argument]) } else { (name, vec![argument]) };
    Some(lsp::Command::new(inert(title), name.into(), Some(arguments)))
}
