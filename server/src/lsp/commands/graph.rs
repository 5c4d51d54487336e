//! The commands that build a graph.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tinalens_checker::{Abstraction, Budget, Control};
use tower_lsp::jsonrpc;
use tower_lsp::lsp_types::request::ShowMessageRequest;
use tower_lsp::lsp_types::{MessageActionItem, MessageType, ShowMessageRequestParams, Url};

use super::Call;
use crate::analysis::{Graph, GraphOf};
use crate::ide::{Action, Command};
use crate::lsp::to_proto::failure;
use crate::lsp::transport::ask;
use crate::lsp::uri::{Key, path_of};
use crate::model::{Files, Model, Source};

/// The most nets that the user is asked to choose from.
const MAX_CHOICES: usize = 30;
/// How long a view waits for the classes after a fault to be marked, whatever the graph has taken.
const MARKING_TIME: Duration = Duration::from_secs(3);

impl Call {
    pub(super) async fn graph(&self, other: Option<Url>) -> jsonrpc::Result<Value> {
        let model = &self.document.model;
        let (mut action, mut picked) = (self.action.clone(), None);
        let of = match action.command {
            Command::Twin => {
                let question =
                    action.questions(model).map_err(|refusal| self.refused(&refusal))?.remove(0);
                action = Action::about(Command::Twin, &question);
                GraphOf::Twin(question)
            }
            Command::Product => {
                let Some(source) = self.other_net(other).await? else { return Ok(Value::Null) };
                picked = action
                    .file
                    .is_none()
                    .then(|| (source.name(), source.path.as_deref().map(Key::of_path)));
                GraphOf::Product(Arc::new(self.load_other(source)?))
            }
            _ => GraphOf::Net,
        };
        let draws = self.document.abilities.draws;
        let graph = self.work("Computing the graph", move |model, control| {
            let mut graph = Graph::explore(Arc::clone(model), of, Abstraction::Automatic, control)?;
            if draws {
                let budget =
                    Budget { deadline: Some(Instant::now() + MARKING_TIME), ..control.budget };
                graph.mark_post_fault(&Control { budget, ..control.clone() });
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
        let mut result = json!(graph.json());
        let reason = result["message"].as_str().map(|why| format!(" {why}")).unwrap_or_default();
        self.tell(&format!("{}: {size}.{reason}", graph.title()));
        if draws {
            result["graph"] =
                self.server.state().graphs.open(graph, Arc::clone(&self.document)).into();
        }
        Ok(result)
    }

    /// `None` if the user is asked and picks nothing.
    async fn other_net(&self, other: Option<Url>) -> jsonrpc::Result<Option<Source>> {
        let (buffers, source) = (&self.document.buffers, &self.document.model.source);
        let path = match (other, &self.action.file) {
            (Some(uri), _) => {
                match (path_of(&uri), buffers.open().find(|buffer| buffer.uri == uri)) {
                    (_, Some(buffer)) => return Ok(Some(buffer.source())),
                    (path, None) => {
                        path.ok_or_else(|| failure(&format!("{uri} is no file, and is not open.")))?
                    }
                }
            }
            (None, Some(written)) => source.resolve(written),
            (None, None) => match self.ask_for_a_net().await? {
                Some(path) => path,
                None => return Ok(None),
            },
        };
        buffers
            .read(&path)
            .map(Some)
            .map_err(|why| failure(&format!("Cannot read {}: {why}.", path.display())))
    }

    /// The error quotes nothing, since the file may be no net at all.
    fn load_other(&self, source: Source) -> jsonrpc::Result<Model> {
        let other = Model::load(source, &self.document.buffers);
        match &other.net_error {
            Some(error) => {
                let (file, (line, _)) =
                    (error.location.file.name(), error.location.line_and_column());
                Err(failure(&format!("{file} is not a net, or has an error on line {line}.")))
            }
            None => Ok(other),
        }
    }

    async fn ask_for_a_net(&self) -> jsonrpc::Result<Option<PathBuf>> {
        let (buffers, source) = (&self.document.buffers, &self.document.model.source);
        let beside =
            buffers.list(&source.resolve("")).into_iter().filter(|name| !name.ends_with('/'));
        let mut choices: Vec<(String, PathBuf)> =
            beside.map(|name| (name.clone(), source.resolve(&name))).collect();
        for path in buffers.open().filter_map(|buffer| path_of(&buffer.uri)) {
            if choices.iter().all(|(_, known)| *known != path) {
                choices.push((path.display().to_string(), path));
            }
        }
        choices.retain(|(_, path)| Some(path) != source.path.as_ref());
        choices.sort_by_key(|(_, path)| buffers.get(path).is_none());
        choices.truncate(MAX_CHOICES);
        if choices.is_empty() {
            return Err(failure(
                "There is no other net in this folder. Open the one that you want, and try again.",
            ));
        }
        let item = |(title, _): &(String, PathBuf)| MessageActionItem {
            title: title.clone(),
            properties: Default::default(),
        };
        let question = ShowMessageRequestParams {
            typ: MessageType::INFO,
            message: "Compute the product with which net?".into(),
            actions: Some(choices.iter().map(item).collect()),
        };
        let answer = ask::<ShowMessageRequest>(&self.server.client, question).await.flatten();
        Ok(answer
            .and_then(|item| choices.into_iter().find(|(title, _)| *title == item.title))
            .map(|(_, path)| path))
    }
}
