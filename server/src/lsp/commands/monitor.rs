//! Follows a log, and tells whether each fault is absent, possible or certain.

use std::fs::File;
use std::io::{Cursor, Read};
use std::sync::Arc;

use serde_json::Value;
use tower_lsp::jsonrpc;
use tower_lsp::lsp_types::Url;

use super::{Call, Runs};
use crate::analysis::{MonitorError, Overrides, monitor_log};
use crate::lsp::answer::slowly;
use crate::lsp::choices;
use crate::lsp::protocol::{CommandResult, RunTitle};
use crate::lsp::to_proto::failure;
use crate::lsp::uri::path_of;
use crate::model::date;

impl Call {
    pub(super) async fn monitor(&self) -> jsonrpc::Result<Value> {
        let Some(uri) = self.which_log().await? else { return Ok(Value::Null) };
        let (name, log) = self.open_log(&uri)?;
        let until = self.argument.until.as_deref().map(date::parse).transpose();
        let until = until.map_err(|why| failure(&why))?;
        let faults = self.action.faults.iter().map(Into::into).collect();
        let found = self.work("Following the log", move |model, control| {
            let overrides = Overrides { faults, ..Overrides::default() };
            match monitor_log(model, &overrides, log, &name, until, control, |_| ()) {
                Err(MonitorError::Refused(refusal)) => Err(refusal),
                other => {
                    Ok(other.map(|found| (found.json(), found)).map_err(|why| why.to_string()))
                }
            }
        });
        let (json, outcome) = found.await?.map_err(|why| failure(&why))?;
        let traces = outcome.runs();
        self.results(|results| traces.iter().for_each(|run| results.keep_run(Arc::clone(run))))?;
        let result = CommandResult {
            title: "Log".into(),
            summary: outcome.summary(),
            details: outcome.lines(),
            runs: traces
                .iter()
                .map(|run| RunTitle { run: run.id.clone(), title: run.title.clone() })
                .collect(),
            ..Default::default()
        };
        self.finish(json, Runs::Listed, result).await
    }

    /// `None` if the user is asked and picks nothing.
    async fn which_log(&self) -> jsonrpc::Result<Option<Url>> {
        if self.argument.log.is_some() {
            return Ok(self.argument.log.clone());
        }
        let document = Arc::clone(&self.document);
        let logs = slowly(move || choices::logs(&document)).await?;
        if logs.is_empty() {
            return Err(failure(
                "No .csv, .tsv, .log or .jsonl file lies beside the net. Put the log there, or give \
                 the command `log`, its URI.",
            ));
        }
        let instead = "Take the code action that names the log, or run `tinalens monitor`";
        let picked = self.choose("Check which log?", logs, instead).await?;
        Ok(picked.and_then(|path| Url::from_file_path(path).ok()))
    }

    /// Its name and its content, from its buffer if it is open.
    fn open_log(&self, uri: &Url) -> jsonrpc::Result<(String, Box<dyn Read + Send>)> {
        if let Some(buffer) = self.document.buffers.open().find(|buffer| buffer.uri == *uri) {
            let source = self.document.buffers.source(buffer);
            return Ok((source.name(), Box::new(Cursor::new(source.text))));
        }
        let path = path_of(uri)
            .ok_or_else(|| failure(&format!("{uri} is no file. Save the log first.")))?;
        let cannot = |why: String| failure(&format!("Cannot read {}: {why}.", path.display()));
        // Opening a pipe would wait for its writer.
        if !path.metadata().map_err(|why| cannot(why.to_string()))?.is_file() {
            return Err(cannot("it is no ordinary file".into()));
        }
        let file = File::open(&path).map_err(|why| cannot(why.to_string()))?;
        Ok((path.file_name().unwrap_or_default().to_string_lossy().into(), Box::new(file)))
    }
}
