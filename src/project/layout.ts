// Which folder a file is imported from. `__init__.py` settles most cases; for the rest, the imports tell how the
// project's authors run it.

import type { Environment } from "../environment/environment.js";
import { isDottedName } from "../environment/pyproject.js";
import { importsInFile } from "../facts/files.js";
import { levelOf, namesAskedBy } from "../facts/imports.js";
import { ancestorsOf, isInside } from "../files/paths.js";
import { topOf } from "../importlib/resolve.js";
import { memoize } from "../support/collections.js";
import { dependencyFilesIn } from "./dependencies/declarations.js";
import { isNamedAfter } from "./dependencies/names.js";
import { isPackage } from "./package-roots.js";
import { lineageOf, type Project, type Projects } from "./projects.js";
import type { Walker } from "./walk.js";

export interface Surroundings {
  readonly environment: Environment;
  readonly projects: Projects;
  readonly walker: Walker;
  /** The working folder, then the folders outside it that were named. */
  readonly starts: readonly string[];
  /** Whether the interpreter finds this top-level name without the project. */
  readonly isForeign: (name: string) => boolean;
}

export class Layout {
  private readonly tree;

  constructor(private readonly around: Surroundings) {
    this.tree = around.environment.tree;
  }

  /** The entry of `sys.path` through which the files of a folder are imported. */
  readonly rootOf = memoize((folder: string): string =>
    this.isRoot(folder) ? folder : this.rootOf(this.tree.paths.dirname(folder)),
  );

  /** The dotted name of a file or a folder below `root`, or the one that its project's packaging gives it. */
  nameOf(path: string, root: string): string {
    const { paths } = this.tree;
    const renamed =
      this.around.projects.around(path.endsWith(".py") ? paths.dirname(path) : path)?.renamedPackages ?? [];
    const [outer = "", from = root] =
      [...renamed]
        .filter(([, source]) => isInside(paths, source, path) && isInside(paths, root, source))
        .sort(([, a], [, b]) => b.length - a.length)[0] ?? [];
    const parts = [outer, ...path.slice(from.length).replace(/\.py$/, "").split(paths.sep)].filter(Boolean);
    if (parts.length > 1 && parts.at(-1) === "__init__") parts.pop();
    return parts.join(".");
  }

  readonly hasInit = memoize((folder: string): boolean => isPackage(this.tree, folder));

  /** Whether the folder is, or lies within, a package that has an `__init__.py`. */
  readonly isInPackage = memoize((folder: string): boolean => {
    if (this.hasInit(folder)) return this.rootOf(folder) !== folder;
    const { paths } = this.tree;
    return isIdentifier(paths.basename(folder)) && !this.isTop(folder) && this.isInPackage(paths.dirname(folder));
  });

  /** Whether an import of `name` would find something in the folder. A folder without Python files does not count. */
  provides(folder: string, name: string): boolean {
    const names = this.tree.list(folder);
    if (names?.get(`${name}.py`) === "file") return true;
    if (names?.get(name) !== "directory") return false;
    const child = this.tree.paths.join(folder, name);
    return this.hasInit(child) || this.around.walker.listingOf(child).files.length > 0;
  }

  private isRoot(folder: string): boolean {
    const { projects, starts } = this.around;
    const name = this.tree.paths.basename(folder);
    if (name === "" || name.includes(".")) return true;
    const project = projects.around(folder);
    if (lineageOf(project).some(({ declaredRoots }) => declaredRoots.includes(folder))) return true;
    if (project && [...project.renamedPackages.values()].includes(folder)) return project.folder === folder;
    if (this.hasInit(folder)) return this.isInitStray(folder, name) && !this.isUsedAsPackage(folder);
    if (!isIdentifier(name)) return true;
    if (this.isInPackage(folder)) return false;
    if (project ? project.folder === folder : !this.isBelowStart(folder)) return true;
    if (this.isUsedAsPackage(folder)) return false;
    return name === "src" || starts.includes(folder) || this.isUsedAsRoot(folder);
  }

  /** Whether the folder looks like no package, for all that it has an `__init__.py`. */
  private isInitStray(folder: string, name: string): boolean {
    if (this.hasInit(this.tree.paths.dirname(folder))) return false;
    if (name === "src" || !isIdentifier(name)) return true;
    const { projects, starts } = this.around;
    return projects.around(folder)?.folder === folder && (starts.includes(folder) || this.isUsedAsRoot(folder));
  }

  /** The working folder is where imports start from, whereas a folder that was named may be a namespace package. */
  private isBelowStart(folder: string): boolean {
    const { starts } = this.around;
    return folder !== starts[0] && starts.some((start) => isInside(this.tree.paths, start, folder));
  }

  private isTop(folder: string): boolean {
    return this.around.starts.includes(folder) || this.tree.kindOf(this.tree.paths.join(folder, ".git")) !== undefined;
  }

  /** Whether the files below a folder reach it by a relative import, or by a dotted name that passes through it. */
  readonly isUsedAsPackage = memoize((folder: string): boolean => {
    const { paths } = this.tree;
    const { environment, walker } = this.around;
    const prefixes = this.spellingsOf(folder).map((name) => `${name}.`);
    const passesThrough = (name: string) =>
      prefixes.some((prefix) => name.startsWith(prefix) && this.provides(folder, topOf(name.slice(prefix.length))));
    return walker.listingOf(folder).files.some((file) => {
      const depth = file.slice(folder.length).split(paths.sep).length - 1;
      // From further down, the dots may just be too many.
      const dotsCount = depth === 1 || this.hasInit(folder);
      return importsInFile(environment.sources, file).some(
        ({ statement }) => (dotsCount && levelOf(statement) >= depth) || namesAskedBy(statement).some(passesThrough),
      );
    });
  });

  /** For /a/b: `b` and `a.b`, unless the folder has a child that the same name would find. */
  private spellingsOf(folder: string): string[] {
    const parts = folder.split(this.tree.paths.sep);
    return parts.flatMap((first, index) => (this.provides(folder, first) ? [] : parts.slice(index).join(".")));
  }

  private readonly dependenciesOf = memoize(({ folder, manifests }: Project) =>
    dependencyFilesIn(this.tree, folder, manifests).flatMap(({ dependencies }) => dependencies),
  );

  /** Whether the files below a folder import its children by names that nothing else could provide. */
  private isUsedAsRoot(folder: string): boolean {
    const { paths } = this.tree;
    const { environment, projects, walker, isForeign } = this.around;
    const project = projects.of(folder);
    const isOnlyHere = memoize(
      (name: string) =>
        this.provides(folder, name) &&
        !isForeign(name) &&
        !this.dependenciesOf(project).some(({ key }) => isNamedAfter(key, name)) &&
        (!this.provides(project.folder, name) || project.folder === folder || paths.basename(folder) === name),
    );
    return walker.listingOf(folder).files.some((file) => {
      const between = ancestorsOf(paths, paths.dirname(file)).filter((path) => path.length > folder.length);
      const isNearer = (name: string) =>
        paths.basename(file, ".py") === name ||
        between.some((path) => !this.hasInit(path) && this.provides(path, name));
      const names = importsInFile(environment.sources, file).flatMap(({ statement }) => namesAskedBy(statement));
      return names.map(topOf).some((name) => isOnlyHere(name) && !isNearer(name));
    });
  }
}

function isIdentifier(name: string): boolean {
  return !name.includes(".") && isDottedName(name);
}
