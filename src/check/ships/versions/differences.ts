// Which files can tell one version of Python from another. All others do the same on both.
import { minorsWith } from "../../../environment/other-versions/tables.js";
import { hasBehaviour } from "../../../environment/versions.js";
import { functionAround } from "../../../facts/enclosing.js";
import { covers, lastName, someNode } from "../../../facts/expressions.js";
import { importsInFile, parsedModule } from "../../../facts/files.js";
import { importsIn, namesAskedBy } from "../../../facts/imports.js";
import { collectIn, someNodeIn } from "../../../facts/search.js";
import { holdsOn } from "../../../facts/version-tests.js";
import { parentName } from "../../../importlib/resolve.js";
import { groupBy, memoize } from "../../../support/collections.js";
import type { ParsedModule } from "../../../syntax/module.js";
import type { Sources } from "../../../syntax/sources.js";
import type { MinorVersion } from "../../../syntax/version.js";
import type { SyntaxNode } from "../../../syntax/walk.js";
import type { Packages } from "../../third-party.js";
import { varyingUsesIn } from "./varying-uses.js";

/** Something in a file that versions answer differently. */
type Question = (minor: MinorVersion) => unknown;

const VERSION_NAMES = ["version_info", "hexversion", "python_version", "python_version_tuple"];
/** Globals that mean something else from some version on. */
const CHANGING_GLOBALS = {
  __annotations__: "deferredAnnotations",
  __cached__: "noCachedGlobal",
  __lazy_modules__: "lazyImports",
} as const;

export class VersionDifferences {
  private readonly own: MinorVersion;

  constructor(
    private readonly packages: Packages,
    private readonly minors: readonly MinorVersion[],
  ) {
    this.own = packages.environment.interpreter.minor;
  }

  /**
   * With the files that import them, since a branch or a fallback decides which names those find. `failing` are the files
   * that have a part in a failure on `from`.
   */
  filesTelling(from: MinorVersion, to: MinorVersion, failing: readonly string[]): Set<string> {
    const differs = (question: Question) => question(from) !== question(to);
    const { files } = this.packages.inventory;
    // To evaluate annotations can break any file, whereas to defer them can only mend one.
    if (differs((minor) => hasBehaviour(minor, "deferredAnnotations")) && to < from) return new Set(files);
    const mended = differs((minor) => hasBehaviour(minor, "deferredAnnotations")) ? failing : [];
    const telling = new Set(files.filter((file) => this.branchesIn(file).some(differs)));
    const suspects = new Set([...telling, ...mended, ...files.filter((file) => this.languageIn(file).some(differs))]);
    for (const file of telling) {
      for (const importer of this.importersOf(file)) {
        suspects.add(importer);
        // A package hands on what it imports.
        if (importer.endsWith("__init__.py")) telling.add(importer);
      }
    }
    return suspects;
  }

  /** A file that the oldest and the newest version both compile has one syntax tree, which serves all between them. */
  readonly sourcesFor = memoize((minor: MinorVersion): Sources => {
    const { sources, tree } = this.packages.environment;
    return sources.withTree(tree, (file) => !this.compilesEverywhere(file), minor);
  });

  private readonly compilesEverywhere = memoize((file: string): boolean => {
    const all = [this.own, ...this.minors];
    return [this.own, Math.min(...all), Math.max(...all)].every((minor) => compiles(this.parsedBy(minor), file));
  });

  private readonly parsedBy = memoize((minor: MinorVersion): Sources => {
    const { sources, tree } = this.packages.environment;
    return minor === this.own ? sources : sources.withTree(tree, () => true, minor);
  });

  /** What makes the file itself fail. */
  private readonly languageIn = memoize((file: string): Question[] => {
    const module = parsedModule(this.packages.environment.sources, file);
    if (!module) return [(minor) => minor];
    const questions: Question[] = Object.entries(CHANGING_GLOBALS).flatMap(([name, behaviour]) =>
      someNodeIn(module, name, (node) => node.kind === "Name" && node.id === name)
        ? (minor: MinorVersion) => hasBehaviour(minor, behaviour)
        : [],
    );
    if (!this.compilesEverywhere(file)) questions.push((minor) => compiles(this.sourcesFor(minor), file));
    if (module.body.some((it) => someNode(it, isUnion))) questions.push((minor) => hasBehaviour(minor, "unionTypes"));
    return questions;
  });

  /** What may also change the names that the file offers. */
  private readonly branchesIn = memoize((file: string): Question[] => {
    const module = parsedModule(this.packages.environment.sources, file);
    if (!module) return [];
    const imported = importsIn(module).flatMap(({ statement }) => namesAskedBy(statement));
    const names = [...imported, ...imported.map(parentName), ...varyingUsesIn(module).map(({ name }) => name)];
    const having = [...new Set(names)].map(minorsWith).filter((minors) => minors !== undefined);
    return [...having.map((minors) => (minor: MinorVersion) => minors.includes(minor)), ...versionTestsIn(module)];
  });

  private importersByName: Map<string, { file: string }[]> | undefined;

  private readonly importersOf = memoize((file: string): string[] => {
    const { environment, inventory } = this.packages;
    this.importersByName ??= groupBy(
      inventory.modules.flatMap((module) =>
        importsInFile(environment.sources, module.file)
          .flatMap(({ statement }) => namesAskedBy(statement, module.package))
          .flatMap((name) => [name, parentName(name)].map((target) => ({ target, file: module.file }))),
      ),
      ({ target }) => target,
    );
    const name = inventory.modules.find((module) => module.file === file)?.name;
    return (name === undefined ? [] : (this.importersByName.get(name) ?? [])).map((importer) => importer.file);
  });
}

function compiles(sources: Sources, file: string): boolean {
  const module = parsedModule(sources, file);
  return module !== undefined && module.validate() === undefined;
}

function isUnion(node: SyntaxNode): boolean {
  return node.kind === "BinOp" && node.operator === "|";
}

/** A use of the version that cannot be decided tells all versions apart, unless a function only reports it. */
function versionTestsIn(module: ParsedModule): Question[] {
  const isVersion = (node: SyntaxNode) => VERSION_NAMES.includes(lastName(node) ?? "");
  const nodes = collectIn(module, "version", (node) =>
    isVersion(node) || (node.kind === "Compare" && someNode(node, isVersion)) ? node : undefined,
  );
  const tests = nodes.filter((node) => node.kind === "Compare");
  const isKept = nodes.some((node) => !tests.some((test) => covers(test, node)) && !functionAround(module, node));
  return isKept ? [(minor) => minor] : tests.map((test) => (minor) => holdsOn(test, minor) ?? minor);
}
