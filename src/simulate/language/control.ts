// Branches and loops.

import { bindingsIn } from "../../facts/bindings.js";
import type { Block, Expression, For, If, While } from "../../syntax/ast.js";
import type { Place } from "../result.js";
import { BREAK, CONTINUE, type Flow, type Frame, NEXT, RETURN } from "../state/frame.js";
import type { Machine } from "../state/machine.js";
import { possible } from "../state/table.js";
import { Halt } from "../state/unwinding.js";
import {
  forgetContents,
  isFreshIteration,
  PLAIN,
  Sequence,
  UNKNOWN,
  Unknown,
  unknownFrom,
  type Value,
} from "../state/values.js";
import { asLoop, limits } from "../trust/budgets.js";
import { isIncomplete } from "../trust/doubt.js";
import { canChange, itemsOf, iterate } from "./containers.js";
import { evaluate, evaluateTruth } from "./expressions.js";
import { forkFlows } from "./fork.js";
import { drive } from "./generators.js";
import { tableFor } from "./names.js";
import { executeBlock } from "./statements.js";
import { assign } from "./targets.js";

export function executeIf(frame: Frame, node: If): Flow {
  const truth = evaluateTruth(frame, node.test);
  const { activation } = frame.machine;
  const guards = Number(testsForMain(node.test));
  if (activation) activation.mainGuards += guards;
  try {
    if (truth !== undefined) return executeBlock(frame, truth ? node.body : node.orElse);
    const arms = [() => executeBlock(frame, node.body), () => executeBlock(frame, node.orElse)];
    return forkFlows(frame.machine, frame.placeOf(node.test), arms, !frame.callee);
  } finally {
    if (activation) activation.mainGuards -= guards;
  }
}

function testsForMain(test: Expression): boolean {
  if (test.kind === "BoolOp") return test.values.some(testsForMain);
  if (test.kind === "UnaryOp") return testsForMain(test.operand);
  return (
    test.kind === "Compare" &&
    [test.left, ...test.comparators].some((side) => side.kind === "Name" && side.id === "__name__")
  );
}

/** The end of a loop, as its enclosing block sees the ways in which its rounds ended. */
function finishLoop(frame: Frame, node: For | While, exits: Flow, mayRunOut: boolean): Flow {
  const jumped = (exits & RETURN) | (exits & BREAK ? NEXT : 0);
  if (!mayRunOut) return jumped;
  if (node.orElse.length === 0) return jumped | NEXT;
  if (!jumped) return executeBlock(frame, node.orElse);
  return forkFlows(frame.machine, headOf(frame, node), [() => executeBlock(frame, node.orElse), () => jumped]);
}

function headOf(frame: Frame, node: For | While): Place {
  return frame.placeOf(node.kind === "For" ? node.iterable : node.test);
}

/** A round that may or may not happen. */
function undecidedRound(frame: Frame, node: For | While, round: () => Flow): Flow {
  return forkFlows(frame.machine, headOf(frame, node), [round, () => NEXT]);
}

export function executeLoop(frame: Frame, node: For | While): Flow {
  return asLoop(frame.machine, () => (node.kind === "For" ? executeFor(frame, node) : executeWhile(frame, node)));
}

/** A loop sees what is done to its list meanwhile. Tells whether the items ran out, and were known. */
function takeLive(machine: Machine, list: Sequence, take: (item: Value) => boolean): boolean {
  const isIterator = list.standsFor === "iterator";
  for (let index = 0; list.isExact && machine.hasAllowance; index++) {
    const [item] =
      isIterator && canChange(machine, list) ? list.edit().splice(0, 1) : list.items.slice(index, index + 1);
    if (item === undefined) return true;
    if (!take(item)) break;
  }
  return false;
}

function executeFor(frame: Frame, node: For): Flow {
  const { machine } = frame;
  const iterable = evaluate(frame, node.iterable);
  const depth = machine.branches.depth;
  let exits = 0;
  let hasLeft = false;
  /** Tells whether the next item is wanted. */
  const take = (item: Value, isSure: boolean, standsForMany: boolean): boolean => {
    if (standsForMany) forgetAssigned(frame, node.body);
    const round = () => {
      assign(frame, node.target, item);
      return executeBlock(frame, node.body);
    };
    const flow = isSure && !exits && !standsForMany ? round() : undecidedRound(frame, node, round);
    exits |= flow & (BREAK | RETURN);
    hasLeft = !(flow & (NEXT | CONTINUE));
    return !hasLeft;
  };
  if (isFreshIteration(iterable)) {
    const takeYielded = (item: Value) => machine.hasAllowance && take(item, machine.branches.depth === depth, false);
    if (!drive(machine, iterable, takeYielded) && !hasLeft) take(UNKNOWN, false, true);
  } else if (
    iterable instanceof Sequence &&
    iterable.type === "list" &&
    iterable.isExact &&
    !isIncomplete(machine, iterable) &&
    (!iterable.standsFor || canChange(machine, iterable))
  ) {
    if (!takeLive(machine, iterable, (item) => take(item, true, false)) && !hasLeft)
      take(unknownFrom(...iterable.items.slice(0, limits.searchedItems)), false, true);
  } else {
    frame.at = node.iterable;
    const { items, isExact } = (node.isAsync ? itemsOf : iterate)(machine, iterable);
    const isVague = (item: Value) => !isExact && item instanceof Unknown;
    const hasEnded = items.every((item) => machine.hasAllowance && take(item, isExact, isVague(item)));
    if (!hasEnded && !hasLeft)
      take(
        items.reduce((all, item) => unknownFrom(all, item), PLAIN),
        false,
        true,
      );
  }
  return finishLoop(frame, node, exits, !hasLeft);
}

function executeWhile(frame: Frame, node: While): Flow {
  const { machine } = frame;
  const mark = machine.exceptions.pending.length;
  let exits = 0;
  while (machine.hasAllowance && !exits && machine.exceptions.pending.length === mark) {
    const truth = evaluateTruth(frame, node.test);
    if (truth === undefined) break;
    if (!truth) return finishLoop(frame, node, exits, true);
    const opaque = machine.activation?.opaqueOperations;
    const flow = executeBlock(frame, node.body);
    exits |= flow & (BREAK | RETURN);
    if (!(flow & (NEXT | CONTINUE))) return finishLoop(frame, node, exits, false);
    // Further rounds of a loop that waits on something unknown would teach us nothing.
    if (node.test.kind === "Constant" && opaque !== machine.activation?.opaqueOperations) break;
  }
  forgetAssigned(frame, node.body);
  const truth = evaluateTruth(frame, node.test);
  exits |= undecidedRound(frame, node, () => executeBlock(frame, node.body)) & (BREAK | RETURN);
  const mayRunOut = truth !== true || evaluateTruth(frame, node.test) !== true;
  if (mayRunOut || exits) return finishLoop(frame, node, exits, mayRunOut);
  // Only an exception ends it. One that a handler awaits is a common way out.
  const raised = machine.exceptions.pending.length > mark && machine.exceptions.pending.pop();
  if (raised) throw raised;
  if (machine.activation?.guards.some(({ catches }) => catches.length > 0) || !machine.isCertain || frame.onYield)
    return NEXT;
  throw new Halt("this loop has no way out that can be seen", headOf(frame, node));
}

/** Before one round stands for any number of them, what the rounds assign is no longer known. */
function forgetAssigned(frame: Frame, block: Block): void {
  for (const name of bindingsIn(block).keys()) {
    const table = tableFor(frame, name);
    const binding = table.get(name);
    if (!binding || (typeof binding.value === "object" && binding.value !== null)) continue;
    frame.machine.put(table, name, { ...binding, value: binding.value === null ? UNKNOWN : PLAIN });
  }
}

/** Stands for a block that may execute, but that is not worth following: a handler for errors we cannot foresee. */
export function skipBlock(frame: Frame, block: Block): Flow {
  for (const name of bindingsIn(block).keys()) {
    const table = tableFor(frame, name);
    const binding = table.get(name);
    if (binding) forgetContents(binding.value);
    frame.machine.put(table, name, binding ? { ...binding, value: UNKNOWN } : possible(UNKNOWN));
  }
  const last = block.at(-1);
  if (last?.kind === "Return") frame.returned = UNKNOWN;
  if (block.some((node) => node.kind === "ImportFrom" && node.names[0]?.name === "*")) frame.code.globals.isOpen = true;
  return endings[last?.kind ?? "Pass"] ?? NEXT;
}

const endings: Readonly<Record<string, Flow>> = { Return: RETURN, Break: BREAK, Continue: CONTINUE, Raise: 0 };
