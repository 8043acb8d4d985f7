// Whether one import can be deferred, and in which form. Each form is tried in the simulator.
import type { Environment } from "../environment/environment.js";
import { hasBehaviour } from "../environment/versions.js";
import { nodesAround } from "../facts/enclosing.js";
import { isAtOrBelow, type Reference, referencesTo } from "../facts/references.js";
import { deferImport } from "../fix/defer.js";
import { editOf, environmentWith } from "../fix/edit.js";
import { addLazyKeyword, listInLazyModules } from "../fix/lazy.js";
import type { Edge } from "../fix/member.js";
import { projectAround } from "../fix/project-files.js";
import { LAZY_MINOR, mayRunOn, oldestPythonOf } from "../fix/python-versions.js";
import { type Change, lineOf, listOf, type Obstacle } from "../fix/remedy.js";
import { breaks, gravest, type Objection } from "../fix/safety/objection.js";
import { failsLater } from "../fix/trial.js";
import { errorLine } from "../rules/compose.js";
import type { StackFrame } from "../simulate/result.js";
import { simulate } from "../simulate/simulate.js";
import type { Alias } from "../syntax/ast.js";
import { nameBoundByAlias } from "../syntax/walk.js";
import { type Link, LoadGraph } from "./graph.js";
import type { Removal } from "./hazards.js";
import type { Startup } from "./startup.js";

export type Form = "lazy" | "into-functions" | "before-use" | "lazy-modules";

/** A form that can be written, with what speaks against it. */
export interface Attempt {
  readonly form: Form;
  readonly change: Change;
  readonly objection: Objection | undefined;
}

/** The first form that is safe. Failing that, the first that is only in doubt, or else why the best one fails. */
export function attemptDeferral(startup: Startup, removal: Omit<Removal, "lost">): Attempt | Objection {
  const use = plainUseAtImport(removal.edge);
  if (use) return breaks(`start-up uses \`${use.path}\` anyway, on line ${lineOf(removal.edge, use)}`);
  const failures: (Attempt | Objection)[] = [];
  for (const form of formsFor(startup.launch.environment, removal.edge)) {
    const attempt = attemptForm(startup, removal, form);
    if ("form" in attempt && attempt.objection === undefined) return attempt;
    failures.push(attempt);
  }
  return failures.find((it) => "form" in it) ?? (failures[0] as Objection);
}

/** Most imports are needed by the module's own body, which takes no simulation to see. */
function plainUseAtImport({ module, aliases }: Edge): Reference | undefined {
  const mayBeSkipped = ["Lambda", "GeneratorExp", "TypeAlias", "If", "IfExp", "BoolOp", "Try", "Match"];
  const usesOf = (alias: Alias) =>
    referencesTo(module, nameBoundByAlias(alias)).uses.filter(({ path }) =>
      isAtOrBelow(path, alias.asName ?? alias.name),
    );
  return aliases.flatMap(usesOf).find((use) => {
    return (
      !use.function && !use.annotation && !nodesAround(module, use).some(({ kind }) => mayBeSkipped.includes(kind))
    );
  });
}

function formsFor(environment: Environment, edge: Edge): Form[] {
  const moves = ["into-functions", "before-use"] as const;
  if (hasBehaviour(oldestPythonOf(environment, edge), "lazyImports")) return ["lazy", ...moves];
  return mayRunOn(environment, edge, LAZY_MINOR) ? [...moves, "lazy-modules"] : [...moves];
}

export function changeOf({ launch, graph }: Startup, edge: Edge, form: Form): Change | Obstacle {
  if (form === "lazy") return addLazyKeyword(edge);
  if (form === "lazy-modules") return listInLazyModules(edge, (name) => graph.executions.has(name));
  return deferImport(edge, oldestPythonOf(launch.environment, edge), form === "before-use" ? "first-use" : "head");
}

function attemptForm(startup: Startup, { edge, links }: Omit<Removal, "lost">, form: Form): Attempt | Objection {
  const { environment } = startup.launch;
  const change = changeOf(startup, edge, form);
  if ("obstacle" in change) return breaks(change.obstacle);
  const objection = gravest(change.objections?.(projectAround(environment, edge)) ?? []);
  if (objection?.isCertain) return objection;
  const edit = editOf(environment, change);
  if (edit === undefined) return breaks("Python would not compile the file with it deferred");

  const edited = environmentWith(environment, [edit]);
  const launch = { ...startup.launch, environment: form === "lazy-modules" ? withLazyImports(edited) : edited };
  const trial = simulate(launch, startup.options);
  if (trial.outcome.status === "fails" && startup.simulation.outcome.status !== "fails") {
    return breaks(`start-up would fail with ${errorLine(trial.outcome.failure)}`);
  }
  const use = remainingUse(new LoadGraph(trial), edge, links);
  if (use) return breaks(describeUse(edge, use));
  if (failsLater(launch, change, { ...startup.options, skipLibraries: true }))
    return breaks("the import would fail once start-up is over");
  return { form, change, objection };
}

/** `__lazy_modules__` is tried as the first Python that honours it would take it. */
export function withLazyImports(environment: Environment): Environment {
  const minor = Math.max(environment.interpreter.minor, LAZY_MINOR);
  return { ...environment, interpreter: { ...environment.interpreter, minor } };
}

/** A link by which the edited file still loads what the import did, now through a call or a lazy name. */
function remainingUse(trial: LoadGraph, { module }: Edge, removed: readonly Link[]): Link | undefined {
  const targets = new Set(removed.filter(({ kind }) => kind !== "parent").map(({ to }) => to));
  return trial.links.find(({ to, frames, lazyAt, statement }) => {
    const importer = lazyAt ?? (frames.length > 1 || !statement ? frames.at(-1) : undefined);
    return targets.has(to) && importer?.source.path === module.source.path;
  });
}

/** The lines of the trial are those of the edited file, so a place in it is found again in the file as it is. */
function describeUse(edge: Edge, { frames }: Link): string {
  const names = edge.aliases.map(nameBoundByAlias);
  const { functionName, execution } = frames.at(-1) as StackFrame;
  const early = names.flatMap((name) => referencesTo(edge.module, name).uses).find((use) => !use.function);
  const isOwn = execution.file === edge.execution.file && early !== undefined;
  const where = functionName
    ? `in ${functionName}()`
    : isOwn
      ? `on line ${lineOf(edge, early)}`
      : `in ${execution.name}`;
  return `start-up uses ${listOf(names.map((name) => `\`${name}\``))} anyway, ${where}`;
}
