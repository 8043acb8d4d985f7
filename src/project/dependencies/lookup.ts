// For one launch: who declares a module that it does not find.

import { installedDistributions } from "../../environment/distributions.js";
import type { Environment } from "../../environment/environment.js";
import { readManifests } from "../../environment/packaging/manifests.js";
import { tomlIfValid } from "../../environment/pyproject.js";
import type { FileTree } from "../../files/tree.js";
import type { Launch } from "../../launch/launch.js";
import { memoize, memoizeWeakly } from "../../support/collections.js";
import { dependencyFilesIn } from "./declarations.js";
import type { Dependency } from "./dependency-file.js";
import { isNamedAfter } from "./names.js";
import { scriptDependencies } from "./script.js";

const dependenciesIn = memoizeWeakly((tree: FileTree) =>
  memoize((folder: string) => {
    const pyproject = tomlIfValid(tree, tree.paths.join(folder, "pyproject.toml"));
    const files = dependencyFilesIn(tree, folder, readManifests(tree, folder, { pyproject }));
    return files.flatMap(({ dependencies }) => dependencies);
  }),
);

/** The dependency of the project in `folder` that is named after a top-level module. */
export function dependencyNamedAfter({ tree }: Environment, folder: string, module: string): Dependency | undefined {
  return dependenciesIn(tree)(folder).find(({ key }) => isNamedAfter(key, module));
}

/** What the header of the launched script lists, and this interpreter lacks. */
export function absentScriptDependencies({ environment, startup, main }: Launch): Dependency[] {
  const declared = main.kind === "script" ? scriptDependencies(environment.sources, main.file) : undefined;
  const isAbsent = ({ key }: Dependency) => !installedDistributions(environment.tree, startup).named(key);
  return declared?.dependencies.filter(isAbsent) ?? [];
}
