// Mends crashing cycles on an in-memory copy of the project.

import type { Fix } from "../fix/fix.js";
import { environmentWith } from "../fix/overlay.js";
import { lineageOf } from "../project/projects.js";
import type { Subject } from "../project/subject.js";
import type { Outcome } from "../simulate/result.js";
import type { Analysis } from "./analyze.js";
import { fixesFor, isWorthMending } from "./findings/remedies.js";
import { type RootCause, rootCausesOf } from "./findings/root-causes.js";
import { ProjectSimulator, type Verdict } from "./project-simulator.js";
import type { CheckFinding } from "./report.js";
import { discover } from "./subjects/discover.js";

/** Each candidate costs a check of the whole project. */
const MAX_CANDIDATES = 8;
const STANDINGS: Readonly<Record<Outcome["status"], number>> = { ok: 2, unknown: 1, fails: 0 };

interface State {
  readonly simulator: ProjectSimulator;
  readonly verdicts: readonly Verdict[];
}

/** In the order in which they apply. After each, no module or entry point of the project is worse off. */
export function fixCycles(analysis: Analysis, cwd: string): Fix[] {
  if (!analysis.report.findings.some(({ rule }) => rule === "circular-import")) return [];
  const checked = new Set(analysis.verdicts.map(({ subject }) => subject.file));
  const subjects = subjectsAround(analysis, cwd);
  const tried = new Set<string>();
  const fixes: Fix[] = [];
  let state: State = { simulator: analysis.simulator, verdicts: analysis.simulator.verdictsOn(subjects) };
  for (;;) {
    const causes = rootCausesOf(
      state.simulator,
      state.verdicts.filter(({ subject }) => checked.has(subject.file)),
    );
    const cause = causes.find(({ finding }) => !tried.has(keyOf(finding)) && isWorthMending(state.simulator, finding));
    if (!cause) return fixes;
    tried.add(keyOf(cause.finding));
    const mended = firstSafeFix(state, cause, subjects);
    if (mended) fixes.push(mended.fix);
    state = mended?.state ?? state;
  }
}

/** No line number, since fixes move lines. */
function keyOf({ file, excerpt, message }: CheckFinding): string {
  return JSON.stringify([file, excerpt, message]);
}

/** An edit can break a module that was not asked about. */
function subjectsAround({ inventory, environment, operands }: Analysis, cwd: string): Subject[] {
  const top = lineageOf(inventory.project).at(-1) ?? inventory.project;
  const { modules, entryPoints } = discover(environment, [...operands, top.folder], cwd);
  return [...modules, ...entryPoints];
}

function firstSafeFix(
  before: State,
  cause: RootCause,
  subjects: readonly Subject[],
): { fix: Fix; state: State } | undefined {
  let count = 0;
  for (const fix of fixesFor(before.simulator, cause)) {
    const simulator = new ProjectSimulator(
      environmentWith(before.simulator.exact.environment, fix.edits),
      before.simulator.packages,
    );
    const verdicts = simulator.verdictsOn(subjects);
    if (!verdicts.some((verdict, index) => isWorse(verdict, before.verdicts[index] ?? verdict)))
      return { fix, state: { simulator, verdicts } };
    if (++count === MAX_CANDIDATES) break;
  }
  return undefined;
}

function isWorse(after: Verdict, before: Verdict): boolean {
  const standingsOf = ({ first, best }: Verdict) =>
    [first.outcome, best.outcome, best.assumedOutcome].map(({ status }) => STANDINGS[status]);
  const earlier = standingsOf(before);
  return standingsOf(after).some((standing, index) => standing < (earlier[index] ?? 0));
}
