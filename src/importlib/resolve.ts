import type { Lookup, ModuleFinder, ModuleSpec } from "./spec.js";

export interface Resolution {
  /** The packages that an import passes through, outermost first, as far as they were found. */
  readonly parents: readonly ModuleSpec[];
  /** The whole name, or the parent at which the search ended. */
  readonly name: string;
  /** Where that was looked for. Undefined if the last parent is not a package. */
  readonly path: readonly string[] | undefined;
  readonly lookup: Lookup;
}

/** Finds a dotted name one part at a time, taking it that no parent changes its `__path__`. */
export function resolveName(finder: ModuleFinder, dottedName: string, sysPath: readonly string[]): Resolution {
  const parts = dottedName.split(".");
  const parents: ModuleSpec[] = [];
  let path: readonly string[] | undefined = sysPath;
  for (let depth = 1; ; depth++) {
    const name = parts.slice(0, depth).join(".");
    const lookup: Lookup = path ? finder.findSpec(name, path) : { kind: "missing", searched: [] };
    if (lookup.kind !== "found" || depth === parts.length) return { parents, name, path, lookup };
    parents.push(lookup.spec);
    path = lookup.spec.submoduleSearchLocations;
  }
}

/** "a.b" for "a.b.c", and the empty string for a top-level name. */
export function parentName(name: string): string {
  return name.slice(0, Math.max(name.lastIndexOf("."), 0));
}

/** "a" for "a.b.c". */
export function topOf(name: string): string {
  const dot = name.indexOf(".");
  return dot < 0 ? name : name.slice(0, dot);
}

/** importlib's `_resolve_name`. Undefined where there are more dots than packages. */
export function absoluteName(name: string, level: number, packageName: string): string | undefined {
  if (level === 0) return name;
  const parts = packageName === "" ? [] : packageName.split(".");
  if (level > parts.length) return undefined;
  return [...parts.slice(0, parts.length - level + 1), name].filter(Boolean).join(".");
}
