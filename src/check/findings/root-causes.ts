// One finding for each cause of failure, however many modules it breaks.

import type { Launch } from "../../launch/launch.js";
import type { Subject } from "../../project/subject.js";
import { type Evidence, isFile, isProjectFile, shown } from "../../rules/compose.js";
import { diagnose } from "../../rules/diagnose.js";
import { templateOf } from "../../rules/folders.js";
import { isProgramsOwnExit } from "../../rules/intent.js";
import { cycleOf, keysOf, rootOf } from "../../rules/root-cause.js";
import { deepestFrame } from "../../simulate/outcome.js";
import type { Failure } from "../../simulate/result.js";
import { groupBy } from "../../support/collections.js";
import { compareText } from "../../support/text.js";
import type { Attempt, ProjectSimulator, Verdict } from "../project-simulator.js";
import type { CheckFinding, EntryOrder } from "../report.js";
import { type Breakage, severityOf } from "./severity.js";
import { chainFrom, victimsOf } from "./victims.js";

export interface RootCause {
  /** The most direct comes first: the module that fails, or that begins the cycle. */
  readonly breakages: readonly [Breakage, ...Breakage[]];
  readonly finding: CheckFinding;
}

export function rootCausesOf(simulator: ProjectSimulator, verdicts: readonly Verdict[]): RootCause[] {
  const breakages = verdicts.flatMap(({ subject, best: attempt }) => {
    const failure = attempt.fault;
    if (!failure || isGivenNames(simulator, subject, attempt, failure)) return [];
    const { start, isObserved } = attempt;
    // Neither `--execute` nor the start-up of an application, which is code of ours, runs a program's main.
    const isProgram = start.kind === "launch" && start.target.kind !== "code" && !isObserved;
    return isProgram && isProgramsOwnExit(simulator.exact, rootOf(failure)) ? [] : { subject, attempt, failure };
  });
  return groupByCause(breakages)
    .filter((group) => group.some(({ subject }) => subject.role === "entry-point" || !subject.isScript))
    .map((group) => ({ breakages: group.sort(byDirectness), finding: findingOf(simulator, group) }));
}

/** A piece of settings that another module runs by `exec` has that module's names, and is judged there. */
function isGivenNames(simulator: ProjectSimulator, { file }: Subject, attempt: Attempt, { cause }: Failure): boolean {
  if (cause.kind !== "name-missing" || cause.access !== "global" || cause.module.file !== file) return false;
  return evidenceOf(simulator, attempt).events.some((event) => event.kind === "exec" && event.file === file);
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

/** The shared work on the attempt's path, as seen from its own launch. */
export function evidenceOf(simulator: ProjectSimulator, attempt: Attempt): Evidence {
  const pool = simulator.poolOf(attempt);
  const work = pool.workOn(attempt.start);
  return attempt.start.kind === "launch" ? { ...work, launch: pool.launchOf(attempt.start) } : work;
}

function findingOf(simulator: ProjectSimulator, group: readonly [Breakage, ...Breakage[]]): CheckFinding {
  const [{ subject, attempt, failure }] = group;
  const evidence = evidenceOf(simulator, attempt);
  const finding = { ...diagnose(evidence, failure), ...victimsOf(group.map((breakage) => breakage.subject)) };
  const orders = finding.rule === "circular-import" ? ordersOf(group) : [];
  const assumption =
    attempt.missing && `found by assuming that ${attempt.missing} and any other missing package imports cleanly`;
  return {
    ...placedInProject(evidence.launch, finding, subject),
    chain: chainFrom(subject, finding.chain, finding.cycle?.length),
    ...(orders.length > 0 && { orders }),
    severity: severityOf(evidence.launch.environment, group),
    notes: [...finding.notes, ...(assumption ? [assumption] : [])],
    ...asIgnoredFile(simulator, evidence.launch, failure, finding),
  };
}

/** A failure with no frame in the project stands where its subject is declared, or at the top of its file. */
function placedInProject(launch: Launch, finding: CheckFinding, subject: Subject): CheckFinding {
  const { file, line, column: _column, endColumn: _endColumn, excerpt = "", ...rest } = finding;
  if (isProjectFile(launch, file)) return finding;
  const raisedAt = file === null || line === null ? undefined : { file, line, excerpt };
  if (subject.role === "entry-point" && subject.declaredAt) {
    return { ...rest, ...subject.declaredAt, raisedAt: isFile(file) ? raisedAt : undefined };
  }
  const own = subject.file ?? null;
  return isProjectFile(launch, own) ? { ...rest, file: own, line: 1, raisedAt } : finding;
}

function asIgnoredFile(
  simulator: ProjectSimulator,
  launch: Launch,
  failure: Failure,
  { entryPoints }: CheckFinding,
): Partial<CheckFinding> {
  const file = simulator.packages.ignoredFileOf(rootOf(failure));
  if (file === undefined) return {};
  const severity = entryPoints.length > 0 ? "error" : "warning";
  if (templateOf(launch, file) !== undefined) return { severity };
  return {
    severity,
    cause: `git ignores ${shown(launch, file)}, so it is made by a build or by hand, and this checkout lacks it`,
    remedy: "build the project, or create the file as the project's instructions say",
  };
}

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
