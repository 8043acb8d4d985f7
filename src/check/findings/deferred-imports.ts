// Lazy imports, and imports inside functions. A look at the files clears nearly all of them; the rest are simulated,
// as if the name were used, or the function called, once its module has been imported.

import { isDottedName } from "../../environment/pyproject.js";
import { parsedModule } from "../../facts/files.js";
import { type ImportFact, importAt, importsIn, modulesOf } from "../../facts/imports.js";
import { mayBindItself, setsAttribute } from "../../facts/late-bindings.js";
import { usesName } from "../../facts/uses.js";
import { topOf } from "../../importlib/resolve.js";
import { codeStart, importCode, type SearchPath, type Start } from "../../project/subject.js";
import { projectFrame } from "../../rules/compose.js";
import { diagnose } from "../../rules/diagnose.js";
import { isDeliberate } from "../../rules/intent.js";
import { failureOf } from "../../rules/root-cause.js";
import type { Failure, Place } from "../../simulate/result.js";
import { memoize } from "../../support/collections.js";
import type { Alias } from "../../syntax/ast.js";
import type { ParsedModule } from "../../syntax/module.js";
import type { ProjectSimulator, Verdict } from "../project-simulator.js";
import { type CheckFinding, plainFinding } from "../report.js";
import { type Protection, protectionOf } from "./guards.js";
import { ImportLookup } from "./import-lookup.js";
import type { PackageUse } from "./missing-packages.js";

/** One name of one import statement. */
interface Request extends ImportFact {
  readonly host: Verdict;
  readonly syntax: ParsedModule;
  readonly place: Place;
  /** Undefined if it has too many dots. */
  readonly module: string | undefined;
  /** What a `from` import takes from the module. */
  readonly name: string | undefined;
}

export class DeferredImports {
  readonly findings: CheckFinding[] = [];
  readonly packageUses: PackageUse[] = [];
  private readonly sources;
  private readonly failures = new Map<string, Failure | undefined>();
  /** The statements that executed lazily, by the keyword, `__lazy_modules__` or the interpreter's mode. */
  private readonly lazy: ReadonlySet<ImportFact>;

  constructor(
    private readonly simulator: ProjectSimulator,
    private readonly files: readonly string[],
  ) {
    this.sources = simulator.exact.environment.sources;
    const events = [simulator.exact, simulator.assuming].flatMap((pool) =>
      pool.allWork().flatMap((work) => work.events),
    );
    this.lazy = new Set(
      events.flatMap((event) => {
        if (event.kind !== "lazy-import" || event.at.execution.ownership !== "project") return [];
        const module = parsedModule(this.sources, event.at.source.path);
        return (module && importAt(module, event.at)) ?? [];
      }),
    );
  }

  check(host: Verdict, file: string): void {
    const module = parsedModule(this.sources, file);
    if (!module) return;
    for (const fact of importsIn(module)) {
      if (!fact.function && !fact.statement.isLazy && !this.lazy.has(fact)) continue;
      const doubtful = fact.statement.names
        .map((alias) => requestOf(host, module, fact, alias))
        .filter(this.isDoubtful);
      const protection = doubtful.length === 0 || this.lazy.has(fact) ? "none" : protectionOf(module, fact);
      if (protection === "guarded") continue;
      for (const request of doubtful) {
        // The other names of a statement would only repeat that its module is missing.
        if (this.examine(request, protection) && request.name !== undefined) break;
      }
    }
  }

  /** No other check imports a library that is loaded only lazily. */
  private readonly isDoubtful = ({ host, module, name, function: owner }: Request): boolean => {
    const lookup = this.lookupOn(host.best.start.path);
    return module === undefined || !lookup.seemsFine(module, name) || (!owner && lookup.isInstalled(module));
  };

  /** Whether the whole module is at fault. */
  private examine(request: Request, protection: Protection): boolean {
    const { host, module, place, syntax } = request;
    const { start, missing } = host.best;
    const lookup = this.lookupOn(start.path);
    const topLevel = topOf(module ?? "");
    if (topLevel && !lookup.find(topLevel)) {
      if (protection === "conditional" || (request.function && usesName(syntax, "sys.path"))) return true;
      if (this.simulator.packages.isThirdParty(topLevel)) {
        const mayBeFound = missing === undefined && (start.kind === "launch" || lookup.mayAlterSearch(start.name));
        if (!mayBeFound || this.failureOf(request))
          this.packageUses.push({ name: topLevel, place, launch: this.simulator.exact.workOn(start).launch });
        return true;
      }
    }
    const failure = this.failureOf(request);
    if (failure) this.report(request, protection, failure);
    return failure !== undefined && failure.cause.kind !== "name-missing";
  }

  private failureOf(request: Request): Failure | undefined {
    const { host, module, name } = request;
    const { best } = host;
    if (best.fault) return undefined;
    // A probe may cost a whole simulation, and the hosts in one package would all get the same answer.
    const isFound = module === undefined || this.lookupOn(best.start.path).find(topOf(module)) !== undefined;
    const wanted = isFound ? [module ?? request.place.source.path, name] : [topOf(module)];
    const context = [best.start.path.first, topOf(host.subject.name), best.missing === undefined, !request.function];
    const key = JSON.stringify([context, wanted]);
    if (!this.failures.has(key)) this.failures.set(key, this.probe(request));
    return this.failures.get(key);
  }

  private probe(request: Request): Failure | undefined {
    const pool = this.simulator.poolOf(request.host.best);
    const failure = failureOf(pool.outcomeOf(probeOf(request)));
    // A failure in another file of the project is that file's own, and is reported there.
    if (!failure || projectFrame(failure.stack) || this.mayBeBoundLater(failure)) return undefined;
    if (!request.function) return isDeliberate(pool, failure) ? undefined : failure;
    const isDirect = failure.stack.every(({ execution }) => execution.name === "__main__");
    return isDirect && failure.cause.kind !== "raised" ? failure : undefined;
  }

  /** By the time of the use, a function or another module may have put the name there. */
  private mayBeBoundLater({ cause }: Failure): boolean {
    if (cause.kind !== "name-missing") return false;
    const { name, module } = cause;
    const own = parsedModule(this.sources, module.file);
    const owner = module.name.slice(module.name.lastIndexOf(".") + 1);
    const others = this.files.flatMap((file) => parsedModule(this.sources, file) ?? []);
    return (own !== undefined && mayBindItself(own, name)) || others.some((other) => setsAttribute(other, owner, name));
  }

  private report({ host, place, function: owner }: Request, protection: Protection, failure: Failure): void {
    const name = this.simulator.packages.missingIn(failure);
    const work = this.simulator.poolOf(host.best).workOn(host.best.start);
    if (name !== undefined) {
      if (protection === "none") this.packageUses.push({ name, place, launch: work.launch });
      return;
    }
    this.findings.push(
      plainFinding({
        ...diagnose(work, startingAt(place, failure)),
        // A lazy import stands for one that would have stopped the module, and its every use fails.
        severity: owner ? "warning" : "error",
        chain: [],
        notes: [`this import fails only when ${owner ? `${owner.name}() reaches it` : "the name is first used"}`],
      }),
    );
  }

  private readonly lookupOn = memoize(
    (path: SearchPath) => new ImportLookup(this.simulator.exact.launchOf(codeStart(path, ""))),
  );
}

function requestOf(host: Verdict, syntax: ParsedModule, fact: ImportFact, alias: Alias): Request {
  const { statement } = fact;
  const request = { ...fact, host, syntax, place: { source: syntax.source, start: alias.start, end: alias.end } };
  if (statement.kind === "Import") return { ...request, module: alias.name, name: undefined };
  return { ...request, module: modulesOf(statement, packageOf(host))?.[0], name: alias.name };
}

function packageOf({ subject }: Verdict): string {
  return subject.role === "module" ? subject.package : "";
}

function probeOf(request: Request): Start {
  const { start } = request.host.best;
  const ownCode = start.kind === "launch" && start.target.kind === "code" ? start.target.code : "";
  const preamble = start.kind === "import" ? importCode(start.name) : ownCode;
  // An import in a `try` is never lazy.
  return codeStart(start.path, `${preamble}\ntry: ${importOf(request)}\nfinally: pass`);
}

function importOf({ host, statement, module, name }: Request): string {
  if (statement.kind === "Import") return `import ${module}`;
  if (module !== undefined && isDottedName(module)) return `from ${module} import ${name}`;
  const source = ".".repeat(statement.level) + statement.module;
  return `__package__ = ${JSON.stringify(packageOf(host))}; from ${source} import ${name}`;
}

/** Puts the real statement in the place of the probe's. */
function startingAt(place: Place, failure: Failure): Failure {
  const own = failure.stack.findLastIndex(({ execution }) => execution.name === "__main__");
  const stack = failure.stack
    .slice(Math.max(own, 0))
    .map((frame, index) =>
      index === 0 ? { ...frame, ...place, execution: { ...frame.execution, file: place.source.path } } : frame,
    );
  return { ...failure, stack };
}
