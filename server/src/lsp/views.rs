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
    Export, GraphRequest, Log, NetRequest, Nothing, RunReference, Search, SearchResult,
};
use super::state::Server;
use super::to_proto::{failure, inert};
use super::transport::CancelOnDrop;
use super::uri::path_of;
use crate::analysis::{GraphFormat, PageRequest};
use crate::ide;
use crate::model::write_atomically;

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
            write_atomically(&path, |out| graph.export(format, out, &control))
                .map_err(|why| failure(&format!("Cannot write {}: {why}.", path.display())))
        });
        written.await?.map(|()| Value::Null)
    }

    pub async fn graph_close(&self, params: GraphRequest<Nothing>) -> Result<Value> {
        self.state().graphs.close(params.graph);
        Ok(Value::Null)
    }

    pub async fn run_view(&self, params: RunReference) -> Result<Option<Value>> {
        self.slow(&params.uri, move |document| {
            let mut runs =
                document.outcomes.iter().flat_map(|outcome| outcome.runs(&document.model));
            Some(json!(runs.find(|run| run.id == params.run)?.view(&|site| document.locate(site))))
        })
        .await
    }

    pub async fn net_view(&self, params: NetRequest) -> Result<Option<Value>> {
        self.slow(&params.uri, move |document| {
            let around = params.around.map_or(0, |position| document.buffer.text.offset(position));
            let limit = params.limit.unwrap_or(150).min(MAX_NET_NODES);
            Some(json!(ide::net_view(&document.model, around, limit, |site| document.locate(site))))
        })
        .await
    }

    pub async fn log_view(&self, _: Nothing) -> Result<Log> {
        use std::env::consts::{ARCH, OS};
        let state = self.state();
        let head = [
            format!("tinalens {} on {OS} {ARCH}", env!("CARGO_PKG_VERSION")),
            format!("Client: {}", inert(state.client.trim())),
            format!("{:?}", state.abilities),
            format!("{:?}", state.settings),
        ];
        Ok(Log { lines: head.into_iter().chain(log::lines()).collect() })
    }

    fn open_graph(&self, id: u64) -> Result<OpenGraph> {
        let graph = self.state().graphs.get(id);
        graph.ok_or_else(|| failure("The graph is no longer in memory. Compute it again."))
    }
}
