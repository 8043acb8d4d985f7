import type { RuleName, Severity } from "../project/rule-names.js";

/** One step of an import chain: the statement at `file:line`, in `module`. */
export interface ChainLink {
  readonly module: string;
  readonly file: string;
  readonly line: number;
}

/** Plain data: this is also its JSON. Lines and columns count from 1, and `endColumn` is exclusive. */
export interface Finding {
  readonly rule: RuleName;
  readonly severity: Severity;
  readonly file: string | null;
  readonly line: number | null;
  readonly column?: number;
  readonly endColumn?: number;
  /** In Python's wording, where Python has one. */
  readonly message: string;
  /** The text of that line. */
  readonly excerpt?: string;
  /** Where Python raises, if that is not the line to change: in a library, or at the first use of a lazy import. */
  readonly raisedAt?: { readonly file: string; readonly line: number; readonly excerpt: string } | undefined;
  /** For `raises-on-import`: the code refuses on purpose, or wants a variable or an argument. */
  readonly isDeliberate?: true;
  /** The imports that lead here, outermost first. */
  readonly chain: readonly ChainLink[];
  /** For `circular-import`: the imports that form the cycle. The last one crashes. */
  readonly cycle?: readonly ChainLink[];
  readonly cause: string;
  readonly notes: readonly string[];
  readonly remedy?: string;
  /** A launch that works, quoted so that it can be pasted into a shell. */
  readonly command?: string;
  /** In place of `command`: a launch that gets past this failure, but could not be followed to its end. */
  readonly unconfirmedCommand?: string;
}

/** For renderers, which also show the findings of a whole project, where there are more rules. */
export type AnyFinding = Omit<Finding, "rule"> & { readonly rule: string };
