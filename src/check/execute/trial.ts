import type { Conduct, ObservedFailure, Step } from "../../runtime/trials/steps.js";
import type { TrialSettings } from "../../runtime/trials/trial-process.js";
import type { Prerequisites } from "./prerequisites.js";

/** The interpreter in which some trials begin: one search path, after one set-up. */
export interface Setting extends TrialSettings {
  readonly setUp: string | undefined;
  readonly prerequisites: Prerequisites;
}

/** One thing to execute, as if in a new interpreter. */
export interface Trial {
  readonly setting: Setting;
  readonly step: Step;
  /** Set where the step is just the import of this module. */
  readonly module?: string;
  /** Set where the step executes a program that begins with these imports. */
  readonly imports?: readonly string[];
  /** Its prerequisites are loaded beforehand only where there is a prediction to hold the result against. */
  readonly prediction?: "ok" | "fails" | undefined;
}

export interface TrialResult {
  readonly failure: ObservedFailure | null;
  readonly conduct: readonly Conduct[];
  /** With its share of the work that others have done for it. Undefined if it needed no process. */
  readonly seconds?: number;
  /** The names in `sys.modules` afterwards, where they are known. */
  readonly loaded?: { has(name: string): boolean };
}
