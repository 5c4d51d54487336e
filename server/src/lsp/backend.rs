//! One handler for each method of the protocol.

use serde_json::Value;
use tower_lsp::LanguageServer;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::request::WorkspaceConfiguration;
use tower_lsp::lsp_types::*;

use super::capabilities::ClientCapabilities;
use super::state::Server;
use super::transport::{ask, sent_capabilities};
use super::uri::path_of;
use super::{features, parent, to_proto};
use crate::ide;

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let (name, version) =
            params.client_info.clone().map(|it| (it.name, it.version)).unwrap_or_default();
        let capabilities = ClientCapabilities::of(sent_capabilities(&params), &name);
        self.state().client = format!("{name} {}", version.unwrap_or_default());
        let folders = params.workspace_folders.into_iter().flatten().map(|folder| folder.uri);
        self.state().roots = folders.filter_map(|uri| path_of(&uri)).collect();
        self.state().roots.dedup();
        self.state().capabilities = capabilities;
        self.configured(&params.initialization_options.unwrap_or_default());
        params.process_id.into_iter().for_each(|client| parent::watch(client, self.output.clone()));
        Ok(capabilities.answer())
    }

    async fn initialized(&self, _: InitializedParams) {
        self.watch_files();
        self.ask_for_settings().await;
    }

    async fn shutdown(&self) -> Result<()> {
        self.state().documents.clear();
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.configured(&params.settings);
        if params.settings.as_object().is_none_or(|settings| settings.is_empty()) {
            self.ask_for_settings().await;
        }
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let paths = |folders: &[WorkspaceFolder]| {
            folders.iter().filter_map(|f| path_of(&f.uri)).collect::<Vec<_>>()
        };
        let roots = &mut self.state().roots;
        roots.retain(|root| !paths(&params.event.removed).contains(root));
        roots.extend(paths(&params.event.added));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.files_changed(&params.changes);
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.opened(params.text_document);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.edited(params);
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.saved(&params.text_document.uri);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.closed(&params.text_document.uri);
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        self.execute(params).await.map(Some).inspect_err(|error| self.show_failure(error))
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        Ok(self.hover_at(&params.text_document_position_params).await)
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.at(&params.text_document_position, features::completions)
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.at(&params.text_document_position_params, |document, offset| {
            Some(to_proto::signature(document, ide::signature(&document.model, offset)?))
        })
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.at(&params.text_document_position_params, features::definition)
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.at(&params.text_document_position, |document, offset| {
            let mut found = features::references(document, offset);
            found.retain(|reference| {
                params.context.include_declaration || !reference.is_declaration
            });
            Some(found.iter().map(|reference| document.locate(&reference.location)).collect())
        })
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.at(&params.text_document_position_params, features::highlights)
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.at(&params, features::prepare_rename)
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.rename_everywhere(params).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.code_actions(params).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        Ok(self.lenses(&params.text_document.uri))
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        self.workspace_symbols(params.query).await
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.slow(&params.text_document.uri, features::document_symbols).await
    }

    async fn document_link(&self, params: DocumentLinkParams) -> Result<Option<Vec<DocumentLink>>> {
        Ok(self.snapshot(&params.text_document.uri).as_ref().and_then(features::links))
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.slow(&params.text_document.uri, features::folds).await
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        self.slow(&params.text_document.uri, move |document| {
            features::selections(document, &params.positions)
        })
        .await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        if !self.state().settings.inlay_hints {
            return Ok(None);
        }
        self.slow(&params.text_document.uri, move |document| {
            features::hints(document, params.range)
        })
        .await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.slow(&params.text_document.uri, |document| {
            Some(features::tokens(document, None).into())
        })
        .await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        let range = Some(params.range);
        self.slow(&params.text_document.uri, move |document| {
            Some(features::tokens(document, range).into())
        })
        .await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.format(&params.text_document.uri, None)
            .await
            .inspect_err(|error| self.show_failure(error))
    }

    async fn range_formatting(
        &self,
        params: DocumentRangeFormattingParams,
    ) -> Result<Option<Vec<TextEdit>>> {
        self.format(&params.text_document.uri, Some(params.range)).await
    }
}

impl Server {
    /// Some clients only write a failure to their log. One that draws has promised to show it.
    fn show_failure(&self, error: &Error) {
        if !self.state().capabilities.draws && error.code != ErrorCode::RequestCancelled {
            self.show(MessageType::ERROR, &error.message);
        }
    }

    async fn ask_for_settings(&self) {
        if self.state().capabilities.configuration {
            let items =
                vec![ConfigurationItem { scope_uri: None, section: Some("tinalens".into()) }];
            let answer =
                ask::<WorkspaceConfiguration>(&self.client, ConfigurationParams { items }).await;
            answer.iter().flatten().for_each(|settings| self.configured(settings));
        }
    }
}
