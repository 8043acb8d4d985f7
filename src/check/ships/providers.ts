// Which distribution an import gets its module from.
import type { Distribution, Distributions } from "../../environment/distributions.js";
import { topOf } from "../../importlib/resolve.js";
import type { Declarations } from "../../project/dependencies/declarations.js";
import { resembles } from "../../project/dependencies/names.js";
import { codeStart, type SearchPath } from "../../project/subject.js";
import { memoize } from "../../support/collections.js";
import { ImportLookup } from "../findings/import-lookup.js";
import type { ProjectSimulator } from "../project-simulator.js";

export interface Provider {
  /** That of the distribution, or of the module where nothing installed has it. */
  readonly name: string;
  /** Undefined if it is not installed, or is another package of the workspace. */
  readonly distribution: Distribution | undefined;
  /** Whether the import succeeds as things are. */
  readonly isFound: boolean;
  /** Whether a requirement with this key would give the module. */
  isGivenBy(key: string): boolean;
}

export class Providers {
  constructor(
    private readonly simulator: ProjectSimulator,
    private readonly installed: Distributions,
  ) {}

  /** Undefined for the standard library and the importer's own code. `name` is dotted, as `namesAskedBy` gives it. */
  of(name: string, path: SearchPath, importer: Declarations): Provider | undefined {
    const { packages } = this.simulator;
    if (packages.environment.interpreter.stdlibNames.includes(topOf(name))) return undefined;
    const { find } = this.lookupOn(path);
    // A namespace package belongs to nobody: `google.protobuf` is what a distribution has.
    const names = name.split(".").map((_, index, parts) => parts.slice(0, index + 1).join("."));
    const root = names.find((it) => find(it)?.loader !== "namespace") ?? name;
    const origin = find(root)?.origin;
    if (origin === undefined)
      return root === topOf(name) && packages.isThirdParty(root) ? this.absent(name) : undefined;
    const owner = this.ownerOf(origin);
    if (owner) return owner.key === importer.key ? undefined : this.provider(owner, name, true);
    return this.neighbour(origin, importer);
  }

  private readonly lookupOn = memoize(
    (path: SearchPath) => new ImportLookup(this.simulator.exact.launchOf(codeStart(path, ""))),
  );

  private readonly ownerOf = memoize((file: string) =>
    this.installed.all.some(({ site }) => file.startsWith(site)) ? this.installed.ownerOf(file) : undefined,
  );

  /** Several distributions may hold one package, as the builds of a library for different hardware do. */
  private provider(distribution: Distribution, name: string, isFound: boolean): Provider {
    const isGivenBy = (key: string) =>
      key === distribution.key ||
      this.installed.named(key)?.rootModules.some((root) => `${name}.`.startsWith(`${root}.`));
    return { name: distribution.name, distribution, isFound, isGivenBy: (key) => isGivenBy(key) ?? false };
  }

  /** Where a wheel is judged alone, the rest of what is installed is hidden, but can still be named. */
  private absent(name: string): Provider {
    const [hidden] = this.installed.providersOf(name);
    if (hidden) return this.provider(hidden, name, false);
    const module = topOf(name);
    return { name: module, distribution: undefined, isFound: false, isGivenBy: (key) => resembles(key, module) };
  }

  /** Another package of the same workspace. One that lies around the importer's is taken for its own code. */
  private neighbour(origin: string, importer: Declarations): Provider | undefined {
    const { declarations, inventory, environment } = this.simulator.packages;
    const folder = environment.tree.paths.dirname(origin);
    if (!inventory.projects.around(folder)?.isInstallable || importer.key === undefined) return undefined;
    const { key, files } = declarations.inFolder(folder);
    if (key === undefined || key === importer.key || files.some((file) => importer.outer.includes(file)))
      return undefined;
    return { name: key, distribution: undefined, isFound: true, isGivenBy: (wanted) => wanted === key };
  }
}
