// Where a launch's file lies in its project, and which folders a repair may therefore put on the path.

import { readManifests } from "../environment/packaging/manifests.js";
import { packageLayoutOf } from "../environment/packaging/placements.js";
import { isProjectRoot, projectRoot } from "../environment/project-root.js";
import { tomlIfValid } from "../environment/pyproject.js";
import { ancestorsOf, isInside } from "../files/paths.js";
import type { FileTree } from "../files/tree.js";
import { resolveName, topOf } from "../importlib/resolve.js";
import type { Launch } from "../launch/launch.js";
import { locateMain } from "../launch/locate.js";

/** The file that holds main's code, with its links left alone. */
export function mainFileOf(launch: Launch): string | undefined {
  const location = locateMain(launch);
  const file = location.kind === "module" ? location.spec.origin : location.kind === "script" && location.file;
  return file ? file : undefined;
}

export function isPackage(tree: FileTree, folder: string): boolean {
  return tree.kindOf(tree.paths.join(folder, "__init__.py")) === "file";
}

/** The folder from which the file's own package is imported. Undefined for a file outside any package. */
export function packageRootOf(tree: FileTree, file: string): string | undefined {
  const folders = ancestorsOf(tree.paths, tree.paths.dirname(file));
  const projectAt = folders.findIndex((folder) => isProjectRoot(tree, folder));
  let outermost = -1;
  for (const [index, folder] of folders.entries()) {
    // An `__init__.py` in a project's root or in `src` is a stray one, unless the file lies right beside it.
    if (index > 0 && (index === projectAt || tree.paths.basename(folder) === "src")) break;
    if (isPackage(tree, folder)) outermost = index;
    // Inside a project, a package may have folders without `__init__.py`.
    else if (index >= projectAt) break;
    if (index === projectAt) break;
  }
  return outermost < 0 ? undefined : folders[outermost + 1];
}

/** The dotted name of a file below `root`, if the import system can spell it. An `__init__.py` keeps that last part. */
export function moduleNameOf({ paths }: FileTree, root: string, file: string): string | undefined {
  const stem = file.replace(/\.py[cw]?$/, "");
  const parts = paths.relative(root, stem).split(paths.sep);
  const isSpelled = stem !== file && isInside(paths, root, file) && !parts.some((part) => part.includes("."));
  return isSpelled ? parts.join(".") : undefined;
}

/** The folder that holds the nearest ancestor of `file` called `name`. */
export function rootOfAncestor({ paths }: FileTree, file: string, name: string): string | undefined {
  const ancestor = ancestorsOf(paths, paths.dirname(file)).find((folder) => paths.basename(folder) === name);
  return ancestor && paths.dirname(ancestor);
}

/** The folders that belong with a file, or with the working folder where there is none. */
export class Neighbourhood {
  /** With its links resolved. */
  readonly file: string | undefined;
  private known: readonly string[] | undefined;

  constructor(
    private readonly launch: Launch,
    file: string | undefined,
  ) {
    this.file = file && launch.environment.tree.realPath(file);
  }

  /** Nearest first. */
  get folders(): readonly string[] {
    this.known ??= this.collect();
    return this.known;
  }

  /**
   * The folders in which one of these dotted names is a module. Any folder would pass for a namespace package, so one
   * counts only through a module inside it.
   */
  offering(names: readonly string[]): string[] {
    const { environment, startup } = this.launch;
    const named = names.flatMap((name) => rootOfAncestor(environment.tree, this.anchor, topOf(name)) ?? []);
    return [...new Set([...this.folders, ...named])].filter((folder) =>
      names.some((name) => {
        const { parents, lookup } = resolveName(startup.pathFinder, name, [folder]);
        return [...parents, ...(lookup.kind === "found" ? [lookup.spec] : [])].some((spec) => spec.origin);
      }),
    );
  }

  /** Code without a file stands where a file in the working folder would. */
  private get anchor(): string {
    return this.file ?? this.launch.environment.tree.paths.join(this.launch.cwd, "__main__.py");
  }

  private collect(): string[] {
    const { environment, cwd, main } = this.launch;
    const { tree } = environment;
    const { paths } = tree;
    const start = paths.dirname(this.anchor);
    const root = projectRoot(tree, start, cwd);
    const packageRoot = packageRootOf(tree, this.anchor) ?? start;
    const ancestors = ancestorsOf(paths, start).filter(
      (folder) => isInside(paths, root, folder) || isInside(paths, packageRoot, folder),
    );
    const bases = [...ancestors, root].flatMap((folder) => [folder, paths.join(folder, "src")]);
    const pyproject = tomlIfValid(tree, paths.join(root, "pyproject.toml"));
    const declared = packageLayoutOf(tree, readManifests(tree, root, { pyproject })).roots;
    const folders = [...bases, ...declared, ...(main.kind === "module" ? [cwd] : [])];
    return [...new Set(folders)].filter((folder) => tree.kindOf(folder) === "directory");
  }
}
