import { isWindows } from "../files/paths.js";
import { MetaPath, type MetaPathEntry } from "../importlib/meta-path.js";
import type { PathFinder } from "../importlib/path-finder.js";
import { resolveName, topOf } from "../importlib/resolve.js";
import type { ModuleSpec } from "../importlib/spec.js";
import type { Environment, PathEntry, Startup, StartupHook } from "./environment.js";
import { pathFinderFor, standardFinders } from "./finders.js";

/** The interpreter's state while `site` is at work. */
export class StartupState {
  readonly sysPath: PathEntry[] = [];
  readonly metaPath: MetaPathEntry[];
  readonly unreadHooks: StartupHook[] = [];
  readonly notices: string[] = [];
  readonly pathFinder: PathFinder;
  private readonly loadedModules: Set<string>;
  private readonly sites = new Set<string>();
  private readonly knownPaths = new Set<string>();

  constructor(
    readonly environment: Environment,
    usesFrozenModules: boolean,
    private readonly addSites: (state: StartupState, sites: readonly PathEntry[]) => void,
  ) {
    const { tree, interpreter } = environment;
    this.pathFinder = pathFinderFor(tree, interpreter);
    this.metaPath = standardFinders(tree, interpreter, this.pathFinder, usesFrozenModules);
    this.loadedModules = new Set(interpreter.layout.coreModules);
  }

  /** Appends an entry, unless the path has it already. */
  addPath(entry: PathEntry): void {
    const key = isWindows(this.environment.tree.paths) ? entry.path.toLowerCase() : entry.path;
    if (!this.knownPaths.has(key)) this.sysPath.push(entry);
    this.knownPaths.add(key);
  }

  /** `site.addsitedir`. */
  addSite(entry: PathEntry): void {
    this.addSites(this, [entry]);
  }

  /** Puts a site folder on the path. False if its `.pth` files have been read already: they may name one another. */
  enterSite(entry: PathEntry): boolean {
    this.addPath(entry);
    const isNew = !this.sites.has(entry.path);
    this.sites.add(entry.path);
    return isNew;
  }

  isStandard(name: string): boolean {
    return this.environment.interpreter.stdlibNames.includes(topOf(name));
  }

  /** What an import would find at this moment. */
  find(name: string): ModuleSpec | undefined {
    const path = this.sysPath.map((entry) => entry.path);
    const { lookup } = resolveName(new MetaPath(this.metaPath), name, path);
    return lookup.kind === "found" ? lookup.spec : undefined;
  }

  /** Counts a module of the standard library as loaded, with all that it is known to import. */
  noteImport(name: string): void {
    const { loadedBy } = this.environment.interpreter.layout;
    if (Object.hasOwn(loadedBy, name)) for (const loaded of loadedBy[name] ?? []) this.loadedModules.add(loaded);
    else if (this.isStandard(name) && !name.includes(".")) this.loadedModules.add(name);
  }

  finish(): Startup {
    const { sysPath, metaPath, pathFinder, unreadHooks, notices } = this;
    const loadedModules = [...this.loadedModules];
    return { sysPath, finder: new MetaPath(metaPath), metaPath, pathFinder, loadedModules, unreadHooks, notices };
  }
}
