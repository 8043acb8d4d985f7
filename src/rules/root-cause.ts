// What a failure says of its root cause.
import type { Failure, Outcome, StackFrame } from "../simulate/result.js";
import { isFile } from "./compose.js";

export function failureOf(outcome: Outcome): Failure | undefined {
  return outcome.status === "fails" ? outcome.failure : undefined;
}

/** Looks through runpy's refusal, and through a handler that answers an import error with a `raise` of its own. */
export function rootOf(failure: Failure): Failure {
  const { cause, context } = failure;
  if (cause.kind === "refused" && cause.because) return rootOf(cause.because);
  const handled = cause.kind === "raised" && context ? rootOf(context) : undefined;
  return handled && handled.cause.kind !== "raised" ? handled : failure;
}

/** The frames from the half-built module down to the statement that needed it. Empty if that is not the cause. */
export function cycleOf({ cause, stack }: Failure): readonly StackFrame[] {
  if (cause.kind !== "name-missing") return [];
  const unfinished = cause.runningSubmodule ?? (cause.isHalfBuilt ? cause.module : undefined);
  const first = stack.findIndex(({ execution }) => execution.name === unfinished?.name);
  const frames = first < 0 ? [] : stack.slice(first);
  return frames.some(({ execution }) => execution.name !== unfinished?.name) ? frames : [];
}

/** A library's function that raises, or code without a file, is at fault only in the way that its caller used it. */
function blamedFrame({ cause, stack }: Failure): StackFrame | undefined {
  const isOwnFault = ({ execution, functionName, source }: StackFrame) =>
    isFile(source.path) && (cause.kind !== "raised" || execution.ownership === "project" || functionName === undefined);
  return stack.findLast(isOwnFault);
}

/** Two failures that share a key have one root cause. A cycle is the same whichever module enters it. */
export function keysOf(failure: Failure): string[] {
  const { cause, message } = failure;
  if (cause.kind === "syntax") return [cause.source.path];
  const last = blamedFrame(failure);
  if (last?.execution.file === undefined) return [message];
  const files = new Set(cycleOf(failure).map(({ source }) => source.path));
  // One line of a helper may import whatever name it is given.
  const wanted = "name" in cause && last.functionName !== undefined ? cause.name : "";
  return [`${last.source.path}:${last.start}:${wanted}`, ...(files.size > 1 ? [[...files].sort().join("\0")] : [])];
}
