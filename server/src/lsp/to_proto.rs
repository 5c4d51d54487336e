//! From our types to the protocol's.

use serde_json::json;
use tinalens_grammar::Span;
use tower_lsp::jsonrpc::{self, ErrorCode};
use tower_lsp::lsp_types::{self as lsp, DiagnosticSeverity};

use super::position::Text;
use super::snapshot::Snapshot;
use super::transport::error;
use crate::analysis::{LabelRole, Report};
use crate::ide::{self, CompletionKind, Highlight};
use crate::model::words::printable;
use crate::model::{Finding, Location, Severity, SymbolKind};

/// The protocol's `RequestFailed`, with a message for the user.
pub fn failure(message: &str) -> jsonrpc::Error {
    error(ErrorCode::ServerError(-32803), inert(message))
}

/// Says why a question cannot be put to a net, and where the cause lies.
pub fn refused(finding: &Finding) -> jsonrpc::Error {
    let (line, _) = finding.location.line_and_column();
    failure(&format!("{}, line {line}: {}", finding.location.file.name(), finding.message))
}

/// Plain text for messages and titles, in which VS Code would follow links and draw icons.
pub fn inert(text: &str) -> String {
    printable(text).replace("](", "]\u{200b}(").replace("$(", "$\u{200b}(")
}

pub fn diagnostic(report: &Report, locate: impl Fn(&Location) -> lsp::Location) -> lsp::Diagnostic {
    let finding = &report.finding;
    let related = finding.related.iter().map(|related| lsp::DiagnosticRelatedInformation {
        location: locate(&related.location),
        message: related.message.clone(),
    });
    lsp::Diagnostic {
        range: locate(&finding.location).range,
        severity: Some(match finding.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Information => DiagnosticSeverity::INFORMATION,
            Severity::Hint => DiagnosticSeverity::HINT,
        }),
        code: Some(lsp::NumberOrString::String(finding.code.as_str().into())),
        code_description: None,
        source: Some("tinalens".into()),
        message: finding.message.clone(),
        related_information: (!finding.related.is_empty()).then(|| related.collect()),
        tags: finding.unnecessary.then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
        data: report.run.as_ref().map(|run| json!({"run": run.id})),
    }
}

pub fn hover(document: &Snapshot, hover: ide::Hover) -> lsp::Hover {
    let code = hover.code.as_deref().map(printable);
    let (kind, code) = match document.capabilities.markdown {
        true => (lsp::MarkupKind::Markdown, code.map(|code| format!("```tina-net\n{code}\n```"))),
        false => (lsp::MarkupKind::PlainText, code.map(String::from)),
    };
    let value = code.into_iter().chain(hover.paragraphs).collect::<Vec<_>>().join("\n\n");
    lsp::Hover {
        contents: lsp::HoverContents::Markup(lsp::MarkupContent { kind, value }),
        range: Some(document.buffer.text.range(hover.span)),
    }
}

pub fn completions(document: &Snapshot, found: ide::Completions) -> lsp::CompletionResponse {
    let range = document.buffer.text.range(found.span);
    let is_braced = document.model.source.text[found.span].starts_with('{');
    let typed = &document.model.source.text[found.span];
    let items = found.items.into_iter().map(|item| lsp::CompletionItem {
        // A client that accepts the first item unasked must leave what was typed as it is.
        preselect: (item.text == typed).then_some(true),
        sort_text: (item.text == typed).then(|| " ".into()),
        kind: Some(match item.kind {
            CompletionKind::Keyword => lsp::CompletionItemKind::KEYWORD,
            CompletionKind::Symbol(SymbolKind::Place) => lsp::CompletionItemKind::VARIABLE,
            CompletionKind::Symbol(SymbolKind::Transition) => lsp::CompletionItemKind::FUNCTION,
            CompletionKind::Symbol(SymbolKind::Label) | CompletionKind::Code => {
                lsp::CompletionItemKind::VALUE
            }
            CompletionKind::File | CompletionKind::Folder => lsp::CompletionItemKind::FILE,
        }),
        detail: (!item.detail.is_empty()).then(|| item.detail.into()),
        filter_text: is_braced.then(|| format!("{{{}}}", item.label)),
        text_edit: Some(lsp::TextEdit::new(range, item.text).into()),
        label: item.label,
        ..Default::default()
    });
    lsp::CompletionList { is_incomplete: found.is_partial, items: items.collect() }.into()
}

pub fn signature(document: &Snapshot, signature: ide::Signature) -> lsp::SignatureHelp {
    let parameter = |&span: &Span| lsp::ParameterInformation {
        label: match document.capabilities.parameter_offsets {
            true => lsp::ParameterLabel::LabelOffsets([span.start, span.end]),
            false => lsp::ParameterLabel::Simple(signature.usage[span].into()),
        },
        documentation: None,
    };
    lsp::SignatureHelp {
        signatures: vec![lsp::SignatureInformation {
            label: signature.usage.into(),
            documentation: Some(lsp::Documentation::String(signature.manual.into())),
            parameters: Some(signature.parameters.iter().map(parameter).collect()),
            active_parameter: None,
        }],
        active_signature: Some(0),
        active_parameter: Some(signature.active as u32),
    }
}

#[expect(deprecated, reason = "the protocol's types have a field `deprecated`")]
pub fn nested_symbol(text: &Text, symbol: &ide::Outline) -> lsp::DocumentSymbol {
    lsp::DocumentSymbol {
        name: symbol.name.to_string(),
        detail: Some(symbol.kind.noun().into()),
        kind: symbol_kind(symbol.kind),
        tags: None,
        deprecated: None,
        range: text.range(symbol.extent),
        selection_range: text.range(symbol.span),
        children: None,
    }
}

#[expect(deprecated, reason = "the protocol's types have a field `deprecated`")]
pub fn flat_symbol(symbol: &ide::Outline, location: lsp::Location) -> lsp::SymbolInformation {
    let (name, kind) = (symbol.name.to_string(), symbol_kind(symbol.kind));
    lsp::SymbolInformation {
        name,
        kind,
        tags: None,
        deprecated: None,
        location,
        container_name: None,
    }
}

pub fn semantic_tokens(text: &Text, tokens: Vec<(Span, Highlight)>) -> lsp::SemanticTokens {
    let mut last = lsp::Position::default();
    let data = tokens.into_iter().map(|(span, highlight)| {
        let lsp::Range { start, end } = text.range(span);
        let before = std::mem::replace(&mut last, start);
        let (token_type, token_modifiers_bitset) = match highlight {
            Highlight::Place => (0, 0),
            Highlight::Transition => (1, 0),
            Highlight::Label(LabelRole::Observed) => (2, 0),
            Highlight::Label(LabelRole::Fault) => (2, 1),
            Highlight::Label(LabelRole::Hidden) => (2, 2),
        };
        lsp::SemanticToken {
            delta_line: start.line - before.line,
            delta_start: start.character
                - if start.line == before.line { before.character } else { 0 },
            length: end.character - start.character,
            token_type,
            token_modifiers_bitset,
        }
    });
    lsp::SemanticTokens { result_id: None, data: data.collect() }
}

fn symbol_kind(kind: SymbolKind) -> lsp::SymbolKind {
    match kind {
        SymbolKind::Place => lsp::SymbolKind::VARIABLE,
        SymbolKind::Transition => lsp::SymbolKind::FUNCTION,
        SymbolKind::Label => lsp::SymbolKind::CONSTANT,
    }
}
