// The sentences that sum a check up, in whatever format.
import type { CheckFinding, CheckReport } from "../../check/report.js";
import { counted } from "../table.js";
import { listed } from "./wording.js";

export function totalsOf(report: CheckReport): string {
  const { modules, entryPoints, findings } = report;
  if (modules.length + entryPoints.length + findings.length === 0) return "Found no Python files to check.";
  const count = (severity: string) => findings.filter((finding) => finding.severity === severity).length;
  const milder = ["warning", "note"].filter(count).map((severity) => counted(count(severity), severity));
  const found = [count("error") > 0 ? counted(count("error"), "error") : "no errors", ...milder].join(", ");
  const undecided = undecidedTotal(report);
  const checked = `${counted(modules.length, "module")} and ${counted(entryPoints.length, "entry point")}`;
  const observed = [...modules, ...entryPoints].filter(({ basis }) => basis === "observed").length;
  return `Checked ${checked}${report.execution ? `, ${observed} of them by executing` : ""}: ${found}${undecided === undefined ? "" : `; ${undecided}`}.`;
}

export function remarksOn(report: CheckReport, isWhole = false): string[] {
  const { assumedInstalled, suppressed, pythonVersions = [] } = report;
  const fixable = report.findings.filter(({ fix }) => fix !== undefined).length;
  return [
    assumedInstalled.length > 0 &&
      `Assumed to be installed, so as to check the code behind them: ${listed(assumedInstalled, isWhole)}.`,
    pythonVersions.length > 0 && `Also judged for Python ${pythonVersions.join(", ")}.`,
    fixable > 0 && `--diff shows the remedy for ${counted(fixable, "cycle")}, and --fix applies it.`,
    unlistedDoubts(report).length > 0 &&
      (report.execution
        ? "--strict fails on what is undecided."
        : "--execute lets CPython decide what is undecided, and --strict fails on it."),
    suppressed.ignored > 0 && `${counted(suppressed.ignored, "finding")} ignored by comments or settings.`,
    suppressed.baseline > 0 && `${counted(suppressed.baseline, "finding")} in the baseline.`,
  ].filter((remark) => remark !== false);
}

export function undecidedCounts({ modules, entryPoints }: CheckReport): { modules: number; entryPoints: number } {
  const count = (subjects: readonly { outcome: { status: string } }[]) =>
    subjects.filter(({ outcome }) => outcome.status === "unknown").length;
  return { modules: count(modules), entryPoints: count(entryPoints) };
}

/** As in "2 modules and 1 entry point undecided". Undefined if everything was decided. */
export function undecidedTotal(report: CheckReport): string | undefined {
  const { modules, entryPoints } = undecidedCounts(report);
  const parts = [modules && counted(modules, "module"), entryPoints && counted(entryPoints, "entry point")];
  return modules + entryPoints === 0 ? undefined : `${parts.filter(Boolean).join(" and ")} undecided`;
}

/** The reasons for undecided outcomes that are not findings as well. */
export function unlistedDoubts({ undecided = [], findings }: CheckReport): CheckFinding[] {
  const keyOf = ({ rule, file, line, message }: CheckFinding) => [rule, file, line, message].join("\0");
  const isListed = new Set(findings.map(keyOf));
  return undecided.filter((doubt) => !isListed.has(keyOf(doubt)));
}
