import type { Lookup, ModuleFinder, ModuleSpec } from "./spec.js";

/** One finder of `sys.meta_path`. */
export interface MetaPathEntry extends ModuleFinder {
  readonly kind: "built-in" | "frozen" | "path" | "hook";
  /** The `.pth` file that installs a hook. */
  readonly addedBy?: string;
}

/** Asks each finder in turn; the first that claims the name decides. */
export class MetaPath implements ModuleFinder {
  constructor(readonly entries: readonly MetaPathEntry[]) {}

  findSpec(name: string, path: readonly string[]): Lookup {
    for (const entry of this.entries) {
      const lookup = entry.findSpec(name, path);
      if (lookup.kind !== "missing") return lookup;
    }
    return { kind: "missing", searched: path };
  }
}

const NOT_CLAIMED: Lookup = { kind: "missing", searched: [] };

export function lookupOf(spec: ModuleSpec | undefined): Lookup {
  return spec ? { kind: "found", spec } : NOT_CLAIMED;
}

export function builtinFinder(names: readonly string[]): MetaPathEntry {
  const known = new Set(names);
  const fields = {
    loader: "built-in",
    origin: undefined,
    submoduleSearchLocations: undefined,
    archive: undefined,
  } as const;
  return { kind: "built-in", findSpec: (name) => lookupOf(known.has(name) ? { name, ...fields } : undefined) };
}

/** `sourceOf` gives the file that a module was frozen from. */
export function frozenFinder(names: readonly string[], sourceOf: (name: string) => string | undefined): MetaPathEntry {
  const known = new Set(names);
  const specOf = (name: string): ModuleSpec => {
    const origin = sourceOf(name);
    const folder = origin && /^(.*)[\\/]__init__\.py$/.exec(origin)?.[1];
    return {
      name,
      loader: "frozen",
      origin,
      submoduleSearchLocations: folder ? [folder] : undefined,
      archive: undefined,
    };
  };
  return { kind: "frozen", findSpec: (name) => lookupOf(known.has(name) ? specOf(name) : undefined) };
}
