//! Follows the client's documents, files and settings. Nothing here waits, so edits apply in order.

use std::io::Read;
use std::path::Path;

use serde_json::Value;
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, MessageType, TextDocumentItem, Url};

use super::buffers::Buffer;
use super::disk::real_path;
use super::document::Document;
use super::log;
use super::position::Text;
use super::settings::When;
use super::state::Server;
use super::uri::{Key, path_of};
use crate::model::{Code, Encoding, Finding, Format};

impl Server {
    pub fn opened(&self, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) {
        let mut state = self.state();
        tracing::info!(%uri, bytes = text.len(), "opened");
        let text = Text::new(&text, state.capabilities.counting);
        let buffer =
            Buffer { uri: uri.clone(), real: None, version, text, encoding: Encoding::Utf8 };
        let replaced = state.documents.insert(Key::of_uri(&uri), Document::new(buffer));
        if let (Some(old), Some(new)) = (replaced, state.documents.get_mut(&Key::of_uri(&uri))) {
            new.reported_in = old.reported_in;
        }
        drop(state);
        self.saved(&uri);
    }

    pub fn edited(&self, params: DidChangeTextDocumentParams) {
        let key = Key::of_uri(&params.text_document.uri);
        let mut state = self.state();
        let Some(document) = state.documents.get_mut(&key) else { return };
        let (names, buffer) = (document.names(), &mut document.buffer);
        buffer.version = params.text_document.version;
        params
            .content_changes
            .iter()
            .for_each(|change| buffer.text.edit(change.range, &change.text));
        state.visit(&key);
        drop(state);
        self.changed(&names);
    }

    /// Checks the document and those that name it.
    pub fn saved(&self, uri: &Url) {
        let key = Key::of_uri(uri);
        self.state().visit(&key);
        let mut names = vec![key.clone()];
        if let Some(document) = self.state().documents.get_mut(&key) {
            document.buffer.real = path_of(uri).map(|path| real_path(&path));
            document.buffer.encoding = marked_encoding(uri).unwrap_or(Encoding::Utf8);
            document.is_dirty = true;
            names = document.names();
        }
        self.script_changed(uri);
        self.reread_named_files();
        let mut state = self.fresh();
        if state.settings.when != When::Manual {
            let users = state.documents.iter().filter(|(_, document)| document.depends_on(&names));
            let keys: Vec<Key> = users.map(|(user, _)| user.clone()).chain([key.clone()]).collect();
            keys.iter().for_each(|key| self.check(&mut state, key));
        }
    }

    pub fn closed(&self, uri: &Url) {
        let key = Key::of_uri(uri);
        let mut state = self.fresh();
        let Some(document) = state.documents.remove(&key) else { return };
        tracing::info!(%uri, "closed");
        state.statuses.remove(&key);
        let buffers = state.buffers();
        self.send_diagnostics(&state, &buffers, &key, Some(&document.buffer.uri));
        document
            .reported_in
            .iter()
            .for_each(|file| self.send_diagnostics(&state, &buffers, file, None));
        drop(state);
        self.changed(&document.names());
    }

    /// A script that completes a net beside it takes back warnings of that net, which does not
    /// name it.
    pub fn script_changed(&self, uri: &Url) {
        let script = path_of(uri).filter(|path| Format::of_path(path) == Some(Format::Script));
        let Some(folder) = script.as_deref().and_then(Path::parent) else { return };
        let may_go = |it: &Finding| matches!(it.code, Code::NeverMarked | Code::UnusedPlace);
        for Document { model, is_dirty, .. } in self.state().documents.values_mut() {
            *is_dirty |= model.source.path.as_deref().and_then(Path::parent) == Some(folder)
                && model.findings.iter().any(may_go);
        }
    }

    /// Not every client watches files, so a save or a command looks at the disk again.
    pub fn reread_named_files(&self) {
        let mut state = self.state();
        let users =
            state.documents.iter_mut().filter(|(_, document)| !document.dependencies.is_empty());
        let before: Vec<(Key, u64, bool)> = users
            .map(|(key, document)| {
                document.is_dirty = true;
                (key.clone(), document.results.generation, document.results.is_checked)
            })
            .collect();
        drop(state);
        let mut state = self.fresh();
        for (key, generation, was_checked) in before {
            if was_checked
                && state.settings.when != When::Manual
                && state.current(&key, generation).is_none()
            {
                self.check(&mut state, &key);
            }
        }
    }

    pub fn configured(&self, json: &Value) {
        let mut state = self.fresh();
        let old = state.settings;
        for complaint in state.settings.update(json) {
            self.show(MessageType::WARNING, &complaint);
        }
        log::set(state.settings.log);
        if state.settings != old {
            tracing::info!("{:?}", state.settings);
        }
        if state.settings.inlay_hints != old.inlay_hints {
            self.refresh_decorations(&state, false);
        }
        if (state.settings.check, state.settings.when) != (old.check, old.when) {
            let keys: Vec<Key> = state.documents.keys().cloned().collect();
            state.queue.clear();
            state.documents.values_mut().for_each(|document| document.results.is_checked = false);
            for key in &keys {
                match state.settings.when {
                    When::Manual => self.send_status(&mut state, key),
                    _ => self.check(&mut state, key),
                }
            }
        }
    }

    /// Notes that the buffers, files or folders of these names have changed. They are read once the
    /// messages that wait are in, so a burst of keystrokes costs one load.
    pub fn changed(&self, names: &[Key]) {
        let mut state = self.state();
        let when = state.settings.when;
        let mut to_check = Vec::new();
        for (other, document) in &mut state.documents {
            let (is_it, is_dependent) = (names.contains(other), document.depends_on(names));
            document.is_dirty |= is_it || is_dependent;
            let is_changed = |file: &Key| names.iter().any(|name| file.is_within(name));
            document.results.computed.retain(|_, (_, file)| !file.as_ref().is_some_and(is_changed));
            if is_dependent && when != When::Manual || is_it && when == When::Idle {
                document.postponements += 1;
                to_check.push((other.clone(), document.postponements));
            }
        }
        for (key, postponements) in to_check {
            self.check_when_idle(key, postponements);
        }
        let server = self.clone();
        tokio::spawn(async move { drop(server.fresh()) });
    }
}

/// The encoding of the file on the disk, if its first bytes show one that Tina refuses.
fn marked_encoding(uri: &Url) -> Option<Encoding> {
    let path = path_of(uri)
        .filter(|path| path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0))?;
    let mut start = Vec::new();
    std::fs::File::open(path).ok()?.take(4).read_to_end(&mut start).ok()?;
    Some(Encoding::detect(&start)).filter(|encoding| !matches!(encoding, Encoding::Legacy(_)))
}
