//! The glue between the protocol and the features of [`crate::ide`].

use std::sync::Arc;

use tinalens_grammar::Span;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::answer::slowly;
use super::buffers::Buffers;
use super::edits::{text_edits, workspace_edit};
use super::position::Text;
use super::snapshot::Snapshot;
use super::state::Server;
use super::{to_proto, workspace};
use crate::ide;
use crate::model::{Files, Model, Source};

const MAX_WORKSPACE_SYMBOLS: usize = 1_000;

impl Server {
    /// Of the range, or else of the whole text.
    pub async fn format(&self, uri: &Url, range: Option<Range>) -> Result<Option<Vec<TextEdit>>> {
        let edits = self.slow(uri, move |document| {
            let edits = document.model.format_lines(span(document, range));
            Some(text_edits(&document.model.source, &document.buffer.text, &edits))
        });
        edits.await?.transpose().map_err(|why| to_proto::failure(&why))
    }

    pub async fn rename_everywhere(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let (roots, at) = (self.state().roots.clone(), params.text_document_position);
        let renamed = self.slow(&at.text_document.uri, move |document| {
            let (offset, buffers) = (document.buffer.text.offset(at.position), &document.buffers);
            let (new, nearby) = (&params.new_name, workspace::nets(&roots, buffers));
            let changes = match document.formulas() {
                Some(formulas) => formulas.rename(offset, new, buffers, &nearby),
                None => ide::rename(&document.model, offset, new, buffers, &nearby),
            };
            Some(changes.and_then(|changes| {
                changes.iter().try_for_each(|change| open_once(&change.file, buffers))?;
                workspace_edit(document, &changes)
            }))
        });
        renamed.await?.transpose().map_err(|why| to_proto::failure(&why))
    }

    pub async fn workspace_symbols(&self, query: String) -> Result<Option<Vec<SymbolInformation>>> {
        let (roots, buffers, counting, open) = {
            let state = self.fresh();
            let open: Vec<_> = state
                .documents
                .values()
                .map(|d| (d.buffer.uri.clone(), Arc::clone(&d.model)))
                .collect();
            (state.roots.clone(), state.buffers(), state.capabilities.counting, open)
        };
        slowly(move || {
            let closed = workspace::nets(&roots, &buffers)
                .into_iter()
                .filter(|path| buffers.get(path).is_none());
            // The files that a net names are listed in their own right.
            let closed = closed.filter_map(|path| {
                Some((buffers.uri(&path)?, Arc::new(Model::load(buffers.read(&path).ok()?, &[]))))
            });
            let symbols = open.into_iter().chain(closed).flat_map(|(uri, model)| {
                let text = Text::new(&model.source.text, counting);
                let symbols = ide::matching_symbols(&model, &query).into_iter();
                symbols.map(move |symbol| {
                    to_proto::flat_symbol(
                        &symbol,
                        Location::new(uri.clone(), text.range(symbol.span)),
                    )
                })
            });
            Some(symbols.take(MAX_WORKSPACE_SYMBOLS).collect())
        })
        .await
    }
}

/// A name is renamed in one text of a file, and saving another would bring the old one back.
fn open_once(file: &Source, buffers: &Buffers) -> std::result::Result<(), String> {
    let real = file.path.as_deref().and_then(|path| buffers.get(path)?.real.as_deref());
    match real.map_or(0, |real| buffers.of_file(real).count()) {
        0 | 1 => Ok(()),
        _ => Err(format!(
            "{} is open twice, once through a symbolic link. Close one, and try again.",
            file.name()
        )),
    }
}

/// An item is an edit, so there are none where the client might misplace it.
pub fn completions(document: &Snapshot, offset: u32) -> Option<CompletionResponse> {
    let found = match document.formulas() {
        _ if !document.buffer.text.has_sure_positions() => return None,
        Some(formulas) => formulas.completions(offset),
        None => ide::completions(&document.model, &document.buffers, offset),
    };
    Some(to_proto::completions(document, found))
}

pub fn definition(document: &Snapshot, offset: u32) -> Option<GotoDefinitionResponse> {
    let site = match document.formulas() {
        Some(formulas) => formulas.definition(offset),
        None => ide::definition(&document.model, offset),
    };
    Some(document.locate(&site?).into())
}

pub fn references(document: &Snapshot, offset: u32) -> Vec<ide::Reference> {
    match document.formulas() {
        Some(formulas) => formulas.references(offset),
        None => ide::references(&document.model, offset),
    }
}

pub fn prepare_rename(document: &Snapshot, offset: u32) -> Option<PrepareRenameResponse> {
    let (span, name) = match document.formulas() {
        Some(formulas) => formulas.prepare_rename(offset)?,
        None => ide::prepare_rename(&document.model, offset)?,
    };
    let range = document.buffer.text.range(span);
    Some(PrepareRenameResponse::RangeWithPlaceholder { range, placeholder: name.into() })
}

pub fn highlights(document: &Snapshot, offset: u32) -> Option<Vec<DocumentHighlight>> {
    let references = references(document, offset).into_iter();
    let own = references.filter(|reference| reference.location.is_in(&document.model.source));
    let highlight = |reference: ide::Reference| DocumentHighlight {
        range: document.buffer.text.range(reference.location.span),
        kind: Some(if reference.is_declaration {
            DocumentHighlightKind::WRITE
        } else {
            DocumentHighlightKind::READ
        }),
    };
    Some(own.map(highlight).collect())
}

pub fn document_symbols(document: &Snapshot) -> Option<DocumentSymbolResponse> {
    let (symbols, text) = (ide::document_symbols(&document.model), &document.buffer.text);
    let located =
        |symbol: &ide::Outline| Location::new(document.buffer.uri.clone(), text.range(symbol.span));
    Some(match document.capabilities.nested_symbols {
        true => symbols
            .iter()
            .map(|symbol| to_proto::nested_symbol(text, symbol))
            .collect::<Vec<_>>()
            .into(),
        false => symbols
            .iter()
            .map(|symbol| to_proto::flat_symbol(symbol, located(symbol)))
            .collect::<Vec<_>>()
            .into(),
    })
}

pub fn links(document: &Snapshot) -> Option<Vec<DocumentLink>> {
    let links = document.model.links.iter().filter_map(|link| {
        let (range, target) =
            (document.buffer.text.range(link.location.span), document.buffers.uri(&link.value)?);
        Some(DocumentLink { range, target: Some(target), tooltip: None, data: None })
    });
    Some(links.collect())
}

pub fn folds(document: &Snapshot) -> Option<Vec<FoldingRange>> {
    let fold = |fold: ide::Fold| {
        let Range { start, end } = document.buffer.text.range(fold.span);
        let kind = fold.is_comment.then_some(FoldingRangeKind::Comment);
        FoldingRange { start_line: start.line, end_line: end.line, kind, ..FoldingRange::default() }
    };
    Some(ide::folds(&document.model).into_iter().map(fold).collect())
}

pub fn selections(document: &Snapshot, positions: &[Position]) -> Option<Vec<SelectionRange>> {
    let (text, folds) = (&document.buffer.text, ide::folds(&document.model));
    let nest = |&position: &Position| {
        let spans = ide::selection_ranges(&document.model, &folds, text.offset(position));
        let outer_first = spans.into_iter().rev().map(|span| text.range(span));
        let nested = outer_first
            .fold(None, |parent, range| Some(Box::new(SelectionRange { range, parent })));
        nested.map_or(
            SelectionRange { range: Range::new(position, position), parent: None },
            |nested| *nested,
        )
    };
    Some(positions.iter().map(nest).collect())
}

pub fn hints(document: &Snapshot, range: Range) -> Option<Vec<InlayHint>> {
    if document.model.is_foreign() {
        return None;
    }
    let text = &document.buffer.text;
    let hint = |hint: ide::InlayHint| InlayHint {
        position: text.position(hint.span.end),
        label: hint.text.into(),
        kind: None,
        text_edits: None,
        tooltip: hint.explanation.map(InlayHintTooltip::String),
        padding_left: Some(true),
        padding_right: None,
        data: None,
    };
    Some(
        ide::inlay_hints(&document.model, &document.outcomes, text.span(range))
            .into_iter()
            .map(hint)
            .collect(),
    )
}

/// Of the range, or else of the whole text.
pub fn tokens(document: &Snapshot, range: Option<Range>) -> SemanticTokens {
    let tokens = match document.formulas() {
        Some(formulas) => formulas.semantic_tokens(span(document, range)),
        None => ide::semantic_tokens(&document.model, span(document, range)),
    };
    to_proto::semantic_tokens(&document.buffer.text, tokens)
}

fn span(document: &Snapshot, range: Option<Range>) -> Span {
    let text = &document.buffer.text;
    range.map_or(Span::new(0, text.bytes()), |range| text.span(range))
}
