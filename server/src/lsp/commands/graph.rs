//! The commands that build a graph.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde_json::Value;
use tinalens_checker::{Abstraction, Budget, Control};
use tower_lsp::jsonrpc;

use super::{Call, Runs};
use crate::analysis::{Graph, GraphOf};
use crate::ide::{Action, Command};
use crate::lsp::choices;
use crate::lsp::protocol::CommandResult;
use crate::lsp::subject::{other_source, product_with, read};
use crate::lsp::to_proto::{failure, refused};
use crate::lsp::uri::Key;
use crate::model::Source;

/// How long a view waits for each kind of mark on its classes, whatever the graph has taken.
const MARKING_TIME: Duration = Duration::from_secs(3);

impl Call {
    pub(super) async fn graph(&self, command: Command) -> jsonrpc::Result<Value> {
        let model = &self.document.model;
        let (mut action, mut picked) = (Action { command, ..self.action.clone() }, None);
        let of = match action.command {
            Command::Twin => {
                let question =
                    action.questions(model).map_err(|refusal| refused(&refusal))?.remove(0);
                action = Action::about(Command::Twin, &question);
                GraphOf::Twin(question)
            }
            Command::Product => {
                let Some(source) = self.other_net().await? else { return Ok(Value::Null) };
                picked = action
                    .file
                    .is_none()
                    .then(|| (source.name(), source.path.as_deref().map(Key::of_path)));
                product_with(&self.document, source)?
            }
            _ => GraphOf::Net,
        };
        let draws = self.document.capabilities.draws;
        let graph = self.work("Computing the graph", move |model, control| {
            let mut graph = Graph::explore(Arc::clone(model), of, Abstraction::Automatic, control)?;
            if draws {
                for mark in [Graph::mark_post_fault, Graph::mark_timelocks] {
                    let deadline = Some(Instant::now() + MARKING_TIME);
                    let budget = Budget { deadline, ..control.budget };
                    mark(&mut graph, &Control { budget, ..control.clone() });
                }
            }
            Ok(graph)
        });
        let graph = graph.await?;

        let size = graph.headline();
        let computed = match picked {
            Some((name, file)) => (format!("{name}: {size}"), file),
            None => (size.clone(), None),
        };
        self.announce(|results| _ = results.computed.insert(action, computed))?;
        let (json, title) = (graph.json(), graph.title());
        let reason = json.message.as_ref().map(|why| format!(" {why}")).unwrap_or_default();
        let summary = format!("{title}: {size}.{reason}");
        let graph = draws.then(|| self.server.state().graphs.open(graph, self.document.clone()));
        let result = CommandResult { title, summary, graph, ..Default::default() };
        self.finish(json, Runs::None, result).await
    }

    /// `None` if the user is asked and picks nothing.
    async fn other_net(&self) -> jsonrpc::Result<Option<Source>> {
        match other_source(&self.document, &self.argument.net)? {
            None => self.ask_for_a_net().await?.map(|path| read(&self.document, &path)).transpose(),
            named => Ok(named),
        }
    }

    async fn ask_for_a_net(&self) -> jsonrpc::Result<Option<PathBuf>> {
        let choices = choices::nets(&self.document);
        if choices.is_empty() {
            return Err(failure(
                "There is no other net in this folder. Open the one that you want, and try again.",
            ));
        }
        let instead = "Open the other net, and take the code action that names it";
        self.choose("Compute the product with which net?", choices, instead).await
    }
}
