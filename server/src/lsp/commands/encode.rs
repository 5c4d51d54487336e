//! Writes a net, a product or a twin as a net without firing sets, which Tina's programs can read.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tower_lsp::jsonrpc;
use tower_lsp::lsp_types::request::ShowDocument;
use tower_lsp::lsp_types::{MessageType, ShowDocumentParams};

use super::Call;
use crate::analysis::{GraphOf, NetFormat, Unwritten, written_net};
use crate::lsp::choices::ENCODINGS;
use crate::lsp::subject::subject;
use crate::lsp::to_proto::failure;
use crate::lsp::transport::ask;

impl Call {
    pub(super) async fn encode(&self) -> jsonrpc::Result<()> {
        let path = self.document.model.source.path.as_deref();
        let path =
            path.ok_or_else(|| failure("Save the net first: the new file goes beside it."))?;
        let of = subject(&self.document, &self.argument.net)?;
        let chosen = match &self.argument.encoding {
            Some(name) => {
                let known = ENCODINGS.into_iter().find(|(known, ..)| known == name);
                Some(
                    known
                        .ok_or_else(|| failure("The encoding must be `iptpn` or `composable`."))?,
                )
            }
            None => {
                let choices = ENCODINGS.map(|encoding| (encoding.1.into(), encoding));
                let instead = "Take the code action that names the encoding";
                self.choose("Write a new file in which encoding?", choices.into(), instead).await?
            }
        };
        let Some((name, _, encoding)) = chosen else { return Ok(()) };
        let suffix = match of {
            GraphOf::Net => name.into(),
            GraphOf::Product(_) => format!("product-{name}"),
            GraphOf::Twin(_) => format!("twin-{name}"),
        };
        let text = self.work("Encoding the net", move |model, control| {
            match written_net(model, &of, Some(encoding), NetFormat::Net, control) {
                Err(Unwritten::Refused(finding) | Unwritten::Undecided(finding)) => Err(finding),
                other => Ok(other),
            }
        });
        let text = text.await?.map_err(|why| failure(&why.to_string()))?;
        let written = write_beside(path, &suffix, &text)
            .map_err(|why| failure(&format!("Cannot write beside {}: {why}.", path.display())))?;
        self.server.show(MessageType::INFO, &format!("Wrote {}.", written.display()));
        let uri = self.document.buffers.uri(&written);
        if let Some(uri) = uri.filter(|_| self.document.capabilities.shows_documents) {
            let (external, take_focus, selection) = (None, Some(true), None);
            let params = ShowDocumentParams { uri, external, take_focus, selection };
            drop(ask::<ShowDocument>(&self.server.client, params));
        }
        Ok(())
    }
}

/// No file is overwritten: a name that is taken gets a number.
fn write_beside(net: &Path, suffix: &str, text: &str) -> io::Result<PathBuf> {
    let stem = net.file_stem().unwrap_or_default().to_string_lossy();
    let mut number = 1;
    loop {
        let numbered = if number == 1 { String::new() } else { format!("-{number}") };
        let path = net.with_file_name(format!("{stem}-{suffix}{numbered}.net"));
        match File::create_new(&path) {
            Err(why) if why.kind() == io::ErrorKind::AlreadyExists => number += 1,
            created => {
                let written = created?.write_all(text.as_bytes());
                return written
                    .inspect_err(|_| _ = std::fs::remove_file(&path))
                    .map(|()| path.clone());
            }
        }
    }
}
