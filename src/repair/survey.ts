// A look at the import statements near main, those inside functions too. It is far cheaper than a simulation, and
// sees what a simulation does not reach.

import { parsedModule } from "../facts/files.js";
import { type ImportFact, importsIn, modulesOf } from "../facts/imports.js";
import { mentionsAny } from "../facts/mentions.js";
import { usesName } from "../facts/uses.js";
import { parentName, topOf } from "../importlib/resolve.js";
import type { Lookup, ModuleSpec } from "../importlib/spec.js";
import { searchPathOf } from "../launch/create.js";
import type { Launch } from "../launch/launch.js";
import { locateMain } from "../launch/locate.js";
import type { Ownership, Simulation } from "../simulate/result.js";
import { ownershipOf } from "../simulate/state/ownership.js";
import type { Import, ImportFrom } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { parseSource } from "../syntax/parse.js";

const MAX_FILES = 32;
const MAX_CHARACTERS = 150_000;
const DYNAMIC_IMPORTS = ["import_module", "__import__", "run_module", "run_path", "addsitedir"];

/** An import that the launch's path cannot serve. */
export interface UnservedImport {
  readonly module: ParsedModule;
  readonly fact: ImportFact;
  /** The dotted names that it asks for. Empty for a relative import that lacks a package. */
  readonly targets: readonly string[];
}

const surveys = new WeakMap<Launch, Survey>();

export function surveyOf(launch: Launch): Survey {
  const survey = surveys.get(launch) ?? new Survey(launch, searchPathOf(launch));
  surveys.set(launch, survey);
  return survey;
}

/** With the folders that the program has added to `sys.path` by the end of a simulation. */
export function surveyAfter({ launch, events }: Simulation): Survey {
  const given = searchPathOf(launch);
  const last = events.findLast((event) => event.kind === "import" && !event.name.includes("."));
  const searchPath = [...new Set([...(last?.kind === "import" ? last.searchPath : []), ...given])];
  return searchPath.every((folder) => given.includes(folder)) ? surveyOf(launch) : new Survey(launch, searchPath);
}

class Survey {
  /** Main first, then the project's files that it leads to, nearest first. */
  readonly modules: ParsedModule[] = [];
  readonly unserved: UnservedImport[] = [];
  /** What is imported from installed packages. */
  readonly installedTargets: string[] = [];
  /** The names under which statements import main's own file. */
  readonly namesOfMain = new Set<string>();
  /** Whether there are more files than it looks at. */
  isLarge = false;

  private readonly queue: { readonly module: ParsedModule; readonly packageName: string }[] = [];
  private readonly lookups = new Map<string, Lookup>();
  private characters = 0;
  private hasUnreadFile = false;
  private mainFile: string | undefined;

  constructor(
    private readonly launch: Launch,
    private readonly searchPath: readonly string[],
  ) {
    this.begin();
    for (const { module, packageName } of this.queue) {
      for (const fact of importsIn(module)) this.follow(module, fact, packageName);
    }
  }

  /** False if there may be imports that it has not seen. */
  get isWhole(): boolean {
    const steersImports = (module: ParsedModule) =>
      mentionsAny(module, DYNAMIC_IMPORTS) || usesName(module, "sys.path");
    return !this.isLarge && !this.hasUnreadFile && !this.modules.some(steersImports);
  }

  private begin(): void {
    const { environment, main } = this.launch;
    const location = locateMain(this.launch);
    if (main.kind === "code") {
      const result = parseSource(main.filename, main.code, environment.interpreter.minor);
      this.enqueue(result.kind === "parsed" ? result.module : undefined, "");
    } else if (location.kind === "script") {
      this.mainFile = location.file;
      this.enqueue(parsedModule(environment.sources, location.file), "");
    } else if (location.kind === "module") {
      if (main.kind !== "function") this.mainFile = location.spec.origin;
      this.enqueue(parsedModule(environment.sources, location.spec.origin), packageOf(location.spec));
      for (const parent of location.parents) this.find(parent.name);
    } else this.hasUnreadFile = true;
  }

  private follow(module: ParsedModule, fact: ImportFact, packageName: string): void {
    const names = modulesOf(fact.statement, packageName);
    if (!names) this.unserved.push({ module, fact, targets: [] });
    for (const name of names ?? []) {
      const targets = targetsOf(fact.statement, name);
      const ownership = this.ownerOf(topOf(name));
      if (ownership === "installed") this.installedTargets.push(...targets);
      if (ownership !== "project") continue;
      const lookup = this.find(name);
      if (lookup.kind === "missing") this.unserved.push({ module, fact, targets });
      else for (const target of targets.slice(1)) this.find(target);
    }
  }

  /** What is not found is the project's concern. */
  private ownerOf(topName: string): Ownership {
    const lookup = this.find(topName);
    return lookup.kind === "found" ? ownershipOf(this.launch, lookup.spec) : "project";
  }

  /** Also queues the project's modules on the way. */
  private find(name: string): Lookup {
    let lookup = this.lookups.get(name);
    if (lookup) return lookup;
    const parent = name.includes(".") ? this.find(parentName(name)) : undefined;
    const path = parent ? parent.kind === "found" && parent.spec.submoduleSearchLocations : this.searchPath;
    lookup = path ? this.launch.startup.finder.findSpec(name, path) : { kind: "missing", searched: [] };
    this.lookups.set(name, lookup);
    if (lookup.kind === "found" && ownershipOf(this.launch, lookup.spec) === "project") this.visit(lookup.spec);
    return lookup;
  }

  private visit(spec: ModuleSpec): void {
    const { environment } = this.launch;
    const { name, origin, loader } = spec;
    if (origin === undefined) return;
    if (this.isMain(origin)) this.namesOfMain.add(name);
    else if (this.queue.length >= MAX_FILES || this.characters > MAX_CHARACTERS) this.isLarge = true;
    else if (loader !== "extension") this.enqueue(parsedModule(environment.sources, origin), packageOf(spec));
  }

  private isMain(file: string): boolean {
    const { tree } = this.launch.environment;
    return this.mainFile !== undefined && tree.realPath(file) === tree.realPath(this.mainFile);
  }

  private enqueue(module: ParsedModule | undefined, packageName: string): void {
    if (module === undefined) this.hasUnreadFile = true;
    else {
      this.queue.push({ module, packageName });
      this.modules.push(module);
      this.characters += module.body.at(-1)?.end ?? 0;
    }
  }
}

function packageOf({ name, submoduleSearchLocations }: ModuleSpec): string {
  return submoduleSearchLocations ? name : parentName(name);
}

/** The module, and the submodules that the statement may take from it. */
export function targetsOf(statement: Import | ImportFrom, module: string): string[] {
  return [module, ...(statement.kind === "ImportFrom" ? statement.names.map(({ name }) => `${module}.${name}`) : [])];
}
