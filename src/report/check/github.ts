// GitHub Actions' workflow commands, which become annotations on a pull request.
import { relative, sep } from "node:path";
import type { CheckFinding, CheckReport } from "../../check/report.js";
import { printable } from "../terminal.js";
import { detailsOf } from "./wording.js";

const COMMANDS = { error: "error", warning: "warning", note: "notice" };

/** GitHub takes paths from the root of the checkout, whatever folder the step ran in. */
export function renderGithub({ findings }: CheckReport, cwd: string, workspace = cwd): string {
  return findings.map((finding) => `${annotationOf(finding, cwd, workspace)}\n`).join("");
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
