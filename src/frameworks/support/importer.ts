import type { PlatformPath } from "node:path";
import type { Environment } from "../../environment/environment.js";
import { type Bindings, bindingsOnImport } from "../../facts/bindings.js";
import { mentions } from "../../facts/expressions.js";
import { parsedModule } from "../../facts/files.js";
import { altersImports } from "../../facts/import-system.js";
import { resolveName, topOf } from "../../importlib/resolve.js";
import type { ModuleSpec } from "../../importlib/spec.js";
import { searchPathOf } from "../../launch/create.js";
import type { Launch } from "../../launch/launch.js";
import { repr } from "../../launch/repr.js";
import { importCode, type SearchPath } from "../../project/subject.js";
import type { Place, Simulation, SimulationOptions } from "../../simulate/result.js";
import { simulate } from "../../simulate/simulate.js";
import { ownershipOf } from "../../simulate/state/ownership.js";
import type { ParsedModule } from "../../syntax/module.js";
import { Setting } from "./setting.js";
import { UNKNOWN_OBJECT } from "./steps.js";

/** The `-c` launch of some code on a search path. */
export type Launcher = (path: SearchPath, code: string) => Launch;

/** A module as its import leaves it. */
export interface Evaluated {
  get(name: string): Setting | undefined;
  /** The project's files that executed, the last one first. */
  readonly modules: readonly ParsedModule[];
  /** Finds what an import would find afterwards, as the module may have added to `sys.path`. */
  readonly importer: Importer;
  /** Code that sets the environment variables without which the import fails. */
  readonly assumptions: readonly string[];
}

/** More would be a loop over names, which no setting is worth. */
const MAX_VARIABLES = 50;

/** Answers an adapter's questions about the modules on one search path. */
export class Importer {
  readonly environment: Environment;
  private readonly launch: Launch;

  constructor(
    readonly path: SearchPath,
    private readonly launcher: Launcher,
    /** `sys.path`, where the program has changed it. */
    private readonly searched?: readonly string[],
  ) {
    this.launch = launcher(path, "");
    this.environment = this.launch.environment;
  }

  find(name: string): ModuleSpec | undefined {
    const { lookup } = resolveName(this.launch.startup.finder, name, this.searched ?? searchPathOf(this.launch));
    return lookup.kind === "found" ? lookup.spec : undefined;
  }

  /** Whether its top-level package is on this path. */
  finds(name: string): boolean {
    return this.find(topOf(name)) !== undefined;
  }

  isPackage(name: string): boolean {
    return this.find(name)?.submoduleSearchLocations !== undefined;
  }

  /** The last names of the plain modules in a package. */
  submodulesOf(name: string): string[] {
    const folders = this.find(name)?.submoduleSearchLocations ?? [];
    const files = folders.flatMap((folder) => [...(this.environment.tree.list(folder)?.keys() ?? [])]);
    return files.flatMap((file) => /^([^.]+)\.py$/.exec(file)?.[1] ?? []).sort();
  }

  /** Whether the module is the project's, and neither installed nor standard. */
  isOwn(name: string): boolean {
    const spec = this.find(name);
    const path = spec?.origin ?? spec?.submoduleSearchLocations?.[0];
    return path !== undefined && ownershipOf(this.launch, path) === "project";
  }

  parsed(name: string): ParsedModule | undefined {
    return parsedModule(this.environment.sources, this.find(name)?.origin);
  }

  bindingsOf(name: string): Bindings {
    const module = this.parsed(name);
    return module ? bindingsOnImport(module) : new Map();
  }

  /** Missing packages are assumed: they are reported where the module itself is checked. */
  simulate(lines: readonly string[], options: SimulationOptions): Simulation {
    const launch = this.launcher(this.path, [...this.pathEdits(), ...lines].join("\n"));
    return simulate(launch, { assumeInstalled: () => true, skipValidation: true, ...options });
  }

  /** `afterwards` is executed once the module is imported. */
  evaluate(name: string, afterwards: readonly string[] = [], assumptions: readonly string[] = []): Evaluated {
    const lines = ["import os, sys", ...assumptions, importCode(name), ...afterwards, "searched = sys.path"];
    const readGlobals = [name, "__main__"];
    const quick = this.simulate(lines, { readGlobals, skipLibraries: true });
    // A folder that is added to the path is usually computed with pathlib.
    const simulation = ownModulesOf(quick).some(altersImports) ? this.simulate(lines, { readGlobals }) : quick;
    const wanted = variableWantedBy(simulation);
    const assumption = wanted && `os.environ[${repr(wanted)}] = ${UNKNOWN_OBJECT}`;
    if (assumption && !assumptions.includes(assumption) && assumptions.length < MAX_VARIABLES) {
      return this.evaluate(name, afterwards, [...assumptions, assumption]);
    }
    const modules = ownModulesOf(simulation);
    const globals = simulation.globals.get(name);
    const get = (key: string) => {
      const data = globals?.values.get(key);
      // What only installed code sets is not the project's to mend.
      const [first, ...rest] = data === undefined ? [] : statementsAbout(key, modules);
      if (data === undefined || !first) return undefined;
      return new Setting(data, { modules, places: [first, ...rest] }, !globals?.uncertain.has(key));
    };
    return { get, modules, importer: this.after(simulation), assumptions };
  }

  /** With the folders that a script adds to the path. */
  afterScript(file: string): Importer {
    const run = `    runpy.run_path(${repr(file)}, run_name="__main__")`;
    const lines = ["import runpy, sys", "try:", run, "except BaseException:", "    pass", "searched = sys.path"];
    return this.after(this.simulate(lines, { readGlobals: ["__main__"] }));
  }

  /** Code that adds the folders which this importer has beyond its search path. */
  pathEdits(): string[] {
    const usual = searchPathOf(this.launch);
    return (this.searched ?? []).flatMap((folder, index) =>
      usual.includes(folder) ? [] : `import sys; sys.path.insert(${index}, ${repr(folder)})`,
    );
  }

  private after({ globals }: Simulation): Importer {
    const searched = globals.get("__main__")?.values.get("searched");
    if (typeof searched !== "object" || searched?.kind !== "list") return this;
    const { paths } = this.environment.tree;
    const folders = searched.items.flatMap((item) =>
      typeof item === "string" ? paths.resolve(this.path.cwd, item) : [],
    );
    return new Importer(this.path, this.launcher, folders);
  }
}

/** The dotted name of a file or a folder below `root`. */
export function dottedNameOf({ sep }: PlatformPath, root: string, path: string): string {
  const parts = path.slice(root.length).replace(/\.py$/, "").split(sep).filter(Boolean);
  if (parts.length > 1 && parts.at(-1) === "__init__") parts.pop();
  return parts.join(".");
}

export function ownModulesOf({ executions, launch }: Simulation): ParsedModule[] {
  const files = executions.filter(({ ownership }) => ownership === "project").map(({ file }) => file);
  return [...new Set(files.reverse())].flatMap((file) => parsedModule(launch.environment.sources, file) ?? []);
}

function variableWantedBy({ outcome }: Simulation): string | undefined {
  const failure = outcome.status === "ok" ? undefined : outcome.failure;
  if (failure?.cause.kind !== "raised") return undefined;
  if (failure.cause.wants?.kind === "variable") return failure.cause.wants.name;
  // If the key was missing from another mapping than `os.environ`, to set it changes nothing.
  return failure.exception === "KeyError" ? /^'(\w+)'$/.exec(failure.message)?.[1] : undefined;
}

function statementsAbout(name: string, modules: readonly ParsedModule[]): Place[] {
  return modules.flatMap(({ body, source }) =>
    body.filter((statement) => mentions(statement, name)).map(({ start, end }) => ({ source, start, end })),
  );
}
