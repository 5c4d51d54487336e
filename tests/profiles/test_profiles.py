"""The server under the capabilities of real editors. pytest-lsp warns of anything they lack."""

import asyncio
import os
import shutil
from pathlib import Path

import pytest_lsp
from lsprotocol import types
from pytest_lsp import ClientServerConfig, LanguageClient, client_capabilities, make_test_lsp_client

SAMPLES = Path(__file__).parents[2] / "samples"
PROFILES = ["neovim@v0.11.0", "neovim@v0.6.1", "visual_studio_code", "emacs"]


def make_client():
    client = make_test_lsp_client()
    for method in [
        types.CLIENT_REGISTER_CAPABILITY,
        types.WORKSPACE_CODE_LENS_REFRESH,
        types.WORKSPACE_INLAY_HINT_REFRESH,
        types.WORKSPACE_SEMANTIC_TOKENS_REFRESH,
    ]:
        client.feature(method)(lambda params: None)
    return client


@pytest_lsp.fixture(
    params=PROFILES,
    config=ClientServerConfig([os.environ["TINALENS_SERVER"], "lsp"], client_factory=make_client),
)
async def client(request, lsp_client: LanguageClient):
    await lsp_client.initialize_session(types.InitializeParams(client_capabilities(request.param)))
    yield
    await lsp_client.shutdown_session()


async def open_until(client, folder, name, code):
    shutil.copytree(SAMPLES, folder, dirs_exist_ok=True)
    uri, text = (folder / name).as_uri(), (folder / name).read_text()
    client.text_document_did_open(types.DidOpenTextDocumentParams(types.TextDocumentItem(uri, "tina-net", 1, text)))
    async with asyncio.timeout(60):
        while all(diagnostic.code != code for diagnostic in client.diagnostics.get(uri, [])):
            await asyncio.sleep(0.01)
    return types.TextDocumentIdentifier(uri)


async def test_the_warning_its_fix_and_the_lenses(client, tmp_path):
    document = await open_until(client, tmp_path, "leaky-valve.net", "not-diagnosable")
    warning = client.diagnostics[document.uri][0]
    context = types.CodeActionContext([warning])
    actions = await client.text_document_code_action_async(types.CodeActionParams(document, warning.range, context))
    assert actions[0].is_preferred and actions[-1].title == "Allow `not-diagnosable` in this file"

    lenses = await client.text_document_code_lens_async(types.CodeLensParams(document))
    command = lenses[2].command
    result = await client.workspace_execute_command_async(types.ExecuteCommandParams(command.command, command.arguments))
    assert result["faults"][0]["verdict"] == "not-diagnosable"
    assert client.messages[-1].message == "leak: not diagnosable"


async def test_the_language_features(client, tmp_path):
    document = await open_until(client, tmp_path, "door.net", "observer-fires")
    interval, place = types.Position(9, 11), types.Position(9, 17)

    hover = await client.text_document_hover_async(types.HoverParams(document, interval))
    assert "Earliest: 2 time units" in hover.contents.value
    completions = await client.text_document_completion_async(types.CompletionParams(document, place))
    assert "ajar" in [item.label for item in completions.items]
    help = await client.text_document_signature_help_async(types.SignatureHelpParams(document, interval))
    assert help.active_parameter == 2
    definition = await client.text_document_definition_async(types.DefinitionParams(document, place))
    assert definition.range.start.line == 8
    links = await client.text_document_document_link_async(types.DocumentLinkParams(document))
    assert links[0].target.endswith("parts/door-observer.net")
    symbols = await client.text_document_document_symbol_async(types.DocumentSymbolParams(document))
    assert symbols[0].name == "closed"
    edit = await client.text_document_rename_async(types.RenameParams(document, types.Position(8, 11), "swing_open"))
    assert len(edit.document_changes or edit.changes) == 2
    tokens = await client.text_document_semantic_tokens_full_async(types.SemanticTokensParams(document))
    assert list(tokens.data[:5]) == [4, 41, 8, 1, 0]
