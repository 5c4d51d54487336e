//! What the client can do, and what the server tells it that it can.

use serde_json::{Value, json};
use tower_lsp::lsp_types::InitializeResult;

use super::position::{Counting, LineEnds, Unit};
use super::protocol::{
    CLIENT_RUN, CLIENT_SHOW_RUN, CLIENT_STEP, COMMANDS, TOKEN_MODIFIERS, TOKEN_TYPES,
};

/// Clients that do not end a line at a lone CR, though the protocol does.
const LINE_FEED_CLIENTS: [&str; 3] = ["neovim", "eglot", "helix"];

#[derive(Clone, Copy, Debug, Default)]
pub struct ClientCapabilities {
    pub counting: Counting,
    pub markdown: bool,
    pub progress: bool,
    pub configuration: bool,
    pub watches_files: bool,
    pub shows_documents: bool,
    pub shows_lenses: bool,
    pub refreshes_lenses: bool,
    pub refreshes_hints: bool,
    pub refreshes_tokens: bool,
    pub versioned_edits: bool,
    pub nested_symbols: bool,
    pub parameter_offsets: bool,
    pub prepares_rename: bool,
    /// Whether it takes code actions that are more than commands.
    pub code_action_kinds: bool,
    pub applies_edits: bool,
    /// Whether it says that it can put a question to the user. Some can without saying so.
    pub asks: bool,
    /// Whether it runs the commands of lenses itself, and draws their results.
    pub draws: bool,
    pub shows_runs: bool,
    pub steps: bool,
    /// Whether it shows the summary and the details of a command that it does not know.
    pub shows_reports: bool,
}

impl ClientCapabilities {
    /// The capabilities are read as JSON, so that what we do not know of them does no harm.
    pub fn of(sent: &Value, client: &str) -> Self {
        let has = |pointer| sent.pointer(pointer) == Some(&json!(true));
        let is_given = |pointer| sent.pointer(pointer).is_some_and(|it| !it.is_null());
        let list = |pointer| -> Vec<&str> {
            let items = sent.pointer(pointer).and_then(Value::as_array);
            items.into_iter().flatten().filter_map(Value::as_str).collect()
        };
        let commands = list("/experimental/tinalens/commands");
        let hover_format = (list("/textDocument/hover/contentFormat").into_iter())
            .find(|format| ["markdown", "plaintext"].contains(format));
        let ends_at_line_feed = LINE_FEED_CLIENTS.contains(&&*client.to_ascii_lowercase())
            || sent.pointer("/experimental/tinalens/lineEnds") == Some(&json!("lf"));
        Self {
            counting: Counting {
                unit: Unit::negotiate(&list("/general/positionEncodings")),
                line_ends: if ends_at_line_feed { LineEnds::LineFeed } else { LineEnds::Any },
            },
            markdown: hover_format == Some("markdown"),
            progress: has("/window/workDoneProgress"),
            configuration: has("/workspace/configuration"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            shows_documents: has("/window/showDocument/support"),
            shows_lenses: is_given("/textDocument/codeLens"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            refreshes_tokens: has("/workspace/semanticTokens/refreshSupport"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            parameter_offsets: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            prepares_rename: has("/textDocument/rename/prepareSupport"),
            code_action_kinds: is_given("/textDocument/codeAction/codeActionLiteralSupport"),
            applies_edits: has("/workspace/applyEdit"),
            asks: is_given("/window/showMessage"),
            draws: commands.contains(&CLIENT_RUN),
            shows_runs: commands.contains(&CLIENT_SHOW_RUN),
            steps: commands.contains(&CLIENT_STEP),
            shows_reports: commands.contains(&CLIENT_RUN) && has("/experimental/tinalens/reports"),
        }
    }

    pub fn answer(self) -> InitializeResult {
        let options = |is_wanted, options| if is_wanted { options } else { json!(true) };
        let kinds = json!({"codeActionKinds": ["", "quickfix", "refactor.rewrite"]});
        let capabilities = json!({
            "positionEncoding": self.counting.unit.name(),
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
            "renameProvider": options(self.prepares_rename, json!({"prepareProvider": true})),
            "codeActionProvider": options(self.code_action_kinds, kinds),
            "codeLensProvider": {},
            "inlayHintProvider": true,
            "documentFormattingProvider": true,
            "documentRangeFormattingProvider": true,
            "executeCommandProvider": {"commands": COMMANDS, "workDoneProgress": true},
            "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
        });
        let server = json!({"name": "tinalens", "version": env!("CARGO_PKG_VERSION")});
        serde_json::from_value(json!({"capabilities": capabilities, "serverInfo": server}))
            .expect("the capabilities follow the protocol")
    }
}
