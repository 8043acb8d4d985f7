// A check is a function of the files, variables and interpreter that it looked at. Its result is kept on disk with a
// record of all three, and is reused only while that record holds.
import { fileURLToPath } from "node:url";
import type { DiskEnvironment } from "../../environment/open.js";
import type { Variables } from "../../environment/variables.js";
import { cacheFolder } from "../../files/cache.js";
import { stampFrom, statOf } from "../../files/disk.js";
import { changedFiles, recordOf, type TreeRecord } from "../../files/record.js";
import type { Sources } from "../../syntax/sources.js";
import { CacheEntry, digestOf } from "../cache.js";
import type { CheckRequest, CheckResult } from "../check.js";
import { type Files, type Footprint, fitsFootprint, footprintOf } from "./footprint.js";

/** Any new build or installation of mainspring has another. */
const ownStamp = stampFrom(statOf(fileURLToPath(import.meta.url)));

interface Stored {
  /** The names that were read, or null if they were listed. The values may be secrets, so only a digest is kept. */
  readonly variables: readonly string[] | null;
  readonly variablesDigest: string;
  readonly record: TreeRecord;
  readonly footprints: Readonly<Record<string, Footprint | undefined>>;
  readonly result: CheckResult;
}

export class ResultStore {
  /** For the check to read, so that the names are noted. */
  readonly variables: Variables;
  private readonly actual: Variables;
  private namesRead: Set<string> | null = new Set();
  private readonly entry: CacheEntry<Stored>;

  constructor(request: CheckRequest, environment: DiskEnvironment) {
    const { interpreter, variables, tree: _tree, sources: _sources, ...rest } = environment;
    // The probed modules are parsed only when used, and change only with the executable or the folders in the record.
    const python = [{ ...interpreter, probedModules: undefined }, rest, stampFrom(statOf(interpreter.executable))];
    this.entry = new CacheEntry(
      cacheFolder(variables.MAINSPRING_CACHE_DIR ? variables : process.env),
      JSON.stringify([request, interpreter.executable]),
      JSON.stringify([ownStamp, process.getuid?.(), python]),
    );
    this.actual = variables;
    this.variables = this.watch(variables);
  }

  /** The stored result, unless something has changed that it may depend on. */
  load(sources: Sources): CheckResult | undefined {
    const stored = this.entry.read();
    if (!stored || stored.variablesDigest !== this.digestOfVariables(stored.variables)) return undefined;
    const holds = changedFiles(stored.record)?.every((file) => fitsFootprint(sources, file, stored.footprints[file]));
    return holds ? stored.result : undefined;
  }

  /** Only the `checked` files get a footprint: libraries are seldom edited. */
  save(result: CheckResult, files: Files, checked: readonly string[]): void {
    const variables = this.namesRead && [...this.namesRead];
    this.entry.write({
      variables,
      variablesDigest: this.digestOfVariables(variables),
      record: recordOf(files.tree),
      footprints: Object.fromEntries(checked.map((file) => [file, footprintOf(files, file)])),
      result,
    });
  }

  private watch(variables: Variables): Variables {
    const note = (name: string | symbol) => {
      if (typeof name === "string") this.namesRead?.add(name);
      return name;
    };
    return new Proxy(variables, {
      get: (target, name) => Reflect.get(target, note(name)),
      has: (target, name) => Reflect.has(target, note(name)),
      getOwnPropertyDescriptor: (target, name) => Reflect.getOwnPropertyDescriptor(target, note(name)),
      ownKeys: (target) => {
        this.namesRead = null;
        return Reflect.ownKeys(target);
      },
    });
  }

  private digestOfVariables(names: readonly string[] | null): string {
    const { actual } = this;
    return digestOf(JSON.stringify((names ?? Object.keys(actual).sort()).map((name) => [name, actual[name]])));
  }
}
