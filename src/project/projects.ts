import { type DeclaredCommand, declaredCommands } from "../environment/packaging/commands.js";
import { declaresPackage, type Manifests, readManifests } from "../environment/packaging/manifests.js";
import { packageLayoutOf } from "../environment/packaging/placements.js";
import { isProjectRoot } from "../environment/project-root.js";
import { readToml, type TomlFile } from "../environment/pyproject.js";
import { valueAt } from "../environment/tables.js";
import { isInside } from "../files/paths.js";
import type { FileTree } from "../files/tree.js";
import { memoize } from "../support/collections.js";
import { UsageError } from "../support/errors.js";
import { parseSettings, type Settings } from "./settings.js";

export interface Project {
  readonly folder: string;
  /** The project around this one, in a monorepo. */
  readonly parent: Project | undefined;
  readonly pyproject: TomlFile | undefined;
  readonly manifests: Manifests;
  readonly settings: Settings;
  /** The folders that its settings or its packaging put on the path. */
  readonly declaredRoots: readonly string[];
  /** What it installs under a name that the path does not spell: each dotted name with its folder or file. */
  readonly renamedPackages: ReadonlyMap<string, string>;
  readonly commands: readonly DeclaredCommand[];
  /** Whether it has packaging, so that its scripts may count on finding it installed. */
  readonly isInstallable: boolean;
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

  /** Whether the folder is a project's, or one that the user works in or has named. */
  isOwnPlace(folder: string): boolean {
    return this.starts.includes(folder) || this.checked.includes(folder) || this.isMarked(folder);
  }

  private above(folder: string): Project | undefined {
    const parent = this.tree.paths.dirname(folder);
    return parent === folder ? undefined : this.around(parent);
  }

  /** Inside a package, `setup.py` is a module like any other. To list the folders above would tie the cache to them. */
  private isMarked(folder: string): boolean {
    const has = (name: string) => this.tree.kindOf(this.tree.paths.join(folder, name)) !== undefined;
    if (!isProjectRoot(this.tree, folder)) return false;
    return !has("__init__.py") || has("pyproject.toml") || has(".git") || this.installsItself(folder);
  }

  /** As with `package_dir={"shop": "."}`. */
  private readonly installsItself = memoize((folder: string): boolean => {
    const { renamed } = packageLayoutOf(this.tree, readManifests(this.tree, folder));
    return [...renamed.values()].includes(folder);
  });

  private readonly at = memoize((folder: string): Project => {
    const { tree } = this;
    const pyproject = this.tomlIn(folder, "pyproject.toml");
    // Only for its errors, which `readManifests` passes over.
    this.tomlIn(folder, "hatch.toml");
    const settings = parseSettings(pyproject?.file ?? folder, valueAt(pyproject?.data, "tool", "mainspring"));
    const resolve = (path: string) => tree.paths.resolve(folder, path);
    const isFolder = (path: string) => tree.kindOf(resolve(path)) === "directory";
    const missing = settings.roots.find((root) => !isFolder(root));
    if (missing !== undefined) {
      throw new UsageError(`${pyproject?.file}: [tool.mainspring] roots names "${missing}", which is no folder`);
    }
    const manifests = readManifests(tree, folder, { pyproject });
    const { roots, renamed } = packageLayoutOf(tree, manifests);
    return {
      folder,
      parent: tree.kindOf(resolve(".git")) ? undefined : this.above(folder),
      pyproject,
      manifests,
      settings,
      declaredRoots: [...new Set([...settings.roots.map(resolve), ...roots])],
      renamedPackages: renamed,
      commands: declaredCommands(tree, manifests),
      isInstallable: declaresPackage(manifests),
    };
  });

  /** A malformed file is an error where it governs the check. */
  private tomlIn(folder: string, name: string): TomlFile | undefined {
    const file = this.tree.paths.join(folder, name);
    try {
      return readToml(this.tree, file);
    } catch (error) {
      const governsCheck = this.checked.some((checked) => isInside(this.tree.paths, folder, checked));
      if (governsCheck || !(error instanceof UsageError)) throw error;
      this.unreadable.set(file, error.message.replace(file, name));
      return undefined;
    }
  }
}

/** The project, then each one around it. */
export function lineageOf(project: Project | undefined): Project[] {
  return project ? [project, ...lineageOf(project.parent)] : [];
}
