// These are thrown, but are no Errors: capturing a JavaScript stack for each would be wasted work.
import type { Failure, Place } from "../result.js";
import type { Value } from "./values.js";

export interface Doubt {
  readonly reason: string;
  readonly place: Place | undefined;
  /** It arose on a path that a function may well not take: see `isSpeculating` in `trust/doubt.ts`. */
  readonly isSpeculative?: boolean;
  /** No test was undecided, but the values that led to it may be out of date. */
  readonly isGuess?: boolean;
}

/** A Python exception on its way up. With a doubt, it is one that may not happen. */
export class Raised {
  constructor(
    readonly value: Value,
    readonly failure: Failure,
    readonly doubt?: Doubt,
    /** Whether the user should hear of it even if it is only possible. `trust/verdict.ts` has the other cases. */
    readonly isNotable = false,
  ) {}

  doubted(reason: string, place: Place | undefined, isSpeculative = false): Raised {
    if (this.doubt && (this.doubt.isSpeculative || !isSpeculative)) return this;
    return new Raised(this.value, this.failure, { reason, place, ...this.doubt, isSpeculative }, this.isNotable);
  }
}

/** The simulation cannot go on: the outcome is `unknown`. */
export class Halt implements Doubt {
  constructor(
    readonly reason: string,
    readonly place: Place | undefined,
  ) {}
}

/** `os._exit` and `os.exec*`: the program ends, and no handler runs. */
export class Terminated {}

export function asRaised(thrown: unknown): Raised {
  if (thrown instanceof Raised) return thrown;
  throw thrown;
}
