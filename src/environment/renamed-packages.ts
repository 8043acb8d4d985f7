// Packages that a project's packaging installs under another name than their folder has.

import type { FileTree } from "../files/tree.js";
import { lookupOf, MetaPath, type MetaPathEntry } from "../importlib/meta-path.js";
import { namespaceSpec } from "../importlib/path-finder.js";
import { memoizeWeakly } from "../support/collections.js";
import type { Startup } from "./environment.js";

type Renamed = ReadonlyMap<string, string>;

const variants = memoizeWeakly((_: Startup) => new WeakMap<Renamed, Startup>());

/** Start-up with the finders of an editable install of these packages. They win over an installed copy. */
export function withRenamedPackages({ paths }: FileTree, startup: Startup, renamed: Renamed | undefined): Startup {
  if (!renamed?.size) return startup;
  const known = variants(startup).get(renamed);
  if (known) return known;
  const packages: MetaPathEntry = {
    kind: "hook",
    findSpec: (name) => {
      const path = renamed.get(name);
      return lookupOf(
        path === undefined
          ? undefined
          : startup.pathFinder.findIn(paths.dirname(path), name, paths.basename(path, ".py")),
      );
    },
  };
  const parents: MetaPathEntry = {
    kind: "hook",
    findSpec: (name) =>
      lookupOf([...renamed.keys()].some((it) => it.startsWith(`${name}.`)) ? namespaceSpec(name, []) : undefined),
  };
  const metaPath = [
    ...startup.metaPath.flatMap((entry) => (entry.kind === "path" ? [packages, entry] : entry)),
    parents,
  ];
  const variant = { ...startup, metaPath, finder: new MetaPath(metaPath) };
  variants(startup).set(renamed, variant);
  return variant;
}
