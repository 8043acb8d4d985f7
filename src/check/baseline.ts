// The findings that a project has agreed to live with.
import { readFileSync } from "node:fs";
import { dirname, relative, sep } from "node:path";
import { isTable, valueAt } from "../environment/tables.js";
import { decodeText } from "../files/text.js";
import { writeAtomically } from "../files/write.js";
import { groupBy } from "../support/collections.js";
import { messageOf, UsageError } from "../support/errors.js";
import { compareText } from "../support/text.js";
import type { CheckFinding, CheckReport } from "./report.js";

export const DEFAULT_BASELINE = "mainspring-baseline.json";
const FORMAT = 1;

/** It has no line number, so that code may move, and no message, whose wording differs between Pythons. */
export interface BaselineEntry {
  readonly rule: string;
  readonly severity: string;
  /** From the baseline's folder, with "/". A missing package has none, since any import of it may come first. */
  readonly file?: string;
  /** The line without its spaces and its comment, or the missing package. */
  readonly code: string;
}

export function baselineEntryOf(finding: CheckFinding, folder: string): BaselineEntry {
  const { rule, severity, file, excerpt, message } = finding;
  if (finding.package !== undefined) return { rule, severity, code: finding.package };
  const code = (excerpt ?? message)
    .replace(/\s+#.*/, "")
    .trim()
    .replace(/\s+/g, " ");
  return { rule, severity, ...(file !== null && { file: relative(folder, file).replaceAll(sep, "/") }), code };
}

export function writeBaseline(file: string, findings: readonly CheckFinding[]): void {
  const entries = findings.map((finding) => baselineEntryOf(finding, dirname(file)));
  entries.sort((a, b) => compareText(keyOf(a), keyOf(b)));
  // A mistyped path must not cost the user a file.
  if (contentsOf(file)?.trim() && !/"findings"\s*:/.test(contentsOf(file) ?? "")) {
    throw new UsageError(`will not overwrite ${file}: it is no baseline`);
  }
  try {
    writeAtomically(file, `${JSON.stringify({ version: FORMAT, findings: entries }, null, 2)}\n`);
  } catch (error) {
    throw new UsageError(`cannot write the baseline ${file}: ${messageOf(error)}`);
  }
}

/** Each entry excuses one finding. A baseline that was not asked for by name need not exist. */
export function applyBaseline(report: CheckReport, file: string, isRequired: boolean): CheckReport {
  const text = contentsOf(file);
  if (text === undefined && isRequired)
    throw new UsageError(`there is no baseline ${file}: make it with --write-baseline`);
  if (text === undefined) return report;
  const unused = groupBy(parseBaseline(file, text), keyOf);
  const findings = report.findings.filter((finding) => {
    const entries: BaselineEntry[] = unused.get(keyOf(baselineEntryOf(finding, dirname(file)))) ?? [];
    // A warning that has become an error is news.
    const index = entries.findIndex(({ severity }) => severity === "error" || finding.severity !== "error");
    if (index >= 0) entries.splice(index, 1);
    return index < 0;
  });
  const baseline = report.findings.length - findings.length;
  return { ...report, findings, suppressed: { ...report.suppressed, baseline } };
}

function keyOf({ rule, file = "", code }: BaselineEntry): string {
  return [file.replaceAll("\\", "/"), rule, code].join("\0").normalize("NFC");
}

function contentsOf(file: string): string | undefined {
  try {
    return decodeText(readFileSync(file)).text;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw new UsageError(`cannot read the baseline ${file}: ${messageOf(error)}`);
  }
}

function parseBaseline(file: string, text: string): BaselineEntry[] {
  const refuse = (reason: string) =>
    new UsageError(`cannot read the baseline ${file}: ${reason}; mend it, or make it anew with --write-baseline`);
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (error) {
    throw refuse(/^<{7}/m.test(text) ? "it holds a merge conflict" : `it is not JSON (${messageOf(error)})`);
  }
  const version = valueAt(data, "version");
  if (typeof version === "number" && version > FORMAT) {
    throw new UsageError(`the baseline ${file} has version ${version}, which needs a later mainspring`);
  }
  const findings = valueAt(data, "findings");
  if (version !== FORMAT || !Array.isArray(findings)) throw refuse('it lacks "version" or "findings"');
  if (!findings.every(isEntry))
    throw refuse(`finding ${findings.findIndex((entry) => !isEntry(entry)) + 1} is malformed`);
  return findings;
}

function isEntry(value: unknown): value is BaselineEntry {
  return (
    isTable(value) && [value.rule, value.severity, value.file ?? "", value.code].every((it) => typeof it === "string")
  );
}
