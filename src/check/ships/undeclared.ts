// `undeclared-dependency`: imports in shipped code that work only because of what else happens to be installed.
import type { Distributions } from "../../environment/distributions.js";
import { parsedModule } from "../../facts/files.js";
import { type ImportFact, importsIn, levelOf, namesAskedBy } from "../../facts/imports.js";
import { topOf } from "../../importlib/resolve.js";
import type { Declarations } from "../../project/dependencies/declarations.js";
import type { Dependency } from "../../project/dependencies/dependency-file.js";
import type { Subject } from "../../project/subject.js";
import { lineOf } from "../../rules/compose.js";
import type { Place } from "../../simulate/result.js";
import { groupBy, memoize } from "../../support/collections.js";
import type { ParsedModule } from "../../syntax/module.js";
import type { MinorVersion } from "../../syntax/version.js";
import type { ProjectSimulator, Verdict } from "../project-simulator.js";
import type { CheckFinding } from "../report.js";
import { hasIgnoreComment } from "../suppressions.js";
import { OptionalModules } from "./optional-modules.js";
import { type Provider, Providers } from "./providers.js";
import { minorsRequiring } from "./required-imports.js";
import { appliesTo, namesGivenBy } from "./resolution.js";
import { undeclaredFinding } from "./undeclared-wording.js";

export interface UndeclaredImport {
  readonly place: Place;
  /** The top-level name. */
  readonly module: string;
  readonly provider: Provider;
  readonly declarations: Declarations;
  /** Those that name the provider, though not for run time or not for these versions. */
  readonly declaredAs: readonly Dependency[];
  /** The versions that need it and would not have it. */
  readonly minors: readonly MinorVersion[];
  readonly isDeferred: boolean;
  readonly isOptIn: boolean;
}

interface Site {
  readonly host: Verdict;
  readonly module: ParsedModule;
  readonly fact: ImportFact;
  readonly declarations: Declarations;
}

export class UndeclaredDependencies {
  private readonly providers: Providers;
  private readonly optionalModules: OptionalModules;
  private readonly environment;

  /** `otherMinorsOf` gives the versions for which a file is judged, besides the interpreter's. */
  constructor(
    private readonly simulator: ProjectSimulator,
    private readonly installed: Distributions,
    private readonly otherMinorsOf: (file: string) => readonly MinorVersion[],
  ) {
    this.providers = new Providers(simulator, installed);
    this.optionalModules = new OptionalModules(simulator.packages);
    this.environment = simulator.exact.environment;
  }

  /** One for each distribution that a project or a script lacks. */
  findings(verdicts: readonly Verdict[], cwd: string): CheckFinding[] {
    const { environment, installed } = this;
    const imports = [...groupBy(verdicts, ({ subject }) => subject.file)].flatMap(([file, [host]]) =>
      file === undefined ? [] : this.importsOf(host, file),
    );
    const isIgnored = ({ place }: UndeclaredImport) =>
      hasIgnoreComment(environment, { rule: "undeclared-dependency", file: place.source.path, line: lineOf(place) });
    const groups = groupBy(imports, (it) => `${it.declarations.runtimeList?.file}\0${it.provider.name}`);
    const rankOf = (it: UndeclaredImport) => Number(it.isOptIn) * 2 + Number(it.isDeferred);
    return [...groups.values()].map((all) => {
      const [first = all[0], ...rest] = all.filter((it) => !isIgnored(it)).sort((a, b) => rankOf(a) - rankOf(b));
      return undeclaredFinding({ environment, installed, cwd }, [first, ...rest]);
    });
  }

  private importsOf(host: Verdict, file: string): UndeclaredImport[] {
    const index = this.simulator.packages.declarations;
    const declarations = index.of(file);
    const module = declarations.runtimeList && index.isShipped(file) && parsedModule(this.environment.sources, file);
    if (!module) return [];
    return importsIn(module).flatMap((fact) => {
      const { statement } = fact;
      const names = levelOf(statement) > 0 ? [] : namesAskedBy(statement);
      return names.flatMap((name, at) => {
        const { start, end } = statement.kind === "Import" ? (statement.names[at] ?? statement) : statement;
        return this.judge({ host, module, fact, declarations }, name, { source: module.source, start, end }) ?? [];
      });
    });
  }

  private judge({ host, module, fact, declarations }: Site, name: string, place: Place): UndeclaredImport | undefined {
    const { interpreter } = this.environment;
    const provider = this.providers.of(name, host.best.start.path, declarations);
    if (!provider) return undefined;
    const declaredAs = this.dependenciesGiving(provider, declarations);
    const isSupplied = (minor: MinorVersion) =>
      declaredAs.some((it) => it.scope.kind === "runtime" && appliesTo(it, minor, interpreter));
    const judged = new Set([interpreter.minor, ...this.otherMinorsOf(place.source.path)]);
    const lacking = [...judged].filter((minor) => !isSupplied(minor));
    const minors = lacking.length > 0 ? minorsRequiring(module, fact, lacking, isProgram(host.subject)) : [];
    // What this interpreter fails to import is `module-not-found`, except in a wheel, which has no other environment.
    const isMissing = !provider.isFound && !declarations.isOf("wheel") && minors.includes(interpreter.minor);
    if (minors.length === 0 || isMissing) return undefined;

    const extras = declaredAs.flatMap(({ scope }) => (scope.kind === "extra" ? scope.name : []));
    const isForOtherPlatform = (it: Dependency) => it.scope.kind === "runtime" && minors.every((m) => appliesTo(it, m));
    const isExtra = extras.length > 0 || declaredAs.some(isForOtherPlatform);
    if (isExtra && fact.function) return undefined;
    const inExtras = declarations.dependencies.flatMap(({ key, scope }) => (scope.kind === "extra" ? key : []));
    const need = { minors, isExtra, names: [name, provider.name, ...extras, ...inExtras] };
    const standing = host.subject.role === "module" ? this.optionalModules.standingOf(host.subject, need) : "required";
    if (standing === "guarded") return undefined;
    const [isDeferred, isOptIn] = [fact.function !== undefined, standing === "opt-in"];
    return { place, module: topOf(name), provider, declarations, declaredAs, minors, isDeferred, isOptIn };
  }

  /** The namesake is enough in most cases, and spares reading the metadata of all the others. */
  private dependenciesGiving({ distribution, isGivenBy }: Provider, { dependencies }: Declarations): Dependency[] {
    const named = dependencies.filter(({ key }) => key === distribution?.key);
    if (named.some(({ scope }) => scope.kind === "runtime")) return named;
    return dependencies.filter((dependency) => this.keysGivenBy(dependency).some(isGivenBy));
  }

  private readonly keysGivenBy = memoize((dependency: Dependency) => namesGivenBy(this.installed, dependency));
}

function isProgram(subject: Subject): boolean {
  return subject.role === "entry-point" || subject.isScript;
}
