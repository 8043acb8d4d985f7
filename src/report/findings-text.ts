import type { Severity } from "../project/rule-names.js";
import type { AnyFinding, ChainLink } from "../rules/finding.js";
import { type Colors, displayPath, displayWidth, printable } from "./terminal.js";

export interface TextOptions {
  /** Paths below this folder are shown relative to it. */
  readonly cwd: string;
  readonly color: Colors;
}

const SEVERITY_COLORS = { error: "red", warning: "yellow", note: "cyan" } as const satisfies Record<Severity, string>;
const UNCONFIRMED = "that command gets past this, but not all that it executes could be followed";
const TAB = "    ";
/** Of a longer line or chain, only the part that matters is shown. */
const MAX_EXCERPT = 160;
const MAX_CHAIN = 12;

/** The findings, with an empty line between them. The text ends in a newline, unless there are none. */
export function renderFindings(findings: readonly AnyFinding[], options: TextOptions): string {
  return findings.map((finding) => `${linesOf(finding, options).join("\n")}\n`).join("\n");
}

function linesOf(finding: AnyFinding, { cwd, color }: TextOptions): string[] {
  const paint = (text: string) => color.bold(color[SEVERITY_COLORS[finding.severity]](text));
  const labelled = (label: string, text: string) => (text === "" ? [] : [`${color.bold(`${label}:`)} ${text}`]);
  const [headline = "", ...moreMessage] = finding.message.trim().split("\n").map(printable);
  const { raisedAt } = finding;
  const details = [
    ...moreMessage,
    ...locationOf(finding, cwd).map(color.cyan),
    ...excerptOf(finding, color.dim, paint),
    ...labelled("chain", finding.chain.length > 1 ? chainOf(finding.chain, cwd) : ""),
    ...labelled(
      "arises at",
      raisedAt
        ? `${displayPath(raisedAt.file, cwd)}:${raisedAt.line}: ${printable(raisedAt.excerpt.trim().slice(0, MAX_EXCERPT))}`
        : "",
    ),
    ...labelled("cause", printable(finding.cause)),
    ...finding.notes.flatMap((note) => labelled("note", printable(note))),
    ...labelled("help", printable(finding.remedy ?? "")),
    ...(finding.command === undefined ? [] : labelled("works", color.green(printable(finding.command)))),
    ...labelled("try", printable(finding.unconfirmedCommand ?? "")),
    ...labelled("note", finding.unconfirmedCommand ? UNCONFIRMED : ""),
  ];
  const heading = `${paint(`${finding.severity}[${finding.rule}]`)}: ${color.bold(headline)}`;
  return [heading, ...details.map((line) => `  ${line}`.trimEnd())];
}

function locationOf({ file, line, column }: AnyFinding, cwd: string): string[] {
  if (file === null) return [];
  return [[displayPath(file, cwd), line, line && column].filter(Boolean).join(":")];
}

function excerptOf(finding: AnyFinding, dim: (text: string) => string, paint: (text: string) => string): string[] {
  const { excerpt, line, column, endColumn } = finding;
  if (!excerpt || line === null) return [];
  const characters = [...excerpt];
  const start = Math.min((column ?? 1) - 1, characters.length);
  const from = characters.length > MAX_EXCERPT ? Math.max(0, start - MAX_EXCERPT / 4) : 0;
  const to = from + MAX_EXCERPT;
  const shown = (begin: number, end: number) => printable(characters.slice(begin, end).join("").replaceAll("\t", TAB));
  const lead = from > 0 ? "..." : "";
  const source = `${dim(`${line} |`)} ${lead}${shown(from, to)}${to < characters.length ? "..." : ""}`;
  if (column === undefined) return [source];
  const indent = " ".repeat(displayWidth(lead + shown(from, start)));
  const carets = "^".repeat(Math.max(1, displayWidth(shown(start, Math.min((endColumn ?? column) - 1, to)))));
  return [source, `${dim(`${" ".repeat(String(line).length)} |`)} ${indent}${paint(carets)}`];
}

function chainOf(chain: readonly ChainLink[], cwd: string): string {
  const links = chain.map(({ file, line }) => `${displayPath(file, cwd)}:${line}`);
  const hidden = links.length - MAX_CHAIN;
  if (hidden > 1) links.splice(MAX_CHAIN / 3, hidden, `(${hidden} more)`);
  return links.join(" -> ");
}
