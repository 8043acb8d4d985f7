// A small editor, on the JSON-RPC library of VS Code's client.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import {
  createProtocolConnection,
  type Diagnostic,
  type InitializeParams,
  type PublishDiagnosticsParams,
} from "vscode-languageserver/node.js";

export class Editor {
  readonly child;
  readonly connection;
  /** The last that were pushed, by URI. */
  readonly diagnostics = new Map<string, Diagnostic[]>();
  readonly messages: string[] = [];
  /** What `workspace/configuration` gives. */
  settings: object = {};
  private readonly versions = new Map<string, number>();
  private readonly waiters = new Set<(pushed: PublishDiagnosticsParams) => void>();

  constructor(
    [program = "", ...words]: readonly string[],
    readonly root: string,
    env: NodeJS.ProcessEnv,
  ) {
    this.child = spawn(program, words, { cwd: root, env, stdio: ["pipe", "pipe", "ignore"] });
    const connection = createProtocolConnection(this.child.stdout, this.child.stdin);
    connection.onNotification("textDocument/publishDiagnostics", (pushed: PublishDiagnosticsParams) => {
      this.diagnostics.set(pushed.uri, pushed.diagnostics);
      for (const waiter of this.waiters) waiter(pushed);
    });
    connection.onNotification("window/showMessage", ({ message }) => void this.messages.push(message));
    connection.onRequest("workspace/configuration", ({ items }) => items.map(() => this.settings));
    connection.listen();
    this.connection = connection;
  }

  async start(parameters: Partial<InitializeParams> = {}): Promise<this> {
    const workspaceFolders = [{ uri: this.uriOf(""), name: "project" }];
    await this.ask("initialize", { processId: null, rootUri: null, capabilities: {}, workspaceFolders, ...parameters });
    await this.tell("initialized", {});
    return this;
  }

  uriOf(name: string): string {
    return pathToFileURL(join(this.root, name)).href;
  }

  // biome-ignore lint/suspicious/noExplicitAny: the tests spell out what they expect of each reply
  ask(method: string, parameters?: object): Promise<any> {
    return parameters ? this.connection.sendRequest(method, parameters) : this.connection.sendRequest(method);
  }

  tell(method: string, parameters: object): Promise<void> {
    return this.connection.sendNotification(method, parameters);
  }

  /** Opens the file, or replaces its text. Gives the new version. */
  send(name: string, text: string): number {
    const uri = this.uriOf(name);
    const version = (this.versions.get(uri) ?? 0) + 1;
    this.versions.set(uri, version);
    if (version === 1)
      this.tell("textDocument/didOpen", { textDocument: { uri, version, text, languageId: "python" } });
    else this.tell("textDocument/didChange", { textDocument: { uri, version }, contentChanges: [{ text }] });
    return version;
  }

  /** As `send`, and waits for the diagnostics of that version. */
  type(name: string, text: string): Promise<Diagnostic[]> {
    const version = this.send(name, text);
    return new Promise((resolve) => {
      const waiter = (pushed: PublishDiagnosticsParams) => {
        if (pushed.uri !== this.uriOf(name) || pushed.version !== version) return;
        this.waiters.delete(waiter);
        resolve(pushed.diagnostics);
      };
      this.waiters.add(waiter);
    });
  }

  close(name: string): Promise<void> {
    this.versions.delete(this.uriOf(name));
    return this.tell("textDocument/didClose", { textDocument: { uri: this.uriOf(name) } });
  }

  /** Every diagnostic on show, as "file:line code". */
  get problems(): string[] {
    const nameOf = (uri: string) => decodeURIComponent(uri.slice(this.uriOf("").length + 1));
    return [...this.diagnostics]
      .flatMap(([uri, all]) => all.map(({ range, code }) => `${nameOf(uri)}:${range.start.line + 1} ${code}`))
      .sort();
  }

  /** Gives the server's exit code. */
  async quit(): Promise<number> {
    const exit = once(this.child, "exit");
    await this.ask("shutdown");
    await this.connection.sendNotification("exit");
    return (await exit)[0];
  }
}
