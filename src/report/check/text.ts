import type { CheckFinding, CheckReport } from "../../check/report.js";
import { renderExecution } from "../execution-text.js";
import { renderFindings, type TextOptions } from "../findings-text.js";
import { counted } from "../table.js";
import { displayPath, printable } from "../terminal.js";
import { remarksOn, totalsOf, undecidedTotal, unlistedDoubts } from "./summary.js";
import { listed, notesOn } from "./wording.js";

export interface CheckTextOptions extends TextOptions {
  /** Shows every name of a long list, and each reason why something is undecided. */
  readonly verbose: boolean;
}

const MAX_REASONS = 3;

export function renderCheck(report: CheckReport, options: CheckTextOptions): string {
  const { cwd, verbose } = options;
  const findings = report.findings.map((finding) => ({ ...finding, notes: notesOn(finding, cwd, verbose) }));
  const blocks = [
    renderFindings(findings, options),
    doubtsOf(report, options),
    report.execution && renderExecution(report.execution, options),
    summaryOf(report, options),
  ];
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

function doubtsOf(report: CheckReport, { cwd, color, verbose }: CheckTextOptions): string {
  const doubts = unlistedDoubts(report);
  const lines = doubts.slice(0, verbose ? undefined : MAX_REASONS).map(({ file, line, message, ...victims }) => {
    const place = file === null ? "" : `${displayPath(file, cwd)}:${line}: `;
    const names = listed([...victims.modules, ...victims.entryPoints], verbose);
    return `${color.bold("unknown")}: ${place}${printable(message)}\n  this leaves undecided: ${printable(names)}\n`;
  });
  const rest = doubts.length - lines.length;
  return lines.join("") + (rest > 0 ? `and ${counted(rest, "more reason")}, which --verbose lists\n` : "");
}

function summaryOf(report: CheckReport, { cwd, color, verbose }: CheckTextOptions): string {
  const hasErrors = report.findings.some(({ severity }) => severity === "error");
  const paint = hasErrors ? color.red : undecidedTotal(report) ? color.yellow : color.green;
  const remarks = remarksOn(report, verbose).map((remark) => color.dim(printable(remark)));
  const { python } = report;
  const used = python
    ? [
        `Using Python ${python.version} at ${displayPath(python.executable, cwd)}${python.why ? ` (${printable(python.why)})` : ""}.`,
      ]
    : [];
  return [...used.map(color.dim), ...remarks, color.bold(paint(totalsOf(report))), ""].join("\n");
}
