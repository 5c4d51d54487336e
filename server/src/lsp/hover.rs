//! Hovers. That of a place has its conservation laws, which are found in the background when they
//! are first wanted, and kept until the net changes.

use tower_lsp::lsp_types::{Hover, TextDocumentPositionParams};

use super::state::Server;
use super::to_proto;
use crate::ide;

impl Server {
    pub async fn hover_at(&self, at: &TextDocumentPositionParams) -> Option<Hover> {
        let document = self.snapshot(&at.text_document.uri)?;
        self.state().visit(&document.key);
        let (model, offset) = (&document.model, document.buffer.text.offset(at.position));
        let hover = match document.formulas() {
            Some(formulas) => formulas.hover(&document.outcomes, offset),
            None => ide::hover(model, &document.outcomes, offset),
        }?;
        Some(to_proto::hover(&document, hover))
    }
}
