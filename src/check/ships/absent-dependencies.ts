// A checkout whose declared dependencies are not installed. No metadata says which modules they would bring.
import { installedDistributions } from "../../environment/distributions.js";
import { importsInFile } from "../../facts/files.js";
import { namesAskedBy } from "../../facts/imports.js";
import { topOf } from "../../importlib/resolve.js";
import type { Declarations } from "../../project/dependencies/declarations.js";
import type { Dependency } from "../../project/dependencies/dependency-file.js";
import { installCommands } from "../../project/dependencies/install-command.js";
import { isNamedAfter, resembles } from "../../project/dependencies/names.js";
import { shown } from "../../rules/compose.js";
import { closestName } from "../../rules/spelling.js";
import { groupBy, memoize } from "../../support/collections.js";
import { compareText } from "../../support/text.js";
import type { PackageUse } from "../findings/missing-packages.js";
import type { CheckFinding } from "../report.js";
import type { Packages } from "../third-party.js";
import { appliesTo } from "./resolution.js";

export class AbsentDependencies {
  constructor(
    private readonly packages: Packages,
    private readonly cwd: string,
  ) {}

  /** The script or the project whose install would bring the module. */
  ownerOf(use: PackageUse): string | undefined {
    if (!this.namesakeOf(use) && this.unimportedFor(use).length === 0) return undefined;
    const declarations = this.declarationsOf(use);
    if (declarations.isOf("script") || declarations.isOf("wheel")) return declarations.files[0]?.file;
    return this.packages.declarations.workspaceOf(use.place.source.path).folder;
  }

  /** `uses` have one owner, or none, and `finding` is that of the first. */
  reworded(finding: CheckFinding, uses: readonly [PackageUse, ...PackageUse[]]): CheckFinding {
    const [first] = uses;
    if (this.ownerOf(first) === undefined) return this.asUndeclared(finding, first);
    const { tree, interpreter } = this.packages.environment;
    const declarations = this.declarationsOf(first);
    const unnamed = uses.filter((use) => !this.namesakeOf(use));
    const dependencies = [
      ...uses.flatMap((use) => this.namesakeOf(use) ?? []),
      ...unnamed.flatMap((use) => this.unimportedFor(use).slice(0, 1)),
    ];
    const named = sorted(uses.flatMap((use) => this.namesakeOf(use)?.name ?? []));
    const modules = sorted(uses.map(({ name }) => name));
    const guessed = sorted(unnamed.map(({ name }) => name)).join(", ");
    const what = named.length === 1 && !guessed ? "a declared dependency is" : "declared dependencies are";
    const commands = installCommands(tree, dependencies, this.cwd).join(" && ");
    return {
      ...finding,
      severity: declarations.isOf("script") || declarations.isOf("wheel") ? "note" : finding.severity,
      cause: `${what} not installed for ${shown(first.launch, interpreter.executable)}${named.length > 0 ? `: ${named.join(", ")}` : ""}`,
      notes: [
        ...(modules.length === 1 ? finding.notes : []),
        ...(guessed ? [`taken to come with them, though no declared name says so: ${guessed}`] : []),
      ],
      remedy: declarations.isOf("script")
        ? `run it with the dependencies in its header: ${commands}`
        : `install the dependencies: ${commands}`,
      package: modules.length === 1 ? first.name : undefined,
      packages: modules,
    };
  }

  private asUndeclared(finding: CheckFinding, use: PackageUse): CheckFinding {
    const declarations = this.declarationsOf(use);
    const isAbsent = this.absentFor(use).some(({ scope }) => scope.kind === "runtime");
    const note = isAbsent
      ? "no declared dependency has this name; one that is not installed may still bring it in"
      : "the script's header does not list it";
    return isAbsent || declarations.isOf("script") ? { ...finding, notes: [...finding.notes, note] } : finding;
  }

  /** A script's header also speaks for the modules that the script imports. */
  private declarationsOf({ subject, place }: PackageUse): Declarations {
    const { of } = this.packages.declarations;
    return subject?.file !== undefined && of(subject.file).isOf("script") ? of(subject.file) : of(place.source.path);
  }

  private namesakeOf(use: PackageUse): Dependency | undefined {
    const absent = this.absentFor(use);
    return absent.find(({ key }) => isNamedAfter(key, use.name)) ?? absent.find(({ key }) => resembles(key, use.name));
  }

  /** Those that no import is named after, and that may therefore be what gives this module: `Pillow` gives `PIL`. */
  private unimportedFor(use: PackageUse): Dependency[] {
    const absent = this.absentFor(use);
    const keys = absent.map(({ key }) => key);
    if (absent.length === 0 || closestName(use.name, keys) !== undefined) return [];
    const file = use.place.source.path;
    const isBare = absent.some(({ scope }) => scope.kind === "runtime");
    const isShipped = this.packages.declarations.isShipped(file);
    const available = absent.filter(({ scope }) => !isShipped || (isBare && scope.kind !== "development"));
    const isScript = this.declarationsOf(use).isOf("script");
    const imported = () => this.importedAt(isScript ? file : this.packages.declarations.workspaceOf(file).folder);
    return available.filter(({ key }) => !imported().some((name) => isNamedAfter(key, name)));
  }

  /** The top-level names that a file, or the files of a folder, import. */
  private readonly importedAt = memoize((path: string): string[] => {
    const { environment, inventory } = this.packages;
    const isFolder = environment.tree.kindOf(path) === "directory";
    const files = isFolder ? [...inventory.files, ...inventory.walker.listingOf(path).files] : [path];
    const facts = [...new Set(files)].flatMap((file) => importsInFile(environment.sources, file));
    return [...new Set(facts.flatMap(({ statement }) => namesAskedBy(statement).map(topOf)))];
  });

  private readonly absentByDeclarations = new Map<Declarations, Dependency[]>();

  /** A wheel is judged without its extras, so they are not missed. */
  private absentFor(use: PackageUse): Dependency[] {
    const declarations = this.declarationsOf(use);
    const { tree, interpreter } = this.packages.environment;
    const isAbsent = (dependency: Dependency) =>
      !installedDistributions(tree, use.launch.startup).named(dependency.key) &&
      appliesTo(dependency, interpreter.minor) &&
      (!declarations.isOf("wheel") || (isRuntime(dependency) && appliesTo(dependency, interpreter.minor, interpreter)));
    const absent = this.absentByDeclarations.get(declarations) ?? declarations.dependencies.filter(isAbsent);
    this.absentByDeclarations.set(declarations, absent);
    return absent;
  }
}

function isRuntime({ scope }: Dependency): boolean {
  return scope.kind === "runtime";
}

function sorted(names: readonly string[]): string[] {
  return [...groupBy(names, (name) => name.toLowerCase()).values()]
    .map(([name]) => name)
    .sort((a, b) => compareText(a.toLowerCase(), b.toLowerCase()));
}
