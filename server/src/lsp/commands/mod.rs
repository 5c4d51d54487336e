//! `workspace/executeCommand`: what lenses and code actions run.

mod edits;
mod encode;
mod faults;
mod graph;
mod monitor;
mod verdicts;

use std::sync::Arc;
use std::sync::atomic::Ordering;

use serde::Serialize;
use serde_json::{Value, json};
use tinalens_checker::Control;
use tinalens_checker::portfolio::Settings;
use tower_lsp::jsonrpc::{self, ErrorCode};
use tower_lsp::lsp_types::request::ShowMessageRequest;
use tower_lsp::lsp_types::{
    ExecuteCommandParams, MessageActionItem, MessageType, NumberOrString, ShowMessageRequestParams,
};

use super::background::in_background;
use super::document::Results;
use super::progress::Progress;
use super::protocol::{self, COMMANDS, CommandArgument, CommandResult};
use super::settings::Allowance;
use super::snapshot::Snapshot;
use super::state::Server;
use super::to_proto::{failure, inert, refused};
use super::transport::{CancelOnDrop, ask, error};
use crate::analysis::Refusal;
use crate::ide::{Action, Command};
use crate::model::Model;
use crate::model::words::printable;

/// The most buttons of a question to the user.
const MAX_CHOICES: usize = 30;

/// Whether the result of a command lists its runs for every client.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Runs {
    Listed,
    None,
}

/// A command under way.
struct Call {
    server: Server,
    document: Arc<Snapshot>,
    argument: CommandArgument,
    /// The part of the argument that says which fault or which other net is meant.
    action: Action,
    token: Option<NumberOrString>,
}

impl Server {
    pub async fn execute(&self, params: ExecuteCommandParams) -> jsonrpc::Result<Value> {
        let invalid = |message: String| error(ErrorCode::InvalidParams, message);
        let name = params.command.as_str();
        if !COMMANDS.contains(&name) {
            return Err(invalid(format!("{name} is not a command.")));
        }
        let argument = params.arguments.into_iter().next().unwrap_or_default();
        let argument = serde_json::from_value::<Option<CommandArgument>>(argument)
            .map_err(|why| invalid(format!("{name} takes one object, or nothing: {why}.")))?;
        let token = params.work_done_progress_params.work_done_token;
        let call = Call::new(self, argument.unwrap_or_default(), token)?;
        tracing::info!(file = %call.document.key, "{name}");
        match name {
            protocol::STATE_CLASSES => call.graph(Command::StateClasses).await,
            protocol::PRODUCT => call.graph(Command::Product).await,
            protocol::TWIN => call.graph(Command::Twin).await,
            protocol::DIAGNOSE => call.diagnose().await,
            protocol::SENSORS => call.sensors().await,
            protocol::DECLARE_FAULT => call.declare_fault().await.map(|()| Value::Null),
            protocol::SAVE_AS_UTF8 => call.save_as_utf8(),
            protocol::VERIFY | protocol::LATENCY => {
                call.requirements(name == protocol::LATENCY).await
            }
            protocol::INVARIANTS => call.invariants().await,
            protocol::ENCODE => call.encode().await.map(|()| Value::Null),
            protocol::APPLY_FIX => call.apply_fix().await.map(|()| Value::Null),
            protocol::MONITOR => call.monitor().await,
            _ => call.check().await,
        }
    }
}

impl Call {
    fn new(
        server: &Server,
        argument: CommandArgument,
        token: Option<NumberOrString>,
    ) -> jsonrpc::Result<Self> {
        server.reread_named_files();
        let document = match &argument.uri {
            Some(uri) => server.snapshot(uri).ok_or_else(|| format!("{uri} is not open.")),
            None => server.fresh().last_active().ok_or_else(|| "No net is open.".into()),
        };
        // A command that is given in a file of formulas is about the net that verifies it.
        let document = document.map(|given| match argument.fix {
            Some(_) => given,
            None => server.snapshot(given.net_uri()).unwrap_or(given),
        });
        let action = Action {
            faults: argument.net.faults.clone().unwrap_or_default(),
            pattern: argument.net.pattern.clone(),
            file: argument.net.file.clone(),
            ..Action::default()
        };
        let document = Arc::new(document.map_err(|why| failure(&why))?);
        Ok(Self { server: server.clone(), document, argument, action, token })
    }

    /// Does the work under the budget of a lens. It fails if it is cancelled or the net changes.
    async fn work<T: Send + 'static>(
        &self,
        title: &str,
        work: impl FnOnce(&Arc<Model>, &Control) -> Result<T, Refusal> + Send + 'static,
    ) -> jsonrpc::Result<T> {
        self.decide(title, |model, settings| work(model, &settings.control)).await
    }

    /// [`Self::work`], for work that tells of the bounds that it has proved.
    async fn decide<T: Send + 'static>(
        &self,
        title: &str,
        work: impl FnOnce(&Arc<Model>, &Settings) -> Result<T, Refusal> + Send + 'static,
    ) -> jsonrpc::Result<T> {
        let cancel = self.results(Results::new_job)?;
        let (budget, reservation) = {
            let mut state = self.server.state();
            let allowance = state.settings.lens;
            let reservation = state.graphs.reserve(allowance.memory);
            let apart = state.graphs.committed() - reservation.bytes + state.settings.check.memory;
            (Allowance { memory: reservation.bytes, ..allowance }.budget(apart), reservation)
        };
        let _guard = CancelOnDrop(Arc::clone(&cancel));
        let progress =
            Progress::begin(&self.server, title, self.token.clone(), Arc::clone(&cancel));
        let (model, settings) = (Arc::clone(&self.document.model), progress.settings(budget));
        let result = in_background(move || (work(&model, &settings), reservation).0).await;
        // The end of a request's own progress must reach the client before the answer.
        drop(progress);
        tokio::task::yield_now().await;
        self.results(|_| ())?;
        if cancel.load(Ordering::Relaxed) {
            return Err(jsonrpc::Error::request_cancelled());
        }
        result
            .map_err(|message| error(ErrorCode::InternalError, message))?
            .map_err(|refusal| refused(&refusal))
    }

    /// Fails if the net has changed since the command was given.
    fn results<T>(&self, update: impl FnOnce(&mut Results) -> T) -> jsonrpc::Result<T> {
        let mut state = self.server.fresh();
        let document = state.current(&self.document.key, self.document.generation);
        let changed =
            || error(ErrorCode::ContentModified, "The net changed before the command ended.");
        Ok(update(&mut document.ok_or_else(changed)?.results))
    }

    /// Shows new results in the diagnostics and lenses, and returns the document with them.
    fn announce(&self, update: impl FnOnce(&mut Results)) -> jsonrpc::Result<Snapshot> {
        self.results(update)?;
        let mut state = self.server.state();
        self.server.publish(&mut state, std::slice::from_ref(&self.document.key));
        self.server.refresh_decorations(&state, false);
        state.snapshot(&self.document.key).ok_or_else(jsonrpc::Error::internal_error)
    }

    /// Adds the words to the JSON for a client that draws. Any other is shown the summary.
    async fn finish(
        &self,
        json: impl Serialize + Send + 'static,
        runs: Runs,
        mut result: CommandResult,
    ) -> jsonrpc::Result<Value> {
        #[derive(Serialize)]
        struct Both<T> {
            #[serde(flatten)]
            json: T,
            #[serde(flatten)]
            words: Value,
        }
        tracing::info!("{}", result.summary);
        let words = if self.document.capabilities.draws {
            for line in result.details.iter_mut().chain([&mut result.summary, &mut result.title]) {
                *line = printable(line).into_owned();
            }
            json!(result)
        } else {
            self.server.show(MessageType::INFO, &result.summary);
            if runs == Runs::Listed { json!({"runs": result.runs}) } else { json!({}) }
        };
        self.server.at_length(move || Ok(Both { json, words })).await
    }

    /// `None` if there is no choice, or the user picks nothing. `instead` tells what to do in a client
    /// that turns the question down.
    async fn choose<T>(
        &self,
        question: &str,
        mut choices: Vec<(String, T)>,
        instead: &str,
    ) -> jsonrpc::Result<Option<T>> {
        if choices.is_empty() {
            return Ok(None);
        }
        choices.truncate(MAX_CHOICES);
        let item = |(title, _): &(String, T)| MessageActionItem {
            title: inert(title),
            properties: Default::default(),
        };
        let actions = Some(choices.iter().map(item).collect());
        let params =
            ShowMessageRequestParams { typ: MessageType::INFO, message: question.into(), actions };
        let Some(picked) = ask::<ShowMessageRequest>(&self.server.client, params).await else {
            // Some clients answer with an error when the user dismisses the question.
            return match self.document.capabilities.asks {
                true => Ok(None),
                false => Err(failure(&format!("{instead}, since this editor cannot ask."))),
            };
        };
        let is_picked = |title| picked.as_ref().is_some_and(|picked| inert(title) == picked.title);
        Ok(choices
            .iter()
            .position(|(title, _)| is_picked(title))
            .map(|at| choices.swap_remove(at).1))
    }
}
