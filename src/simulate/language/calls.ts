// Calling things, and choosing which calls to follow.

import type { FunctionBody } from "../../syntax/module.js";
import type { Arguments } from "../state/arguments.js";
import { positional, withFirst } from "../state/arguments.js";
import { classAttribute } from "../state/class-members.js";
import { builtinError, ordinaryError } from "../state/exception-objects.js";
import { Frame, NEXT, Scope } from "../state/frame.js";
import type { Machine } from "../state/machine.js";
import type { Table } from "../state/table.js";
import { Halt } from "../state/unwinding.js";
import {
  BoundMethod,
  ClassValue,
  Deferred,
  Descriptor,
  FunctionValue,
  forgetContents,
  Instance,
  Iteration,
  isKey,
  join,
  ModuleValue,
  Native,
  PLAIN,
  UNKNOWN,
  type Value,
} from "../state/values.js";
import { limits } from "../trust/budgets.js";
import { habitsOfFunction } from "../trust/habits.js";
import { letEscape, skipCall, skipFunction } from "../trust/unfollowed-calls.js";
import { bindParameters, isWrongCall } from "./arguments.js";
import { instantiate } from "./classes.js";
import { evaluate } from "./expressions.js";
import { notCallableMessage } from "./messages.js";
import { executeBlock } from "./statements.js";

export function call(machine: Machine, callee: Value, args: Arguments): Value {
  if (machine.options.watchCalls && noteWatched(machine, callee, args) === "skip")
    return skipCall(machine, args, "other");
  if (callee instanceof FunctionValue) return callFunction(machine, callee, args);
  if (callee instanceof BoundMethod) return call(machine, callee.callee, withFirst(callee.self, args));
  if (callee instanceof Native) return callLibrary(machine, callee.name, args, () => skipCall(machine, args, "stdlib"));
  if (callee instanceof ClassValue) return instantiate(machine, callee, args);
  if (callee instanceof Descriptor) return call(machine, callee.callee, args);
  if (callee instanceof ModuleValue && !callee.table.isOpen && !machine.frame?.isStdlib)
    throw builtinError(machine, "TypeError", notCallableMessage(machine, callee));
  if (callee === null) return ordinaryError(machine, "TypeError", "'NoneType' object is not callable");
  const method = callee instanceof Instance && callee.type && classAttribute(callee.type, "__call__")?.value;
  if (method instanceof FunctionValue) return callFunction(machine, method, withFirst(callee, args));
  letEscape(machine, callee, 0);
  return skipCall(machine, args, callee === PLAIN ? "stdlib" : "other");
}

function noteWatched(machine: Machine, callee: Value, args: Arguments): "follow" | "skip" | undefined {
  if (!(callee instanceof FunctionValue || callee instanceof ClassValue)) return undefined;
  const treatment = machine.options.watchCalls?.get(callee.dottedName);
  if (treatment) machine.log.noteCall(callee.dottedName, args);
  return treatment;
}

export function callWith(machine: Machine, callee: Value, ...values: Value[]): Value {
  return call(machine, callee, positional(...values));
}

/** Answers from the model of that part of the standard library, if there is one and it knows. */
export function callLibrary(machine: Machine, name: string, args: Arguments, otherwise: () => Value): Value {
  if (!machine.frame?.isStdlib) machine.watcher?.calledStdlib?.(name);
  const given = args.hasMore ? [...args.positional, UNKNOWN] : args.positional;
  const result = machine.models.get(name)?.(machine, given, args.keywords);
  return result === undefined ? otherwise() : result;
}

function callFunction(machine: Machine, callee: FunctionValue, args: Arguments): Value {
  const { module } = callee.code;
  if (module.execution.ownership !== "stdlib")
    return callee.results ? callCached(machine, callee, callee.results, args) : followOrSkip(machine, callee, args);
  const name = `${module.name}.${callee.owner ? `${callee.owner.name}.` : ""}${callee.name}`;
  return callLibrary(machine, name, args, () =>
    shapesItsModule(callee) ? followOrSkip(machine, callee, args) : skipFunction(machine, callee, args),
  );
}

function callCached(machine: Machine, callee: FunctionValue, results: Table, args: Arguments): Value {
  // The function itself stands for no argument, which is not the same as None.
  const [key = callee, more] = args.positional;
  const hasKey =
    more === undefined && args.keywords.size === 0 && !args.hasMore && (isKey(key) || key instanceof Instance);
  const known = hasKey ? results.get(key) : undefined;
  if (known) return known.isCertain ? known.value : skipFunction(machine, callee, args);
  const result = followOrSkip(machine, callee, args);
  // Work that is shared between first imports must not let one caller's result spare the next its imports.
  if (hasKey && !machine.observer) machine.write(results, key, result);
  else forgetContents(result);
  return result;
}

/** The standard library is followed only where it decides which names a module has. */
function shapesItsModule(callee: FunctionValue): boolean {
  if (callee.name === "__getattr__" && !callee.owner) return true;
  if (callee.code.module.execution.state !== "running") return false;
  const habits = habitsOfFunction(callee);
  return habits.writesGlobals || habits.declaredGlobals.size > 0 || habits.mutatedNames.has("__all__");
}

function followOrSkip(machine: Machine, callee: FunctionValue, args: Arguments): Value {
  if (!isWorthFollowing(machine, callee)) return skipFunction(machine, callee, args);
  const { node, code } = callee;
  if (isWrongCall(callee, args)) return wrongCall(machine, callee, args);
  if (node.kind === "Lambda") return follow(machine, callee, args, undefined);
  const body = code.parsed.bodyOf(node);
  if (!body) return skipFunction(machine, callee, args);
  if (!body.isGenerator && !node.isAsync) return follow(machine, callee, args, body);
  const skip = () => void skipFunction(machine, callee, args);
  return body.isGenerator
    ? new Iteration((onYield) => follow(machine, callee, args, body, onYield), skip)
    : new Deferred("awaited", () => follow(machine, callee, args, body), skip);
}

/** Where it is not expected, it more likely shows a gap in what we know of the callee's decorators. */
function wrongCall(machine: Machine, callee: FunctionValue, args: Arguments): Value {
  const isExpected = machine.activation?.guards.at(-1)?.catches.includes("TypeError");
  if (isExpected) throw builtinError(machine, "TypeError", `${callee.name}() was given the wrong arguments`);
  return skipFunction(machine, callee, args);
}

function isWorthFollowing(machine: Machine, callee: FunctionValue): boolean {
  const {
    stack: { frames },
  } = machine;
  let depth = 0;
  let isRecursive = false;
  for (let frame = frames.at(-1); frame?.callee; frame = frames.at(-1 - ++depth)) {
    if (frame.callee.node !== callee.node) continue;
    // Recursion through an undecided test would never reach its base case.
    if (frame.branchDepth !== machine.branches.depth) return false;
    isRecursive = true;
  }
  if (depth >= limits.callDepth) {
    if (!isRecursive || machine.hasUnreadSince()) return false;
    throw new Halt(`${callee.name}() still recurses ${depth} calls deep`, machine.place);
  }
  const isIdle = (machine.idleSteps.get(callee.node) ?? 0) > limits.idleSteps;
  if (machine.hasAllowance && !isIdle) return true;
  if (isRecursive || (machine.activation?.allowance ?? 0) < -limits.statementSteps.project) return false;
  const habits = habitsOfFunction(callee);
  return (
    habits.writesGlobals ||
    habits.writesModules ||
    (habits.imports && !isIdle) ||
    (callee.name === "__getattr__" && !callee.owner)
  );
}

function follow(
  machine: Machine,
  callee: FunctionValue,
  args: Arguments,
  body: FunctionBody | undefined,
  onYield?: (item: Value) => void,
): Value {
  const { node } = callee;
  const scope = new Scope("function", bindParameters(machine, callee, args), callee.closure, body);
  const frame = new Frame(machine, callee.code, scope, callee);
  const { steps, moduleTouches } = machine;
  frame.self = args.positional[0];
  frame.at = node;
  frame.onYield = onYield;
  machine.stack.frames.push(frame);
  try {
    if (node.kind === "Lambda") {
      machine.step();
      return evaluate(frame, node.body);
    }
    const flow = executeBlock(frame, body?.statements ?? []);
    if (frame.returned === undefined) return null;
    return flow & NEXT ? join(frame.returned, null) : frame.returned;
  } finally {
    machine.stack.frames.pop();
    const idle = (machine.idleSteps.get(node) ?? 0) + machine.steps - steps;
    machine.idleSteps.set(node, machine.moduleTouches === moduleTouches ? idle : 0);
  }
}
