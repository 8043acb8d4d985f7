// Whether a failure is an accident, or what the code was written to do when something is lacking.
import { asks, isPlatformQuery, isVersionQuery } from "../facts/conditions.js";
import type { Launch } from "../launch/launch.js";
import type { Failure, StackFrame, Want } from "../simulate/result.js";
import type { SyntaxNode } from "../syntax/walk.js";
import { isFile } from "./compose.js";
import { moduleIn, nodesAt, statementsAt } from "./syntax-at.js";

type Context = Pick<Launch, "environment">;

/** Whether the code refuses on purpose, or only lacks a variable or an argument. */
export function isDeliberate(context: Context, failure: Failure): boolean {
  return wantOf(failure) !== undefined || isRefusal(context, failure);
}

export function wantOf({ cause }: Failure): Want | undefined {
  return cause.kind === "raised" ? cause.wants : undefined;
}

/**
 * A module that declines to be imported here. A function that rejects what its caller gave it shows a fault of the
 * caller's, and so does a library that objects to anything but the platform.
 */
export function isRefusal(context: Context, failure: Failure): boolean {
  const frame = raiseOf(context, failure);
  if (!frame) return false;
  if (frame.execution.ownership === "stdlib") return frame.functionName === undefined;
  if (isUnderTest(context, frame, isPlatformQuery)) return true;
  if (frame.execution.ownership !== "project") return false;
  if (frame.functionName === undefined || isUnderTest(context, frame, isVersionQuery)) return true;
  const body = failure.stack.findLast(({ functionName }) => functionName === undefined);
  const call = body?.source.path === frame.source.path ? nodesAt(context, body).at(-1) : undefined;
  return call?.kind === "Call" && call.args.length + call.keywords.length === 0;
}

export function dependsOnPlatform(context: Context, failure: Failure): boolean {
  const frame = raiseOf(context, failure);
  return (
    frame !== undefined && (frame.execution.ownership === "stdlib" || isUnderTest(context, frame, isPlatformQuery))
  );
}

/** A program that has started is not at fault for lacking its arguments, nor for a `raise` in its own file. */
export function isProgramsOwnExit(context: Context, failure: Failure): boolean {
  const hasStarted = failure.stack.every(
    ({ execution, functionName }) => execution.name === "__main__" || functionName !== undefined,
  );
  const program = failure.stack.find(
    ({ execution, source }) => execution.ownership === "project" && isFile(source.path),
  );
  const isOwnRaise = program !== undefined && raiseOf(context, failure)?.source.path === program.source.path;
  return hasStarted && (isOwnRaise || isDeliberate(context, failure));
}

/** The frame of the `raise` or the `assert` that the failure comes from, if it comes from one. */
export function raiseOf(context: Context, { cause, stack }: Failure): StackFrame | undefined {
  const frame = stack.at(-1);
  if (cause.kind !== "raised" || !frame) return undefined;
  if (cause.detail) return cause.detail.kind === "deliberate" ? frame : undefined;
  const kind = statementsAt(context, frame).at(-1)?.kind;
  return kind === "Raise" || kind === "Assert" ? frame : undefined;
}

function isUnderTest(context: Context, frame: StackFrame, question: (node: SyntaxNode) => boolean): boolean {
  const module = moduleIn(context, frame.source.path);
  return (
    module !== undefined && statementsAt(context, frame).some((it) => "test" in it && asks(module, it.test, question))
  );
}
