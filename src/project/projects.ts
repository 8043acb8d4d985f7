import { isProjectRoot } from "../environment/project-root.js";
import { type Pyproject, readPyproject } from "../environment/pyproject.js";
import { valueAt } from "../environment/tables.js";
import { isInside } from "../files/paths.js";
import type { FileTree } from "../files/tree.js";
import { memoize } from "../support/collections.js";
import { UsageError } from "../support/errors.js";
import { declaredDependencies, declaredRoots, declaresPackage } from "./packaging.js";
import { parseSettings, type Settings } from "./settings.js";

export interface Project {
  readonly folder: string;
  /** The project around this one, in a monorepo. */
  readonly parent: Project | undefined;
  readonly pyproject: Pyproject | undefined;
  readonly settings: Settings;
  /** The folders that its settings or its packaging put on the path. */
  readonly declaredRoots: readonly string[];
  /** Whether it has packaging, so that its scripts may count on finding it installed. */
  readonly isInstallable: boolean;
  readonly dependencies: ReadonlySet<string>;
}

/** The projects in and around the folders where a check starts. */
export class Projects {
  /** Each `pyproject.toml` below the checked folders that cannot be read, such as a template, with the reason. */
  readonly unreadable = new Map<string, string>();

  constructor(
    private readonly tree: FileTree,
    private readonly starts: readonly string[],
    /** The folders that are checked. */
    private readonly checked: readonly string[],
  ) {}

  /** Outside every marked project, a starting folder is a project of its own. */
  of(folder: string): Project {
    const { paths } = this.tree;
    return this.around(folder) ?? this.at(this.starts.find((start) => isInside(paths, start, folder)) ?? folder);
  }

  readonly around = memoize((folder: string): Project | undefined =>
    this.isMarked(folder) ? this.at(folder) : this.above(folder),
  );

  private above(folder: string): Project | undefined {
    const parent = this.tree.paths.dirname(folder);
    return parent === folder ? undefined : this.around(parent);
  }

  /** Inside a package, `setup.py` is a module like any other. To list the folders above would tie the cache to them. */
  private isMarked(folder: string): boolean {
    const has = (name: string) => this.tree.kindOf(this.tree.paths.join(folder, name)) !== undefined;
    return isProjectRoot(this.tree, folder) && (!has("__init__.py") || has("pyproject.toml") || has(".git"));
  }

  private readonly at = memoize((folder: string): Project => {
    const { tree } = this;
    const pyproject = this.pyprojectIn(folder);
    const data = pyproject?.data;
    const settings = parseSettings(pyproject?.file ?? folder, valueAt(data, "tool", "mainspring"));
    const resolve = (path: string) => tree.paths.resolve(folder, path);
    const isFolder = (path: string) => tree.kindOf(resolve(path)) === "directory";
    const missing = settings.roots.find((root) => !isFolder(root));
    if (missing !== undefined) {
      throw new UsageError(`${pyproject?.file}: [tool.mainspring] roots names "${missing}", which is no folder`);
    }
    return {
      folder,
      parent: tree.kindOf(resolve(".git")) ? undefined : this.above(folder),
      pyproject,
      settings,
      declaredRoots: [...new Set([...settings.roots, ...declaredRoots(data).filter(isFolder)].map(resolve))],
      isInstallable: declaresPackage(data) || tree.kindOf(resolve("setup.py")) === "file",
      dependencies: declaredDependencies(data),
    };
  });

  private pyprojectIn(folder: string): Pyproject | undefined {
    try {
      return readPyproject(this.tree, folder);
    } catch (error) {
      const governsCheck = this.checked.some((checked) => isInside(this.tree.paths, folder, checked));
      if (governsCheck || !(error instanceof UsageError)) throw error;
      const file = this.tree.paths.join(folder, "pyproject.toml");
      this.unreadable.set(file, error.message.replace(file, "pyproject.toml"));
      return undefined;
    }
  }
}

/** The project, then each one around it. */
export function lineageOf(project: Project | undefined): Project[] {
  return project ? [project, ...lineageOf(project.parent)] : [];
}
