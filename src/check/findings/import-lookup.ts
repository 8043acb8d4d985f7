// What the files alone tell of an import, with nothing simulated.
import { bindingsOnImport } from "../../facts/bindings.js";
import { parsedModule } from "../../facts/files.js";
import { altersImports } from "../../facts/import-system.js";
import { modulesOf } from "../../facts/imports.js";
import { parentName, resolveName, topOf } from "../../importlib/resolve.js";
import type { ModuleSpec } from "../../importlib/spec.js";
import { searchPathOf } from "../../launch/create.js";
import type { Launch } from "../../launch/launch.js";
import { ownershipOf } from "../../simulate/state/ownership.js";
import { memoize } from "../../support/collections.js";
import { differsByPlatform } from "./platforms.js";

export class ImportLookup {
  private readonly folders: readonly string[];

  constructor(private readonly launch: Launch) {
    this.folders = searchPathOf(launch);
  }

  readonly find = memoize((name: string): ModuleSpec | undefined => {
    const { lookup } = resolveName(this.launch.startup.finder, name, this.folders);
    return lookup.kind === "found" ? lookup.spec : undefined;
  });

  /** Whether the module is there and has the name, or cannot be judged on this platform. */
  seemsFine(module: string, name: string | undefined): boolean {
    const { stdlibNames, probedModules } = this.launch.environment.interpreter;
    const topLevel = topOf(module);
    if (stdlibNames.includes(topLevel) && (differsByPlatform(module) || !this.find(topLevel))) return true;
    if (name !== undefined && probedModules[module]?.names.includes(name)) return true;
    const spec = this.find(module);
    if (!spec || name === undefined) return spec !== undefined;
    return this.find(`${module}.${name}`) !== undefined || this.offers(spec, name, new Set());
  }

  isInstalled(module: string): boolean {
    const spec = this.find(module);
    return spec !== undefined && ownershipOf(this.launch, spec) === "installed";
  }

  /** Whether the module, or a package around it, may make more modules importable. */
  mayAlterSearch(name: string): boolean {
    const module = this.syntaxOf(this.find(name));
    return (
      (module !== undefined && altersImports(module)) || (name.includes(".") && this.mayAlterSearch(parentName(name)))
    );
  }

  /** Whether the module binds the name, by itself or by a star import, or has a `__getattr__` to serve it. */
  private offers(spec: ModuleSpec, name: string, seen: Set<string>): boolean {
    const module = this.syntaxOf(spec);
    if (!module || seen.has(spec.name)) return false;
    seen.add(spec.name);
    const bindings = bindingsOnImport(module);
    if (bindings.has(name) || bindings.has("__getattr__")) return true;
    const home = spec.submoduleSearchLocations ? spec.name : parentName(spec.name);
    return (bindings.get("*") ?? [])
      .flatMap((star) => (star.kind === "ImportFrom" && modulesOf(star, home)) || [])
      .flatMap((source) => this.find(source) ?? [])
      .some((source) => this.offers(source, name, seen));
  }

  private syntaxOf(spec: ModuleSpec | undefined) {
    return spec?.origin?.endsWith(".py") ? parsedModule(this.launch.environment.sources, spec.origin) : undefined;
  }
}
