// The environment and the subjects of a wheel that is installed alone, with its declared dependencies.
import { type Distribution, type Distributions, installedDistributions } from "../../../environment/distributions.js";
import type { Environment } from "../../../environment/environment.js";
import { parseEntryPoint } from "../../../environment/pyproject.js";
import { ForwardingTree } from "../../../files/forwarding-tree.js";
import { readText } from "../../../files/text.js";
import type { ArchivePlace, EntryKind, FileTree } from "../../../files/tree.js";
import { createLaunch } from "../../../launch/create.js";
import { wheelDependencies } from "../../../project/dependencies/wheel.js";
import type { EntryPoint, Module, SearchPath } from "../../../project/subject.js";
import { UsageError } from "../../../support/errors.js";
import type { Inventory } from "../../subjects/discover.js";
import { routesFrom } from "../resolution.js";
import { membersOf, rootsOfWheel } from "./wheel.js";

export function distributionsOf(environment: Environment, cwd: string): Distributions {
  const { startup } = createLaunch(environment, { flags: [], target: { kind: "code", code: "" }, args: [] }, cwd);
  return installedDistributions(environment.tree, startup);
}

/** The interpreter's site folders hold only what the wheel's requirements lead to: not the project's editable install. */
export function installedAlone(environment: Environment, wheel: Distribution, cwd: string): Environment {
  const installed = distributionsOf(environment, cwd);
  const required = wheelDependencies(wheel).dependencies.filter(({ scope }) => scope.kind === "runtime");
  const kept = [...routesFrom(installed, required, environment.interpreter).keys()].filter(
    (it) => it.key !== wheel.key,
  );
  const tree = new InstalledAloneTree(environment.tree, wheel.site, installed.sites, kept);
  // Only what differs is replaced, so that the variables are still watched as they are read.
  return {
    ...environment,
    tree,
    variables: Object.create(environment.variables, { PYTHONPATH: { value: undefined } }),
  };
}

class InstalledAloneTree extends ForwardingTree {
  /** The files of the kept distributions, and the folders above them. */
  private readonly visible = new Set<string>();

  constructor(
    base: FileTree,
    private readonly wheel: string,
    private readonly sites: readonly string[],
    kept: readonly Distribution[],
  ) {
    super(base);
    for (const distribution of kept) {
      const metadata = membersOf(base, distribution.pathOf(distribution.metadataName));
      const names = [
        distribution.metadataName,
        ...metadata.map((parts) => [distribution.metadataName, ...parts].join("/")),
      ];
      for (const name of [...distribution.files, ...names]) this.reveal(distribution.pathOf(name));
    }
  }

  override kindOf(path: string): EntryKind | undefined {
    if (path === this.wheel) return "directory";
    return this.isHidden(path) ? undefined : super.kindOf(path);
  }

  override list(directory: string): ReadonlyMap<string, EntryKind> | undefined {
    const listing = this.isHidden(directory) ? undefined : super.list(directory);
    if (!listing || !this.isInSite(directory + this.paths.sep)) return listing;
    return new Map([...listing].filter(([name]) => this.visible.has(directory + this.paths.sep + name)));
  }

  /** Installed, the wheel is plain folders: its extension modules load, and its namespace packages need no entries. */
  override archiveOf(path: string): ArchivePlace | undefined {
    const place = super.archiveOf(path);
    return place?.archive === this.wheel ? undefined : place;
  }

  private reveal(file: string): void {
    for (let path = file; this.isHidden(path); path = this.paths.dirname(path)) this.visible.add(path);
  }

  private isHidden(path: string): boolean {
    return this.isInSite(path) && !this.visible.has(path);
  }

  private isInSite(path: string): boolean {
    return this.sites.some((site) => path.startsWith(site + this.paths.sep));
  }
}

/** `around` is an inventory of no files, made where the wheel lies: its project's settings apply. */
export function inventoryOfWheel(around: Inventory, wheel: Distribution): Inventory {
  const { tree } = wheel;
  const [first = wheel.site, ...roots] = rootsOfWheel(wheel);
  const path: SearchPath = { cwd: around.project.folder, first, roots, neighbours: [] };
  const modules = [first, ...roots].flatMap((root) =>
    membersOf(tree, root).flatMap((parts): Module[] => {
      const stems = parts.with(-1, /^(.*)\.py$/.exec(parts.at(-1) ?? "")?.[1] ?? ".");
      if (stems.some((stem) => stem.includes("."))) return [];
      const name = (stems.at(-1) === "__init__" ? stems.slice(0, -1) : stems).join(".");
      const [file, isScript] = [tree.paths.join(root, ...parts), stems.at(-1) === "__main__"];
      const start = { kind: "import", path, name } as const;
      return [
        { role: "module", name, file, package: stems.slice(0, -1).join("."), start, otherStarts: () => [], isScript },
      ];
    }),
  );
  const mains = modules.filter((module) => module.isScript && module.package !== "");
  const entryPoints = [...commandsOf(wheel, path, modules), ...mains.map((module) => packageMain(module, path))];
  return { ...around, modules, entryPoints, files: modules.map(({ file }) => file).sort() };
}

function packageMain({ package: name, file }: Module, path: SearchPath): EntryPoint {
  const start = { kind: "launch", path, target: { kind: "module", name } } as const;
  return { role: "entry-point", name: `-m ${name}`, file, start, otherStarts: () => [], isStartMeant: true };
}

function commandsOf(wheel: Distribution, path: SearchPath, modules: readonly Module[]): EntryPoint[] {
  const file = wheel.pathOf(`${wheel.metadataName}/entry_points.txt`);
  const lines = readText(wheel.tree, file)?.text.split(/\r?\n/) ?? [];
  return wheel.commands.map(({ name, reference }) => {
    const entry = parseEntryPoint(reference);
    if (!entry) {
      const cause = `its command '${name}' is '${reference}', not 'pkg.module:function'`;
      throw new UsageError(`cannot check ${wheel.site}: ${cause}`);
    }
    const index = lines.findIndex((line) => line.trimStart().startsWith(name) && line.includes(reference));
    return {
      role: "entry-point",
      name,
      file: modules.find((module) => module.name === entry.module)?.file,
      start: { kind: "launch", path, target: { kind: "path", path: reference }, main: { kind: "function", ...entry } },
      otherStarts: () => [],
      isStartMeant: true,
      declaredAt: { file, line: index + 1, excerpt: lines[index] ?? "" },
    };
  });
}
