import type { PlatformPath } from "node:path";
import type { ArchivePlace, Contents, EntryKind, FileTree } from "./tree.js";

/** A tree that leaves each question to another one. A subclass changes some of the answers. */
export abstract class ForwardingTree implements FileTree {
  readonly paths: PlatformPath;

  constructor(protected readonly base: FileTree) {
    this.paths = base.paths;
  }

  /** The tree that answers for a path. */
  protected treeFor(_path: string): FileTree {
    return this.base;
  }

  kindOf(path: string): EntryKind | undefined {
    return this.treeFor(path).kindOf(path);
  }

  list(directory: string): ReadonlyMap<string, EntryKind> | undefined {
    return this.treeFor(directory).list(directory);
  }

  read(file: string): Contents {
    return this.treeFor(file).read(file);
  }

  realPath(path: string): string {
    return this.treeFor(path).realPath(path);
  }

  linkTarget(path: string): string | undefined {
    return this.treeFor(path).linkTarget(path);
  }

  archiveOf(path: string): ArchivePlace | undefined {
    return this.treeFor(path).archiveOf(path);
  }
}
