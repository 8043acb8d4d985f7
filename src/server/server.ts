// The language server: what the editor says, and who answers it.
import {
  type ClientCapabilities,
  type CodeAction,
  type CodeActionParams,
  type Connection,
  createConnection,
  DidChangeConfigurationNotification,
  DidChangeWatchedFilesNotification,
  type HoverParams,
  type InitializeParams,
  MessageType,
  type ServerCapabilities,
  ShowMessageNotification,
  TextDocumentSyncKind,
  TextDocuments,
} from "vscode-languageserver/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";
import { packageVersion } from "../files/assets.js";
import { Publisher } from "./publisher.js";
import { realPathOf, Workspace } from "./workspace.js";

const CAPABILITIES: ServerCapabilities = {
  positionEncoding: "utf-16",
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  diagnosticProvider: { identifier: "mainspring", interFileDependencies: true, workspaceDiagnostics: true },
  hoverProvider: true,
  codeActionProvider: { codeActionKinds: ["quickfix"] },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};
/** Changes of these are seen at once. A poll finds every other. */
const WATCHERS = [{ globPattern: "**/*.{py,toml,cfg,ini,pth}" }];

/** `python` is the interpreter for the folders whose settings name none. */
export function startServer(python: string | undefined): void {
  const connection = createConnection(process.stdin, process.stdout);
  const documents = new TextDocuments(TextDocument);
  connection.onInitialize((parameters) => {
    const server = new Server(connection, documents, parameters, python);
    connection.onInitialized(() => server.start());
    return { capabilities: CAPABILITIES, serverInfo: { name: "mainspring", version: packageVersion() } };
  });
  documents.listen(connection);
  connection.listen();
}

class Server {
  private readonly client: ClientCapabilities;
  private readonly roots: Set<string>;
  /** Without a folder, each open file is checked by itself. */
  private readonly looseFiles = new Set<string>();
  private readonly workspace: Workspace;
  private readonly publisher: Publisher;
  /** What the editor last said of its own accord, for one that cannot be asked. */
  private settings: unknown;
  private configuring: Promise<void> = Promise.resolve();

  constructor(
    private readonly connection: Connection,
    private readonly documents: TextDocuments<TextDocument>,
    { capabilities, workspaceFolders, rootUri, initializationOptions }: InitializeParams,
    private readonly python: string | undefined,
  ) {
    this.client = capabilities;
    this.roots = new Set(workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []));
    this.settings = initializationOptions;
    this.workspace = new Workspace({
      diagnosticsChanged: () => this.publisher.diagnosticsChanged(),
      tell: (message, isError) => this.tell(message, isError),
    });
    this.publisher = new Publisher(connection, this.workspace, capabilities, (uri) => documents.get(uri)?.version);
  }

  start(): void {
    this.followDocuments();
    this.followWorkspace();
    const { connection, publisher } = this;
    const { diagnostics } = connection.languages;
    diagnostics.on((request) => this.configuring.then(() => publisher.pullDocument(request)));
    diagnostics.onWorkspace((request) => this.configuring.then(() => publisher.pullWorkspace(request)));
    connection.onHover((request) => this.hover(request));
    connection.onCodeAction((request) => this.codeActions(request));
    this.configure();
  }

  private followDocuments(): void {
    const { documents, workspace, publisher } = this;
    const isPython = ({ uri, languageId }: TextDocument) => languageId === "python" || uri.endsWith(".py");
    documents.onDidChangeContent(({ document }) => {
      if (!isPython(document)) return;
      const { uri } = document;
      workspace.setBuffer(uri, document.getText());
      if (this.roots.size === 0 && !this.looseFiles.has(uri)) {
        this.looseFiles.add(uri);
        this.configure();
      }
      void this.configuring.then(() => publisher.confirm(uri));
    });
    documents.onDidClose(({ document }) => {
      if (isPython(document)) workspace.setBuffer(document.uri, undefined);
      if (this.looseFiles.delete(document.uri)) this.configure();
      publisher.closed(document.uri);
    });
    documents.onDidSave(({ document }) => isPython(document) || workspace.lookAtDisk());
  }

  private followWorkspace(): void {
    const { connection } = this;
    connection.onDidChangeWatchedFiles(({ changes }) => {
      // A buffer stands in for its file, so saving it changes nothing.
      const isSaved = ({ uri }: { uri: string }) => uri.endsWith(".py") && this.documents.get(uri) !== undefined;
      if (!changes.every(isSaved)) this.workspace.lookAtDisk();
    });
    connection.onDidChangeConfiguration(({ settings }) => {
      this.settings = settings?.mainspring ?? this.settings;
      this.configure();
    });
    connection.onNotification("workspace/didChangeWorkspaceFolders", ({ event }) => {
      for (const { uri } of event.removed) this.roots.delete(uri);
      for (const { uri } of event.added) this.roots.add(uri);
      if (this.roots.size > 0) this.looseFiles.clear();
      this.configure();
    });
    const { didChangeWatchedFiles: files, didChangeConfiguration: settings } = this.client.workspace ?? {};
    // An editor that refuses is served all the same.
    void Promise.allSettled([
      files?.dynamicRegistration &&
        connection.client.register(DidChangeWatchedFilesNotification.type, { watchers: WATCHERS }),
      settings?.dynamicRegistration && connection.client.register(DidChangeConfigurationNotification.type, {}),
    ]);
  }

  /** Serves just the present folders, each with the interpreter that its settings name now. */
  private configure(): void {
    this.configuring = this.configuring.then(async () => {
      const wanted = [...this.roots, ...this.looseFiles];
      for (const uri of this.workspace.rootUris) if (!wanted.includes(uri)) this.workspace.stopServing(uri);
      for (const uri of wanted) this.workspace.serve(uri, await this.pythonFor(uri));
    });
  }

  private async pythonFor(scopeUri: string): Promise<string | undefined> {
    const asked = this.client.workspace?.configuration
      ? await this.connection.workspace.getConfiguration({ scopeUri, section: "mainspring" }).catch(() => undefined)
      : undefined;
    const named = [asked, this.settings].map((settings) => settings?.python);
    return named.find((python) => typeof python === "string" && python !== "") ?? this.python;
  }

  private async hover({ textDocument, position }: HoverParams) {
    const { file, folder } = await this.locate(textDocument.uri);
    return (file !== undefined && (await folder?.thread.call("hover", () => ({ file, position })))) || null;
  }

  private async codeActions({ textDocument, range, context }: CodeActionParams): Promise<CodeAction[]> {
    if (context.only && !context.only.includes("quickfix")) return [];
    const { workspace } = this;
    const { file, folder } = await this.locate(textDocument.uri);
    if (file === undefined || !folder?.diagnostics.has(file)) return [];
    const offers = await folder.thread.call("fixes", () => ({ file, first: range.start.line, last: range.end.line }));
    return offers.flatMap(({ diagnostic, fixes }) =>
      fixes.map(({ title, isPreferred, edits }) => ({
        title,
        isPreferred,
        kind: "quickfix",
        diagnostics: [workspace.forEditor(diagnostic)],
        edit: { changes: Object.fromEntries([...edits].map(([path, changes]) => [workspace.uriOf(path), changes])) },
      })),
    );
  }

  private async locate(uri: string) {
    await this.configuring;
    const file = realPathOf(uri);
    const folder = this.workspace.folderOf(uri);
    await folder?.settled();
    return { file, folder };
  }

  private tell(message: string, isError: boolean): void {
    const type = isError ? MessageType.Error : MessageType.Warning;
    void this.connection.sendNotification(ShowMessageNotification.type, { type, message: `mainspring: ${message}` });
  }
}
