// How the standard library differs between versions, as scripts/stdlib_tables.py found it in real interpreters.
import { parentName } from "../../importlib/resolve.js";
import { memoize } from "../../support/collections.js";
import type { MinorVersion } from "../../syntax/version.js";
import tables from "./stdlib.json" with { type: "json" };

/** Names with blanks between them, under the versions that have them. */
type Row = Readonly<Record<string, string>>;

const NAMES: Readonly<Record<string, Row>> = tables.names;

/** Reads "9-11,13". */
function minorsIn(spelt: string): MinorVersion[] {
  return spelt.split(",").flatMap((run) => {
    const [first = 0, last = first] = run.split("-").map(Number);
    return Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
  });
}

function expanded(row: Row, prefix = ""): [string, MinorVersion[]][] {
  return Object.entries(row).flatMap(([spelt, names]) => {
    const minors = minorsIn(spelt);
    return names.split(" ").map((name): [string, MinorVersion[]] => [prefix + name, minors]);
  });
}

export const TABLED_MINORS: readonly MinorVersion[] = minorsIn(tables.minors);

const modules = memoize((_: undefined) => new Map(expanded(tables.modules)));

/** The names of a module that some version lacks, spelt from the module on, each with the versions that have it. */
export const varyingNamesOf = memoize(
  (module: string): ReadonlyMap<string, readonly MinorVersion[]> =>
    new Map(Object.hasOwn(NAMES, module) ? expanded(NAMES[module] ?? {}) : []),
);

export function modulesIn(minor: MinorVersion): string[] {
  return [...modules(undefined)].flatMap(([name, minors]) => (minors.includes(minor) ? name : []));
}

/** The versions that have a module. Undefined if none has it on the platform of the tables. */
export function minorsWithModule(name: string): readonly MinorVersion[] | undefined {
  return modules(undefined).get(name);
}

/**
 * The versions that have "tomllib", "typing.Self", "pathlib.Path.walk" or the keyword "dataclasses.dataclass(slots)".
 * Undefined for a name in a module that is not known to differ.
 */
export function minorsWith(name: string): readonly MinorVersion[] | undefined {
  let module = name;
  while (module !== "" && !minorsWithModule(module)) module = parentName(module);
  return module === name ? minorsWithModule(name) : varyingNamesOf(module).get(name.slice(module.length + 1));
}

const OLDEST_CLASSES: Readonly<Record<string, string>> = tables.oldestClasses;

/** Whether it is a class, or one of the forms of `typing`, in the oldest version. */
export function isOldestClass(name: string): boolean {
  const module = parentName(name);
  const names = Object.hasOwn(OLDEST_CLASSES, module) ? OLDEST_CLASSES[module] : undefined;
  return names?.split(" ").includes(name.slice(module.length + 1)) ?? false;
}
