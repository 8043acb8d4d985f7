// A package may keep an optional dependency in a module of its own, and guard the import of that module.
import { parsedModule } from "../../facts/files.js";
import { type ImportFact, importsIn, namesAskedBy } from "../../facts/imports.js";
import { isAtOrBelow } from "../../facts/references.js";
import { ancestorsOf } from "../../files/paths.js";
import { topOf } from "../../importlib/resolve.js";
import { resembles } from "../../project/dependencies/names.js";
import type { Module } from "../../project/subject.js";
import { memoize } from "../../support/collections.js";
import type { ParsedModule } from "../../syntax/module.js";
import type { MinorVersion } from "../../syntax/version.js";
import type { Packages } from "../third-party.js";
import { minorsRequiring } from "./required-imports.js";

/** `opt-in` is a module such as `shop.contrib.redis`: named after what it needs, and left to users to import. */
export type Standing = "required" | "opt-in" | "guarded";

export interface Need {
  readonly minors: readonly MinorVersion[];
  /** What a module may be named after: the distribution, its extras, or anything else that is optional. */
  readonly names: readonly string[];
  /** For an extra, it is guard enough that only a function imports the module. */
  readonly isExtra: boolean;
}

interface Importer {
  readonly name: string;
  readonly module: ParsedModule;
  readonly fact: ImportFact;
  readonly targets: readonly string[];
}

export class OptionalModules {
  constructor(private readonly packages: Packages) {}

  /** Asks of the module, and of each subpackage around it, how the rest of the package imports it. */
  standingOf({ name, file, package: home }: Module, { minors, names, isExtra }: Need): Standing {
    const { paths } = this.packages.environment.tree;
    const parts = name.split(".");
    const top = ancestorsOf(paths, paths.dirname(file))[home.split(".").length - 1];
    if (parts.length === 1 || top === undefined) return "required";
    const standings = parts.slice(1).map((part, index): Standing => {
      const unit = parts.slice(0, index + 2).join(".");
      const importers = this.importersIn(top).filter(
        (it) => !isAtOrBelow(it.name, unit) && it.targets.some((target) => isAtOrBelow(target, unit)),
      );
      const requires = ({ module, fact }: Importer) =>
        !(isExtra && fact.function) && minorsRequiring(module, fact, minors, true).length > 0;
      if (importers.some(requires) || this.isCommand(unit, file)) return "required";
      if (importers.some(({ targets }) => targets.some((target) => isAtOrBelow(target, name)))) return "guarded";
      if (names.some((it) => resembles(part.toLowerCase(), topOf(it)))) return "opt-in";
      return importers.length > 0 ? "guarded" : "required";
    });
    return (["guarded", "opt-in"] as const).find((standing) => standings.includes(standing)) ?? "required";
  }

  private isCommand(unit: string, file: string): boolean {
    const { inventory, environment } = this.packages;
    const { commands } = inventory.projects.of(environment.tree.paths.dirname(file));
    return commands.some(({ target }) => target.kind === "function" && isAtOrBelow(target.module, unit));
  }

  /** The imports in the shipped files of a top-level package, whether those are being checked or not. */
  private readonly importersIn = memoize((top: string): Importer[] => {
    const { environment, inventory, declarations } = this.packages;
    const { paths } = environment.tree;
    const files = inventory.walker.listingOf(top).files.filter(declarations.isShipped);
    return files.flatMap((file) => {
      const module = parsedModule(environment.sources, file);
      const parts = paths.relative(paths.dirname(top), file).replace(/\.py$/, "").split(paths.sep);
      const [name, home] = [parts.join("."), parts.slice(0, -1).join(".")];
      if (!module) return [];
      return importsIn(module).map((fact) => ({ name, module, fact, targets: namesAskedBy(fact.statement, home) }));
    });
  });
}
