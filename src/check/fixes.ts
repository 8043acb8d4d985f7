// Mends crashing cycles on an in-memory copy of the project.
import type { Fix } from "../fix/fix.js";
import { lineageOf } from "../project/projects.js";
import type { Analysis } from "./analyze.js";
import { EditedProject } from "./edited-project.js";
import { fixesFor, isWorthMending } from "./findings/remedies.js";
import { type RootCause, rootCausesOf } from "./findings/root-causes.js";
import type { CheckFinding } from "./report.js";
import { discover } from "./subjects/discover.js";

/** Each candidate costs a check of the whole project. */
const MAX_CANDIDATES = 8;
const MAX_CHOICES = 3;

export interface FixOptions {
  /** Also makes the edits that working code might notice. */
  readonly unsafeFixes?: boolean | undefined;
}

export interface Fixes {
  /** In the order in which they apply. After each, no module or entry point of the project is worse off. */
  readonly fixes: readonly Fix[];
  /** For the cycles that only an unsafe edit would mend. */
  readonly withheld: readonly Fix[];
}

export function hasCycles({ report }: Analysis): boolean {
  return report.findings.some(({ rule }) => rule === "circular-import");
}

export function fixCycles(analysis: Analysis, cwd: string, { unsafeFixes }: FixOptions = {}): Fixes {
  const fixes: Fix[] = [];
  const withheld: Fix[] = [];
  if (!hasCycles(analysis)) return { fixes, withheld };
  const checked = new Set(analysis.verdicts.map(({ subject }) => subject.file));
  const tried = new Set<string>();
  let project = wholeProjectOf(analysis, cwd);
  for (;;) {
    const { simulator } = project;
    const verdicts = project.verdicts.filter(({ subject }) => checked.has(subject.file));
    const causes = rootCausesOf(simulator, verdicts);
    const cause = causes.find(({ finding }) => !tried.has(keyOf(finding)) && isWorthMending(simulator, finding));
    if (!cause) return { fixes, withheld };
    tried.add(keyOf(cause.finding));
    const [best] = harmlessFixes(project, cause, unsafeFixes);
    if (best) (best.project ? fixes : withheld).push(best.fix);
    project = best?.project ?? project;
  }
}

/** The safe edits for one finding, best first. Each stands alone. */
export function safeFixesFor(analysis: Analysis, finding: CheckFinding, cwd: string): Fix[] {
  const causes = finding.fix ? rootCausesOf(analysis.simulator, analysis.verdicts) : [];
  const cause = causes.find((it) => keyOf(it.finding) === keyOf(finding));
  const fixes: Fix[] = [];
  for (const { fix, project } of cause ? harmlessFixes(wholeProjectOf(analysis, cwd), cause) : []) {
    if (!project || fixes.push(fix) === MAX_CHOICES) break;
  }
  return fixes;
}

/** No line number, since fixes move lines. */
function keyOf({ file, excerpt, message }: CheckFinding): string {
  return JSON.stringify([file, excerpt, message]);
}

/** An edit can break a module that was not asked about. */
function wholeProjectOf(
  { inventory, environment, operands, simulator, verdicts }: Analysis,
  cwd: string,
): EditedProject {
  const top = lineageOf(inventory.project).at(-1) ?? inventory.project;
  if (operands.includes(top.folder)) return new EditedProject(simulator, verdicts);
  const { modules, entryPoints } = discover(environment, [...operands, top.folder], cwd);
  return new EditedProject(simulator, simulator.verdictsOn([...modules, ...entryPoints]));
}

/** A fix that is not allowed comes without its project, which is not worth checking. */
function* harmlessFixes(
  before: EditedProject,
  cause: RootCause,
  allowsUnsafe = false,
): Generator<{ fix: Fix; project?: EditedProject }> {
  let count = 0;
  for (const fix of fixesFor(before.simulator, cause)) {
    if (fix.unsafeBecause !== undefined && !allowsUnsafe) return yield { fix };
    const project = before.after(fix.edits);
    if (project.worseOffThan(before) === undefined) yield { fix, project };
    if (++count === MAX_CANDIDATES) return;
  }
}
