import { hasBehaviour } from "../environment/versions.js";
import type { Severity } from "../project/rule-names.js";
import { parsedFile } from "../repair/imports.js";
import { startsWorker } from "../repair/single-main.js";
import type { Effect, Event, Execution, Place } from "../simulate/result.js";
import { chainOf, distinctBy, type Evidence, framesTo, gravestFirst, locate } from "./compose.js";
import type { Finding } from "./finding.js";

type EffectEvent = Extract<Event, { kind: "effect" }>;

const REMEDY = 'move it under: if __name__ == "__main__":';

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
    ...unguarded.filter(isDoneToImporter).flatMap(atImport),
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

function atImport({ effect, during, callee, stack }: EffectEvent): Finding[] {
  const description = AT_IMPORT[effect];
  if (!description) return [];
  const [deed, harm, severity] = description;
  const cause = `an import executes all that is not under a guard, here ${callee}, so ${harm}`;
  return [findingAt({ during, stack }, severity, `importing ${during.name} ${deed}`, cause)];
}

/** Arguments taken straight from `sys.argv`. A module that only tests them, to learn what it is part of, does no harm. */
function readsArguments({ launch }: Evidence, during: Execution): Finding[] {
  if (during.ownership !== "project" || during.name === "__main__") return [];
  const module = parsedFile(launch.environment, during.file);
  if (!module?.source.text.includes("sys.argv[")) return [];
  const { source } = module;
  const statement = module.body.find((each) => {
    const text = each.kind === "Assign" || each.kind === "AnnAssign" ? textOf({ ...each, source }) : "";
    return /\bsys\.argv\[(?:[1-9]\d*|1:)\]/.test(text) && !/[=!]=|\bin\b|\blambda\b/.test(text);
  });
  if (!statement) return [];
  const stack = framesTo({
    start: statement.start,
    end: statement.end,
    source,
    execution: during,
    functionName: undefined,
  });
  const cause = "an import executes all that is not under a guard, so this line takes the importer's arguments";
  return [findingAt({ during, stack }, "warning", `importing ${during.name} parses the command line`, cause)];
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
      return findingAt(event, severity, "main starts a worker process outside its guard", cause);
    }
    const call = event.stack.at(-1);
    const isForced = call !== undefined && /\bforce\s*=\s*True|,\s*True/.test(textOf(call));
    if (event.effect !== "main-only" || isForced || isForked) return [];
    return findingAt(event, severity, `${event.callee} is called outside main's guard`, cause);
  });
}

function forksWorkers({ launch }: Evidence, effects: readonly EffectEvent[]): boolean {
  const { platform, minor } = launch.environment.interpreter;
  const calls = effects.filter((event) => event.effect === "main-only" || startsWorker(event));
  const texts = calls.flatMap(({ stack }) => stack.at(-1)?.source.text ?? []);
  const method = /(?:set_start_method|get_context)\(\s*(?:method\s*=\s*)?["'](\w+)["']/.exec(texts.join("\n"))?.[1];
  if (method !== undefined) return method === "fork";
  return platform !== "win32" && platform !== "darwin" && !hasBehaviour(minor, "forkserverByDefault");
}

function textOf({ source, start, end }: Place): string {
  return source.text.slice(start, end);
}

/** At the statement of the module's body, which is what has to move. */
function findingAt(
  { stack, during }: Pick<EffectEvent, "stack" | "during">,
  severity: Severity,
  message: string,
  cause: string,
): Finding {
  const frame = stack.find(({ execution }) => execution === during);
  return {
    rule: "unguarded-main",
    severity,
    ...locate(frame),
    message,
    chain: chainOf(stack),
    cause,
    notes: [],
    remedy: REMEDY,
  };
}
