// What `--execute` adds to a report: plain data, which is also its JSON.
import type { OutcomeSummary } from "../../simulate/outcome.js";

/** A module or an entry point. */
export interface Named {
  readonly name: string;
  readonly file: string | null;
}

export interface Disagreement extends Named {
  readonly predicted: OutcomeSummary;
  readonly observed: OutcomeSummary;
}

/**
 * `program`: importing it would run it. `exempt`: the settings say so, or it is a `setup.py`. `not-collected`: a test
 * that its framework does not import.
 */
export type SkipReason = "program" | "exempt" | "not-collected";

export interface ExecutionReport {
  /** As in "CPython 3.13.1 on linux". */
  readonly interpreter: string;
  /** Those that keep their predicted outcome. */
  readonly notExecuted: readonly (Named & { readonly reason: SkipReason })[];
  /** What an import did besides defining things, as in "leaves a thread running". */
  readonly conduct: readonly (Named & { readonly remark: string })[];
  /** The time of importing each first, with all that it loads. */
  readonly slowest: readonly (Named & { readonly seconds: number })[];
  /** Where the prediction was `ok` or `fails`, and was wrong. */
  readonly disagreements: readonly Disagreement[];
}
