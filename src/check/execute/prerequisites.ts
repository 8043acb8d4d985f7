// Which modules an import is sure to load, so that they can be loaded once for all the imports that share them.
import { bindingsIn } from "../../facts/bindings.js";
import { parsedModule } from "../../facts/files.js";
import { modulesOf } from "../../facts/imports.js";
import { leadingImports, touchesProcessState } from "../../facts/leading-imports.js";
import { parentName, resolveName } from "../../importlib/resolve.js";
import type { ModuleSpec } from "../../importlib/spec.js";
import { searchPathOf } from "../../launch/create.js";
import type { Launch } from "../../launch/launch.js";
import { ownershipOf } from "../../simulate/state/ownership.js";
import { memoize } from "../../support/collections.js";
import type { Import, ImportFrom } from "../../syntax/ast.js";
import type { ParsedModule } from "../../syntax/module.js";

/** Outermost first. */
export function packagesAbove(name: string): string[] {
  const parent = parentName(name);
  return parent ? [...packagesAbove(parent), parent] : [];
}

export class Prerequisites {
  constructor(private readonly launch: Launch) {}

  /** Those that may be loaded before the module: all that it loads, but for the members of its own cycle. */
  of(name: string): string[] {
    return [...this.loadedBy(name)].filter((other) => !this.loadedBy(other).has(name));
  }

  /**
   * In the order in which they finish, the module itself too. It follows the project's leading imports, and stops after
   * a module that may change how later ones load.
   */
  readonly loadedBy = memoize((first: string): ReadonlySet<string> => this.loadedByAll([first]).add(first));

  /** The same for several imports in a row. */
  loadedByAll(names: readonly string[]): Set<string> {
    const begun = new Set<string>();
    const finished = new Set<string>();
    const load = (name: string): boolean => {
      if (!packagesAbove(name).slice(-1).every(load)) return false;
      if (begun.has(name)) return true;
      begun.add(name);
      const module = this.ownModule(name);
      const goesOn = this.importsOf(name).every(load) && !(module && touchesProcessState(module));
      finished.add(name);
      return goesOn;
    };
    names.every(load);
    return finished;
  }

  /** What a program imports first: the package that it runs in, and what its leading statements name. */
  importsOfProgram(file: string, packageName: string): string[] {
    const own = this.leadingIn(parsedModule(this.launch.environment.sources, file), packageName);
    return [packageName, ...own].filter(Boolean);
  }

  /** Its package, and what its leading statements name. */
  directlyOf(name: string): string[] {
    return [...packagesAbove(name).slice(-1), ...this.importsOf(name)].flatMap((it) => [...packagesAbove(it), it]);
  }

  private readonly importsOf = memoize((name: string): readonly string[] => {
    const packageName = this.specOf(name)?.submoduleSearchLocations ? name : parentName(name);
    return this.leadingIn(this.ownModule(name), packageName);
  });

  private leadingIn(module: ParsedModule | undefined, packageName: string): string[] {
    return (module ? leadingImports(module) : []).flatMap((statement) =>
      (modulesOf(statement, packageName) ?? []).flatMap((from) => [from, ...this.submodulesIn(statement, from)]),
    );
  }

  /** `from a import b` loads `a.b` only if `a` has no other `b`. */
  private submodulesIn(statement: Import | ImportFrom, from: string): string[] {
    const spec = this.specOf(from);
    if (statement.kind === "Import" || !spec?.submoduleSearchLocations) return [];
    const bound = bindingsIn(parsedModule(this.launch.environment.sources, spec.origin)?.body ?? []);
    if (bound.has("__getattr__")) return [];
    const names = statement.names.filter(({ name }) => !bound.has(name)).map(({ name }) => `${from}.${name}`);
    return names.filter(this.specOf);
  }

  private readonly ownModule = memoize((name: string): ParsedModule | undefined => {
    const spec = this.specOf(name);
    const isOwn = spec?.loader === "source" && ownershipOf(this.launch, spec) === "project";
    return isOwn ? parsedModule(this.launch.environment.sources, spec.origin) : undefined;
  });

  private readonly specOf = memoize((name: string): ModuleSpec | undefined => {
    const { lookup } = resolveName(this.launch.startup.finder, name, searchPathOf(this.launch));
    return lookup.kind === "found" ? lookup.spec : undefined;
  });
}
