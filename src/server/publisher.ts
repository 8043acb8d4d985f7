import { createHash } from "node:crypto";
import type {
  ClientCapabilities,
  Connection,
  Diagnostic,
  DocumentDiagnosticParams,
  DocumentDiagnosticReport,
  WorkspaceDiagnosticParams,
  WorkspaceDiagnosticReport,
} from "vscode-languageserver";
import { realPathOf, type Workspace } from "./workspace.js";

/** Pushes diagnostics, but for those that the editor has begun to pull: it would show them twice. */
export class Publisher {
  /** By URI, as JSON. */
  private readonly pushed = new Map<string, string>();
  private readonly pulledUris = new Set<string>();
  private pullsWorkspace = false;

  constructor(
    private readonly connection: Connection,
    private readonly workspace: Workspace,
    private readonly capabilities: ClientCapabilities,
    private readonly versionOf: (uri: string) => number | undefined,
  ) {}

  diagnosticsChanged(): void {
    this.push();
    const pulls = this.pullsWorkspace || this.pulledUris.size > 0;
    if (pulls && this.capabilities.workspace?.diagnostics?.refreshSupport) {
      // An editor that refuses will pull at the next edit.
      this.connection.sendRequest("workspace/diagnostic/refresh").catch(() => undefined);
    }
  }

  /** An editor waits to hear of a file that it has opened or changed, even that nothing is wrong with it. */
  async confirm(uri: string): Promise<void> {
    const version = this.versionOf(uri);
    await this.workspace.folderOf(uri)?.settled();
    if (version === this.versionOf(uri)) this.push(uri);
  }

  closed(uri: string): void {
    this.pulledUris.delete(uri);
    this.push();
  }

  async pullDocument({ textDocument: { uri }, previousResultId }: DocumentDiagnosticParams) {
    this.pulledUris.add(uri);
    await this.workspace.folderOf(uri)?.settled();
    this.push();
    return reportOf(this.workspace.diagnostics().get(this.spelling(uri)) ?? [], previousResultId);
  }

  async pullWorkspace({ previousResultIds }: WorkspaceDiagnosticParams): Promise<WorkspaceDiagnosticReport> {
    this.pullsWorkspace = true;
    await this.workspace.settled();
    this.push();
    const current = this.workspace.diagnostics();
    const previous = new Map(previousResultIds.map(({ uri, value }) => [this.spelling(uri), value]));
    const items = [...new Set([...current.keys(), ...previous.keys()])].map((uri) => ({
      uri,
      version: this.versionOf(uri) ?? null,
      ...reportOf(current.get(uri) ?? [], previous.get(uri)),
    }));
    return { items };
  }

  /** Sends what differs from what was sent before, and those of the `edited` file in any case. */
  private push(edited?: string): void {
    const current = this.workspace.diagnostics();
    for (const uri of new Set([...current.keys(), ...this.pushed.keys(), ...(edited ? [edited] : [])])) {
      const isPulled = this.pullsWorkspace || this.pulledUris.has(uri);
      const diagnostics = (!isPulled && current.get(uri)) || [];
      const json = JSON.stringify(diagnostics);
      if (json === (this.pushed.get(uri) ?? "[]") && (uri !== edited || isPulled)) continue;
      if (this.workspace.folderOf(uri)?.isBusy) continue;
      if (diagnostics.length > 0) this.pushed.set(uri, json);
      else this.pushed.delete(uri);
      void this.connection.sendDiagnostics({ uri, diagnostics, version: this.versionOf(uri) });
    }
  }

  private spelling(uri: string): string {
    const file = realPathOf(uri);
    return file === undefined ? uri : this.workspace.uriOf(file);
  }
}

function reportOf(items: Diagnostic[], previousResultId: string | undefined): DocumentDiagnosticReport {
  const resultId = createHash("sha256").update(JSON.stringify(items)).digest("base64url").slice(0, 16);
  return resultId === previousResultId ? { kind: "unchanged", resultId } : { kind: "full", resultId, items };
}
