// The files that options name as outputs. A mistyped name must not cost the user a file.
import { accessSync, appendFileSync, constants, existsSync, type Stats } from "node:fs";
import { dirname, resolve } from "node:path";
import { UsageError } from "../support/errors.js";
import { readPart, reasonOf, statOf } from "./disk.js";
import { decodeText } from "./text.js";
import { writeAtomically } from "./write.js";

interface Kind {
  /** Completes "it is not ...". */
  readonly name: string;
  readonly recognises: (path: string, size: number) => boolean;
  readonly mode?: number;
}

const SAMPLE_BYTES = 4096;

/** Pages and graphs are also written by hand, so only our own count. The other formats come from tools alone. */
const KINDS = {
  page: {
    name: "a page that mainspring wrote",
    recognises: opensWith(/^<!doctype html>[\s\S]*"default-src &#39;none&#39;; img-src data:; script-src &#39;sha256-/),
  },
  baseline: { name: "a baseline", recognises: opensWith(/^(?:<{7}.*\s*)?\{[^[]*"findings"\s*:\s*\[/) },
  archive: { name: "an archive that Python runs", recognises: isRunnableArchive, mode: 0o777 },
  trace: { name: "a Chrome trace", recognises: opensWith(/^\{[^[]*"traceEvents"\s*:/) },
  "call-graph": { name: "a call graph that mainspring wrote", recognises: opensWith(/^digraph calls \{/) },
  profile: { name: "a pstats profile", recognises: isProfile },
  coverage: { name: "an LCOV file", recognises: opensWith(/^(?:TN:.*\s+)?SF:/) },
  junit: { name: "a JUnit report", recognises: opensWith(/^(?:<\?xml[^>]*>\s*)?<testsuites?[\s>]/) },
} satisfies Record<string, Kind>;

export type OutputKind = keyof typeof KINDS;

/** Refuses a path that cannot be written, or that holds a file of another kind. Worth calling before long work. */
export function checkOutput(file: string, kind: OutputKind): void {
  const path = resolve(file);
  if (isOwnStream(path)) return;
  const stats = statOf(path);
  if (stats?.isDirectory()) throw new UsageError(`cannot write ${file}: it is a directory`);
  const { name, recognises }: Kind = KINDS[kind];
  if (stats && holdsData(path, stats) && !recognises(path, stats.size)) {
    throw new UsageError(`will not overwrite ${file}: it is not ${name}. Name another file, or remove it first`);
  }
  let nearest = path;
  while (!existsSync(nearest) && nearest !== dirname(nearest)) nearest = dirname(nearest);
  if (nearest !== path && !statOf(nearest)?.isDirectory()) {
    throw new UsageError(`cannot write ${file}: ${nearest} is not a directory`);
  }
  writing(file, () => accessSync(nearest, constants.W_OK));
}

/** Checks the path at the last moment, since the file may have appeared while the output was being made. */
export function writeOutput(file: string, kind: OutputKind, contents: Uint8Array | string): void {
  checkOutput(file, kind);
  const path = resolve(file);
  const { mode }: Kind = KINDS[kind];
  writing(file, () => (isOwnStream(path) ? appendFileSync(path, contents) : writeAtomically(path, contents, mode)));
}

function writing(file: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw new UsageError(`cannot write ${file}: ${reasonOf(error)}`);
  }
}

/** /dev/stdout may lead to a file that already holds the program's own output. */
function isOwnStream(path: string): boolean {
  return /^\/dev\/(?:std(?:out|err)|fd\/\d+)$/.test(path);
}

/** An empty file, as `mktemp` leaves, has nothing to lose. An empty `__init__.py` has. */
function holdsData(path: string, stats: Stats): boolean {
  return stats.isBlockDevice() || (stats.isFile() && (stats.size > 0 || /\.py[iw]?$|py\.typed$/.test(path)));
}

function opensWith(pattern: RegExp): Kind["recognises"] {
  return (path) => pattern.test(decodeText(readPart(path, 0, SAMPLE_BYTES)).text.trimStart());
}

/** A marshalled dict that is empty, or whose first key is a tuple of three. The high bit of a type code is a flag. */
function isProfile(path: string, size: number): boolean {
  const [dict = 0, key = 0, length] = readPart(path, 0, 3);
  const typeOf = (code: number) => String.fromCharCode(code & 0x7f);
  return typeOf(dict) === "{" && (size === 2 ? typeOf(key) === "0" : typeOf(key) === ")" && length === 3);
}

/** A zip with `__main__.py` at its root, as a sealed archive is too. In the directory, a name follows 46 bytes. */
function isRunnableArchive(path: string, size: number): boolean {
  const bytes = readPart(path, 0, size);
  for (let at = bytes.lastIndexOf("__main__.py"); at >= 46; at = bytes.lastIndexOf("__main__.py", at - 1)) {
    if (bytes.toString("latin1", at - 46, at - 42) === "PK\x01\x02") return true;
  }
  return false;
}
