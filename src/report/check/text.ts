import type { CheckFinding, CheckReport } from "../../check/report.js";
import { groupBy } from "../../support/collections.js";
import { renderFindings, type TextOptions } from "../findings-text.js";
import { counted } from "../table.js";
import { displayPath, printable } from "../terminal.js";
import { listed, notesOn } from "./wording.js";

export interface CheckTextOptions extends TextOptions {
  /** Shows every name of a long list, and each outcome that is unknown. */
  readonly verbose: boolean;
}

const MAX_REASONS = 3;

export function renderCheck(report: CheckReport, options: CheckTextOptions): string {
  const { cwd, verbose } = options;
  const findings = report.findings.map((finding) => ({ ...finding, notes: notesOn(finding, cwd, verbose) }));
  const blocks = [renderFindings(findings, options), unknownOutcomes(report, options), summaryOf(report, options)];
  return blocks.filter(Boolean).join("\n");
}

/** One line a finding, in the form that editors can jump from. */
export function renderConcise({ findings }: CheckReport, cwd: string): string {
  const lineOf = ({ file, line, column, severity, rule, message }: CheckFinding) => {
    const place = file === null ? "" : `${displayPath(file, cwd)}:${line ?? 1}:${column ?? 1}: `;
    return `${place}${severity}[${rule}]: ${printable(message.trim().replace(/\s*\n\s*/g, " "))}\n`;
  };
  return findings.map(lineOf).join("");
}

/** One line for each reason, the commonest first. */
function unknownOutcomes({ modules, entryPoints }: CheckReport, { cwd, color, verbose }: CheckTextOptions): string {
  const unknown = [...modules, ...entryPoints].flatMap(({ name, outcome }) =>
    outcome.status === "unknown" ? { name, ...outcome } : [],
  );
  const groups = [...groupBy(unknown, ({ message }) => message).values()].sort((a, b) => b.length - a.length);
  const lines = groups.slice(0, verbose ? undefined : MAX_REASONS).map((group) => {
    const [{ file, line, message }] = group;
    const place = file === null || file === "<string>" ? "" : `${displayPath(file, cwd)}:${line}: `;
    const names = listed(
      group.map(({ name }) => name),
      verbose,
    );
    return `${color.bold("unknown")}: ${place}${printable(message)}\n  this leaves undecided: ${printable(names)}\n`;
  });
  const rest = groups.length - lines.length;
  return lines.join("") + (rest > 0 ? `and ${counted(rest, "more reason")}, which --verbose lists\n` : "");
}

function summaryOf(report: CheckReport, { color, verbose }: CheckTextOptions): string {
  const { assumedInstalled, suppressed } = report;
  const fixable = report.findings.filter(({ fix }) => fix !== undefined).length;
  const remarks = [
    assumedInstalled.length > 0 &&
      `Assumed to be installed, so as to check the code behind them: ${printable(listed(assumedInstalled, verbose))}.`,
    fixable > 0 && `--diff shows the remedy for ${counted(fixable, "cycle")}, and --fix applies it.`,
    suppressed.ignored > 0 && `${counted(suppressed.ignored, "finding")} ignored by comments or settings.`,
    suppressed.baseline > 0 && `${counted(suppressed.baseline, "finding")} in the baseline.`,
  ];
  const hasErrors = report.findings.some(({ severity }) => severity === "error");
  const total = (hasErrors ? color.red : color.green)(totalsOf(report));
  return [...remarks.filter((remark) => remark !== false).map(color.dim), color.bold(total), ""].join("\n");
}

export function totalsOf({ modules, entryPoints, findings }: CheckReport): string {
  if (modules.length + entryPoints.length + findings.length === 0) return "Found no Python files to check.";
  const count = (severity: string) => findings.filter((finding) => finding.severity === severity).length;
  const milder = ["warning", "note"].filter(count).map((severity) => counted(count(severity), severity));
  const found = [count("error") > 0 ? counted(count("error"), "error") : "no errors", ...milder].join(", ");
  return `Checked ${counted(modules.length, "module")} and ${counted(entryPoints.length, "entry point")}: ${found}.`;
}
