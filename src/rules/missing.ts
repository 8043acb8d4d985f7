// A module that no finder has, and the shape of an answer to why.
import type { Launch } from "../launch/launch.js";
import type { Execution } from "../simulate/result.js";

export interface Missing {
  /** Dotted, as far as the part that was not found. */
  readonly name: string;
  /** `sys.path`, or the parent's `__path__`. */
  readonly searched: readonly string[];
  /** Entries of `sys.path` that are not strings. */
  readonly skipped?: readonly string[];
  readonly importer?: Pick<Execution, "name" | "file" | "ownership"> | undefined;
  /** Whether the caller knows that no file of the project is meant, whatever its name. */
  readonly isThirdParty?: boolean;
}

export interface Miss {
  readonly cause: string;
  readonly remedy: string;
}

export type Explainer = (launch: Launch, missing: Missing) => Miss | undefined;

export function stemOf({ name }: Missing): string {
  return name.slice(name.lastIndexOf(".") + 1);
}
