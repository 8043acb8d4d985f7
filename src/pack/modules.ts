// The modules that names find under a launch, and the imports between them.

import { type Distribution, Distributions } from "../environment/distributions.js";
import { hasBehaviour } from "../environment/versions.js";
import { parsedModule } from "../facts/files.js";
import { parentName } from "../importlib/resolve.js";
import type { ModuleSpec } from "../importlib/spec.js";
import { searchPathOf } from "../launch/create.js";
import type { Launch } from "../launch/launch.js";
import type { Simulation } from "../simulate/result.js";
import { ownershipOf } from "../simulate/state/ownership.js";
import type { ParsedModule } from "../syntax/module.js";
import { type References, referencesOf, starNamesOf } from "./references.js";
import type { Timing } from "./timing.js";

export interface Module {
  readonly name: string;
  readonly kind: "python" | "native" | "namespace" | "standard";
  readonly file: string | undefined;
  /** A package's `__path__`. */
  readonly folders: readonly string[] | undefined;
  /** Undefined for the project's own, and for what was installed without metadata. */
  readonly distribution: Distribution | undefined;
}

export interface Edge {
  readonly name: string;
  readonly timing: Timing;
  readonly line: number;
}

const NO_REFERENCES: References = { imports: [], dynamicCalls: [], fileUses: [] };

/** A module's name in the archive, where every entry of the path becomes the root. */
export function memberOf({ name, file, folders }: Module): string {
  const stem = name.replaceAll(".", "/");
  if (file === undefined) return `${stem}/`;
  return `${stem}${folders ? "/__init__" : ""}${file.endsWith(".pyc") ? ".pyc" : ".py"}`;
}

export function moduleNameOf(member: string): string {
  return member.replace(/(\/__init__)?\.pyc?$/, "").replaceAll("/", ".");
}

export class Modules {
  readonly distributions: Distributions;
  /** `sys.path`, then what the program was seen to add to it. */
  readonly path: readonly string[];
  /** The entries that installers write to. */
  readonly sites: readonly string[];
  /** Main, whose guard is open. */
  main: Module | undefined;
  private readonly simulated = new Map<string, ModuleSpec>();
  private readonly found = new Map<string, Module | undefined>();
  private readonly read = new Map<Module, References>();

  constructor(
    private readonly launch: Launch,
    { executions, events }: Simulation,
  ) {
    const entries = searchPathOf(launch);
    const searched = events.flatMap((it) => (it.kind === "import" && !it.name.includes(".") ? [it.searchPath] : []));
    this.path = [...new Set([...entries, ...[...new Set(searched)].flat()])];
    this.sites = launch.sysPath
      .filter(({ origin }) => origin === "site-packages" || origin === "user-site")
      .map(({ path }) => path);
    this.distributions = new Distributions(launch.environment.tree, this.path, this.sites);
    // The simulation has seen edits of `sys.path` and `__path__`, so what it found comes first.
    for (const { spec } of executions.toReversed()) if (spec) this.simulated.set(spec.name, spec);
  }

  find(name: string): Module | undefined {
    if (!this.found.has(name)) {
      const spec = this.specOf(name);
      this.found.set(name, spec && this.moduleOf(name, spec));
    }
    return this.found.get(name);
  }

  /** Gives a name to a file that no import finds, such as a script. */
  adopt(name: string, file: string): Module {
    const module: Module = { name, kind: "python", file, folders: undefined, distribution: undefined };
    this.found.set(name, module);
    return module;
  }

  /** The modules directly inside a package. */
  childrenOf({ name, folders = [] }: Module): Module[] {
    const entries = folders.flatMap((folder) => [...(this.launch.environment.tree.list(folder)?.keys() ?? [])]);
    const stems = new Set(entries.map((entry) => entry.split(".", 1)[0] ?? ""));
    const names = [...stems].filter((stem) => !["", "__init__", "__pycache__"].includes(stem)).sort();
    return names.flatMap((stem) => this.find(`${name}.${stem}`) ?? []);
  }

  parsed({ kind, file }: Module): ParsedModule | undefined {
    if (kind !== "python" || file === undefined || file.endsWith(".pyc")) return undefined;
    return parsedModule(this.launch.environment.sources, file);
  }

  referencesOf(module: Module): References {
    let references = this.read.get(module);
    if (!references) {
      const parsed = this.parsed(module);
      const names = {
        name: module === this.main ? "__main__" : module.name,
        package: module.folders ? module.name : parentName(module.name),
      };
      const hasLazyImports = hasBehaviour(this.launch.environment.interpreter.minor, "lazyImports");
      references = parsed ? referencesOf(parsed, names, hasLazyImports) : NO_REFERENCES;
      this.read.set(module, references);
    }
    return references;
  }

  /** What a module's code imports. Its parent packages are not among them. */
  edgesOf(module: Module): Edge[] {
    return this.referencesOf(module).imports.flatMap(({ module: name, names, timing, start }) => {
      const line = this.parsed(module)?.source.positionOf(start).line ?? 1;
      return [name, ...this.submodules(name, names)].map((each) => ({ name: each, timing, line }));
    });
  }

  /** A native extension without which the module cannot be imported at all. */
  nativeNeededBy(name: string, stopsAt: (name: string) => boolean): Module | undefined {
    const names = new Set([name]);
    for (const each of names) {
      const module = stopsAt(each) ? undefined : this.find(each);
      if (module?.kind === "native") return module;
      if (each.includes(".")) names.add(parentName(each));
      for (const edge of module ? this.edgesOf(module) : []) if (edge.timing === "always") names.add(edge.name);
    }
    return undefined;
  }

  private submodules(packageName: string, names: readonly string[]): string[] {
    const owner = names.length > 0 ? this.find(packageName) : undefined;
    if (!owner?.folders) return [];
    const parsed = names[0] === "*" ? this.parsed(owner) : undefined;
    return (parsed ? starNamesOf(parsed) : names).map((it) => `${packageName}.${it}`).filter((it) => this.find(it));
  }

  private specOf(name: string): ModuleSpec | undefined {
    const parent = name.includes(".") ? this.find(parentName(name)) : undefined;
    if (parent?.kind === "standard") return undefined;
    const path = name.includes(".") ? parent?.folders : this.path;
    const lookup = path && this.launch.startup.finder.findSpec(name, path);
    return this.simulated.get(name) ?? (lookup?.kind === "found" ? lookup.spec : undefined);
  }

  private moduleOf(name: string, spec: ModuleSpec): Module {
    const { tree } = this.launch.environment;
    const { loader, origin, submoduleSearchLocations: folders } = spec;
    if (ownershipOf(this.launch, spec) === "stdlib") {
      return { name, kind: "standard", file: undefined, folders: undefined, distribution: undefined };
    }
    if (origin === undefined) return { name, kind: "namespace", file: undefined, folders, distribution: undefined };
    // A compiler such as mypyc leaves the source beside the extension, and the source does as well.
    const source = origin.replace(/\.[^\\/]*$/, ".py");
    const file = tree.paths.normalize(loader === "extension" && tree.kindOf(source) === "file" ? source : origin);
    const kind = loader === "extension" && !file.endsWith(".py") ? "native" : "python";
    return { name, kind, file, folders, distribution: this.distributions.ownerOf(file) };
  }
}
