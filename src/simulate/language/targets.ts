// The left-hand sides of assignments and of `del`.

import { hasBehaviour } from "../../environment/versions.js";
import type { BinaryOperator, Expression } from "../../syntax/ast.js";
import type { Frame } from "../state/frame.js";
import type { Machine } from "../state/machine.js";
import { Dict, forgetContents, Instance, isString, Sequence, unknownFrom, type Value } from "../state/values.js";
import { dataError, wantOf } from "../trust/claims.js";
import { getAttribute, setAttribute } from "./attributes.js";
import { addItems, getItem, itemsOf, setItem, setSlice, updateDict } from "./containers.js";
import { refuseRepeatedMember } from "./enums.js";
import { evaluate, evaluateSlice } from "./expressions.js";
import { bindName, loadName, tableFor } from "./names.js";
import { binary, skipOperator } from "./operators.js";
import { refuseAssignment } from "./read-only.js";
import { refuseIterating, refuseOperands, refuseUnpacking } from "./refusals.js";
import { sureTypeOf } from "./sure-types.js";

export function assign(frame: Frame, target: Expression, value: Value): void {
  if (target.kind === "Name") {
    frame.at = target;
    if (frame.scope?.type) refuseRepeatedMember(frame.machine, frame.scope.type, target.id);
    bindName(frame, target.id, value);
  } else if (target.kind === "Tuple" || target.kind === "List") {
    frame.at = target;
    unpack(frame, target.elements, value);
  } else store(frame, target, value);
}

export function remove(frame: Frame, target: Expression): void {
  if (target.kind === "Name") {
    const table = tableFor(frame, target.id);
    if (table === frame.code.globals && !table.get(target.id)) loadName(frame, target);
    frame.machine.put(table, target.id, undefined);
  } else if (target.kind === "Tuple" || target.kind === "List") for (const each of target.elements) remove(frame, each);
  else store(frame, target, undefined);
}

function store(frame: Frame, target: Expression, value: Value | undefined): void {
  const { machine } = frame;
  if (target.kind === "Attribute") {
    const owner = evaluate(frame, target.value);
    frame.at = target;
    if (value !== undefined) refuseAssignment(machine, owner, target.name);
    setAttribute(machine, owner, target.name, value);
  } else if (target.kind === "Subscript") {
    const container = evaluate(frame, target.value);
    const { index } = target;
    frame.at = target;
    if (index.kind === "Slice") setSlice(machine, container, evaluateSlice(frame, index), value);
    else setItem(machine, container, evaluate(frame, index), value);
  }
}

function unpack(frame: Frame, targets: readonly Expression[], value: Value): void {
  refuseUnpacking(frame.machine, value);
  const { items, isExact } = itemsOf(frame.machine, value);
  const star = targets.findIndex(({ kind }) => kind === "Starred");
  const spare = items.length - targets.length;
  const fits = isExact && (star < 0 ? spare === 0 : spare >= -1);
  if (!fits) frame.machine.noteOpaque();
  if (!fits && isExact) refuseCount(frame.machine, value, items.length, targets.length, star >= 0);
  targets.forEach((target, index) => {
    if (!fits) assign(frame, target.kind === "Starred" ? target.value : target, unknownFrom(value));
    else if (target.kind === "Starred")
      assign(frame, target.value, frame.machine.list(items.slice(index, index + spare + 1)));
    else assign(frame, target, items[star >= 0 && index > star ? index + spare : index] as Value);
  });
}

function refuseCount(machine: Machine, value: Value, given: number, targets: number, hasStar: boolean): void {
  const isCounted = hasBehaviour(machine.interpreter.minor, "rewordedTypeErrors") && !isString(value);
  const message =
    given > targets
      ? `too many values to unpack (expected ${targets}${isCounted ? `, got ${given}` : ""})`
      : `not enough values to unpack (expected ${hasStar ? `at least ${targets - 1}` : targets}, got ${given})`;
  // The values may be the program's arguments, or the parts of a variable's default.
  dataError(machine, "ValueError", message, wantOf(machine));
}

export function augment(frame: Frame, target: Expression, operator: BinaryOperator, operand: Expression): void {
  const { machine } = frame;
  const combine = (current: Value) => {
    const value = evaluate(frame, operand);
    frame.at = target;
    return inPlace(frame, current, operator, value);
  };
  if (target.kind === "Attribute") {
    const owner = evaluate(frame, target.value);
    frame.at = target;
    setAttribute(machine, owner, target.name, combine(getAttribute(machine, owner, target.name)));
  } else if (target.kind === "Subscript") {
    const container = evaluate(frame, target.value);
    const key = evaluate(frame, target.index);
    setItem(machine, container, key, combine(getItem(machine, container, key)));
  } else assign(frame, target, combine(evaluate(frame, target)));
}

function inPlace({ machine }: Frame, current: Value, operator: BinaryOperator, operand: Value): Value {
  const isMutable =
    current instanceof Dict || (current instanceof Sequence && current.type !== "tuple" && !current.standsFor);
  const isExtended = current instanceof Sequence && current.type === "list" && operator === "+";
  if (isExtended && sureTypeOf(machine, current) && !(operand instanceof Instance)) refuseIterating(machine, operand);
  if (!isExtended) refuseOperands(machine, current, operator, operand, true);
  skipOperator(machine, current, operator, "i");
  if (!isMutable) return binary(machine, current, operator, operand);
  if (current instanceof Dict) updateDict(machine, current, operand);
  else if (operator === (current.type === "set" ? "|" : "+")) addItems(machine, current, itemsOf(machine, operand));
  else forgetContents(current);
  return current;
}
