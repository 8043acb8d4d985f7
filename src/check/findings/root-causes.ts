// One finding for each cause of failure, however many modules it breaks.

import type { Subject } from "../../project/subject.js";
import { chainOf, locate, shown } from "../../rules/compose.js";
import { diagnose } from "../../rules/diagnose.js";
import { cycleOf, failureOf, keysOf, rootOf } from "../../rules/root-cause.js";
import { deepestFrame } from "../../simulate/outcome.js";
import type { Failure, StackFrame } from "../../simulate/result.js";
import { groupBy } from "../../support/collections.js";
import { compareText } from "../../support/text.js";
import type { Attempt, ProjectSimulator, Verdict } from "../project-simulator.js";
import type { CheckFinding, EntryOrder } from "../report.js";
import { needsInput, raisesOnPurpose, severityOf } from "./severity.js";
import { chainFrom, victimsOf } from "./victims.js";

export interface Breakage {
  readonly subject: Subject;
  readonly attempt: Attempt;
  readonly failure: Failure;
}

export interface RootCause {
  /** The most direct comes first: the module that fails, or that begins the cycle. */
  readonly breakages: readonly [Breakage, ...Breakage[]];
  readonly finding: CheckFinding;
}

export function rootCausesOf(simulator: ProjectSimulator, verdicts: readonly Verdict[]): RootCause[] {
  const breakages = verdicts.flatMap(({ subject, best }) =>
    best.fault && !isProgramsOwnAffair(subject, best.fault) ? [{ subject, attempt: best, failure: best.fault }] : [],
  );
  return groupByCause(breakages)
    .filter((group) => group.some(({ subject }) => subject.role === "entry-point" || !subject.isScript))
    .map((group) => ({ breakages: group.sort(byDirectness), finding: findingOf(simulator, group) }));
}

/** An entry point whose imports are done has started. We gave it no arguments, and it may well object to that. */
function isProgramsOwnAffair(subject: Subject, failure: Failure): boolean {
  if (subject.role !== "entry-point" || rootOf(failure).cause.kind !== "raised") return false;
  return failure.stack.every(
    ({ execution, functionName }) => execution.name === "__main__" || functionName !== undefined,
  );
}

function groupByCause(breakages: readonly Breakage[]): [Breakage, ...Breakage[]][] {
  const leaders = new Map<string, string>();
  const leaderOf = (key: string): string => {
    const next = leaders.get(key);
    return next === undefined ? key : leaderOf(next);
  };
  const keys = new Map([...new Set(breakages.map(({ failure }) => failure))].map((it) => [it, keysOf(rootOf(it))]));
  for (const [first = "", ...others] of keys.values()) {
    for (const other of others) if (leaderOf(other) !== leaderOf(first)) leaders.set(leaderOf(first), leaderOf(other));
  }
  return [...groupBy(breakages, ({ failure }) => leaderOf(keys.get(failure)?.[0] ?? "")).values()];
}

function byDirectness(a: Breakage, b: Breakage): number {
  const isScript = ({ subject }: Breakage) => Number(subject.role === "module" && subject.isScript);
  const distanceOf = ({ subject, failure }: Breakage) => {
    const { stack } = rootOf(failure);
    const index = stack.findIndex(({ source }) => source.path === subject.file);
    return index < 0 ? Number.MAX_SAFE_INTEGER : Math.abs(stack.length - index - cycleOf(rootOf(failure)).length);
  };
  return (
    Number(a.attempt.missing !== undefined) - Number(b.attempt.missing !== undefined) ||
    isScript(a) - isScript(b) ||
    distanceOf(a) - distanceOf(b) ||
    Number(a.subject.role !== "module") - Number(b.subject.role !== "module") ||
    compareText(a.subject.name, b.subject.name)
  );
}

function findingOf(simulator: ProjectSimulator, group: readonly [Breakage, ...Breakage[]]): CheckFinding {
  const [{ subject, attempt, failure }] = group;
  const pool = simulator.poolOf(attempt);
  const subjects = group.map((breakage) => breakage.subject);
  const diagnosed = diagnose(pool.workOn(attempt.start), failure);
  const finding = { ...(diagnosed ?? raiseFinding(failure)), ...victimsOf(subjects) };
  const isPlaced = finding.file !== null && !finding.file.startsWith("<");
  const declaredAt = subject.role === "entry-point" && !isPlaced ? subject.declaredAt : undefined;
  const orders = finding.rule === "circular-import" ? ordersOf(group) : [];
  const severity = severityOf(pool.environment, rootOf(failure), subjects);
  const assumption =
    attempt.missing && `found by assuming that ${attempt.missing} and any other missing package imports cleanly`;
  return {
    ...finding,
    ...(declaredAt && { ...declaredAt, column: undefined, endColumn: undefined }),
    chain: chainFrom(subject, finding.chain, finding.cycle?.length),
    ...(orders.length > 0 && { orders }),
    severity: severity === "error" && liesBehindOptionalPackage(group) ? "warning" : severity,
    notes: [...finding.notes, ...(assumption ? [assumption] : [])],
    ...asIgnoredFile(simulator, group[0], finding),
  };
}

/** Nothing says that anyone meets a fault in a back end whose package the rest of the project does without. */
function liesBehindOptionalPackage(group: readonly Breakage[]): boolean {
  return (
    group.every(({ subject, attempt }) => subject.role === "module" && attempt.missing !== undefined) &&
    group.some(({ attempt }) => isBackEndsRefusal(failureOf(attempt.outcome)))
  );
}

/** A submodule answers the package's absence with an error of its own, and no top-level module depends on that. */
function isBackEndsRefusal(failure: Failure | undefined): boolean {
  const isInner = ({ execution }: StackFrame) => execution.name.includes(".") || execution.file === undefined;
  return failure?.cause.kind === "raised" && failure.stack.every(isInner);
}

function asIgnoredFile(
  simulator: ProjectSimulator,
  { attempt, failure }: Breakage,
  { entryPoints }: CheckFinding,
): Partial<CheckFinding> {
  const file = simulator.packages.ignoredFileOf(rootOf(failure));
  if (file === undefined) return {};
  return {
    severity: entryPoints.length > 0 ? "error" : "warning",
    cause: `git ignores ${shown(simulator.exact.workOn(attempt.start).launch, file)}, so it is made by a build or by hand, and this checkout lacks it`,
    remedy: "build the project, or create the file as the project's instructions say",
  };
}

export { chainFrom, victimsOf };

function ordersOf(group: readonly Breakage[]): EntryOrder[] {
  const orders = [...new Set(group.map(({ failure }) => rootOf(failure)))].flatMap((failure): EntryOrder[] => {
    const frames = cycleOf(failure);
    const last = frames.length > 0 ? deepestFrame(failure) : undefined;
    if (!last) return [];
    const modules = [...new Set(frames.map(({ execution }) => execution.name))];
    return [{ modules, file: last.source.path, line: last.source.positionOf(last.start).line }];
  });
  const distinct = groupBy(orders, ({ modules }) => modules.join(" "));
  return [...distinct].sort(([a], [b]) => compareText(a, b)).map(([, [order]]) => order);
}

function raiseFinding(failure: Failure): Omit<CheckFinding, "modules" | "entryPoints"> {
  const frame = deepestFrame(failure);
  return {
    rule: "raises-on-import",
    severity: "warning",
    ...(frame ? locate(frame) : { file: null, line: null }),
    message: [failure.exception, failure.message].filter(Boolean).join(": "),
    chain: chainOf(failure.stack),
    cause: causeOfRaise(failure),
    notes: [],
  };
}

function causeOfRaise(failure: Failure): string {
  if (needsInput(failure)) return "it needs an argument or an environment variable that a bare import does not have";
  if (raisesOnPurpose(failure)) return "the code raises on purpose, with this platform, version and environment";
  return "this statement executes on import, and fails";
}
