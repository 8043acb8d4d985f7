// What a check of a project gives: plain data, which is also its JSON.

import type { FixKind } from "../fix/fix.js";
import type { CheckRuleName } from "../project/rule-names.js";
import type { Finding } from "../rules/finding.js";
import type { OutcomeSummary } from "../simulate/outcome.js";
import type { ExecutionReport } from "./execute/report.js";

/** Whether an outcome was simulated, or seen under `--execute`. */
export type Basis = "predicted" | "observed";

export interface CheckedModule {
  readonly name: string;
  readonly file: string;
  /** That of importing it first in a new interpreter. */
  readonly outcome: OutcomeSummary;
  readonly basis: Basis;
}

export interface CheckedEntryPoint {
  /** What follows `python`, as in "-m shop", or a name from `[project.scripts]`. */
  readonly name: string;
  readonly file: string | null;
  readonly outcome: OutcomeSummary;
  readonly basis: Basis;
}

/** One way into a cycle that makes it crash. */
export interface EntryOrder {
  /** The modules of the cycle, in the order in which they begin to execute. */
  readonly modules: readonly string[];
  /** Where this order crashes. */
  readonly file: string;
  readonly line: number;
}

/** One root cause. */
export interface CheckFinding extends Omit<Finding, "rule"> {
  readonly rule: CheckRuleName;
  /** The modules that cannot be imported first because of it. */
  readonly modules: readonly string[];
  /** The entry points that do not start because of it. */
  readonly entryPoints: readonly string[];
  /** For `circular-import`. */
  readonly orders?: readonly EntryOrder[];
  /** The kind of edit that `--fix` would try first. `remedy` describes it. */
  readonly fix?: FixKind;
  /** The third-party package that is not installed, where that is the cause. */
  readonly package?: string;
  /** In place of `package`, in the one finding for the declared dependencies that are not installed. */
  readonly packages?: readonly string[];
  /** Under `--python-version`: the versions on which it fails. */
  readonly pythonVersions?: readonly string[];
}

/** The interpreter whose version and packages counted. */
export interface CheckedPython {
  readonly executable: string;
  readonly version: string;
  /** Why it was chosen, as in "the project's .venv". */
  readonly why: string | undefined;
}

export interface CheckReport {
  readonly version: 1;
  readonly python?: CheckedPython;
  /** The project's `requires-python`, if the interpreter is outside it. */
  readonly unmetPythonRange?: { readonly range: string; readonly file: string } | undefined;
  readonly modules: readonly CheckedModule[];
  readonly entryPoints: readonly CheckedEntryPoint[];
  readonly findings: readonly CheckFinding[];
  /** Why the `unknown` outcomes could not be decided, the commonest reason first. Those that fail a strict check are findings too. */
  readonly undecided?: readonly CheckFinding[];
  /** The missing packages that were taken to import without fault, so as to check the code behind them. */
  readonly assumedInstalled: readonly string[];
  /** The versions that `--python-version` judged. */
  readonly pythonVersions?: readonly string[];
  /** Under `--execute`. */
  readonly execution?: ExecutionReport;
  /** How many findings were left out by comments or settings, and by the baseline. */
  readonly suppressed: { readonly ignored: number; readonly baseline: number };
}

type Essentials = Pick<CheckFinding, "rule" | "severity" | "file" | "line" | "message">;

/** A finding with no chain, cause, notes or victims but those that are given. */
export function plainFinding(fields: Essentials & Partial<CheckFinding>): CheckFinding {
  return { chain: [], cause: "", notes: [], modules: [], entryPoints: [], ...fields };
}
