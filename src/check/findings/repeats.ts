// One finding for one cause.
import { distinctBy } from "../../rules/compose.js";
import type { CheckFinding } from "../report.js";

const DEFERRED_RULES = ["module-not-found", "name-not-found", "relative-import"];

/** Crashes must come first. Where a crash and a warning have one cause, the crash says it all. */
export function withoutRepeats(findings: readonly CheckFinding[]): CheckFinding[] {
  const crashes = new Set(findings.filter(hasVictims).map(causeOf));
  // A line of a settings file has no column, and may declare several entry points.
  const placeOf = (it: CheckFinding) =>
    JSON.stringify([it.rule, it.file, it.line, it.column ?? it.message, it.package]);
  return distinctBy(findings, placeOf).filter((it) => {
    const cause = causeOf(it);
    return cause === undefined || hasVictims(it) || !crashes.has(cause);
  });
}

function hasVictims({ modules, entryPoints }: CheckFinding): boolean {
  return modules.length + entryPoints.length > 0;
}

/** A file that hides another, or an import inside a function, may be found both by a crash and on its own. */
function causeOf({ rule, file, line, remedy, ...finding }: CheckFinding): string | undefined {
  if (rule === "shadowed-module") return remedy;
  return DEFERRED_RULES.includes(rule) && !finding.package && !finding.packages ? `${file}:${line}` : undefined;
}
