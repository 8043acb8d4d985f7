// An application as a `-c` program with one step on each line, and the way back from a line to its step.
import type { Cause, Failure, Outcome, Place, StackFrame } from "../simulate/result.js";
import type { Application, Step } from "./adapter.js";

type Program = Pick<Application, "steps">;

export function programOf({ steps }: Program, form: "predicted" | "executed"): string {
  return steps.map((step) => step[form]).join("\n");
}

/** The step during which it is raised. */
export function stepOf(program: Program, { stack }: Failure): Step | undefined {
  return stack[0] && stepAt(program, stack[0]);
}

export function stepAt({ steps }: Program, { source, start }: Place): Step | undefined {
  return source.path === "<string>" ? steps[source.positionOf(start).line - 1] : undefined;
}

/** Whether the string itself is wrong, rather than the code that it names. */
export function isBadReference({ stack, cause }: Failure): boolean {
  return stack.length === 1 && cause.kind !== "syntax";
}

/** The failure as if the string that asks for its step were an import statement. */
export function placeFailure(program: Program, failure: Failure): Failure {
  const [first, ...rest] = failure.stack;
  const step = stepOf(program, failure);
  if (!first || !step) return failure;
  const {
    because: { at },
    refusal,
  } = step;
  const file = at.source.path;
  const frame: StackFrame = { ...first, ...at, execution: { ...first.execution, file, ownership: "project" } };
  const context = failure.context && placeFailure(program, failure.context);
  const cause: Cause = refusal ? { kind: "raised", detail: { kind: "refused-definition", ...refusal } } : failure.cause;
  return { ...failure, cause, stack: [frame, ...rest], context };
}

/** The failure of a step that may not happen is no sure one. */
export function placeOutcome(program: Program, outcome: Outcome): Outcome {
  if (outcome.status === "ok") return outcome;
  if (outcome.status === "unknown") {
    const place = (outcome.place && stepAt(program, outcome.place)?.because.at) ?? outcome.place;
    return { ...outcome, place, failure: outcome.failure && placeFailure(program, outcome.failure) };
  }
  const failure = placeFailure(program, outcome.failure);
  const because = stepOf(program, outcome.failure)?.because;
  if (!because || because.isCertain) return { ...outcome, failure };
  const reason = `"${because.text}" fails, and whether it is used is decided at run time`;
  return { status: "unknown", reason, place: because.at, failure };
}
