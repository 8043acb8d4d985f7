import type { Raised } from "./unwinding.js";
import type { ClassValue } from "./values.js";

export class ExceptionState {
  /** The built-in exception classes that have been asked for. */
  readonly classes = new Map<string, ClassValue>();
  /** Exceptions that may have been raised, and that no handler has taken yet. */
  readonly pending: Raised[] = [];
  /** The exceptions whose handlers are executing. */
  readonly handling: Raised[] = [];
}
