// Which declarations govern each file of a check, and whether the file ships.
import { Distributions } from "../../environment/distributions.js";
import type { Environment } from "../../environment/environment.js";
import { ancestorsOf, isInside } from "../../files/paths.js";
import { topOf } from "../../importlib/resolve.js";
import { Declarations, dependencyFilesIn } from "../../project/dependencies/declarations.js";
import type { DependencyFile } from "../../project/dependencies/dependency-file.js";
import { scriptDependencies } from "../../project/dependencies/script.js";
import { wheelDependencies } from "../../project/dependencies/wheel.js";
import { lineageOf, type Project } from "../../project/projects.js";
import { isFile } from "../../rules/compose.js";
import { memoize } from "../../support/collections.js";
import type { Inventory } from "../subjects/discover.js";

const TEST_FOLDER = /^_*(\w+_)?tests_*$|^tests_\w+$/;
const TEST_FILE = /^(test_.*|.*_test|tests|conftest)\.py$/;
const TOOL_FOLDER = /^(\..*|test|testing|e2e|docs?|docs_src|examples?|samples?|demos?|scripts|tools|dev|ci|bench\w*)$/;
const TOOL_FILE = /^(setup|noxfile|fabfile|dodo|locustfile|versioneer|(hatch|pdm)_build|build)\.py$/;

export class DeclarationIndex {
  private readonly paths;

  constructor(
    private readonly environment: Environment,
    private readonly inventory: Inventory,
  ) {
    this.paths = environment.tree.paths;
  }

  readonly of = memoize((file: string): Declarations => {
    if (!isFile(file)) return this.inFolder(this.inventory.project.folder);
    const header = scriptDependencies(this.environment.sources, file);
    return header ? new Declarations([header]) : this.inFolder(this.paths.dirname(file));
  });

  /** A package stands alone, whereas a mere folder with requirements adds them to those around it. */
  readonly inFolder = memoize((folder: string): Declarations => {
    const { tree } = this.environment;
    const [wheel] = folder.endsWith(".whl") ? new Distributions(tree, [folder]).all : [];
    if (wheel) return new Declarations([wheelDependencies(wheel)]);
    const project = this.inventory.projects.of(folder);
    const isRoot = folder === project.folder;
    const own = dependencyFilesIn(tree, folder, isRoot ? project.manifests : undefined);
    const isTop = (isRoot && !project.parent) || folder === this.paths.dirname(folder);
    const around = isTop ? new Declarations([]) : this.inFolder(this.paths.dirname(folder));
    if (own.length === 0) return around;
    return own.some(({ name }) => name !== undefined)
      ? new Declarations(own, [...around.files, ...around.outer])
      : new Declarations([...own, ...around.files], around.outer);
  });

  /** Every file of declarations that governs a checked file. */
  get files(): DependencyFile[] {
    const all = new Set([this.inFolder(this.inventory.project.folder), ...this.inventory.files.map(this.of)]);
    return [...new Set([...all].flatMap(({ files }) => files))];
  }

  /** False for tests and tools, which run only where what development declares is installed. */
  readonly isShipped = memoize((file: string): boolean => {
    const { paths } = this;
    const declarations = this.of(file);
    if (declarations.isOf("script")) return true;
    const project = this.inventory.projects.of(paths.dirname(file));
    const wheel = ancestorsOf(paths, file).find((path) => path.endsWith(".whl"));
    const parts = paths.relative(wheel ?? project.folder, file).split(paths.sep);
    const [first = "", ...inner] = parts;
    if (TEST_FILE.test(parts.at(-1) ?? "") || parts.some((part) => TEST_FOLDER.test(part))) return false;
    if (wheel !== undefined || this.startsCommand(project, first)) return true;
    const roots = this.packageRootsOf(project);
    if (roots.length > 0) return roots.some((root) => isInside(paths, root, file));
    return !(inner.length > 0 ? TOOL_FOLDER : TOOL_FILE).test(first);
  });

  private startsCommand({ commands }: Project, name: string): boolean {
    return commands.some(({ target }) => target.kind === "function" && topOf(target.module) === name);
  }

  /** Where a package keeps its code apart, as in `src/`, nothing else is built into it. */
  private readonly packageRootsOf = memoize((project: Project): string[] => {
    const { folder, isInstallable, declaredRoots, renamedPackages } = project;
    const src = this.paths.join(folder, "src");
    const hasSrc = this.inventory.layout.rootOf(src) === src && this.inventory.walker.listingOf(src).files.length > 0;
    const roots = [...declaredRoots, ...renamedPackages.values(), ...(hasSrc ? [src] : [])];
    return isInstallable && !roots.includes(folder) ? roots : [];
  });

  /** The outermost project around a file: a workspace is installed as one. */
  workspaceOf(file: string): Project {
    const project = this.inventory.projects.of(this.paths.dirname(file));
    return lineageOf(project).at(-1) ?? project;
  }
}
