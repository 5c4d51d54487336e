//! The requests behind the graph, witness, net and log views.

use std::sync::Arc;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tinalens_checker::{Budget, Control};
use tower_lsp::jsonrpc::Result;

use super::answer::slowly;
use super::graphs::OpenGraph;
use super::log;
use super::progress::Progress;
use super::protocol::{
    Class, Export, GraphRequest, Log, NetRequest, Nothing, RunReference, RunRequest, Search,
    SearchResult,
};
use super::state::Server;
use super::subject::subject;
use super::to_proto::{failure, inert, refused};
use super::transport::CancelOnDrop;
use super::uri::path_of;
use crate::analysis::{GraphFormat, GraphOf, PageRequest};
use crate::ide;
use crate::model::{Output, write_output};

const SEARCH_TIME: Duration = Duration::from_secs(10);
const MAX_NET_NODES: usize = 5_000;

impl Server {
    pub async fn graph_page(&self, params: GraphRequest<PageRequest>) -> Result<Value> {
        let OpenGraph { graph, origin, .. } = self.open_graph(params.graph)?;
        let document = self.snapshot(&origin.buffer.uri).map_or(origin, Arc::new);
        slowly(move || {
            json!(graph.page(&params.rest, &document.model, &|site| document.locate(site)))
        })
        .await
    }

    pub async fn graph_search(&self, params: GraphRequest<Search>) -> Result<SearchResult> {
        let (graph, Search { query, limit }) = (self.open_graph(params.graph)?.graph, params.rest);
        let budget = Budget { deadline: Some(Instant::now() + SEARCH_TIME), ..Budget::default() };
        let control = Control { budget, ..Control::default() };
        let _guard = CancelOnDrop(Arc::clone(&control.cancel));
        slowly(move || {
            let ids = graph.search(&query, limit.unwrap_or(50), &control);
            SearchResult { ids, complete: control.poll().is_ok() }
        })
        .await
    }

    pub async fn graph_export(&self, params: GraphRequest<Export>) -> Result<Value> {
        let (graph, Export { format, target }) =
            (self.open_graph(params.graph)?.graph, params.rest);
        let format = match format.as_str() {
            "dot" => GraphFormat::Dot,
            "aut" => GraphFormat::Aut { labels: false },
            "text" => GraphFormat::Text { silent: false },
            _ => return Err(failure("The format must be `dot`, `aut` or `text`.")),
        };
        let path = path_of(&target).ok_or_else(|| failure(&format!("{target} is not a file.")))?;
        let progress = Progress::begin(self, "Exporting the graph", None, Arc::default());
        let control = progress.control(Budget::default());
        let _guard = CancelOnDrop(Arc::clone(&control.cancel));
        let written = slowly(move || {
            write_output(&path, Output::Graph, |out| graph.export(format, out, &control))
                .map_err(|why| failure(&format!("Cannot write {}: {why}.", path.display())))
        });
        written.await?.map(|()| Value::Null)
    }

    pub async fn graph_run(&self, params: GraphRequest<Class>) -> Result<RunReference> {
        let OpenGraph { graph, origin, .. } = self.open_graph(params.graph)?;
        let changed = || failure("The net has changed. Compute the graph again.");
        let (uri, key) = (origin.buffer.uri.clone(), origin.key.clone());
        let model = self.snapshot(&uri).map(|document| document.model);
        let model = model.filter(|model| model.same_meaning(&origin.model)).ok_or_else(changed)?;
        let budget = Budget { deadline: Some(Instant::now() + SEARCH_TIME), ..Budget::default() };
        let (control, current) = (Control { budget, ..Control::default() }, Arc::clone(&model));
        let _guard = CancelOnDrop(Arc::clone(&control.cancel));
        let found = slowly(move || graph.run_to(params.rest.id, &current, &control)).await?;
        let mut trace = found.map_err(|why| failure(&why))?;
        // Another graph of the same document has a class of that number too.
        trace.id = format!("{} of graph {}", trace.id, params.graph);
        let (run, mut state) = (trace.id.clone(), self.fresh());
        let document = state.documents.get_mut(&key).filter(|now| now.model.same_meaning(&model));
        document.ok_or_else(changed)?.results.keep_run(Arc::new(trace));
        Ok(RunReference { uri, run })
    }

    pub async fn graph_close(&self, params: GraphRequest<Nothing>) -> Result<Value> {
        self.state().graphs.close(params.graph);
        Ok(Value::Null)
    }

    pub async fn run_view(&self, params: RunRequest) -> Result<Value> {
        let RunRequest { run: RunReference { uri, run }, from, limit } = params;
        let Some(document) = self.snapshot(&uri) else { return Ok(Value::Null) };
        let first = from.unwrap_or(0);
        let steps = first..first.saturating_add(limit.unwrap_or(usize::MAX));
        self.at_length(move || {
            let trace = document.run(&run);
            Ok(trace.map(|trace| trace.page(steps, move |site| document.locate(site))))
        })
        .await
    }

    pub async fn net_view(&self, params: NetRequest) -> Result<Option<Value>> {
        let view = self.slow(&params.uri, move |document| {
            let around = params.around.map_or(0, |position| document.buffer.text.offset(position));
            let (model, limit) = (&document.model, params.limit.unwrap_or(150).min(MAX_NET_NODES));
            let locate = |site: &_| document.locate(site);
            Some(subject(document, &params.net).and_then(|of| match of {
                GraphOf::Net => Ok(ide::net_view(model, around, limit, locate)),
                _ => ide::composed_view(model, &of, limit, locate).map_err(|why| refused(&why)),
            }))
        });
        Ok(view.await?.transpose()?.map(|view| json!(view)))
    }

    pub async fn log_view(&self, _: Nothing) -> Result<Log> {
        use std::env::consts::{ARCH, OS};
        let state = self.state();
        let head = [
            format!("tinalens {} on {OS} {ARCH}", env!("CARGO_PKG_VERSION")),
            format!("Client: {}", inert(state.client.trim())),
            format!("{:?}", state.capabilities),
            format!("{:?}", state.settings),
        ];
        Ok(Log { lines: head.into_iter().chain(log::lines()).collect() })
    }

    fn open_graph(&self, id: u64) -> Result<OpenGraph> {
        let graph = self.state().graphs.get(id);
        graph.ok_or_else(|| failure("The graph is no longer in memory. Compute it again."))
    }
}
