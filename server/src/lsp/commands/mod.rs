//! `workspace/executeCommand`: what lenses and code actions run.

mod edits;
mod graph;
mod verdicts;

use std::sync::Arc;
use std::sync::atomic::Ordering;

use serde::Deserialize;
use serde_json::Value;
use tinalens_checker::Control;
use tower_lsp::jsonrpc::{self, ErrorCode};
use tower_lsp::lsp_types::{ExecuteCommandParams, MessageType, NumberOrString, Url};

use super::background::in_background;
use super::document::Results;
use super::progress::Progress;
use super::settings::Allowance;
use super::state::{Server, Snapshot};
use super::to_proto::{COMMANDS, failure};
use super::transport::{CancelOnDrop, error};
use crate::analysis::Refusal;
use crate::ide::{Action, Command};
use crate::model::Model;

/// A command under way.
struct Call {
    server: Server,
    document: Arc<Snapshot>,
    action: Action,
    token: Option<NumberOrString>,
}

#[derive(Deserialize)]
struct Argument {
    uri: Url,
    other: Option<Url>,
    #[serde(flatten)]
    action: Action,
}

impl Server {
    pub async fn execute(&self, params: ExecuteCommandParams) -> jsonrpc::Result<Value> {
        let invalid = |message: String| error(ErrorCode::InvalidParams, message);
        let known = COMMANDS.iter().find(|(name, _)| *name == params.command);
        let &(name, command) =
            known.ok_or_else(|| invalid(format!("{} is not a command.", params.command)))?;
        let argument = params.arguments.into_iter().next().unwrap_or_default();
        let Argument { uri, other, action } = serde_json::from_value(argument)
            .map_err(|why| invalid(format!("{name} takes one object with a `uri`: {why}.")))?;
        self.reread_named_files();
        let call = Call {
            server: self.clone(),
            document: Arc::new(
                self.snapshot(&uri).ok_or_else(|| failure(&format!("{uri} is not open.")))?,
            ),
            action: Action { command, ..action },
            token: params.work_done_progress_params.work_done_token,
        };
        match command {
            Command::StateClasses | Command::Product | Command::Twin => call.graph(other).await,
            Command::Diagnose => call.diagnose().await,
            Command::Sensors => call.sensors().await,
            Command::DeclareFault => call.declare_fault().await,
            Command::SaveAsUtf8 => call.save_as_utf8(),
            Command::Check | Command::ShowRun => call.check().await,
        }
    }
}

impl Call {
    /// Does the work under the budget of a lens. It fails if it is cancelled or the net changes.
    async fn work<T: Send + 'static>(
        &self,
        title: &str,
        work: impl FnOnce(&Arc<Model>, &Control) -> Result<T, Refusal> + Send + 'static,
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
        let (model, control) = (Arc::clone(&self.document.model), progress.control(budget));
        let result = in_background(move || (work(&model, &control), reservation).0).await;
        // The end of a request's own progress must reach the client before the answer.
        drop(progress);
        tokio::task::yield_now().await;
        self.results(|_| ())?;
        if cancel.load(Ordering::Relaxed) {
            return Err(jsonrpc::Error::request_cancelled());
        }
        result
            .map_err(|message| error(ErrorCode::InternalError, message))?
            .map_err(|refusal| self.refused(&refusal))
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

    /// A client that draws shows the result itself.
    fn tell(&self, message: &str) {
        if !self.document.abilities.draws {
            self.server.show(MessageType::INFO, message);
        }
    }

    fn refused(&self, finding: &Refusal) -> jsonrpc::Error {
        let (line, _) = finding.location.line_and_column();
        failure(&format!("{}, line {line}: {}", finding.location.file.name(), finding.message))
    }
}
