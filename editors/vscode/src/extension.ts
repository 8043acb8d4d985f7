import { dirname } from "node:path";
import {
  commands,
  type ExtensionContext,
  ProcessExecution,
  Task,
  TaskScope,
  tasks,
  Uri,
  window,
  workspace,
} from "vscode";
import { DidChangeConfigurationNotification, LanguageClient } from "vscode-languageclient/node";
import { interpreterFor, pythonExtension } from "./interpreter.js";

let client: LanguageClient | undefined;

/** VS Code calls this only in a trusted workspace, as package.json asks. */
export async function activate(context: ExtensionContext): Promise<void> {
  const restart = async () => {
    await deactivate();
    client = clientOf(context);
    await client.start();
  };
  const askAgain = () => client?.sendNotification(DidChangeConfigurationNotification.type, { settings: null });
  context.subscriptions.push(
    commands.registerCommand("mainspring.run", (file?: Uri) => startOnFile(context, "run", file)),
    commands.registerCommand("mainspring.explain", (file?: Uri) => startOnFile(context, "explain", file)),
    commands.registerCommand("mainspring.restart", restart),
    workspace.onDidChangeConfiguration((event) => event.affectsConfiguration("mainspring.path") && restart()),
  );
  (await pythonExtension())?.environments.onDidChangeActiveEnvironmentPath(askAgain, undefined, context.subscriptions);
  await restart();
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) await client.dispose();
}

interface CommandLine {
  readonly command: string;
  readonly args: string[];
  readonly env: Record<string, string>;
}

function commandLine(context: ExtensionContext, words: string[]): CommandLine {
  const named = workspace.getConfiguration("mainspring").get<string>("path");
  if (named) return { command: named, args: words, env: {} };
  const bundled = context.asAbsolutePath("dist/mainspring/dist/mainspring.cjs");
  return { command: process.execPath, args: [bundled, ...words], env: { ELECTRON_RUN_AS_NODE: "1" } };
}

function clientOf(context: ExtensionContext): LanguageClient {
  const { command, args, env } = commandLine(context, ["server"]);
  const settingsOf = async ({ scopeUri }: { scopeUri?: string }) => ({
    python: await interpreterFor(scopeUri === undefined ? undefined : Uri.parse(scopeUri)),
  });
  return new LanguageClient(
    "mainspring",
    { command, args, options: { env: { ...process.env, ...env } } },
    {
      documentSelector: [{ scheme: "file", language: "python" }],
      middleware: { workspace: { configuration: ({ items }) => Promise.all(items.map(settingsOf)) } },
    },
  );
}

/** As a task, which has a terminal and no shell: a file's name stays one argument whatever it holds. */
async function startOnFile(context: ExtensionContext, name: "run" | "explain", given: Uri | undefined): Promise<void> {
  const file = given ?? window.activeTextEditor?.document.uri;
  if (file?.scheme !== "file") {
    await window.showErrorMessage(`mainspring: save the Python file first, then ${name} it`);
    return;
  }
  await workspace.saveAll(false);
  const python = await interpreterFor(file);
  const folder = workspace.getWorkspaceFolder(file);
  const { command, args, env } = commandLine(context, [name, ...(python ? ["--python", python] : []), file.fsPath]);
  const execution = new ProcessExecution(command, args, { cwd: folder?.uri.fsPath ?? dirname(file.fsPath), env });
  const task = new Task({ type: "mainspring", name }, folder ?? TaskScope.Workspace, name, "mainspring", execution);
  task.presentationOptions = { clear: true, echo: false, focus: name === "run" };
  await tasks.executeTask(task);
}
