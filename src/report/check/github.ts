// GitHub Actions' workflow commands, which become annotations on a pull request.
import { relative, sep } from "node:path";
import { type CheckFinding, type CheckReport, plainFinding } from "../../check/report.js";
import { displayPath, printable } from "../terminal.js";
import { undecidedTotal, unlistedDoubts } from "./summary.js";
import { detailsOf } from "./wording.js";

const COMMANDS = { error: "error", warning: "warning", note: "notice" };
const MAX_REASONS = 10;

/** GitHub takes paths from the root of the checkout, whatever folder the step ran in. */
export function renderGithub(report: CheckReport, cwd: string, workspace = cwd): string {
  const annotations = [...report.findings, ...undecidedNotice(report, cwd)];
  return annotations.map((finding) => `${annotationOf(finding, cwd, workspace)}\n`).join("");
}

/** One for all the reasons, since GitHub shows only ten notices of a step. */
function undecidedNotice(report: CheckReport, cwd: string): CheckFinding[] {
  const message = undecidedTotal(report);
  if (message === undefined) return [];
  const notes = unlistedDoubts(report)
    .slice(0, MAX_REASONS)
    .map((doubt) => `${displayPath(doubt.file ?? cwd, cwd)}:${doubt.line}: ${doubt.message}`);
  const remedy = "--execute lets CPython decide";
  return [plainFinding({ rule: "undecided", severity: "note", file: null, line: null, message, notes, remedy })];
}

function annotationOf(finding: CheckFinding, cwd: string, workspace: string): string {
  const { file, line, column, endColumn, rule, severity, message } = finding;
  const properties = {
    file: file && relative(workspace, file).replaceAll(sep, "/"),
    line,
    col: column,
    endColumn,
    title: `mainspring (${rule})`,
  };
  const pairs = Object.entries(properties).flatMap(([key, value]) =>
    value ? `${key}=${escaped(`${value}`, /[%:,]/g)}` : [],
  );
  const lines = [...message.trim().split("\n"), ...detailsOf(finding, cwd)];
  return `::${COMMANDS[severity]} ${pairs.join(",")}::${lines.map((text) => escaped(text, /%/g)).join("%0A")}`;
}

function escaped(text: string, special: RegExp): string {
  return printable(text).replace(special, (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`);
}
