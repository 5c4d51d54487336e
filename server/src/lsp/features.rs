//! The glue between the protocol and those features of [`crate::ide`] that need more than a line.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tinalens_checker::{Budget, Control};
use tinalens_grammar::Span;
use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::lsp_types::*;

use super::background::in_background;
use super::state::{Server, Snapshot};
use super::transport::error;
use super::uri::Key;
use super::{to_proto, workspace};
use crate::analysis::{FaultQuestion, MEGABYTE};
use crate::ide::{self, Action, Effect, FileEdits};
use crate::model::{Files, Model};

/// What the search for sensors may take before a list of code actions is shown.
const GLANCE: (Duration, u64) = (Duration::from_millis(300), 32 * MEGABYTE);
const MAX_WORKSPACE_SYMBOLS: usize = 1_000;

impl Server {
    /// Answers at once, with the offset of the position. An unopened document gets null.
    pub fn at<T>(
        &self,
        at: &TextDocumentPositionParams,
        answer: impl FnOnce(&Snapshot, u32) -> Option<T>,
    ) -> Result<Option<T>> {
        let document = self.snapshot(&at.text_document.uri);
        Ok(document
            .and_then(|document| answer(&document, document.buffer.text.offset(at.position))))
    }

    /// Answers from another thread, for work that grows with the file.
    pub async fn slow<T: Send + 'static>(
        &self,
        uri: &Url,
        answer: impl FnOnce(&Snapshot) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(document) = self.snapshot(uri) else { return Ok(None) };
        Self::slowly(move || answer(&document)).await
    }

    pub async fn slowly<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
        in_background(work).await.map_err(|message| error(ErrorCode::InternalError, message))
    }

    pub fn lenses(&self, uri: &Url) -> Option<Vec<CodeLens>> {
        let (state, key) = (self.fresh(), Key::of_uri(uri));
        let (document, computed) =
            (state.snapshot(&key)?, &state.documents.get(&key)?.results.computed);
        let computed = |action: &Action| computed.get(action).map(|(size, _)| size.clone());
        let lenses = ide::lenses(&document.model, &document.outcomes, &document.reports, computed);
        let lens = |lens: ide::Lens| {
            let command = Some(to_proto::command(&document, &lens.title, &lens.action)?);
            Some(CodeLens { range: document.buffer.text.range(lens.span), command, data: None })
        };
        Some(lenses.into_iter().filter_map(lens).collect())
    }

    pub async fn code_actions(
        &self,
        params: CodeActionParams,
    ) -> Result<Option<CodeActionResponse>> {
        if params.context.only.is_some_and(|only| !only.contains(&CodeActionKind::QUICKFIX)) {
            return Ok(None);
        }
        let server = self.clone();
        self.slow(&params.text_document.uri, move |document| {
            let (range, deadline) =
                (document.buffer.text.span(params.range), Instant::now() + GLANCE.0);
            let sensors =
                |question: &FaultQuestion| server.glance_at_sensors(document, question, deadline);
            let actions = ide::code_actions(&document.model, &document.reports, range, sensors);
            Some(actions.into_iter().filter_map(|action| code_action(document, action)).collect())
        })
        .await
    }

    pub async fn rename_everywhere(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let (roots, at) = (self.state().roots.clone(), params.text_document_position);
        let renamed = self.slow(&at.text_document.uri, move |document| {
            let (offset, buffers) = (document.buffer.text.offset(at.position), &document.buffers);
            let changes = ide::rename(
                &document.model,
                offset,
                &params.new_name,
                buffers,
                &workspace::nets(&roots, buffers),
            );
            Some(changes.map(|changes| to_proto::workspace_edit(document, &changes)))
        });
        renamed.await?.transpose().map_err(|why| to_proto::failure(&why))
    }

    pub async fn workspace_symbols(&self, query: String) -> Result<Option<Vec<SymbolInformation>>> {
        let (roots, buffers, unit, open) = {
            let state = self.fresh();
            let open: Vec<_> = state
                .documents
                .values()
                .map(|d| (d.buffer.uri.clone(), Arc::clone(&d.model)))
                .collect();
            (state.roots.clone(), state.buffers(), state.abilities.unit, open)
        };
        Self::slowly(move || {
            let closed = workspace::nets(&roots, &buffers)
                .into_iter()
                .filter(|path| buffers.get(path).is_none());
            // The files that a net names are listed in their own right.
            let closed = closed.filter_map(|path| {
                Some((buffers.uri(&path)?, Arc::new(Model::load(buffers.read(&path).ok()?, &[]))))
            });
            let symbols = open.into_iter().chain(closed).flat_map(|(uri, model)| {
                let text = super::position::Text::new(&model.source.text, unit);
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

    /// Tried once for each meaning of the net.
    fn glance_at_sensors(
        &self,
        document: &Snapshot,
        question: &FaultQuestion,
        deadline: Instant,
    ) -> Option<crate::analysis::SensorOutcome> {
        let action = Action::about(ide::Command::Sensors, question);
        let cancel = {
            let mut state = self.state();
            let results = &mut state.current(&document.key, document.generation)?.results;
            if let Some(known) = results.sensors.get(&action) {
                return known.clone();
            }
            results.new_job()
        };
        let budget =
            Budget { deadline: Some(deadline), max_memory: Some(GLANCE.1), ..Budget::default() };
        let found =
            question.sensors(&document.model, &Control { budget, cancel, progress: None }).ok();
        self.state()
            .current(&document.key, document.generation)?
            .results
            .sensors
            .insert(action, found.clone());
        found
    }
}

fn code_action(document: &Snapshot, action: ide::CodeAction<'_>) -> Option<CodeActionOrCommand> {
    let (edit, command) = match action.effect {
        Effect::Edits(edits) => {
            let change = FileEdits { file: Arc::clone(&document.model.source), edits };
            (Some(to_proto::workspace_edit(document, &[change])), None)
        }
        Effect::Action(asked) => (None, Some(to_proto::command(document, &action.title, &asked)?)),
    };
    Some(CodeActionOrCommand::CodeAction(CodeAction {
        title: to_proto::inert(&action.title),
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![to_proto::diagnostic(action.report, |site| document.locate(site))]),
        is_preferred: Some(action.preferred),
        edit,
        command,
        ..CodeAction::default()
    }))
}

pub fn highlights(document: &Snapshot, offset: u32) -> Option<Vec<DocumentHighlight>> {
    let references = ide::references(&document.model, offset).into_iter();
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
    Some(match document.abilities.nested_symbols {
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
    to_proto::semantic_tokens(
        &document.buffer.text,
        ide::semantic_tokens(&document.model, span(document, range)),
    )
}

pub fn formatting(document: &Snapshot, range: Option<Range>) -> Option<Vec<TextEdit>> {
    Some(to_proto::text_edits(
        &document.buffer.text,
        document.model.format_lines(span(document, range)),
    ))
}

fn span(document: &Snapshot, range: Option<Range>) -> Span {
    let text = &document.buffer.text;
    range.map_or(Span::new(0, text.bytes()), |range| text.span(range))
}
