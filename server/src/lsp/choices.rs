//! What the user picks among, for a command whose argument leaves that open.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use super::snapshot::Snapshot;
use super::uri::{is_formula_file, path_of};
use crate::analysis::NetEncoding;
use crate::model::Files;

/// Each by its name, with what the user is told of it.
pub const ENCODINGS: [(&str, &str, NetEncoding); 2] = [
    ("iptpn", "IPTPN (any net, with forbid and permit relations)", NetEncoding::Iptpn),
    ("composable", "Composable (a safe net, as a plain time Petri net)", NetEncoding::Composable),
];

const LOG_ENDINGS: [&str; 4] = ["csv", "tsv", "log", "jsonl"];
/// The most entries of a folder that are looked at.
const MAX_LISTED: usize = 10_000;

/// The other nets that are open, then those beside this one.
pub fn nets(document: &Snapshot) -> Vec<(String, PathBuf)> {
    let (buffers, source) = (&document.buffers, &document.model.source);
    let beside = buffers.list(&source.resolve("")).into_iter().filter(|name| !name.ends_with('/'));
    let mut choices: Vec<(String, PathBuf)> =
        beside.map(|name| (name.clone(), source.resolve(&name))).collect();
    for path in buffers.open().filter_map(|buffer| path_of(&buffer.uri)) {
        if !is_formula_file(&path) && choices.iter().all(|(_, known)| *known != path) {
            choices.push((path.display().to_string(), path));
        }
    }
    choices.retain(|(_, path)| Some(path) != source.path.as_ref());
    choices.sort_by_cached_key(|(_, path)| buffers.get(path).is_none());
    choices
}

/// The logs beside the net and in the folders beside it, the newest first.
pub fn logs(document: &Snapshot) -> Vec<(String, PathBuf)> {
    let Some(home) = document.model.source.path.as_deref().and_then(Path::parent) else {
        return Vec::new();
    };
    let below = document.buffers.list(home).into_iter().filter(|name| name.ends_with('/'));
    let entries = [String::new()].into_iter().chain(below).flat_map(|folder| {
        let entries = home.join(&folder).read_dir().into_iter().flatten().flatten();
        entries.map(move |entry| (format!("{folder}{}", entry.file_name().display()), entry.path()))
    });
    let is_log = |path: &Path| {
        let ending = path.extension().unwrap_or_default();
        LOG_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known)) && path.is_file()
    };
    let mut logs: Vec<_> = entries.take(MAX_LISTED).filter(|(_, path)| is_log(path)).collect();
    logs.sort_by_cached_key(|(name, path)| {
        (Reverse(path.metadata().and_then(|file| file.modified()).ok()), name.clone())
    });
    logs
}
