import type { Launch } from "../launch/launch.js";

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
}

/** The plan that repairs nothing. */
export function exactPlan(launch: Launch): RunPlan {
  return { typed: launch, launch, realName: undefined, sharesMain: false, usesRealNames: false };
}
