// From all that was found to what is reported: ignore comments, and the severities of the settings.
import type { Environment } from "../environment/environment.js";
import { lineageOf } from "../project/projects.js";
import { severityIn } from "../project/settings.js";
import { withoutRepeats } from "./findings/repeats.js";
import { undecidedOf } from "./findings/undecided.js";
import { unusedIgnores } from "./findings/unused-ignores.js";
import { commentsExcusing, type Excusable } from "./ignore-comments.js";
import { compareFindings } from "./order.js";
import type { ProjectSimulator, Verdict } from "./project-simulator.js";
import type { CheckFinding, CheckReport } from "./report.js";
import type { Inventory } from "./subjects/discover.js";

interface Checked {
  readonly request: { readonly operands: readonly string[] };
  readonly inventory: Inventory;
  readonly simulator: ProjectSimulator;
  readonly verdicts: readonly Verdict[];
}

/** Adds the findings about undecided modules and about the comments themselves. Crashes must come first in `found`. */
export function reportedFindings(
  { request, inventory, simulator, verdicts }: Checked,
  found: readonly CheckFinding[],
): Pick<CheckReport, "findings" | "undecided" | "suppressed"> {
  const { environment } = simulator.exact;
  const undecided = undecidedOf(simulator, verdicts);
  const all = [...withoutRepeats(found), ...undecided];
  const unexcused = all.filter((finding) => !hasIgnoreComment(environment, finding));
  const candidates = [...unexcused, ...unusedIgnores(environment, request.operands, verdicts, all)];
  const kept = candidates.flatMap((finding) => {
    const folder = finding.file === null ? undefined : environment.tree.paths.dirname(finding.file);
    const project = (folder && inventory.projects.around(folder)) || inventory.project;
    const severity = severityIn(lineageOf(project), finding.rule) ?? finding.severity;
    return severity === "off" ? [] : { ...finding, severity };
  });
  const isUndecided = ({ rule }: CheckFinding) => rule === "undecided";
  return {
    findings: kept.filter((finding) => !isUndecided(finding) || finding.severity !== "note").sort(compareFindings),
    undecided: kept.filter(isUndecided),
    suppressed: { ignored: all.length - unexcused.length + candidates.length - kept.length, baseline: 0 },
  };
}

export function hasIgnoreComment(environment: Environment, finding: Excusable): boolean {
  return commentsExcusing(environment, finding).length > 0;
}
