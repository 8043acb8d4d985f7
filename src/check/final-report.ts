// What the command line and the baseline make of a result, which may have come from the cache.
import { existsSync } from "node:fs";
import path from "node:path";
import type { DiskEnvironment } from "../environment/open.js";
import { isInside } from "../files/paths.js";
import { lineageOf, Projects } from "../project/projects.js";
import { expectRule, severityIn } from "../project/settings.js";
import { Baseline, type BaselineEntry, DEFAULT_BASELINE } from "./baseline.js";
import type { CheckRequest, CheckResult } from "./check.js";
import { compareFindings } from "./order.js";
import { type CheckedPython, type CheckFinding, type CheckReport, plainFinding } from "./report.js";
import { isInScope } from "./scope.js";

export interface ReportOptions {
  /** A baseline in place of the project's own, or false for none. */
  readonly baseline?: string | false | undefined;
  /** Makes an error of each reason why a module or an entry point is undecided. */
  readonly strict?: boolean | undefined;
  /** The rules to turn off. */
  readonly ignore?: readonly string[] | undefined;
  /** Patterns of files to leave out, as in `.gitignore`. */
  readonly exclude?: readonly string[] | undefined;
}

/** A check that is done, with all that it was asked. */
export interface Finished {
  readonly request: CheckRequest;
  readonly options: ReportOptions;
  readonly environment: DiskEnvironment;
  readonly result: CheckResult;
}

const MAX_LISTED_ENTRIES = 10;

export function finalReport(check: Finished): CheckReport {
  const report = { ...withOptions(check), python: pythonOf(check) };
  const { baseline: named } = check.options;
  if (named === false) return report;
  const baseline = Baseline.read(baselineFileOf(check), named !== undefined || check.result.baseline !== null);
  const { remaining, unused } = baseline.excuse(report.findings);
  // A new error may hide what an entry excuses.
  const broken = new Set(remaining.flatMap(({ severity, modules }) => (severity === "error" ? modules : [])));
  const hidden = new Set(report.modules.filter(({ name }) => broken.has(name)).map(({ file }) => file));
  const stale = unused.filter(isJudgedBy(check, baseline)).filter((entry) => !hidden.has(baseline.fileOf(entry) ?? ""));
  return {
    ...report,
    findings: [...remaining, ...staleEntries(check, baseline, stale)].sort(compareFindings),
    suppressed: { ...report.suppressed, baseline: report.findings.length - remaining.length },
  };
}

/** Writes the findings to the baseline, and keeps its entries for what was not checked. Gives their number. */
export function acceptFindings(check: Finished): number {
  const { findings } = withOptions(check);
  const file = baselineFileOf(check);
  const baseline = isWhole(check) ? Baseline.readOrEmpty(file) : Baseline.read(file, false);
  const isJudged = isJudgedBy(check, baseline);
  const others = baseline.excuse(findings).unused.filter((entry) => !isJudged(entry));
  baseline.write(findings, others);
  return findings.length;
}

export function baselineFileOf({ result, request, options: { baseline } }: Finished): string {
  if (baseline) return path.resolve(request.cwd, baseline);
  return path.resolve(result.projectFolder, result.baseline ?? DEFAULT_BASELINE);
}

export function hasErrors({ findings }: CheckReport): boolean {
  return findings.some(({ severity }) => severity === "error");
}

/** Refuses an unknown rule. Worth calling before long work. */
export function ignoredRules({ ignore = [] }: ReportOptions): string[] {
  return ignore.flatMap((list) => list.split(",")).map((rule) => expectRule(rule.trim(), "--ignore"));
}

function pythonOf({ environment }: Finished): CheckedPython {
  const { executable, versionInfo } = environment.interpreter;
  return { executable, version: versionInfo.slice(0, 3).join("."), why: environment.why };
}

function withOptions({ result: { report }, options }: Finished): CheckReport {
  const ignored = ignoredRules(options);
  const errors = (report.undecided ?? []).map((reason): CheckFinding => ({ ...reason, severity: "error" }));
  const all = options.strict
    ? [...report.findings.filter(({ rule }) => rule !== "undecided"), ...errors].sort(compareFindings)
    : report.findings;
  const findings = all.filter(({ rule }) => !ignored.includes(rule));
  const suppressed = { ...report.suppressed, ignored: report.suppressed.ignored + all.length - findings.length };
  return { ...report, findings, suppressed };
}

function isWhole({ request, result, options }: Finished): boolean {
  return !options.exclude?.length && request.operands.some((operand) => isInside(path, operand, result.projectFolder));
}

/** Whether this check would have found what an entry excuses. */
function isJudgedBy(check: Finished, baseline: Baseline): (entry: BaselineEntry) => boolean {
  const { request, options, result } = check;
  const { modules, entryPoints, undecided = [] } = result.report;
  const ignored = ignoredRules(options);
  const checked = new Set([...modules, ...entryPoints].map(({ file }) => file));
  return (entry) => {
    if (ignored.includes(entry.rule)) return false;
    if (entry.rule === "undecided" && !options.strict && undecided.some(({ severity }) => severity === "note")) {
      return false;
    }
    const file = baseline.fileOf(entry);
    if (isWhole(check) || file === undefined) return isWhole(check);
    return isInScope(request.operands, file, entry.rule) && (checked.has(file) || !existsSync(file));
  };
}

function staleEntries(check: Finished, baseline: Baseline, entries: readonly BaselineEntry[]): CheckFinding[] {
  const [first] = entries;
  if (!first || ignoredRules(check.options).includes("unused-ignore")) return [];
  const folders = [check.result.projectFolder];
  const project = new Projects(check.environment.tree, folders, folders).of(check.result.projectFolder);
  const severity = severityIn(lineageOf(project), "unused-ignore") ?? "warning";
  if (severity === "off") return [];
  const listed = entries.slice(0, MAX_LISTED_ENTRIES);
  const subject =
    entries.length === 1 ? "1 entry of the baseline excuses" : `${entries.length} entries of the baseline excuse`;
  const finding = plainFinding({
    rule: "unused-ignore",
    severity,
    file: baseline.file,
    line: baseline.lineOf(first),
    message: `${subject} nothing`,
    notes: listed.map(({ rule, file, code }) => `${rule}${file === undefined ? "" : ` in ${file}`}: ${code}`),
    remedy: "remove what has been mended, so that it cannot come back unnoticed, or use --write-baseline",
  });
  return [finding];
}
