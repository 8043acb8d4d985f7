// What code may do when we do not follow it.

import type { Arguments } from "../state/arguments.js";
import { positional } from "../state/arguments.js";
import { classAttribute, isStdlib } from "../state/class-members.js";
import type { Machine } from "../state/machine.js";
import { sysValue } from "../state/native-modules.js";
import type { Table } from "../state/table.js";
import {
  BoundMethod,
  ClassValue,
  Deferred,
  Dict,
  FunctionValue,
  forgetContents,
  functionOf,
  Instance,
  Iteration,
  isPrimitive,
  ModuleValue,
  Native,
  PLAIN,
  Sequence,
  UNKNOWN,
  Unknown,
  type Value,
} from "../state/values.js";
import { habitsOfFunction } from "./habits.js";

/** Stands for a call of a function whose source we have, but do not follow. */
export function skipFunction(machine: Machine, callee: FunctionValue, args: Arguments): Value {
  const habits = habitsOfFunction(callee);
  if (habits.writesModules) for (const value of valuesOf(args)) openHomeOf(machine, value);
  if (!isUserCallable(callee)) {
    callee.code.globals.isOpen ||= habits.writesGlobals;
    return skipCall(machine, args, habits.importsByName && !machine.frame?.isStdlib ? "other" : "stdlib");
  }
  if (habits.writesCaller && machine.frame) machine.frame.code.globals.isOpen = true;
  admitWrites(machine, callee);
  return skipCall(machine, args, "other");
}

/** Stands for an operator, or the like, on an instance: its class's method for it is not followed. */
export function skipMethod(machine: Machine, value: Value, name: string): void {
  const method = value instanceof Instance && value.type && classAttribute(value.type, name)?.value;
  if (method instanceof FunctionValue && isUserCallable(method)) skipFunction(machine, method, positional(value));
}

function admitWrites(machine: Machine, callee: FunctionValue): void {
  const { globals } = callee.code;
  const habits = habitsOfFunction(callee);
  globals.isOpen ||= habits.writesGlobals;
  if (habits.altersPath) forgetContents(sysValue(machine, "path"));
  for (const name of habits.declaredGlobals) if (globals.get(name)) machine.write(globals, name, UNKNOWN);
  for (const name of habits.mutatedNames) forgetContents(freeVariable(callee, name));
  for (const name of habits.declaredNonlocals) forgetConstant(machine, enclosingTable(callee, name), name);
  for (const dotted of habits.assignedAttributes) {
    const [name = "", attribute = ""] = dotted.split(".");
    const owner = freeVariable(callee, name);
    const isUsersModule = owner instanceof ModuleValue && owner.execution.ownership !== "stdlib";
    if (isUsersModule || owner instanceof ClassValue || owner instanceof Instance)
      forgetConstant(machine, owner.table, attribute);
  }
}

function forgetConstant(machine: Machine, table: Table, name: string): void {
  if (isPrimitive(table.get(name)?.value)) machine.write(table, name, UNKNOWN);
}

/** Admits the writes of those of a project class's own methods that may be called out of our sight. */
export function admitMethods(machine: Machine, type: Value, mayBeCalled: (name: string) => boolean): void {
  if (!(type instanceof ClassValue) || type.module?.execution.ownership !== "project") return;
  for (const [name, { value }] of type.table.entries()) {
    const method = functionOf(value);
    if (method && mayBeCalled(String(name))) admitWrites(machine, method);
  }
}

/** What the name stands for in a call that does not give it: a default, or a variable from outside. */
function freeVariable(callee: FunctionValue, name: string): Value {
  const given = callee.defaults[callee.node.parameters.findIndex((parameter) => parameter.name === name)];
  return given === undefined ? (enclosingTable(callee, name).get(name)?.value ?? null) : given;
}

function enclosingTable({ closure, code }: FunctionValue, name: string): Table {
  let scope = closure;
  while (scope && !(scope.kind === "function" && scope.table.get(name))) scope = scope.parent;
  return scope?.table ?? code.globals;
}

/** Stands for any call that is not followed. The standard library runs the user's code only if it is handed some. */
export function skipCall(machine: Machine, args: Arguments, owner: "stdlib" | "other"): Value {
  let runsUserCode = owner === "other";
  for (const value of valuesOf(args)) {
    if (typeof value !== "object" || value === null) continue;
    if (!(value instanceof ModuleValue) || owner === "other") letEscape(machine, value, 2);
    runsUserCode ||= isUserCallable(value);
  }
  machine.hasCalledStdlib ||= !machine.frame?.isStdlib;
  if (!runsUserCode) return PLAIN;
  machine.noteUnread();
  return UNKNOWN;
}

function valuesOf(args: Arguments): readonly Value[] {
  return args.keywords.size === 0 ? args.positional : [...args.positional, ...args.keywords.values()];
}

export function isUserCallable(value: Value): boolean {
  // The standard library's methods call those of a subclass.
  if (value instanceof Instance)
    return value.type !== undefined && !isStdlib(value.type) && value.type.mro.some(isStandardBase);
  if (value instanceof BoundMethod) return isUserCallable(value.callee);
  return value instanceof FunctionValue && value.code.module.execution.ownership !== "stdlib";
}

function isStandardBase(base: Value): boolean {
  return base instanceof ClassValue && base.module !== undefined && isStdlib(base) && base.name !== "ABC";
}

/** Opens the module that a value names, or in which it was defined. */
function openHomeOf(machine: Machine, value: Value): void {
  // What we do not know was most likely defined just now, and is being decorated.
  if (value instanceof Unknown && machine.frame && !machine.frame.scope) machine.frame.code.globals.isOpen = true;
  const named = typeof value === "string" ? machine.imports.modules.get(value)?.value : undefined;
  const home = value instanceof FunctionValue ? value.code.module : value instanceof ClassValue ? value.module : named;
  if (home instanceof ModuleValue && home.execution.state === "running") home.table.isOpen = true;
}

/** Admits that unread code may change the value. The interpreter's own lists are passed around only to be read. */
export function letEscape(machine: Machine, value: Value, depth: number): void {
  if (value instanceof Sequence) {
    if (depth > 0 && value.items.length < 100) for (const item of value.items) letEscape(machine, item, depth - 1);
    if (value !== sysValue(machine, "path") && value !== sysValue(machine, "argv")) forgetContents(value);
  } else if (value instanceof Dict) {
    if (value.table !== machine.imports.modules && value.table.createdAt > 0) forgetContents(value);
  } else if (value instanceof Instance) {
    value.table.isOpen = true;
    // It may serve as a file, a filter or the like. Reading every method is too slow once a framework is at work.
    if (machine.hasUnreadSince()) return;
    for (const base of value.type?.mro ?? []) admitMethods(machine, base, (name) => !name.startsWith("_"));
  } else if (value instanceof Iteration) value.escape();
  else if (value instanceof Deferred) value.skip?.();
  else if (value instanceof BoundMethod && value.callee instanceof Native) forgetContents(value.self);
  else if (value instanceof FunctionValue && depth === 2 && isUserCallable(value)) admitWrites(machine, value);
  else if (value instanceof ModuleValue && value.execution.ownership !== "stdlib" && depth === 2)
    value.table.isOpen = true;
}
