import { isAbsolute, join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Diagnostic, DiagnosticSeverity, Range } from "vscode-languageserver";
import { type CheckFinding, plainFinding } from "../check/report.js";
import { assetPath } from "../files/assets.js";
import type { Severity } from "../project/rule-names.js";
import { detailsOf } from "../report/check/wording.js";
import type { SourceFile, SyntaxProblem } from "../syntax/module.js";
import { characterAt } from "./positions.js";

/** A diagnostic whose files are still real paths: only the server knows how the editor spells them. */
export interface FileDiagnostic extends Omit<Diagnostic, "relatedInformation"> {
  readonly file: string;
  readonly related: readonly { readonly file: string; readonly range: Range; readonly message: string }[];
}

const SEVERITIES: Readonly<Record<Severity, DiagnosticSeverity>> = { error: 1, warning: 2, note: 3 };

export function diagnosticOf(finding: CheckFinding, cwd: string): FileDiagnostic {
  const { file, rule, chain, cycle = [] } = finding;
  const links = chain.length > 0 ? chain : cycle;
  return {
    file: file !== null && isAbsolute(file) ? file : join(cwd, "pyproject.toml"),
    range: rangeOf(finding),
    severity: SEVERITIES[finding.severity],
    source: "mainspring",
    code: rule,
    codeDescription: { href: pathToFileURL(assetPath("docs", "rules", `${rule}.md`)).href },
    message: [finding.message, ...detailsOf(finding, cwd)].join("\n"),
    related: links.flatMap((link, index) => {
      const next = links[index + 1]?.module;
      const message = next === undefined ? `${link.module} gets this far` : `${link.module} leads to ${next}`;
      return isAbsolute(link.file) ? { file: link.file, range: rangeOf(link), message } : [];
    }),
  };
}

/** Without a column, the whole line. */
export function rangeOf(place: Pick<CheckFinding, "line" | "column" | "endColumn" | "excerpt">): Range {
  const { column = 1, endColumn, excerpt } = place;
  const line = Math.max((place.line ?? 1) - 1, 0);
  if (excerpt === undefined) return { start: { line, character: 0 }, end: { line: line + 1, character: 0 } };
  const end = endColumn === undefined ? excerpt.length : characterAt(excerpt, endColumn);
  return { start: { line, character: characterAt(excerpt, Math.max(column, 1)) }, end: { line, character: end } };
}

export function syntaxFinding(source: SourceFile, { line, column, message, help }: SyntaxProblem): CheckFinding {
  const place = { file: source.path, line, column, excerpt: source.lineText(line) };
  return plainFinding({ rule: "syntax-error", severity: "error", ...place, message, remedy: help });
}
