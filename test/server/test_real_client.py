# Drives the server with pytest-lsp, which also checks each reply against the protocol and the editor's capabilities.
# MAINSPRING is the command, as a JSON list. By default it is the `mainspring` on PATH.
import asyncio
import json
import os
import sys

import pytest
import pytest_lsp
from lsprotocol import types

COMMAND = [*json.loads(os.environ.get("MAINSPRING", '["mainspring"]')), "server", "--python", sys.executable]


@pytest_lsp.fixture(params=["neovim", "visual-studio-code"], config=pytest_lsp.ClientServerConfig(COMMAND))
async def client(request, lsp_client: pytest_lsp.LanguageClient, tmp_path):
    (tmp_path / "cart.py").write_text("class Cart:\n    pass\n")
    (tmp_path / "tax.py").write_text("from cart import Cart\n\n\ndef total():\n    return Cart()\n")
    lsp_client.feature(types.CLIENT_REGISTER_CAPABILITY)(lambda _: None)
    folder = types.WorkspaceFolder(uri=tmp_path.as_uri(), name="shop")
    capabilities = pytest_lsp.client_capabilities(request.param)
    await lsp_client.initialize_session(types.InitializeParams(capabilities, workspace_folders=[folder]))
    yield
    await lsp_client.shutdown_session()


@pytest.mark.asyncio
async def test_a_typed_import_shows_its_crash_in_another_file(client, tmp_path):
    cart, tax = ((tmp_path / name).as_uri() for name in ("cart.py", "tax.py"))
    text = "import tax\nclass Cart:\n    pass\n"
    client.text_document_did_open(types.DidOpenTextDocumentParams(types.TextDocumentItem(cart, "python", 1, text)))
    async with asyncio.timeout(60):
        while not client.diagnostics.get(tax):
            await asyncio.sleep(0.02)
    [crash] = client.diagnostics[tax]
    assert (crash.code, crash.related_information[0].location.uri) == ("circular-import", cart)
    assert os.path.exists(crash.code_description.href.removeprefix("file://"))

    document = types.TextDocumentIdentifier(tax)
    hover = await client.text_document_hover_async(types.HoverParams(document, types.Position(0, 6)))
    assert "cart.py" in hover.contents.value
    context = types.CodeActionContext([crash])
    actions = await client.text_document_code_action_async(types.CodeActionParams(document, crash.range, context))
    assert actions[0].is_preferred
    assert actions[-1].title == "ignore circular-import on this line"
