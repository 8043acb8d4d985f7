import { type PlatformPath, posix } from "node:path";
import { ArchiveAwareTree } from "./archive-aware-tree.js";
import type { Contents, EntryKind } from "./tree.js";
import type { ByteSource } from "./zip.js";

/** A file's contents, or a symbolic link. A path that ends in a separator makes a directory. */
export type MemoryEntry = string | Uint8Array | { readonly link: string };

export interface MemoryTreeOptions {
  readonly paths?: PlatformPath;
  /** As on Windows and macOS: a name keeps its case, and is found in any. */
  readonly ignoresCase?: boolean;
}

type Node = { readonly name: string } & (
  | { readonly kind: "file"; readonly bytes: Uint8Array }
  | { readonly kind: "directory"; readonly children: Map<string, Node> }
  | { readonly kind: "link"; readonly target: string }
);
type Directory = Extract<Node, { kind: "directory" }>;
type Resolved = { readonly node: Exclude<Node, { kind: "link" }>; readonly path: string };

const MAX_LINK_HOPS = 40;

/** Files that exist only in memory, by absolute path. */
export class MemoryTree extends ArchiveAwareTree {
  readonly paths: PlatformPath;
  private readonly ignoresCase: boolean;
  /** Its children are the roots: "/", or the drives. */
  private readonly top: Directory = { name: "", kind: "directory", children: new Map() };

  constructor(
    entries: Readonly<Record<string, MemoryEntry>> | ReadonlyMap<string, MemoryEntry> = {},
    { paths = posix, ignoresCase = false }: MemoryTreeOptions = {},
  ) {
    super();
    this.paths = paths;
    this.ignoresCase = ignoresCase;
    for (const [path, entry] of entries instanceof Map ? entries : Object.entries(entries)) this.add(path, entry);
  }

  realPath(path: string): string {
    return this.resolve(path)?.path ?? path;
  }

  linkTarget(path: string): string | undefined {
    const parent = this.resolve(this.paths.dirname(path))?.node;
    const node = parent?.kind === "directory" ? parent.children.get(this.keyOf(this.paths.basename(path))) : undefined;
    return node?.kind === "link" ? node.target : undefined;
  }

  plainKind(path: string): EntryKind | undefined {
    return this.resolve(path)?.node.kind;
  }

  plainList(directory: string): ReadonlyMap<string, EntryKind> | undefined {
    const node = this.resolve(directory)?.node;
    if (node?.kind !== "directory") return undefined;
    const listing = new Map<string, EntryKind>();
    for (const child of node.children.values()) {
      const kind = child.kind === "link" ? this.plainKind(this.paths.join(directory, child.name)) : child.kind;
      if (kind) listing.set(child.name, kind);
    }
    return listing;
  }

  protected plainRead(file: string): Contents {
    const node = this.resolve(file)?.node;
    if (node?.kind === "file") return { kind: "bytes", bytes: node.bytes };
    return { kind: "unreadable", reason: node ? "is a directory" : "no such file or directory" };
  }

  protected byteSource(file: string): ByteSource | undefined {
    const contents = this.plainRead(file);
    if (contents.kind !== "bytes") return undefined;
    const bytes = Buffer.from(contents.bytes.buffer, contents.bytes.byteOffset, contents.bytes.length);
    return { size: bytes.length, slice: (offset, length) => bytes.subarray(offset, offset + length) };
  }

  private add(path: string, entry: MemoryEntry): void {
    const names = this.namesOf(path);
    const leaf = this.paths.normalize(path).endsWith(this.paths.sep) ? undefined : names.pop();
    let directory = this.top;
    for (const name of names) {
      const existing = directory.children.get(this.keyOf(name));
      const child: Directory =
        existing?.kind === "directory" ? existing : { name, kind: "directory", children: new Map() };
      directory.children.set(this.keyOf(name), child);
      directory = child;
    }
    if (leaf !== undefined) directory.children.set(this.keyOf(leaf), nodeOf(leaf, entry));
  }

  private resolve(path: string, hops = 0): Resolved | undefined {
    const names = this.namesOf(path);
    let here: Resolved = { node: this.top, path: "" };
    for (const [index, name] of names.entries()) {
      const node = here.node.kind === "directory" ? here.node.children.get(this.keyOf(name)) : undefined;
      if (!node || hops > MAX_LINK_HOPS) return undefined;
      if (node.kind === "link") {
        return this.resolve(this.paths.resolve(here.path, node.target, ...names.slice(index + 1)), hops + 1);
      }
      here = { node, path: this.paths.join(here.path, node.name) };
    }
    return here;
  }

  private namesOf(path: string): string[] {
    const normal = this.paths.normalize(path);
    const { root } = this.paths.parse(normal);
    return [root, ...normal.slice(root.length).split(this.paths.sep).filter(Boolean)];
  }

  private keyOf(name: string): string {
    return this.ignoresCase ? name.toLowerCase() : name;
  }
}

function nodeOf(name: string, entry: MemoryEntry): Node {
  if (typeof entry === "string") return { name, kind: "file", bytes: Buffer.from(entry) };
  return "link" in entry ? { name, kind: "link", target: entry.link } : { name, kind: "file", bytes: entry };
}
