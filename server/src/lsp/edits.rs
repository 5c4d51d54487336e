//! Our edits in the protocol's terms, such that no client can misplace them.
//!
//! Clients disagree on whether a lone CR ends a line, and some turn one in new text into a line
//! break. Where that could matter, the whole text is replaced by one without lone CRs.

use std::collections::HashMap;

use tinalens_grammar::{Edit, apply_edits};
use tower_lsp::lsp_types::{
    DocumentChanges, OneOf, OptionalVersionedTextDocumentIdentifier, Position, Range,
    TextDocumentEdit, TextEdit, WorkspaceEdit,
};

use super::position::{Text, lone_returns};
use super::snapshot::Snapshot;
use crate::ide::FileEdits;
use crate::model::{Encoding, Source};

/// An error tells the user why the file cannot be edited.
pub fn text_edits(file: &Source, text: &Text, edits: &[Edit]) -> Result<Vec<TextEdit>, String> {
    let is_plain = |edit: &Edit| lone_returns(&edit.text).next().is_none();
    if edits.is_empty() || text.has_sure_positions() && edits.iter().all(is_plain) {
        let convert = |edit: &Edit| TextEdit::new(text.range(edit.span), edit.text.clone());
        return Ok(edits.iter().map(convert).collect());
    }
    if text.may_differ_from_client() {
        return Err(format!(
            "{} has a carriage return (CR) without a line feed, and editors disagree on where such \
             a line ends. Save the file and open it again, then try once more.",
            file.name()
        ));
    }
    // To Tina a lone CR is a space, unless the file has no other line end.
    let stand_in = if file.text.contains('\n') { " " } else { "\n" };
    let mut new = apply_edits(&file.text, edits);
    for at in lone_returns(&new).collect::<Vec<_>>() {
        new.replace_range(at..=at, stand_in);
    }
    let past_the_end = Position::new(file.text.matches(['\r', '\n']).count() as u32 + 1, 0);
    Ok(vec![TextEdit::new(Range::new(Position::default(), past_the_end), new)])
}

/// Edits to the document's own file.
pub fn edit_of(document: &Snapshot, edits: Vec<Edit>) -> Result<WorkspaceEdit, String> {
    workspace_edit(document, &[FileEdits { file: document.model.source.clone(), edits }])
}

pub fn workspace_edit(document: &Snapshot, changes: &[FileEdits]) -> Result<WorkspaceEdit, String> {
    let by_file = changes.iter().map(|FileEdits { file, edits }| {
        let (uri, text) = document.buffers.text_of(file, &document.buffer);
        // An editor that opens it only for the edit may misread its accents, and save them so.
        if matches!(file.encoding, Encoding::Legacy(_)) {
            return Err(format!("{} is not UTF-8. Open it, and try again.", file.name()));
        }
        Ok((uri, text_edits(file, &text, edits)?))
    });
    let by_file = by_file.collect::<Result<Vec<_>, String>>()?.into_iter();
    if !document.capabilities.versioned_edits {
        return Ok(WorkspaceEdit::new(by_file.collect::<HashMap<_, _>>()));
    }
    let versioned = by_file.map(|(uri, edits)| {
        let version =
            document.buffers.open().find(|buffer| buffer.uri == uri).map(|buffer| buffer.version);
        TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
            edits: edits.into_iter().map(OneOf::Left).collect(),
        }
    });
    Ok(WorkspaceEdit {
        document_changes: Some(DocumentChanges::Edits(versioned.collect())),
        ..Default::default()
    })
}
