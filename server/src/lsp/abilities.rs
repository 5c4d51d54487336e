//! What the client can do, and what the server tells it that it can.

use serde_json::json;
use tower_lsp::lsp_types::{ClientCapabilities, InitializeResult, MarkupKind};

use super::position::Unit;
use super::to_proto::{CLIENT_RUN, CLIENT_SHOW_RUN, COMMANDS, TOKEN_MODIFIERS, TOKEN_TYPES};

#[derive(Clone, Copy, Debug, Default)]
pub struct Abilities {
    pub unit: Unit,
    pub markdown: bool,
    pub progress: bool,
    pub configuration: bool,
    pub watches_files: bool,
    pub refreshes_lenses: bool,
    pub refreshes_hints: bool,
    pub refreshes_tokens: bool,
    pub versioned_edits: bool,
    pub nested_symbols: bool,
    pub parameter_offsets: bool,
    /// Whether it runs the commands of lenses itself, and draws their results.
    pub draws: bool,
    pub shows_runs: bool,
}

impl Abilities {
    pub fn of(capabilities: &ClientCapabilities) -> Self {
        let json = json!(capabilities);
        let has = |pointer| json.pointer(pointer) == Some(&json!(true));
        let lists = |pointer, item| {
            json.pointer(pointer)
                .and_then(|list| list.as_array())
                .is_some_and(|list| list.contains(&item))
        };
        let offered =
            capabilities.general.as_ref().and_then(|general| general.position_encodings.as_deref());
        Self {
            unit: Unit::negotiate(offered.unwrap_or_default()),
            markdown: lists("/textDocument/hover/contentFormat", json!(MarkupKind::Markdown)),
            progress: has("/window/workDoneProgress"),
            configuration: has("/workspace/configuration"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            refreshes_tokens: has("/workspace/semanticTokens/refreshSupport"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            parameter_offsets: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            draws: lists("/experimental/tinalens/commands", json!(CLIENT_RUN)),
            shows_runs: lists("/experimental/tinalens/commands", json!(CLIENT_SHOW_RUN)),
        }
    }

    pub fn answer(self) -> InitializeResult {
        let capabilities = json!({
            "positionEncoding": self.unit.kind(),
            "textDocumentSync": {"openClose": true, "change": 2, "save": {"includeText": false}},
            "hoverProvider": true,
            "completionProvider": {"triggerCharacters": ["@", ":", "{", "/"]},
            "signatureHelpProvider": {"triggerCharacters": [" "]},
            "definitionProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "documentSymbolProvider": true,
            "workspaceSymbolProvider": true,
            "documentLinkProvider": {},
            "foldingRangeProvider": true,
            "selectionRangeProvider": true,
            "semanticTokensProvider": {
                "legend": {"tokenTypes": TOKEN_TYPES, "tokenModifiers": TOKEN_MODIFIERS},
                "full": true,
                "range": true,
            },
            "renameProvider": {"prepareProvider": true},
            "codeActionProvider": {"codeActionKinds": ["quickfix"]},
            "codeLensProvider": {},
            "inlayHintProvider": true,
            "documentFormattingProvider": true,
            "documentRangeFormattingProvider": true,
            "executeCommandProvider": {"commands": COMMANDS.map(|(name, _)| name), "workDoneProgress": true},
            "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
        });
        let server = json!({"name": "tinalens", "version": env!("CARGO_PKG_VERSION")});
        serde_json::from_value(json!({"capabilities": capabilities, "serverInfo": server}))
            .expect("the capabilities follow the protocol")
    }
}
