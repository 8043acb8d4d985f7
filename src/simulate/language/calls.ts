// Calling things.

import type { FunctionBody } from "../../syntax/module.js";
import type { Arguments } from "../state/arguments.js";
import { positional, withFirst } from "../state/arguments.js";
import { isProjectClass, methodOf } from "../state/class-members.js";
import { builtinError } from "../state/exception-objects.js";
import { Frame, NEXT, Scope } from "../state/frame.js";
import type { Machine } from "../state/machine.js";
import type { Table } from "../state/table.js";
import { asRaised } from "../state/unwinding.js";
import type { Value } from "../state/values.js";
import {
  BoundMethod,
  ClassValue,
  Coroutine,
  Descriptor,
  FunctionValue,
  forgetContents,
  Instance,
  Iteration,
  isKey,
  isPrimitive,
  join,
  ModuleValue,
  Native,
  PLAIN,
  UNKNOWN,
} from "../state/values.js";
import { valuesOf } from "../trust/admission.js";
import { hasOwnBudgets, reasonToSkip, shapesItsModule } from "../trust/budgets.js";
import { endsOnlyTheCall, noteMissedExit } from "../trust/claims.js";
import { noteLentCallback } from "../trust/doubt.js";
import { STANDARD, skipFunction, skipStandardCall, skipUnknownCall } from "../trust/unfollowed-calls.js";
import { bindParameters } from "./arguments.js";
import { evaluate } from "./expressions.js";
import { instantiate } from "./instances.js";
import { notCallableMessage } from "./messages.js";
import { refuseCalling } from "./refusals.js";
import { misfitOf, refuseCall, signatureOf } from "./signatures.js";
import { executeBlock } from "./statements.js";

export function call(machine: Machine, callee: Value, args: Arguments): Value {
  if (machine.options.watchCalls && noteWatched(machine, callee, args) === "skip")
    return skipUnknownCall(machine, callee, args);
  if (callee instanceof FunctionValue) return callFunction(machine, callee, args);
  if (callee instanceof BoundMethod) return call(machine, callee.callee, withFirst(callee.self, args));
  if (callee instanceof Native) return callNative(machine, callee, args);
  if (callee instanceof ClassValue) return instantiate(machine, callee, args);
  if (callee instanceof Descriptor) return call(machine, callee.callee, args);
  if (callee instanceof ModuleValue && !callee.table.isOpen && !machine.frame?.isStdlib)
    throw builtinError(machine, "TypeError", notCallableMessage(machine, callee));
  refuseCalling(machine, callee);
  if (isPrimitive(callee)) return UNKNOWN;
  const method = callee instanceof Instance && !callee.type ? callee.table.get("__call__")?.value : undefined;
  if (method !== undefined) return call(machine, method, args);
  const own = methodOf(callee, "__call__");
  if (own) return callFunction(machine, own, withFirst(callee, args));
  return (callee === PLAIN ? skipStandardCall : skipUnknownCall)(machine, callee, args);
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

function callNative(machine: Machine, callee: Native, args: Arguments): Value {
  const { standardNames } = machine.options;
  const keyword =
    standardNames && [...args.keywords.keys()].find((name) => standardNames.has(`${callee.name}(${name})`) === false);
  if (keyword) {
    const signature = {
      name: callee.name.slice(callee.name.lastIndexOf(".") + 1),
      parameters: [],
      definedAt: undefined,
    };
    refuseCall(machine, signature, { message: `got an unexpected keyword argument '${keyword}'`, keyword });
  }
  return callModel(machine, callee.name, args, () => skipStandardCall(machine, callee, args));
}

/** Answers from the model of that part of the standard library, if there is one and it knows. */
export function callModel(machine: Machine, name: string, args: Arguments, otherwise: () => Value): Value {
  if (!machine.frame?.isStdlib) machine.watcher?.calledStdlib?.(name);
  const given = args.hasMore ? [...args.positional, UNKNOWN] : args.positional;
  const result = machine.models.get(name)?.(machine, given, args.keywords, args.hasMore);
  return result === undefined ? otherwise() : result;
}

function callFunction(machine: Machine, callee: FunctionValue, args: Arguments): Value {
  if (callee.isAltered) return skipFunction(machine, callee, args, "its code or its defaults were replaced");
  if (!fits(machine, callee, args)) return skipFunction(machine, callee, args, "the arguments do not seem to fit");
  if (callee.code.module.execution.ownership !== "stdlib")
    return callee.results ? callCached(machine, callee, callee.results, args) : followOrSkip(machine, callee, args);
  return callModel(machine, callee.dottedName, args, () =>
    shapesItsModule(callee) ? followOrSkip(machine, callee, args) : skipFunction(machine, callee, args, STANDARD),
  );
}

/** Raises the TypeError of a wrong call, unless a metaclass or a decorator may have wrapped the method unseen. */
export function fits(machine: Machine, callee: FunctionValue, args: Arguments): boolean {
  const misfit = misfitOf(callee.node.parameters, args);
  if (!misfit) return true;
  const [self] = args.positional;
  const classes = [callee.owner, self instanceof Instance ? self.type : undefined];
  const mayBeWrapped = classes.some((type) => type && (type.isRewritten || type.table.isOpen));
  if (!mayBeWrapped) refuseCall(machine, signatureOf(machine, callee), misfit);
  return false;
}

function callCached(machine: Machine, callee: FunctionValue, results: Table, args: Arguments): Value {
  // The function itself stands for no argument, which is not the same as None.
  const [key = callee, more] = args.positional;
  const hasKey =
    more === undefined && args.keywords.size === 0 && !args.hasMore && (isKey(key) || key instanceof Instance);
  const known = hasKey ? results.get(key) : undefined;
  if (known) return known.isCertain ? known.value : skipFunction(machine, callee, args, "its result may be cached");
  const result = followOrSkip(machine, callee, args);
  if (hasKey) machine.write(results, key, result);
  else forgetContents(result);
  return result;
}

function followOrSkip(machine: Machine, callee: FunctionValue, args: Arguments): Value {
  const reason = reasonToSkip(machine, callee);
  if (reason) return skipFunction(machine, callee, args, reason);
  const { node, code } = callee;
  if (code.module.execution.ownership === "installed" && machine.isInProject && valuesOf(args).some(isProjectsCode))
    noteLentCallback(machine);
  if (node.kind === "Lambda") return follow(machine, callee, args, undefined);
  const body = code.parsed.bodyOf(node);
  if (!body) return skipFunction(machine, callee, args, "its body does not parse");
  if (!body.isGenerator && !node.isAsync) return followCall(machine, callee, args, body);
  const skip = () => void skipFunction(machine, callee, args, "code that is not followed runs it");
  return body.isGenerator
    ? new Iteration((onYield) => follow(machine, callee, args, body, onYield), skip)
    : new Coroutine(() => followCall(machine, callee, args, body), skip);
}

function isProjectsCode(value: Value): boolean {
  if (value instanceof BoundMethod) return isProjectsCode(value.callee);
  if (value instanceof FunctionValue) return value.code.module.execution.ownership === "project";
  return isProjectClass(value instanceof Instance ? (value.type ?? null) : value);
}

/** A call that may raise does not hide what comes after it. */
function followCall(machine: Machine, callee: FunctionValue, args: Arguments, body: FunctionBody): Value {
  try {
    return follow(machine, callee, args, body);
  } catch (thrown) {
    const raised = asRaised(thrown);
    if (!endsOnlyTheCall(machine, raised)) throw raised;
    machine.exceptions.pending.push(raised);
    return skipFunction(machine, callee, args, `it may raise ${raised.failure.exception}`);
  }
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
  frame.self = args.positional[0];
  frame.at = node;
  frame.onYield = onYield;
  frame.hasBudgets = hasOwnBudgets(machine, callee);
  machine.stack.frames.push(frame);
  try {
    noteMissedExit(machine);
    if (node.kind === "Lambda") {
      machine.step();
      return evaluate(frame, node.body);
    }
    const flow = executeBlock(frame, body?.statements ?? []);
    if (frame.returned === undefined) return null;
    return flow & NEXT ? join(frame.returned, null) : frame.returned;
  } finally {
    machine.stack.frames.pop();
  }
}
