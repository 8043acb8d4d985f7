import type { PlatformPath } from "node:path";
import type { ArchivePlace, Contents, EntryKind, FileTree } from "./tree.js";
import { type ByteSource, ZipArchive } from "./zip.js";

interface Inside {
  readonly file: string;
  readonly archive: ZipArchive;
  /** From the archive's root. */
  readonly name: string;
}

/** Makes a tree of plain files and directories, and lets paths lead on into its zip archives. */
export abstract class ArchiveAwareTree implements FileTree {
  abstract readonly paths: PlatformPath;
  private readonly archives = new Map<string, ZipArchive | undefined>();

  abstract realPath(path: string): string;
  abstract linkTarget(path: string): string | undefined;
  abstract plainKind(path: string): EntryKind | undefined;
  abstract plainList(directory: string): ReadonlyMap<string, EntryKind> | undefined;
  protected abstract plainRead(file: string): Contents;
  protected abstract byteSource(file: string): ByteSource | undefined;

  kindOf(path: string): EntryKind | undefined {
    const kind = this.plainKind(path);
    if (kind) return kind;
    const inside = this.inside(path);
    return inside?.archive.kindOf(inside.name);
  }

  list(directory: string): ReadonlyMap<string, EntryKind> | undefined {
    const listing = this.plainList(directory);
    if (listing) return listing;
    const inside = this.inside(directory);
    return inside?.archive.list(inside.name);
  }

  read(file: string): Contents {
    const contents = this.plainRead(file);
    const inside = contents.kind === "unreadable" ? this.inside(file) : undefined;
    return inside?.name ? inside.archive.read(inside.name) : contents;
  }

  archiveOf(path: string): ArchivePlace | undefined {
    const inside = this.inside(path);
    if (!inside) return undefined;
    const { file, archive, name } = inside;
    return {
      archive: file,
      hasEntry: archive.hasEntry(name),
      modifiedAt: archive.modifiedAt(name),
      isZip64: archive.isZip64,
      refusal: archive.refusal,
    };
  }

  /** As zipimport does: backs up along the path until something exists, which must be an archive. */
  private inside(path: string): Inside | undefined {
    const names: string[] = [];
    let file = path;
    while (!this.plainKind(file)) {
      const parent = this.paths.dirname(file);
      if (parent === file) return undefined;
      names.unshift(this.paths.basename(file));
      file = parent;
    }
    const archive = this.plainKind(file) === "file" ? this.archiveAt(file) : undefined;
    return archive && { file, archive, name: names.join("/") };
  }

  private archiveAt(file: string): ZipArchive | undefined {
    if (!this.archives.has(file)) {
      const source = this.byteSource(file);
      this.archives.set(file, source && ZipArchive.open(source));
    }
    return this.archives.get(file);
  }
}
