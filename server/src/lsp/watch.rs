//! Notices changes to the files that open documents name.
//!
//! Some clients watch no files, and the others report neither what lies outside the workspace nor
//! each file of a folder that moves. So the server also looks for itself.

use std::time::Duration;

use serde_json::json;
use tower_lsp::lsp_types::request::RegisterCapability;
use tower_lsp::lsp_types::{FileEvent, Registration, RegistrationParams, WatchKind};

use super::disk::Stamp;
use super::state::Server;
use super::transport::ask;
use super::uri::Key;

const LOOK_EVERY: Duration = Duration::from_secs(2);

impl Server {
    pub fn watch_files(&self) {
        if self.state().capabilities.watches_files {
            let watchers = json!([
                {"globPattern": "**/*.{net,tpn,ndr,pnml,ltl}"},
                // Only the folder is reported when it is renamed or deleted.
                {"globPattern": "**/*", "kind": WatchKind::Create | WatchKind::Delete},
            ]);
            let registrations = vec![Registration {
                id: "nets".into(),
                method: "workspace/didChangeWatchedFiles".into(),
                register_options: Some(json!({"watchers": watchers})),
            }];
            drop(ask::<RegisterCapability>(&self.client, RegistrationParams { registrations }));
        }
        let server = self.clone();
        tokio::spawn(async move {
            loop {
                tokio::time::sleep(LOOK_EVERY).await;
                let changed = server.changed_on_disk();
                if !changed.is_empty() {
                    server.changed(&changed);
                }
            }
        });
    }

    /// A buffer that is open counts, whatever happens to its file.
    pub fn files_changed(&self, events: &[FileEvent]) {
        events.iter().for_each(|event| self.script_changed(&event.uri));
        let mut names = self.changed_on_disk();
        names.extend(events.iter().map(|event| Key::of_uri(&event.uri)));
        names.retain(|name| !self.state().documents.contains_key(name));
        self.changed(&names);
    }

    /// The files that are not open under that name, and are no longer what was read.
    fn changed_on_disk(&self) -> Vec<Key> {
        let state = self.state();
        let named = state.documents.values().flat_map(|document| &document.dependencies);
        let changed = named.filter(|file| Stamp::of(&file.path) != file.stamp);
        let keys = changed.map(|file| Key::of_path(&file.path));
        keys.filter(|key| !state.documents.contains_key(key)).collect()
    }
}
