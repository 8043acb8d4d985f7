import { hasBehaviour } from "../environment/versions.js";
import { argumentOf } from "../facts/call-sites.js";
import { covers, dottedName, lastName, someNode, stringOf } from "../facts/expressions.js";
import { collectIn } from "../facts/search.js";
import { mayMention } from "../facts/uses.js";
import { topOf } from "../importlib/resolve.js";
import type { Launch } from "../launch/launch.js";
import type { Severity } from "../project/rule-names.js";
import type { Effect, Event, Execution, Place } from "../simulate/result.js";
import type { Call, Statement } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { namesBoundBy, type SyntaxNode } from "../syntax/walk.js";
import {
  chainOf,
  distinctBy,
  type Evidence,
  errorLine,
  framesTo,
  gravestFirst,
  locateInProject,
  shownPlace,
} from "./compose.js";
import type { Finding } from "./finding.js";
import { moduleIn, nodesAt, statementsAt } from "./syntax-at.js";

type EffectEvent = Extract<Event, { kind: "effect" }>;

/** What an import does, why that matters, and how much. */
const AT_IMPORT: Partial<Record<Effect, readonly [deed: string, harm: string, severity: Severity]>> = {
  "parses-arguments": [
    "parses the command line",
    "it reads the importer's arguments, and exits if it does not accept them",
    "warning",
  ],
  exits: ["exits", "it ends the program that imports it", "warning"],
  "starts-process": ["starts a process", "every program that imports it starts one too", "warning"],
  "reads-input": ["reads standard input", "every program that imports it waits for input", "note"],
  prints: ["prints", "the output appears in every program that imports it", "note"],
};

export function unguardedWork(evidence: Evidence): Finding[] {
  const effects = evidence.events.filter((event): event is EffectEvent => event.kind === "effect");
  const unguarded = effects.filter(({ isGuarded }) => !isGuarded);
  const findings = [
    ...unguarded.filter(isDoneToImporter).flatMap((event) => atImport(evidence, event)),
    ...evidence.executions.flatMap((execution) => readsArguments(evidence, execution)),
    ...inWorkers(
      evidence,
      effects,
      unguarded.filter(({ during }) => during.ownership === "project"),
    ),
  ];
  return distinctBy(gravestFirst(findings), ({ file }) => file);
}

function isDoneToImporter({ effect, during, isCertain }: EffectEvent): boolean {
  if (during.name === "__main__" || during.ownership === "stdlib") return false;
  // Libraries start processes and print to learn about the system, and nobody can mend that.
  if (during.ownership === "installed") return isCertain && (effect === "parses-arguments" || effect === "exits");
  // An exit under a test that is decided at run time is a check that the module can work at all.
  return isCertain || effect === "parses-arguments" || effect === "starts-process";
}

function atImport({ launch, events }: Evidence, event: EffectEvent): Finding[] {
  const { effect, during, callee, stack } = event;
  const description = AT_IMPORT[effect];
  if (!description) return [];
  const [deed, harm, severity] = description;
  const message = `importing ${during.name} ${deed}`;
  // What a module does once it has found that it cannot work is not a program's work, and must stay where it is.
  const check = stack
    .flatMap((place) => (place.execution.ownership === "stdlib" ? [] : checksAround(launch, place)))
    .at(-1);
  if (check && effect === "prints") return [];
  if (!check || effect !== "exits") {
    const cause = `an import executes all that is not under a guard, here ${callee}, so ${harm}`;
    return [findingAt(launch, event, severity, message, cause)];
  }
  const caught = events.findLast((it) => it.kind === "caught" && it.at.source === check.source && covers(check, it.at));
  const trigger = caught?.kind === "caught" ? errorLine(caught.failure) : `the test at ${shownPlace(launch, check)}`;
  const finding = findingAt(launch, event, severity, message, `it answers ${trigger} with ${callee}, so ${harm}`);
  return [
    { ...finding, remedy: "supply what it lacks; to let importers handle this, raise ImportError in place of exiting" },
  ];
}

/** The `if` statements around a place, and the `try` statements in whose handlers it lies. */
function checksAround(launch: Launch, place: Place): Place[] {
  return statementsAt(launch, place)
    .filter((it) => it.kind === "If" || (it.kind === "Try" && it.handlers.some((handler) => covers(handler, place))))
    .map(({ start, end }) => ({ source: place.source, start, end }));
}

/** Arguments taken straight from `sys.argv`. A module that only tests them, to learn what it is part of, does no harm. */
function readsArguments({ launch }: Evidence, during: Execution): Finding[] {
  if (during.ownership !== "project" || during.name === "__main__") return [];
  const module = moduleIn(launch, during.file);
  if (!module || !mayMention(module, "argv")) return [];
  const statement = module.body.find(
    (it) =>
      (it.kind === "Assign" || it.kind === "AnnAssign") &&
      someNode(it, isArgument) &&
      !someNode(it, (node) => node.kind === "Lambda" || (node.kind === "Compare" && someNode(node, isArgument))),
  );
  if (!statement) return [];
  const { start, end } = statement;
  const stack = framesTo({ start, end, source: module.source, execution: during, functionName: undefined });
  const cause = "an import executes all that is not under a guard, so this line takes the importer's arguments";
  return [findingAt(launch, { during, stack }, "warning", `importing ${during.name} parses the command line`, cause)];
}

/** `sys.argv[1]` or `sys.argv[1:]`, and not the program's own name. */
function isArgument(node: SyntaxNode): boolean {
  if (node.kind !== "Subscript" || dottedName(node.value) !== "sys.argv") return false;
  const first = node.index.kind === "Slice" ? node.index.lower : node.index;
  return first?.kind === "Constant" && first.value !== 0;
}

/** Unless it is forked, a worker executes main's file and its imports again, all but the guarded part. */
function inWorkers(evidence: Evidence, effects: readonly EffectEvent[], unguarded: readonly EffectEvent[]): Finding[] {
  const starts = effects.filter(startsWorker);
  // multiprocessing leaves out a package's `__main__.py`, and a main that has no file.
  const main = evidence.main?.execution;
  if (starts.length === 0 || main?.file === undefined || main.spec?.name.endsWith("__main__")) return [];
  const isForked = forksWorkers(evidence, effects);
  const cause = isForked
    ? "workers are forked here, but on Windows, on macOS and from Python 3.14 on each one executes this line again, and dies of a RuntimeError"
    : "each worker begins by executing this file again, and dies of a RuntimeError when it comes to this line";
  const severity = isForked ? "note" : "warning";
  return unguarded.flatMap((event) => {
    if (startsWorker(event) && event.during === main) {
      return findingAt(evidence.launch, event, severity, "main starts a worker process outside its guard", cause);
    }
    const call = callOf(evidence.launch, event);
    const force = call && argumentOf(call, 1, "force");
    const isForced = force?.kind === "Constant" && force.value === true;
    if (event.effect !== "main-only" || isForced || isForked) return [];
    return findingAt(evidence.launch, event, severity, `${event.callee} is called outside main's guard`, cause);
  });
}

function startsWorker({ effect, callee }: EffectEvent): boolean {
  return effect === "starts-process" && ["multiprocessing", "concurrent"].includes(topOf(callee));
}

function forksWorkers({ launch }: Evidence, effects: readonly EffectEvent[]): boolean {
  const { platform, minor } = launch.environment.interpreter;
  const calls = effects.filter((event) => event.effect === "main-only" || startsWorker(event));
  const files = new Set(calls.flatMap(({ stack }) => stack.at(-1)?.source.path ?? []));
  const [method] = [...files].flatMap((file) => moduleIn(launch, file) ?? []).flatMap(startMethodsIn);
  if (method !== undefined) return method === "fork";
  return platform !== "win32" && platform !== "darwin" && !hasBehaviour(minor, "forkserverByDefault");
}

function startMethodsIn(module: ParsedModule): string[] {
  return ["set_start_method", "get_context"].flatMap((name) =>
    collectIn(module, name, (node) =>
      node.kind === "Call" && lastName(node.callee) === name ? stringOf(argumentOf(node, 0, "method")) : undefined,
    ),
  );
}

function callOf(launch: Launch, { stack }: EffectEvent): Call | undefined {
  const frame = stack.at(-1);
  return frame && nodesAt(launch, frame).findLast((node) => node.kind === "Call");
}

/** At the statement of the module's body, which is what has to move. */
function findingAt(
  launch: Launch,
  { stack, during }: Pick<EffectEvent, "stack" | "during">,
  severity: Severity,
  message: string,
  cause: string,
): Finding {
  const frame = stack.find(({ execution }) => execution === during);
  return {
    rule: "unguarded-main",
    severity,
    ...locateInProject(stack, frame),
    message,
    chain: chainOf(stack),
    cause,
    notes: [],
    remedy:
      during.ownership === "installed"
        ? `${during.name} is written to be started, not imported: run it, or import another of its package's modules`
        : remedyFor(frame && statementsAt(launch, frame).at(-1)),
  };
}

/** Moved alone, an assignment would leave its users with a NameError. */
function remedyFor(statement: Statement | undefined): string {
  const names = statement ? namesBoundBy(statement) : [];
  const moved = names.length === 0 ? "it" : `it, with all the code that uses ${names.join(" or ")},`;
  return `move ${moved} under: if __name__ == "__main__":`;
}
