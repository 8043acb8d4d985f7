// What an adapter is given, and what it says of its framework.
import type { Environment } from "../environment/environment.js";
import type { Place } from "../simulate/result.js";

/** A string, and where it is written. */
export interface Written {
  readonly text: string;
  /** Undefined for a word of the command line that is being explained. */
  readonly at: Place | undefined;
  /** False if it counts only on a path that could not be decided. */
  readonly isCertain: boolean;
}

/** One thing that a framework does as it starts, as one line of Python. */
export interface Step {
  /** For the simulator. */
  readonly predicted: string;
  /** For CPython. It never serves, connects or calls a main function. */
  readonly executed: string;
  /** The string that asks for it. A failure with no deeper frame in the project stands there. */
  readonly because: Written;
}

/** One start of a framework, in one interpreter. */
export interface Application {
  /** As in "gunicorn blog:app". */
  readonly name: string;
  /** The framework's top-level package. */
  readonly framework: string;
  /** In the framework's own order. */
  readonly steps: readonly Step[];
  /** Python that CPython must execute before the project's modules can be imported. */
  readonly setUp?: string;
  /** The files that the framework executes in a way of its own, and that no import could. */
  readonly ownFiles?: readonly string[];
}

export interface Context {
  readonly environment: Environment;
}
