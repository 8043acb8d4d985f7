// `try`, `raise` and `assert`.

import { exceptionNames } from "../../facts/expressions.js";
import type { ExceptHandler, Raise, Statement, Try, With } from "../../syntax/ast.js";
import type { Cause } from "../result.js";
import type { Guard } from "../state/call-stack.js";
import { inheritsFrom } from "../state/class-members.js";
import { builtinError, isError, matches, raisedFrom } from "../state/exception-objects.js";
import { type Flow, type Frame, NEXT } from "../state/frame.js";
import type { Machine } from "../state/machine.js";
import { asRaised, Raised } from "../state/unwinding.js";
import { ClassValue, Instance, Sequence, UNKNOWN, Unknown, type Value } from "../state/values.js";
import { wantOf, withConfidence } from "../trust/claims.js";
import { noteUnknownCode } from "../trust/doubt.js";
import { mayRunUnforeseen } from "../trust/handlers.js";
import { isWorthTelling } from "../trust/verdict.js";
import { skipBlock } from "./control.js";
import { evaluate, evaluateTruth } from "./expressions.js";
import { forkFlows, perhaps } from "./fork.js";
import { newInstance } from "./instances.js";
import { bindName, tableFor } from "./names.js";
import { refuseType } from "./refusals.js";
import { executeBlock } from "./statements.js";
import { sureTypeOf } from "./sure-types.js";
import { textOf } from "./text.js";

const MAY_RECOVER = "an earlier error, which cannot be foreseen, may lead to a handler instead";

/** How a guarded block went. */
interface Attempt {
  readonly ending: Flow | Raised;
  readonly possible: readonly Raised[];
  /** Whether it did something whose exceptions we cannot foresee. */
  readonly wasOpaque: boolean;
}

export function attempt(machine: Machine, guard: Guard, block: () => Flow): Attempt {
  const {
    activation,
    exceptions: { pending },
  } = machine;
  const mark = pending.length;
  const opaque = activation?.opaqueOperations;
  let ending: Flow | Raised;
  activation?.guards.push(guard);
  try {
    ending = block();
  } catch (thrown) {
    ending = asRaised(thrown);
  } finally {
    activation?.guards.pop();
  }
  return { ending, possible: pending.splice(mark), wasOpaque: opaque !== activation?.opaqueOperations };
}

export function executeTry(frame: Frame, node: Try): Flow {
  if (node.finalBody.length === 0) return executeHandled(frame, node);
  const { ending, possible } = attempt(frame.machine, { catches: [] }, () =>
    inTry(frame, () => executeHandled(frame, node)),
  );
  frame.machine.exceptions.pending.push(...possible);
  const final = executeBlock(frame, node.finalBody);
  if (!(final & NEXT)) return final;
  if (ending instanceof Raised) throw ending;
  return (final & ~NEXT) | ending;
}

function executeHandled(frame: Frame, node: Try): Flow {
  const { machine } = frame;
  if (node.handlers.length === 0) return executeBlock(frame, node.body);
  const catches = node.handlers.flatMap(({ type }) => exceptionNames(type));
  const guard = { catches, onlyRewords: node.handlers.every(alwaysRaises) };
  const { ending, possible, wasOpaque } = attempt(machine, guard, () =>
    inTry(frame, () => executeBlock(frame, node.body)),
  );
  if (node.isStar && ending instanceof Raised && mayBeGroup(ending)) return splitGroup(frame, node, ending);
  const taken = ending instanceof Raised ? handlerFor(frame, node, ending) : undefined;
  const others = new Map<ExceptHandler, Raised>();
  for (const raised of possible) {
    const handler = handlerFor(frame, node, raised)?.handler;
    if (!handler) machine.exceptions.pending.push(raised);
    else if (handler !== taken?.handler && !others.has(handler)) others.set(handler, raised);
  }
  const unforeseen = node.handlers.filter(
    (one) => one !== taken?.handler && !others.has(one) && mayRunUnforeseen(node, one, wasOpaque),
  );
  const mayRecover = unforeseen.some((handler) => !alwaysRaises(handler));
  const foreseen = (): Flow => {
    if (!(ending instanceof Raised))
      return ending & NEXT ? (ending & ~NEXT) | executeElse(frame, node, mayRecover) : ending;
    if (taken) return handle(frame, taken.handler, ending);
    throw mayRecover ? ending.doubted(MAY_RECOVER, frame.placeOf(node)) : ending;
  };
  const alternatives = [...others].map(
    ([handler, raised]) =>
      () =>
        handlePossible(frame, handler, raised),
  );
  // A module goes on in either case, so a check that we may have misjudged must not choose its fallback.
  if (taken && isMisjudgeable(ending) && !frame.callee) alternatives.push(() => goOnUnread(frame, node));
  const place = [...others.values()][0]?.doubt?.place ?? frame.placeOf(node);
  const flow = alternatives.length === 0 ? foreseen() : forkFlows(machine, place, [foreseen, ...alternatives]);
  return unforeseen.reduce((all, handler) => all | skipBlock(frame, handler.body), flow);
}

function inTry(frame: Frame, block: () => Flow): Flow {
  frame.tryDepth++;
  try {
    return block();
  } finally {
    frame.tryDepth--;
  }
}

function mayBeGroup({ value }: Raised): boolean {
  return !(value instanceof Instance && value.type) || inheritsFrom(value.type, "builtins.BaseExceptionGroup");
}

/** Which `except*` clauses take which members of a group is not modelled. */
function splitGroup(frame: Frame, node: Try, group: Raised): Flow {
  const place = frame.placeOf(node);
  for (const handler of node.handlers) perhaps(frame.machine, place, () => void handle(frame, handler, group));
  frame.machine.exceptions.pending.push(group.doubted("the `except*` clauses may not take all of this group", place));
  return NEXT;
}

function isMisjudgeable(ending: Flow | Raised): boolean {
  return ending instanceof Raised && ending.doubt !== undefined && ending.failure.cause.kind === "raised";
}

function goOnUnread(frame: Frame, node: Try): Flow {
  noteUnknownCode(frame.machine);
  return skipBlock(frame, [...node.body, ...node.orElse]) || NEXT;
}

/** A `raise` in the `else` says that the author counts on the error which leads past it. */
function executeElse(frame: Frame, node: Try, mayBePassedOver: boolean): Flow {
  if (!mayBePassedOver) return executeBlock(frame, node.orElse);
  try {
    return executeBlock(frame, node.orElse);
  } catch (thrown) {
    const raised = asRaised(thrown);
    const isUnmeant = raised.failure.cause.kind === "raised" && !isError(frame.machine, raised, "SystemExit");
    frame.machine.exceptions.pending.push(raised.doubted(MAY_RECOVER, frame.placeOf(node), isUnmeant));
    return 0;
  }
}

function alwaysRaises({ body }: ExceptHandler): boolean {
  return body.at(-1)?.kind === "Raise";
}

/** The first handler that surely takes the exception, else the first that may. */
function handlerFor(frame: Frame, node: Try, raised: Raised): { handler: ExceptHandler; isSure: boolean } | undefined {
  let candidate: ExceptHandler | undefined;
  for (const handler of node.handlers) {
    const truth = handler.type ? matches(raised, evaluate(frame, handler.type)) : true;
    if (truth) return { handler, isSure: true };
    // A class that we do not know is most unlikely to be a base of a built-in exception.
    if (truth === undefined && !isBuiltin(raised)) candidate ??= handler;
  }
  return candidate && { handler: candidate, isSure: false };
}

function isBuiltin({ value }: Raised): boolean {
  return value instanceof Instance && value.type !== undefined && !value.type.module;
}

function handle(frame: Frame, handler: ExceptHandler, raised: Raised): Flow {
  const { machine } = frame;
  noteCaught(frame, handler, raised);
  if (handler.name) bindName(frame, handler.name, raised.value);
  machine.exceptions.handling.push(raised);
  try {
    return inTry(frame, () => executeBlock(frame, handler.body));
  } catch (thrown) {
    const next = asRaised(thrown);
    throw raised.doubt ? next.doubted(raised.doubt.reason, raised.doubt.place) : next;
  } finally {
    machine.exceptions.handling.pop();
    if (handler.name) machine.put(tableFor(frame, handler.name), handler.name, undefined);
  }
}

/** A check in a library is taken to pass, so what a handler would raise in its place is not told either. */
function handlePossible(frame: Frame, handler: ExceptHandler, raised: Raised): Flow {
  const { cause, stack } = raised.failure;
  if (cause.kind !== "raised" || stack.at(-1)?.execution.ownership !== "installed")
    return handle(frame, handler, raised);
  try {
    return handle(frame, handler, raised);
  } catch (thrown) {
    throw asRaised(thrown).doubted("", undefined, !isWorthTelling(frame.machine, raised));
  }
}

export function noteCaught(frame: Frame, at: ExceptHandler | With, { failure, doubt }: Raised): void {
  if (frame.isStdlib || doubt || failure.cause.kind === "raised") return;
  frame.at = at;
  frame.machine.log.events.push({ kind: "caught", failure, at: frame.snapshot() });
}

export function executeRaise(frame: Frame, node: Raise): never {
  const { machine } = frame;
  const given = node.exception && evaluate(frame, node.exception);
  if (node.cause) evaluate(frame, node.cause);
  const again = machine.exceptions.handling.findLast(
    (raised) => given === undefined || (raised.value === given && !(given instanceof Unknown)),
  );
  if (again) throw again;
  frame.at = node;
  if (given !== undefined) refuseRaising(machine, given);
  const value = given instanceof ClassValue ? newInstance(machine, given) : (given ?? UNKNOWN);
  const raised = raisedFrom(machine, value, messageOf(value), deliberate(machine));
  if (isError(machine, raised, "SystemExit")) machine.log.noteEffect("exits", "raise SystemExit");
  if (!(value instanceof Instance))
    throw raised.doubted("what is raised here is known only at run time", machine.place);
  const isAboutImports = ["ImportError", "SystemExit"].some((type) => isError(machine, raised, type));
  // A module's `__getattr__` may leave its refusal to a helper.
  const isHook =
    (frame.callee?.name === "__getattr__" && !frame.callee.owner) ||
    (Boolean(machine.activation?.attributeHooks) && isError(machine, raised, "AttributeError"));
  const isReworded = raised.failure.context !== undefined && raised.failure.context.cause.kind !== "raised";
  throw isAboutImports || isHook || isReworded ? raised : withConfidence(machine, raised);
}

/** A class whose bases are all in sight has no built-in exception among them. */
function refuseRaising(machine: Machine, value: Value): void {
  if (sureTypeOf(machine, value)) refuseType(machine, "exceptions must derive from BaseException", [value]);
}

function deliberate(machine: Machine): Cause {
  return { kind: "raised", detail: { kind: "deliberate" }, wants: wantOf(machine) };
}

function messageOf(exception: Value): string {
  const args = exception instanceof Instance ? exception.table.get("args")?.value : undefined;
  if (!(args instanceof Sequence) || args.items.length > 1) return "...";
  return args.items.length === 0 ? "" : (textOf(args.items[0] as Value) ?? "...");
}

export function executeAssert(frame: Frame, node: Extract<Statement, { kind: "Assert" }>): void {
  const { machine } = frame;
  if (machine.launch.options.optimize > 0) return;
  const truth = evaluateTruth(frame, node.test);
  if (truth === undefined) machine.noteOpaque();
  if (truth !== false) return;
  const message = node.message ? (textOf(evaluate(frame, node.message)) ?? "...") : "";
  frame.at = node;
  throw withConfidence(machine, builtinError(machine, "AssertionError", message, deliberate(machine)));
}
