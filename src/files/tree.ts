import type { PlatformPath } from "node:path";

/** What a name is once links are followed. `other` is a pipe, a socket or a device. */
export type EntryKind = "file" | "directory" | "other";

export type Contents =
  | { readonly kind: "bytes"; readonly bytes: Uint8Array }
  /** `reason` completes "cannot read FILE: ...", as in "permission denied". */
  | { readonly kind: "unreadable"; readonly reason: string };

/** Where a path lies in a zip archive. */
export interface ArchivePlace {
  readonly archive: string;
  /** Whether the archive has an entry for the path itself. A folder may be only implied by its members. */
  readonly hasEntry: boolean;
  /** Of a member that is a file, in seconds since 1970. */
  readonly modifiedAt: number | undefined;
  readonly isZip64: boolean;
  /** Why nothing is known of its members, where it is past one of our limits. */
  readonly refusal: string | undefined;
}

/** Files as the import system sees them. Paths are absolute; a path through a zip archive reaches its members. */
export interface FileTree {
  /** The path syntax of this tree, so that Windows' rules can be tested anywhere. */
  readonly paths: PlatformPath;
  /** Undefined for what is absent, a dangling link or a link that loops. An archive is a `file`. */
  kindOf(path: string): EntryKind | undefined;
  /** The names in a directory or an archive, in their exact letter case. Each is listed once. */
  list(directory: string): ReadonlyMap<string, EntryKind> | undefined;
  read(file: string): Contents;
  /** The path with its links resolved, or the path itself where that fails. */
  realPath(path: string): string;
  /** What a symbolic link holds, also where that leads nowhere. Undefined for anything else. */
  linkTarget(path: string): string | undefined;
  /** The zip archive that the path is, or leads into. */
  archiveOf(path: string): ArchivePlace | undefined;
}
