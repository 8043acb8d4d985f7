import type { Place, StackFrame, Want } from "../result.js";
import type { Frame } from "./frame.js";
import type { ModuleValue } from "./values.js";

/** An enclosing `try`. */
export interface Guard {
  /** The names of the exceptions that it catches. */
  readonly catches: readonly string[];
  /** Whether each of its handlers ends by raising. */
  readonly onlyRewords?: boolean;
}

/** The state that belongs to one executing module, and is set aside while it imports another. */
export interface Activation {
  readonly module: ModuleValue;
  readonly guards: Guard[];
  readonly branchDepth: number;
  /** Steps left for the current statement. Without any, calls are not followed and loops are summed up. */
  allowance: number;
  /** How many loops enclose the current statement, in any of its frames. Their rounds share one allowance. */
  loops: number;
  /** Whether the module's current statement has skipped a call, or read what a skipped one may have changed. */
  hasGuessed: boolean;
  /** What a library looked for in vain during the current statement. */
  want: Want | undefined;
  /** Counts the operations whose result is unknown: each may have raised. */
  opaqueOperations: number;
  /** How many tests of `__name__` against "__main__" enclose the current statement. */
  mainGuards: number;
  /** How many calls of a module's `__getattr__` are under way. */
  attributeHooks: number;
}

/** What is executing. */
export class CallStack {
  readonly frames: Frame[] = [];
  /** One for each module whose body has begun and not ended, outermost first. */
  readonly activations: Activation[] = [];

  get frame(): Frame | undefined {
    return this.frames[this.frames.length - 1];
  }

  get activation(): Activation | undefined {
    return this.activations[this.activations.length - 1];
  }

  get place(): Place | undefined {
    const { frame } = this;
    return frame?.placeOf(frame.at);
  }

  /** The handlers around the current statement, up to the body of the executing module. */
  get guards(): readonly Guard[] {
    return this.activation?.guards ?? [];
  }

  traceback(): StackFrame[] {
    return this.frames.map((frame) => frame.snapshot());
  }
}
