import type { Failure, Outcome, StackFrame } from "./result.js";

/** An outcome as the JSON gives it. */
export type OutcomeSummary =
  | { readonly status: "ok" }
  | {
      readonly status: "fails";
      /** Null where the interpreter refuses the launch. */
      readonly exception: string | null;
      readonly message: string;
      /** The deepest frame outside the standard library. */
      readonly file: string | null;
      readonly line: number | null;
    }
  | {
      readonly status: "unknown";
      /** What may be raised, if that is known. */
      readonly exception: string | null;
      /** Why the outcome is not known. */
      readonly message: string;
      /** What could not be decided. */
      readonly file: string | null;
      readonly line: number | null;
    };

/** The deepest frame outside the standard library. */
export function deepestFrame({ stack }: Failure): StackFrame | undefined {
  return stack.findLast(({ execution }) => execution.ownership !== "stdlib");
}

export function summarize(outcome: Outcome): OutcomeSummary {
  if (outcome.status === "ok") return outcome;
  if (outcome.status === "unknown") {
    const { reason, place, failure } = outcome;
    const line = place ? place.source.positionOf(place.start).line : null;
    return {
      status: "unknown",
      exception: failure?.exception ?? null,
      message: reason,
      file: place?.source.path ?? null,
      line,
    };
  }
  const { exception, message, cause } = outcome.failure;
  if (cause.kind === "syntax" && !cause.problem.isUnplaced)
    return { status: "fails", exception, message, file: cause.source.path, line: cause.problem.line };
  const frame = deepestFrame(outcome.failure);
  const line = frame ? frame.source.positionOf(frame.start).line : null;
  return { status: "fails", exception, message, file: frame?.source.path ?? null, line };
}
