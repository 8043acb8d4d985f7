import paths from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Diagnostic } from "vscode-languageserver";
import { resolveLinks, statOf } from "../files/disk.js";
import { appendPath } from "../files/paths.js";
import type { FileDiagnostic } from "./diagnostics.js";
import { Folder, type FolderListener } from "./folder.js";

/** The folders that are served and the files that are open. The editor names them by URI, a check by real path. */
export class Workspace {
  private readonly folders = new Map<string, Folder>();
  private readonly buffers = new Map<string, { readonly uri: string; readonly text: string }>();

  constructor(private readonly listener: FolderListener) {}

  get rootUris(): string[] {
    return [...this.folders.keys()];
  }

  /** Serves a folder, or a single file. It starts afresh only if the interpreter is another. */
  serve(uri: string, python: string | undefined): void {
    const path = realPathOf(uri);
    const known = this.folders.get(uri);
    if (path === undefined || (known && known.options.python === python)) return;
    known?.close();
    const cwd = statOf(path)?.isDirectory() ? path : paths.dirname(path);
    const folder = new Folder({ cwd, path, python }, this.listener);
    this.folders.set(uri, folder);
    for (const [file, { text }] of this.buffers) folder.setBuffer(file, text);
  }

  stopServing(uri: string): void {
    this.folders.get(uri)?.close();
    if (this.folders.delete(uri)) this.listener.diagnosticsChanged();
  }

  /** Every folder hears of it, since one may import another's files. Undefined closes the file. */
  setBuffer(uri: string, text: string | undefined): void {
    const file = realPathOf(uri);
    if (file === undefined) return;
    if (text === undefined) this.buffers.delete(file);
    else this.buffers.set(file, { uri, text });
    for (const folder of this.folders.values()) folder.setBuffer(file, text);
  }

  lookAtDisk(): void {
    for (const folder of this.folders.values()) folder.lookAtDisk();
  }

  async settled(): Promise<void> {
    await Promise.all([...this.folders.values()].map((folder) => folder.settled()));
  }

  /** The innermost folder that holds the file. */
  folderOf(uri: string): Folder | undefined {
    const file = realPathOf(uri);
    return file === undefined ? undefined : this.rootOf(file)?.[1];
  }

  /** By URI, for each file that has any. Where folders overlap, the innermost speaks for a file. */
  diagnostics(): Map<string, Diagnostic[]> {
    const all = new Map<string, Diagnostic[]>();
    for (const folder of this.folders.values()) {
      for (const [file, diagnostics] of folder.diagnostics) {
        const isOwn = (this.rootOf(file)?.[1] ?? folder) === folder;
        if (isOwn) all.set(this.uriOf(file), diagnostics.map(this.forEditor));
      }
    }
    return all;
  }

  readonly forEditor = ({ file: _, related, ...diagnostic }: FileDiagnostic): Diagnostic => ({
    ...diagnostic,
    relatedInformation: related.map(({ file, range, message }) => ({
      location: { uri: this.uriOf(file), range },
      message,
    })),
  });

  /** As the editor spells it, which may be through a link. */
  uriOf(file: string): string {
    const open = this.buffers.get(file);
    if (open) return open.uri;
    const [uri, folder] = this.rootOf(file) ?? [];
    const spelled = uri && folder && paths.join(fileURLToPath(uri), file.slice(folder.options.path.length));
    return pathToFileURL(spelled || file).href;
  }

  private rootOf(file: string): [string, Folder] | undefined {
    const holds = (path: string) => file === path || file.startsWith(appendPath(paths, path, ""));
    const holders = [...this.folders].filter(([, { options }]) => holds(options.path));
    return holders.sort(([, a], [, b]) => b.options.path.length - a.options.path.length)[0];
  }
}

/** Undefined for what is no file on this machine. A file that is itself a link keeps its name, as its module does. */
export function realPathOf(uri: string): string | undefined {
  try {
    const path = paths.resolve(fileURLToPath(uri));
    if (statOf(path)?.isDirectory()) return resolveLinks(path);
    return paths.join(resolveLinks(paths.dirname(path)), paths.basename(path));
  } catch {
    return undefined;
  }
}
