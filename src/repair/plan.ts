import type { Launch } from "../launch/launch.js";

export interface Lines {
  readonly file: string;
  readonly first: number;
  readonly last: number;
}

/** An import statement that would fail if it were executed, and what it is given at that moment. */
export interface LateImport {
  readonly file: string;
  readonly line: number;
  /** To be added to the end of `sys.path`. */
  readonly folder: string;
  /** For an absolute import: the top-level name that is missing. */
  readonly name?: string;
  /** For a relative import in main: the `__package__` that it lacks. */
  readonly package?: string;
  /** The blocks that would catch its failure. A program that calls it from one may work just because it fails. */
  readonly unlessBelow: readonly Lines[];
}

/** How `run` starts a program. */
export interface RunPlan {
  readonly typed: Launch;
  /** The launch to execute: `typed` itself, or one with another `main` and path entries of origin `repair`. */
  readonly launch: Launch;
  /** The name under which an import finds main's own file, if there is one. */
  readonly realName: string | undefined;
  /** Whether `__main__` and `realName` are one module. */
  readonly sharesMain: boolean;
  /** Until main has come to this line, an import of `realName` gets a second copy, as under plain python. */
  readonly sharesFromLine?: number;
  /** Whether main's classes carry `realName` as their `__module__`. */
  readonly usesRealNames: boolean;
  /** Whether main has a guard, so that another process can import it without running it. */
  readonly isImportable?: boolean;
  readonly lateImports?: readonly LateImport[];
}

/** The plan that repairs nothing. */
export function exactPlan(launch: Launch): RunPlan {
  return { typed: launch, launch, realName: undefined, sharesMain: false, usesRealNames: false };
}
