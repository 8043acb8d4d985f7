// What an answer was computed from, so that a cache can tell whether the answer still stands.
import { createHash } from "node:crypto";
import { stampFrom, statOf } from "./disk.js";
import { DiskTree } from "./disk-tree.js";
import type { EntryKind } from "./tree.js";

const FORMAT = 2;

/** The stamp is null where it was taken too soon after a change to vouch for anything; then the digest decides. */
type Stamped = readonly [path: string, stamp: string | null, digest: string | null];

/** Plain data, which survives JSON. */
export interface TreeRecord {
  readonly version: number;
  readonly files: readonly Stamped[];
  readonly directories: readonly Stamped[];
  readonly kinds: readonly (readonly [path: string, kind: EntryKind | null])[];
  readonly realPaths: readonly (readonly [path: string, real: string])[];
  readonly linkTargets: readonly (readonly [path: string, target: string | null])[];
}

/** Everything that the tree has been asked so far, the names that were absent included. */
export function recordOf({ seen }: DiskTree): TreeRecord {
  return {
    version: FORMAT,
    files: Array.from(seen.files, ([path, { stamp, isSettled, bytes }]) => [
      path,
      isSettled ? stamp : null,
      bytes ? digestOf(bytes) : null,
    ]),
    directories: Array.from(seen.directories, ([path, { stamp, isSettled, listing }]) => [
      path,
      isSettled ? stamp : null,
      digestOfListing(listing),
    ]),
    kinds: Array.from(seen.kinds, ([path, kind]) => [path, kind ?? null]),
    realPaths: [...seen.realPaths],
    linkTargets: Array.from(seen.linkTargets, ([path, target]) => [path, target ?? null]),
  };
}

/** Whether the disk would give the same answers again. As a rule this costs one `stat` a path. */
export function recordHolds(record: TreeRecord): boolean {
  return changedFiles(record)?.length === 0;
}

/** The files whose contents may have changed. Undefined if more has: a listing, a kind or a link. */
export function changedFiles(record: TreeRecord): string[] | undefined {
  const tree = new DiskTree();
  const isUntouched = ([path, stamp]: Stamped) => stamp !== null && stamp === stampFrom(statOf(path));
  const hasSameBytes = ([path, , digest]: Stamped) => {
    const contents = digest === null ? undefined : tree.read(path);
    return contents?.kind === "bytes" && digestOf(contents.bytes) === digest;
  };
  const hasSameNames = ([path, , digest]: Stamped) => digestOfListing(tree.plainList(path)) === digest;
  const hasSameShape =
    record.version === FORMAT &&
    record.directories.every((directory) => isUntouched(directory) || hasSameNames(directory)) &&
    record.kinds.every(([path, kind]) => (tree.plainKind(path) ?? null) === kind) &&
    record.realPaths.every(([path, real]) => tree.realPath(path) === real) &&
    record.linkTargets.every(([path, target]) => (tree.linkTarget(path) ?? null) === target);
  if (!hasSameShape) return undefined;
  return record.files.filter((file) => !isUntouched(file) && !hasSameBytes(file)).map(([path]) => path);
}

/** Running a program makes `__pycache__` folders, which change no answer. */
function digestOfListing(listing: ReadonlyMap<string, EntryKind> | undefined): string | null {
  if (!listing) return null;
  const entries = [...listing].filter(([name]) => name !== "__pycache__");
  return digestOf(JSON.stringify(entries));
}

function digestOf(data: Uint8Array | string): string {
  return createHash("sha256").update(data).digest("base64").slice(0, 22);
}
