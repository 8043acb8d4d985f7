import { type Dirent, readdirSync, type Stats } from "node:fs";
import paths from "node:path";
import { ArchiveAwareTree } from "./archive-aware-tree.js";
import { kindFrom, readLink, readPart, readWhole, resolveLinks, stampFrom, statOf } from "./disk.js";
import { appendPath } from "./paths.js";
import type { Contents, EntryKind } from "./tree.js";
import type { ByteSource } from "./zip.js";

/** File systems keep times in ticks of up to two seconds, so a second change within this long may leave no trace. */
const SETTLING_MS = 2500;

interface Sighting {
  readonly stamp: string;
  /** Whether any later change is sure to alter the stamp. */
  readonly isSettled: boolean;
}

export interface FileSighting extends Sighting {
  /** Kept only where the stamp cannot vouch for them. */
  readonly bytes: Uint8Array | undefined;
}

export interface DirectorySighting extends Sighting {
  readonly listing: ReadonlyMap<string, EntryKind> | undefined;
}

export function nothingSeen() {
  return {
    kinds: new Map<string, EntryKind | undefined>(),
    directories: new Map<string, DirectorySighting>(),
    files: new Map<string, FileSighting>(),
    realPaths: new Map<string, string>(),
    linkTargets: new Map<string, string | undefined>(),
    /** For each listed directory, the names that are links. */
    links: new Map<string, string[]>(),
  };
}

export type Sightings = ReturnType<typeof nothingSeen>;

/** The real file system, as a snapshot: each name is looked up once, so a new tree is needed to see changes. */
export class DiskTree extends ArchiveAwareTree {
  readonly paths = paths;

  /** `seen` is all that has been learnt from the disk. `recordOf` makes it storable. */
  constructor(readonly seen: Sightings = nothingSeen()) {
    super();
  }

  /** The names in a directory that are links, those that dangle or loop included. */
  linksIn(directory: string): readonly string[] {
    this.plainList(directory);
    return this.seen.links.get(directory) ?? [];
  }

  realPath(path: string): string {
    let real = this.seen.realPaths.get(path);
    if (real === undefined) {
      real = this.realPathByListing(path) ?? resolveLinks(path);
      this.seen.realPaths.set(path, real);
    }
    return real;
  }

  linkTarget(path: string): string | undefined {
    const target = readLink(path);
    this.seen.linkTargets.set(path, target);
    return target;
  }

  plainKind(path: string): EntryKind | undefined {
    const cut = path.lastIndexOf(paths.sep);
    // A name that a listing lacks may still exist, where the file system ignores case.
    return this.seen.directories.get(path.slice(0, cut))?.listing?.get(path.slice(cut + 1)) ?? this.statKind(path);
  }

  plainList(directory: string): ReadonlyMap<string, EntryKind> | undefined {
    let sighting = this.seen.directories.get(directory);
    if (!sighting) {
      const stats = statOf(directory);
      sighting = { ...sightingOf(stats), listing: stats?.isDirectory() ? this.readDirectory(directory) : undefined };
      this.seen.directories.set(directory, sighting);
    }
    return sighting.listing;
  }

  protected plainRead(file: string): Contents {
    const { contents, stats } = readWhole(file);
    this.noteFile(file, stats, contents.kind === "bytes" ? contents.bytes : undefined);
    return contents;
  }

  protected byteSource(file: string): ByteSource | undefined {
    const stats = statOf(file);
    if (!stats) return undefined;
    // A stamp alone cannot vouch for a file that has just changed; a whole read keeps its bytes.
    if (sightingOf(stats).isSettled) this.noteFile(file, stats, undefined);
    else this.plainRead(file);
    return { size: stats.size, slice: (offset, length) => readPart(file, offset, length) };
  }

  /** A walk asks this of every folder, and a listing has told which names are links. */
  private realPathByListing(path: string): string | undefined {
    const cut = path.lastIndexOf(paths.sep);
    const [folder, name] = [path.slice(0, cut), path.slice(cut + 1)];
    const isPlain =
      this.seen.directories.get(folder)?.listing?.has(name) && !this.seen.links.get(folder)?.includes(name);
    return isPlain ? appendPath(paths, this.realPath(folder), name) : undefined;
  }

  /** The first sighting stays: if the file changes between two reads, the record must not hold. */
  private noteFile(file: string, stats: Stats | undefined, bytes: Uint8Array | undefined): void {
    if (this.seen.files.has(file)) return;
    const { stamp, isSettled } = sightingOf(stats);
    this.seen.files.set(file, { stamp, isSettled, bytes: isSettled ? undefined : bytes });
  }

  private statKind(path: string): EntryKind | undefined {
    const { kinds } = this.seen;
    if (!kinds.has(path)) {
      const stats = statOf(path);
      kinds.set(path, stats && kindFrom(stats));
    }
    return kinds.get(path);
  }

  private readDirectory(directory: string): Map<string, EntryKind> | undefined {
    const entries = entriesOf(directory);
    if (!entries) return undefined;
    const listing = new Map<string, EntryKind>();
    const links = entries.filter((entry) => entry.isSymbolicLink()).map(({ name }) => name);
    if (links.length > 0) this.seen.links.set(directory, links);
    for (const entry of entries) {
      const kind = entry.isSymbolicLink() ? this.statKind(directory + paths.sep + entry.name) : kindFrom(entry);
      if (kind) listing.set(entry.name, kind);
    }
    return listing;
  }
}

function entriesOf(directory: string): Dirent[] | undefined {
  try {
    return readdirSync(directory, { withFileTypes: true });
  } catch {
    return undefined;
  }
}

function sightingOf(stats: Stats | undefined): Sighting {
  return { stamp: stampFrom(stats), isSettled: !stats || Date.now() - stats.ctimeMs > SETTLING_MS };
}
