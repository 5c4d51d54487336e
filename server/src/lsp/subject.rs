//! The net, product or twin that a request is about.

use std::sync::Arc;

use tower_lsp::jsonrpc::Result;

use super::protocol::NetChoice;
use super::snapshot::Snapshot;
use super::to_proto::{failure, refused};
use super::uri::path_of;
use crate::analysis::{FaultQuestion, GraphOf};
use crate::model::{Disk, Files, Model, Source, split_pick};

pub fn subject(document: &Snapshot, choice: &NetChoice) -> Result<GraphOf> {
    if let Some(source) = other_source(document, choice)? {
        return product_with(document, source);
    }
    match (choice.faults.iter().flatten().next(), &choice.pattern) {
        (None, None) => Ok(GraphOf::Net),
        (fault, pattern) => {
            FaultQuestion::select(&document.model, fault.map(String::as_str), pattern.as_deref())
                .map(|mut questions| GraphOf::Twin(questions.remove(0)))
                .map_err(|refusal| refused(&refusal))
        }
    }
}

/// The reverse of [`subject`].
pub fn choice_of(document: &Snapshot, subject: &GraphOf) -> Result<NetChoice> {
    let mut choice = NetChoice::default();
    match subject {
        GraphOf::Net => {}
        // A URI names a whole file.
        GraphOf::Product(other) if let Some(net) = other.source.picked() => {
            choice.file = Some(format!("{}#{net}", other.source.shown_path()));
        }
        GraphOf::Product(other) => {
            let uri = other.source.path.as_deref().and_then(|path| document.buffers.uri(path));
            choice.other =
                Some(uri.ok_or_else(|| failure("Save the other net of the product first."))?);
        }
        GraphOf::Twin(question) if question.is_pattern() => {
            choice.pattern = Some(question.name.to_string())
        }
        GraphOf::Twin(question) => choice.faults = Some(vec![question.name.to_string()]),
    }
    Ok(choice)
}

/// The text of the other net of a product, if the choice names one.
pub fn other_source(document: &Snapshot, choice: &NetChoice) -> Result<Option<Source>> {
    let path = match (&choice.other, &choice.file) {
        (Some(uri), _) => match document.buffers.open().find(|buffer| buffer.uri == *uri) {
            Some(buffer) => return Ok(Some(document.buffers.source(buffer))),
            None => path_of(uri)
                .ok_or_else(|| failure(&format!("{uri} is no file, and is not open.")))?,
        },
        (None, Some(written)) => {
            let (file, net) = split_pick(written);
            return Ok(Some(read(document, &document.model.source.resolve(file))?.picking(net)));
        }
        (None, None) => return Ok(None),
    };
    // The user has picked this one, on whatever share it lies.
    read(document, &path).or_else(|why| Disk.read(&path).map_err(|_| why)).map(Some)
}

pub fn read(document: &Snapshot, path: &std::path::Path) -> Result<Source> {
    let cannot = |why| failure(&format!("Cannot read {}: {why}.", path.display()));
    document.buffers.read(path).map_err(cannot)
}

/// The error quotes nothing, since the file may be no net at all.
pub fn product_with(document: &Snapshot, source: Source) -> Result<GraphOf> {
    let other = Model::load(source, &document.buffers);
    match &other.net_error {
        Some(error) => {
            let (file, (line, _)) = (error.location.file.name(), error.location.line_and_column());
            Err(failure(&format!("{file} is not a net, or has an error on line {line}.")))
        }
        None => Ok(GraphOf::Product(Arc::new(other))),
    }
}
