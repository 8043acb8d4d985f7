import type { PlatformPath } from "node:path";
import { MemoryTree } from "./memory-tree.js";
import type { ArchivePlace, Contents, EntryKind, FileTree } from "./tree.js";

/** A tree as it would be with some files written: for trying out an edit, or an archive that is not saved yet. */
export class OverlayTree implements FileTree {
  readonly paths: PlatformPath;
  private readonly written: MemoryTree;
  private readonly listings = new Map<string, ReadonlyMap<string, EntryKind> | undefined>();

  constructor(
    private readonly base: FileTree,
    files: ReadonlyMap<string, Uint8Array>,
  ) {
    this.paths = base.paths;
    const byRealPath = new Map(Array.from(files, ([path, bytes]) => [this.locate(path), bytes]));
    this.written = new MemoryTree(byRealPath, { paths: base.paths });
  }

  kindOf(path: string): EntryKind | undefined {
    const located = this.locate(path);
    return this.isWritten(located)
      ? this.written.kindOf(located)
      : (this.base.kindOf(path) ?? this.written.kindOf(located));
  }

  list(directory: string): ReadonlyMap<string, EntryKind> | undefined {
    if (!this.listings.has(directory)) {
      const located = this.locate(directory);
      const added = this.written.list(located);
      const existing = this.isWritten(located) ? undefined : this.base.list(directory);
      this.listings.set(directory, added && existing ? new Map([...existing, ...added]) : (added ?? existing));
    }
    return this.listings.get(directory);
  }

  read(file: string): Contents {
    const located = this.locate(file);
    return this.isWritten(located) ? this.written.read(located) : this.base.read(file);
  }

  realPath(path: string): string {
    return this.base.realPath(path);
  }

  linkTarget(path: string): string | undefined {
    return this.base.linkTarget(path);
  }

  archiveOf(path: string): ArchivePlace | undefined {
    const located = this.locate(path);
    return this.isWritten(located) ? this.written.archiveOf(located) : this.base.archiveOf(path);
  }

  /** Whether the path is a written file, or leads into one. */
  private isWritten(located: string): boolean {
    return this.written.plainKind(located) === "file" || this.written.archiveOf(located) !== undefined;
  }

  /** The real path, also of what does not exist yet: a write shows through every link to its file. */
  private locate(path: string): string {
    const real = this.base.realPath(path);
    const parent = this.paths.dirname(path);
    if (real !== path || parent === path) return real;
    return this.paths.join(this.locate(parent), this.paths.basename(path));
  }
}
