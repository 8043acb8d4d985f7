// Imports inside functions. A look at the files clears nearly all of them; the rest are simulated, as if the function
// were called once its module has been imported.

import { isDottedName } from "../../environment/pyproject.js";
import { bindingsOnImport } from "../../facts/bindings.js";
import { importsInFile, parsedModule } from "../../facts/files.js";
import { modulesOf } from "../../facts/imports.js";
import { parentName, resolveName, topOf } from "../../importlib/resolve.js";
import type { ModuleSpec } from "../../importlib/spec.js";
import { searchPathOf } from "../../launch/create.js";
import { textOf } from "../../project/scripts.js";
import { codeStart, importCode, type SearchPath, type Start } from "../../project/subject.js";
import { locate } from "../../rules/compose.js";
import { diagnose } from "../../rules/diagnose.js";
import { failureOf } from "../../rules/root-cause.js";
import type { Failure, Place } from "../../simulate/result.js";
import { memoize } from "../../support/collections.js";
import type { Alias, Statement } from "../../syntax/ast.js";
import type { ParsedModule } from "../../syntax/module.js";
import type { ProjectSimulator, Verdict } from "../project-simulator.js";
import type { CheckFinding } from "../report.js";
import { EDITS_IMPORT_SYSTEM, type OpenImport, openImportsOf } from "./guards.js";
import type { PackageUse } from "./missing-packages.js";
import { differsByPlatform } from "./platforms.js";

/** One name of one import statement. */
interface Request extends OpenImport {
  readonly host: Verdict;
  readonly place: Place;
  /** Undefined if it has too many dots. */
  readonly module: string | undefined;
  /** What a `from` import takes from the module. */
  readonly name: string | undefined;
}

type Finder = (name: string) => ModuleSpec | undefined;

export class DeferredImports {
  readonly findings: CheckFinding[] = [];
  readonly packageUses: PackageUse[] = [];
  private readonly environment;
  private readonly failures = new Map<string, Failure | undefined>();

  constructor(
    private readonly simulator: ProjectSimulator,
    private readonly files: readonly string[],
  ) {
    this.environment = simulator.exact.environment;
  }

  check(host: Verdict, file: string): void {
    const { sources } = this.environment;
    const isDeferred = (site: Omit<OpenImport, "isConditional">) =>
      site.function !== undefined || site.statement.isLazy;
    const module = importsInFile(sources, file).some(isDeferred) ? parsedModule(sources, file) : undefined;
    if (!module) return;
    for (const open of openImportsOf(module).filter(isDeferred)) {
      for (const alias of open.statement.names) {
        const request = requestOf(host, module, open, alias);
        // The other names of a statement would only repeat that its module is missing.
        if (!this.isPlainlyFine(request) && this.examine(request) && request.name !== undefined) break;
      }
    }
  }

  private isPlainlyFine({ host, module, name }: Request): boolean {
    if (module === undefined) return false;
    const { stdlibNames, probedModules } = this.environment.interpreter;
    const find = this.finderOf(host.best.start.path);
    const topLevel = topOf(module);
    if (stdlibNames.includes(topLevel) && (differsByPlatform(module) || !find(topLevel))) return true;
    const spec = find(module);
    if (name !== undefined && probedModules[module]?.names.includes(name)) return true;
    if (!spec || name === undefined) return spec !== undefined;
    return find(`${module}.${name}`) !== undefined || this.offers(find, spec, name, new Set());
  }

  /** Whether the module's text binds the name, by itself or by a star import, or has a `__getattr__` to serve it. */
  private offers(find: Finder, spec: ModuleSpec, name: string, seen: Set<string>): boolean {
    if (seen.has(spec.name)) return false;
    seen.add(spec.name);
    const bindings = this.bindingsIn(spec.origin);
    if (bindings.has(name) || bindings.has("__getattr__")) return true;
    const home = spec.submoduleSearchLocations ? spec.name : parentName(spec.name);
    const stars = (bindings.get("*") ?? []).flatMap(
      (star) => (star.kind === "ImportFrom" && modulesOf(star, home)) || [],
    );
    return stars.flatMap((source) => find(source) ?? []).some((source) => this.offers(find, source, name, seen));
  }

  private readonly bindingsIn = memoize((file: string | undefined): ReadonlyMap<string, readonly Statement[]> => {
    const module = file?.endsWith(".py") ? parsedModule(this.environment.sources, file) : undefined;
    return module ? bindingsOnImport(module) : new Map();
  });

  /** Whether the whole module is at fault. */
  private examine(request: Request): boolean {
    const { host, module, place, isConditional } = request;
    const { start, missing } = host.best;
    const topLevel = topOf(module ?? "");
    if (topLevel && !this.finderOf(start.path)(topLevel)) {
      if (isConditional || /\bsys\.path\b/.test(place.source.text)) return true;
      if (this.simulator.packages.isThirdParty(topLevel)) {
        if (missing !== undefined || !this.mayAlterSearch(request.host) || this.failureOf(request))
          this.packageUses.push({ name: topLevel, place, launch: this.simulator.exact.workOn(start).launch });
        return true;
      }
    }
    const failure = this.failureOf(request);
    if (failure) this.report(request, failure);
    return failure !== undefined && failure.cause.kind !== "name-missing";
  }

  /** Whether what executes before the host, its packages or a `conftest.py`, may make more modules importable. */
  private mayAlterSearch({ best: { start } }: Verdict): boolean {
    if (start.kind === "launch") return true;
    const find = this.finderOf(start.path);
    const files = start.name
      .split(".")
      .flatMap((_, depth, parts) => find(parts.slice(0, depth + 1).join("."))?.origin ?? []);
    return files.some((file) => EDITS_IMPORT_SYSTEM.test(textOf(this.environment.sources.load(file))));
  }

  private failureOf(request: Request): Failure | undefined {
    const { host, module, name } = request;
    const { best } = host;
    if (best.fault) return undefined;
    // A probe may cost a whole simulation, and the hosts in one package would all get the same answer.
    const isInstalled = module === undefined || this.finderOf(best.start.path)(topOf(module)) !== undefined;
    const wanted = isInstalled ? [module ?? request.place.source.path, name] : [topOf(module)];
    const key = JSON.stringify([best.start.path.first, topOf(host.subject.name), best.missing === undefined, wanted]);
    if (!this.failures.has(key)) this.failures.set(key, this.probe(request));
    return this.failures.get(key);
  }

  private probe(request: Request): Failure | undefined {
    const { best } = request.host;
    const failure = failureOf(this.simulator.poolOf(best).outcomeOf(probeOf(request)));
    // A failure further down is the imported module's own, and is reported there.
    const isOwn = failure?.stack.every(({ execution }) => execution.name === "__main__");
    return failure && isOwn && failure.cause.kind !== "raised" && !this.mayBeBoundLater(failure) ? failure : undefined;
  }

  /** By the time of the call, a function or another module may have put the name there. */
  private mayBeBoundLater({ cause }: Failure): boolean {
    if (cause.kind !== "name-missing") return false;
    const { sources } = this.environment;
    const { name, module } = cause;
    const own = module.file === undefined ? "" : textOf(sources.load(module.file));
    const bindsItself = new RegExp(
      String.raw`\bglobal\b.*\b${name}\b|\b(globals|vars)\(\)\s*(\[.*\]\s*=|\.(update|setdefault))|sys\.modules\[__name__\]`,
    );
    const bindsFromOutside = new RegExp(
      String.raw`\b${module.name.split(".").at(-1)?.replace(/\W/g, ".")}(\.${name}\s*=[^=]|, *["']${name}["'])`,
    );
    return bindsItself.test(own) || this.files.some((file) => bindsFromOutside.test(textOf(sources.load(file))));
  }

  private report({ host, place, function: owner, isConditional }: Request, failure: Failure): void {
    const { start } = host.best;
    const name = this.simulator.packages.missingIn(failure);
    const work = this.simulator.poolOf(host.best).workOn(start);
    if (name !== undefined && !isConditional) this.packageUses.push({ name, place, launch: work.launch });
    const finding = name === undefined ? diagnose(work, atPlace(failure, place)) : undefined;
    if (!finding) return;
    const note = `this import fails only when ${owner ? `${owner.name}() reaches it` : "the name is first used"}`;
    const { command: _, ...rest } = finding;
    this.findings.push({
      ...rest,
      ...locate(place),
      severity: "warning",
      chain: [],
      notes: [note],
      modules: [],
      entryPoints: [],
    });
  }

  private readonly finderOf = memoize((path: SearchPath) => {
    const launch = this.simulator.exact.launchOf(codeStart(path, ""));
    const folders = searchPathOf(launch);
    return memoize((name: string): ModuleSpec | undefined => {
      const { lookup } = resolveName(launch.startup.finder, name, folders);
      return lookup.kind === "found" ? lookup.spec : undefined;
    });
  });
}

function requestOf(host: Verdict, { source }: ParsedModule, open: OpenImport, alias: Alias): Request {
  const { statement } = open;
  const place = { source, start: alias.start, end: alias.end };
  if (statement.kind === "Import") return { ...open, host, place, module: alias.name, name: undefined };
  return { ...open, host, place, module: modulesOf(statement, packageOf(host))?.[0], name: alias.name };
}

function packageOf({ subject }: Verdict): string {
  return subject.role === "module" ? subject.package : "";
}

function probeOf({ host, statement, module, name }: Request): Start {
  const { start } = host.best;
  const ownCode = start.kind === "launch" && start.target.kind === "code" ? start.target.code : "";
  const preamble = start.kind === "import" ? importCode(start.name) : ownCode;
  if (statement.kind === "Import") return codeStart(start.path, `${preamble}\nimport ${module}`);
  if (module !== undefined && isDottedName(module))
    return codeStart(start.path, `${preamble}\nfrom ${module} import ${name}`);
  const source = ".".repeat(statement.level) + statement.module;
  const context = `__package__ = ${JSON.stringify(packageOf(host))}`;
  return codeStart(start.path, [preamble, context, `from ${source} import ${name}`].join("\n"));
}

function atPlace(failure: Failure, place: Place): Failure {
  return { ...failure, stack: failure.stack.slice(-1).map((frame) => ({ ...frame, ...place })) };
}
