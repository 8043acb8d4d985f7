import type { Contents } from "../files/tree.js";
import { refusalOfScript } from "./encoding/script.js";
import type { ParseResult } from "./module.js";
import { parseSource } from "./parse.js";
import type { MinorVersion } from "./version.js";

const COMPILED = /\.(?:so|pyd|pyc)$/;

/** Where sources come from. Every `FileTree` is one. */
export interface SourceReader {
  read(file: string): Contents;
  /** The text of a file that an editor has decoded already. */
  bufferOf?(file: string): string | undefined;
}

/** The source files of a tree, each parsed once. */
export class Sources {
  private readonly parsed = new Map<string, ParseResult>();
  private base: { readonly sources: Sources; readonly isChanged: (path: string) => boolean } | undefined;

  constructor(
    private readonly reader: SourceReader,
    private readonly minor: MinorVersion,
  ) {}

  /** The files that have been parsed so far. */
  get loaded(): ReadonlyMap<string, ParseResult> {
    return this.parsed;
  }

  load(path: string): ParseResult {
    if (this.base !== undefined && !this.base.isChanged(path)) return this.base.sources.load(path);
    let result = this.parsed.get(path);
    if (result === undefined) {
      result = COMPILED.test(path) ? { kind: "unread", reason: "it is compiled" } : this.parse(path);
      this.parsed.set(path, result);
    }
    return result;
  }

  private parse(path: string): ParseResult {
    const buffer = this.reader.bufferOf?.(path);
    if (buffer !== undefined) return parseSource(path, buffer, this.minor);
    const contents = this.reader.read(path);
    if (contents.kind !== "bytes") return { kind: "unread", reason: contents.reason };
    return parseSource(path, contents.bytes, this.minor);
  }

  /** For `python FILE`, which reads its file by stricter rules than an import does. */
  loadScript(path: string): ParseResult {
    const contents = this.reader.read(path);
    const refused = contents.kind === "bytes" ? refusalOfScript(path, contents.bytes, this.minor) : undefined;
    return refused ?? (COMPILED.test(path) ? this.parse(path) : this.load(path));
  }

  /** The sources of a tree that differs from this one in the `changed` files only. The other parses are shared. */
  withTree(tree: SourceReader, changed: readonly string[] | ((path: string) => boolean), minor = this.minor): Sources {
    const sources = new Sources(tree, minor);
    const isChanged = typeof changed === "function" ? changed : (path: string) => changed.includes(path);
    sources.base = { sources: this, isChanged };
    return sources;
  }

  /** As `withTree`, but keeps nothing else of these sources alive, so it can be repeated at every edit. */
  after(reader: SourceReader, changed: ReadonlySet<string>): Sources {
    const sources = new Sources(reader, this.minor);
    for (const [path, result] of this.parsed) if (!changed.has(path)) sources.parsed.set(path, result);
    return sources;
  }
}
