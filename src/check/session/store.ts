// A check is a function of the files, variables and interpreter that it looked at. Its result is kept on disk with a
// record of all three, and is reused only while that record holds.
import { randomUUID } from "node:crypto";
import { fileURLToPath } from "node:url";
import type { DiskEnvironment } from "../../environment/open.js";
import { cacheFolder } from "../../files/cache.js";
import { stampFrom, statOf } from "../../files/disk.js";
import { changedFiles, recordOf, type TreeRecord } from "../../files/record.js";
import type { Sources } from "../../syntax/sources.js";
import { CacheEntry } from "../cache.js";
import type { CheckRequest, CheckResult } from "../check.js";
import type { Memory } from "../project-simulator.js";
import { type Files, type Footprint, fitsFootprint, footprintOf } from "./footprint.js";
import { type Packed, pack, unpack } from "./packing.js";
import { type VariablesRecord, WatchedVariables } from "./variables.js";

/** Any new build or installation of mainspring has another. */
const ownStamp = stampFrom(statOf(fileURLToPath(import.meta.url)));

interface Stored {
  readonly variables: VariablesRecord;
  readonly record: TreeRecord;
  /** For each checked file that could be read. Libraries are seldom edited, and have none. */
  readonly footprints: Readonly<Record<string, Footprint | null>>;
  readonly result: CheckResult;
  /** The memory is large and seldom wanted, so it has a file of its own, which this ties to the record. */
  readonly memoryStamp: string;
}

export class ResultStore {
  readonly watched: WatchedVariables;
  private readonly entry: CacheEntry<Stored>;
  private readonly memoryEntry: (stamp: string) => CacheEntry<Packed>;
  /** The stored check, if nothing but checked files has changed since. */
  private base: (Stored & { readonly edited: readonly string[] }) | undefined;

  constructor(request: CheckRequest, environment: DiskEnvironment) {
    const { interpreter, variables, tree: _tree, sources: _sources, ...rest } = environment;
    // The probed modules are parsed only when used, and change only with the executable or the folders in the record.
    const python = [{ ...interpreter, probedModules: undefined }, rest, stampFrom(statOf(interpreter.executable))];
    const folder = cacheFolder(variables.MAINSPRING_CACHE_DIR ? variables : process.env);
    const name = JSON.stringify([request, interpreter.executable]);
    this.entry = new CacheEntry(folder, name, JSON.stringify([ownStamp, process.getuid?.(), python]));
    this.memoryEntry = (stamp) => new CacheEntry(folder, `memory of ${name}`, stamp);
    this.watched = new WatchedVariables(variables);
  }

  /** The stored result, unless something has changed that it may depend on. */
  load(sources: Sources): CheckResult | undefined {
    const stored = this.entry.read();
    const edited = stored && this.watched.holds(stored.variables) ? changedFiles(stored.record) : undefined;
    if (!stored || !edited?.every((file) => file in stored.footprints)) return undefined;
    this.base = { ...stored, edited };
    return edited.every((file) => fitsFootprint(sources, file, stored.footprints[file])) ? stored.result : undefined;
  }

  /** What the check that `load` found had simulated, and the files that have been edited since. */
  loadMemory(sources: Sources): { memory: Memory; edited: readonly string[] } | undefined {
    const { base } = this;
    const packed = base && this.memoryEntry(base.memoryStamp).read();
    if (!packed) this.base = undefined;
    return (
      packed && { memory: unpack(packed, sources, (file) => file in base.footprints) as Memory, edited: base.edited }
    );
  }

  save(result: CheckResult, memory: Memory, files: Files, checked: readonly string[]): void {
    const { base } = this;
    const edited = new Set(base?.edited);
    const footprints = checked.map((file) => [
      file,
      footprintOf(files, file, edited.has(file) ? undefined : base?.footprints[file]),
    ]);
    const record = recordOf(files.tree);
    const memoryStamp = randomUUID();
    this.memoryEntry(memoryStamp).write(pack(memory, files.sources));
    this.entry.write({
      variables: this.watched.record(base?.variables),
      record: base ? joinRecords(base.record, record, edited) : record,
      footprints: Object.fromEntries(footprints),
      result,
      memoryStamp,
    });
  }
}

/** What was reused still rests on all that was looked at then. Where both have a path, the earlier look must hold. */
function joinRecords(earlier: TreeRecord, later: TreeRecord, edited: ReadonlySet<string>): TreeRecord {
  const join = <Entry extends readonly [string, ...unknown[]]>(first: readonly Entry[], second: readonly Entry[]) => [
    ...new Map([...second, ...first].map((entry) => [entry[0], entry])).values(),
  ];
  return {
    version: later.version,
    files: join(
      earlier.files.filter(([path]) => !edited.has(path)),
      later.files,
    ),
    directories: join(earlier.directories, later.directories),
    kinds: join(earlier.kinds, later.kinds),
    realPaths: join(earlier.realPaths, later.realPaths),
    linkTargets: join(earlier.linkTargets, later.linkTargets),
  };
}
