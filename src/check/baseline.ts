// The findings that a project has agreed to live with.
import { readFileSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { isTable, valueAt } from "../environment/tables.js";
import { writeOutput } from "../files/outputs.js";
import { decodeText } from "../files/text.js";
import { groupBy } from "../support/collections.js";
import { messageOf, UsageError } from "../support/errors.js";
import { compareText } from "../support/text.js";
import type { CheckFinding } from "./report.js";

export const DEFAULT_BASELINE = "mainspring-baseline.json";
const FORMAT = 1;
const CRASH_RULES = [
  "module-not-found",
  "name-not-found",
  "circular-import",
  "shadowed-module",
  "not-runnable",
  "syntax-error",
  "raises-on-import",
];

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

export class Baseline {
  private constructor(
    readonly file: string,
    private readonly text: string,
    private readonly entries: readonly BaselineEntry[],
  ) {}

  /** One that was not asked for by name need not exist. */
  static read(file: string, isRequired: boolean): Baseline {
    const text = contentsOf(file);
    if (text !== undefined) return new Baseline(file, text, parseBaseline(file, text));
    if (isRequired) throw new UsageError(`there is no baseline ${file}: make it with --write-baseline`);
    return new Baseline(file, "", []);
  }

  /** For one that is about to be replaced whole, which is how a damaged one is mended. */
  static readOrEmpty(file: string): Baseline {
    try {
      return Baseline.read(file, false);
    } catch (error) {
      if (error instanceof UsageError) return new Baseline(file, "", []);
      throw error;
    }
  }

  /** Each entry excuses one finding, or one at a library's line all that arise there. */
  excuse(findings: readonly CheckFinding[]): { remaining: CheckFinding[]; unused: BaselineEntry[] } {
    const byPlace = groupBy(this.entries, placeKeyOf);
    const unused = new Set(this.entries);
    const take = (finding: CheckFinding, fits: (entry: BaselineEntry) => boolean): boolean => {
      const fitting = byPlace.get(placeKeyOf(baselineEntryOf(finding, dirname(this.file))))?.filter(fits) ?? [];
      // An entry that its finding has outgrown excuses nothing, but is no leftover either.
      const entry = fitting.find((it) => !isNews(finding, it)) ?? fitting[0];
      if (entry) unused.delete(entry);
      return entry !== undefined && !isNews(finding, entry);
    };
    const hasOwnEntries = (finding: CheckFinding) =>
      partsOf(finding)
        .map((part) => take(part, (entry) => unused.has(entry) && entry.rule === part.rule))
        .every(Boolean);
    // An earlier release may have put the same crash down to another rule, or at the library's line that raises.
    const hasEarlierEntry = (finding: CheckFinding) =>
      take(finding, (entry) => unused.has(entry) && isCrash(entry)) ||
      (finding.raisedAt !== undefined && take({ ...finding, ...finding.raisedAt }, isCrash));
    const remaining = findings
      .filter((finding) => !hasOwnEntries(finding))
      .filter((finding) => !(isCrash(finding) && hasEarlierEntry(finding)));
    return { remaining, unused: [...unused] };
  }

  write(findings: readonly CheckFinding[], kept: readonly BaselineEntry[]): void {
    const entries = [...kept, ...findings.flatMap(partsOf).map((part) => baselineEntryOf(part, dirname(this.file)))];
    const keyOf = ({ file = "", rule, code }: BaselineEntry) => [file, rule, code].join("\0");
    entries.sort((a, b) => compareText(keyOf(a), keyOf(b)));
    writeOutput(this.file, "baseline", `${JSON.stringify({ version: FORMAT, findings: entries }, null, 2)}\n`);
  }

  fileOf({ file }: BaselineEntry): string | undefined {
    return file === undefined ? undefined : resolve(dirname(this.file), file);
  }

  lineOf(entry: BaselineEntry): number {
    const offset = [...this.text.matchAll(/"rule"\s*:/g)][this.entries.indexOf(entry)]?.index;
    return this.text.slice(0, offset ?? 0).split("\n").length;
  }
}

/** Missing packages have an entry each, so that one more is noticed. Which of them an entry point needs is not known. */
function partsOf(finding: CheckFinding): CheckFinding[] {
  return finding.packages?.map((name) => ({ ...finding, severity: "warning", package: name })) ?? [finding];
}

/** A warning that has become an error is news, unless it was an accidental crash all along, once reported more mildly. */
function isNews(finding: CheckFinding, entry: BaselineEntry): boolean {
  if (finding.severity !== "error" || entry.severity === "error") return false;
  return entry.rule !== "raises-on-import" || finding.isDeliberate === true;
}

function isCrash({ rule }: { readonly rule: string }): boolean {
  return CRASH_RULES.includes(rule);
}

function placeKeyOf({ file = "", code }: BaselineEntry): string {
  return `${file.replaceAll("\\", "/")}\0${code}`.normalize("NFC");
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
