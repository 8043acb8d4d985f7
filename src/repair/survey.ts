// A look at the import statements near main, those inside functions too. It is far cheaper than a simulation, and
// sees what a simulation does not reach.
import { parentName, resolveName } from "../importlib/resolve.js";
import type { ModuleSpec } from "../importlib/spec.js";
import { searchPathOf } from "../launch/create.js";
import type { Launch } from "../launch/launch.js";
import { locateMain } from "../launch/locate.js";
import { ownershipOf } from "../simulate/ownership.js";
import type { ParsedModule } from "../syntax/module.js";
import { parseSource } from "../syntax/parse.js";
import { type ImportSite, importsOf } from "../syntax/walk.js";
import { modulesOf, parsedFile, targetsOf } from "./imports.js";

const MAX_FILES = 32;
const STEERS_IMPORTS = /\b(?:import_module|__import__|runpy|addsitedir|sys\.path)\b/;

/** An import that the launch's path cannot serve. */
export interface Gap {
  readonly module: ParsedModule;
  readonly site: ImportSite;
  /** The dotted names that it asks for. Empty for a relative import that lacks a package. */
  readonly targets: readonly string[];
}

export class Survey {
  /** Main first, then the project's files that it leads to, nearest first. */
  readonly modules: ParsedModule[] = [];
  readonly gaps: Gap[] = [];
  /** What is imported from installed packages. */
  readonly installedTargets: string[] = [];
  /** The names under which statements import main's own file. */
  readonly namesOfMain = new Set<string>();
  /** False if there may be imports that it has not seen. */
  isWhole = true;

  private readonly queue: { readonly module: ParsedModule; readonly packageName: string }[] = [];
  private readonly seen = new Set<string>();
  private mainFile: string | undefined;

  constructor(
    private readonly launch: Launch,
    private readonly searchPath: readonly string[] = searchPathOf(launch),
  ) {
    this.begin();
    for (const { module, packageName } of this.queue) {
      if (STEERS_IMPORTS.test(module.source.text)) this.isWhole = false;
      for (const site of importsOf(module)) this.follow(module, site, packageName);
    }
  }

  private begin(): void {
    const { environment, main } = this.launch;
    const location = locateMain(this.launch);
    if (main.kind === "code") {
      const result = parseSource(main.filename, main.code, environment.interpreter.minor);
      this.enqueue(result.kind === "parsed" ? result.module : undefined, "");
    } else if (location.kind === "script") {
      this.mainFile = location.file;
      this.enqueue(parsedFile(environment, location.file), "");
    } else if (location.kind === "module") {
      if (main.kind !== "function") this.mainFile = location.spec.origin;
      this.enqueue(parsedFile(environment, location.spec.origin), packageOf(location.spec));
      for (const parent of location.parents) this.visit(parent);
    } else this.isWhole = false;
  }

  private follow(module: ParsedModule, site: ImportSite, packageName: string): void {
    const names = modulesOf(site.statement, packageName);
    if (!names) this.gaps.push({ module, site, targets: [] });
    for (const name of names ?? []) {
      const targets = targetsOf(site.statement, name);
      for (const target of targets) {
        const { parents, lookup } = resolveName(this.launch.startup.finder, target, this.searchPath);
        const specs = lookup.kind === "found" ? [...parents, lookup.spec] : parents;
        const ownership = specs[0] && this.ownerOf(specs[0]);
        if (ownership === "installed") this.installedTargets.push(...targets);
        if (ownership && ownership !== "project") break;
        if (lookup.kind === "missing" && target === name) this.gaps.push({ module, site, targets });
        for (const spec of specs) this.visit(spec);
      }
    }
  }

  private ownerOf({ origin, submoduleSearchLocations }: ModuleSpec) {
    const path = origin ?? submoduleSearchLocations?.[0];
    return path === undefined ? "stdlib" : ownershipOf(this.launch, path);
  }

  private visit(spec: ModuleSpec): void {
    const { environment } = this.launch;
    const { name, origin, loader } = spec;
    if (origin === undefined || this.seen.has(name)) return;
    this.seen.add(name);
    if (this.isMain(origin)) this.namesOfMain.add(name);
    else if (this.queue.length >= MAX_FILES) this.isWhole = false;
    else if (loader !== "extension") this.enqueue(parsedFile(environment, origin), packageOf(spec));
  }

  private isMain(file: string): boolean {
    const { tree } = this.launch.environment;
    return this.mainFile !== undefined && tree.realPath(file) === tree.realPath(this.mainFile);
  }

  private enqueue(module: ParsedModule | undefined, packageName: string): void {
    if (module === undefined) this.isWhole = false;
    else {
      this.queue.push({ module, packageName });
      this.modules.push(module);
    }
  }
}

export function packageOf({ name, submoduleSearchLocations }: ModuleSpec): string {
  return submoduleSearchLocations ? name : parentName(name);
}
