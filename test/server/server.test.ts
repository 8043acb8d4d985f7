import { existsSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import type { CodeAction, InitializeParams } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { CYCLE, importsUnderPython } from "../check/support.js";
import { cleanEnv, cliPath, execute } from "../support/cli.js";
import { makeVenv } from "../support/environment.js";
import { project, writeFiles } from "../support/project.js";
import { newestPython } from "../support/pythons.js";
import { Editor } from "./editor.js";

const SHOP = { ...CYCLE, "pyproject.toml": "", "shop/cart.py": "class Cart:\n    pass\n" };
const CRASH = "shop/tax.py:1 circular-import";

function editorIn(root: string, parameters?: Partial<InitializeParams>): Promise<Editor> {
  const editor = new Editor([process.execPath, cliPath, "server", "--python", newestPython.path], root, cleanEnv());
  onTestFinished(() => void editor.child.kill());
  return editor.start(parameters);
}

const eventually = <Value>(look: () => Value) => expect.poll(look, { timeout: 30_000 });

function actionsAt(editor: Editor, name: string, line: number): Promise<CodeAction[]> {
  const range = { start: { line, character: 0 }, end: { line, character: 0 } };
  const textDocument = { uri: editor.uriOf(name) };
  return editor.ask("textDocument/codeAction", { textDocument, range, context: { diagnostics: [] } });
}

function applied(editor: Editor, { edit }: CodeAction, name: string, text: string): string {
  return TextDocument.applyEdits(TextDocument.create("", "python", 0, text), edit?.changes?.[editor.uriOf(name)] ?? []);
}

it("brings and clears a finding in another file as a buffer changes, and exits when told to", async () => {
  const editor = await editorIn(project(SHOP));
  await editor.type("shop/cart.py", CYCLE["shop/cart.py"]);
  expect(editor.problems).toEqual([CRASH]);
  const [crash] = editor.diagnostics.get(editor.uriOf("shop/tax.py")) ?? [];
  expect(crash).toMatchObject({ severity: 1, range: { start: { character: 22 }, end: { character: 26 } } });
  expect(crash?.message).toContain("cannot import name 'Cart' from partially initialized module");
  expect(existsSync(fileURLToPath(crash?.codeDescription?.href ?? ""))).toBe(true);
  expect(crash?.relatedInformation?.[0]?.location.uri).toBe(editor.uriOf("shop/cart.py"));
  await editor.close("shop/cart.py");
  await eventually(() => editor.problems).toEqual([]);
  expect(await editor.quit()).toBe(0);
});

it("keeps the last text that compiled while a buffer does not", async () => {
  const editor = await editorIn(project({ ...SHOP, "late.py": "from shop.cart import Nope\n" }));
  await editor.type("shop/cart.py", "class Cart:\n    def total(self\n");
  expect(editor.problems).toEqual(["late.py:1 name-not-found", "shop/cart.py:2 syntax-error"]);
  await editor.type("shop/cart.py", "Cart = Nope = 1\n");
  expect(editor.problems).toEqual([]);
});

it("counts columns in UTF-16 units, and sees a buffer that has no file yet", async () => {
  const editor = await editorIn(project(SHOP));
  const line = '"\u{1f600}\u{1f600}"; from shop.cart import Nope';
  const [found] = await editor.type("new file.py", `\r\n${line}\r\n`);
  const range = { start: { line: 1, character: line.indexOf("Nope") }, end: { line: 1, character: line.length } };
  expect(found?.range).toEqual(range);
});

it("ends with the diagnostics of the last of many quick edits", async () => {
  const editor = await editorIn(project(SHOP));
  await editor.type("shop/cart.py", SHOP["shop/cart.py"]);
  for (let count = 0; count < 50; count++) editor.send("shop/cart.py", `import nope${count}\n`);
  await editor.type("shop/cart.py", CYCLE["shop/cart.py"]);
  expect(editor.problems).toEqual([CRASH]);
});

it("offers a remedy that mends the cycle, and a comment that silences it", async () => {
  const root = project(CYCLE);
  const editor = await editorIn(root);
  const text = `# unsaved\n${CYCLE["shop/tax.py"].replace("import Cart", "import \\\n    Cart")}`;
  const [crash] = await editor.type("shop/tax.py", text);
  const actions = await actionsAt(editor, "shop/tax.py", crash?.range.start.line ?? 0);
  const [remedy, comment] = [actions[0], actions.at(-1)] as CodeAction[];
  expect(await editor.type("shop/tax.py", applied(editor, comment, "shop/tax.py", text))).toEqual([]);
  expect(importsUnderPython(root, "shop.cart")).toBe(false);
  const files = { ...CYCLE, "shop/tax.py": text };
  for (const [name, before] of Object.entries(files))
    writeFiles(root, { [name]: applied(editor, remedy, name, before) });
  expect(importsUnderPython(root, "shop.cart")).toBe(true);
});

it("shows on hover what an import finds and hides", async () => {
  const editor = await editorIn(project({ ...SHOP, "random.py": "" }));
  await editor.type("shop/cart.py", "import random, sys, nope\nfrom . import tax\nCart = 1\n");
  const hover = async (line: number, character: number) => {
    const textDocument = { uri: editor.uriOf("shop/cart.py") };
    return (await editor.ask("textDocument/hover", { textDocument, position: { line, character } }))?.contents.value;
  };
  expect(await hover(0, 8)).toMatch(/^`random` is `random.py`\n\nIt hides:\n- `.*python3.\d+\/random.py`$/);
  expect(await hover(0, 16)).toBe("`sys` is a built-in module");
  expect(await hover(0, 22)).toBe("No module named 'nope'");
  expect(await hover(1, 15)).toBe("`shop.tax` is `shop/tax.py`");
  expect(await hover(2, 1)).toBeUndefined();
});

it("answers pulls, and pushes nothing that is pulled", async () => {
  const editor = await editorIn(project(CYCLE));
  await eventually(() => editor.problems).toEqual([CRASH]);
  const textDocument = { uri: editor.uriOf("shop/tax.py") };
  const { items, resultId } = await editor.ask("textDocument/diagnostic", { textDocument });
  expect([items.length, editor.problems]).toEqual([1, []]);
  const again = await editor.ask("textDocument/diagnostic", { textDocument, previousResultId: resultId });
  expect(again.kind).toBe("unchanged");
  editor.send("shop/cart.py", SHOP["shop/cart.py"]);
  const whole = await editor.ask("workspace/diagnostic", { previousResultIds: [{ ...textDocument, value: resultId }] });
  expect(whole.items).toMatchObject([{ ...textDocument, kind: "full", items: [] }]);
});

it("follows files, settings, installs and the interpreter, and executes nothing", async () => {
  const root = project({ "pyproject.toml": "", "a.py": "open('ran', 'w')\nimport thing\n" });
  const { python, site } = makeVenv(newestPython.path, project());
  const editor = await editorIn(root, { capabilities: { workspace: { configuration: true } } });
  const afterChange = (change: () => unknown) => {
    change();
    editor.tell("workspace/didChangeWatchedFiles", { changes: [{ uri: editor.uriOf("any"), type: 2 }] });
    return eventually(() => editor.problems);
  };
  const missing = ["a.py:2 module-not-found"];
  await eventually(() => editor.problems).toEqual(missing);
  writeFiles(site, { "thing.py": "" });
  editor.settings = { python };
  editor.tell("workspace/didChangeConfiguration", { settings: null });
  await eventually(() => editor.problems).toEqual([]);
  rmSync(join(site, "thing.py"));
  await eventually(() => editor.problems).toEqual(missing);
  await afterChange(() => writeFiles(root, { "pyproject.toml": "[tool" })).toEqual([]);
  expect(editor.messages).toEqual([expect.stringContaining("pyproject.toml")]);
  await afterChange(() => writeFiles(root, { "pyproject.toml": "" })).toEqual(missing);
  await afterChange(() => writeFiles(root, { "thing.py": "" })).toEqual([]);
  expect(existsSync(join(root, "ran"))).toBe(false);
});

it("serves folders as they come and go, by the paths that the editor uses", async () => {
  const root = project({ "one/a.py": "import os.nope\n" });
  symlinkSync(project(CYCLE), join(root, "two"));
  const folder = (name: string) => ({ name, uri: `file://${root}/${name}` });
  const editor = await editorIn(root, { workspaceFolders: [folder("one")] });
  const change = (added: object[], removed: object[]) =>
    editor.tell("workspace/didChangeWorkspaceFolders", { event: { added, removed } });
  change([folder("two")], []);
  await eventually(() => editor.problems).toEqual(["one/a.py:1 module-not-found", `two/${CRASH}`]);
  change([], [folder("one")]);
  await editor.type("two/shop/cart.py", SHOP["shop/cart.py"]);
  expect(editor.problems).toEqual([]);
});

it("checks a file that is open without a folder", async () => {
  const editor = await editorIn(project({ "a.py": "", "b.py": "" }), { workspaceFolders: null });
  expect(await editor.type("a.py", "from b import nope\n")).toMatchObject([{ code: "name-not-found" }]);
});

const lspPython = process.env.MAINSPRING_TEST_LSP_PYTHON;

it.runIf(lspPython)("works with pytest-lsp, as Neovim and as VS Code", () => {
  const test = fileURLToPath(new URL("test_real_client.py", import.meta.url));
  const env = { MAINSPRING: JSON.stringify([process.execPath, cliPath]) };
  const { status, stdout } = execute(lspPython ?? "", ["-m", "pytest", "-q", "-p", "no:cacheprovider", test], { env });
  expect(status, stdout).toBe(0);
});
