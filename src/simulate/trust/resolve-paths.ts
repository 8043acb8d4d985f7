// From the paths of an effect summary to the objects that they stand for, without running any code.

import type { AccessPath, Root } from "../../facts/access-paths.js";
import { ITEM } from "../../facts/access-paths.js";
import type { EffectSummary } from "../../facts/effects.js";
import { summaryOf } from "../../facts/effects.js";
import { absoluteName } from "../../importlib/resolve.js";
import type { Arguments } from "../state/arguments.js";
import { classAttribute } from "../state/class-members.js";
import type { Machine } from "../state/machine.js";
import { nativeModule } from "../state/native-modules.js";
import type { Table } from "../state/table.js";
import type { Value } from "../state/values.js";
import {
  BoundMethod,
  ClassValue,
  Descriptor,
  Dict,
  FunctionValue,
  Instance,
  isString,
  ModuleValue,
  Native,
  Sequence,
} from "../state/values.js";
import { limits } from "./budgets.js";

export function summaryOfFunction({ code, node }: FunctionValue): EffectSummary {
  return summaryOf(code.parsed, node);
}

/** A call that is not followed, with the arguments that are known. */
export interface Invocation {
  readonly callee: FunctionValue;
  readonly given: ReadonlyMap<string, Value>;
}

export function invocationOf(callee: FunctionValue, { positional, keywords }: Arguments): Invocation {
  const given = new Map(keywords);
  callee.node.parameters.forEach(({ name, role }, index) => {
    const value = role === "positional" || role === "positional-only" ? positional[index] : undefined;
    if (value !== undefined) given.set(name, value);
  });
  return { callee, given };
}

/** The table of the nearest enclosing function that has the name, else the globals. */
export function enclosingTable({ closure, code }: FunctionValue, name: string): Table {
  let scope = closure;
  while (scope && !(scope.kind === "function" && (scope.table.stored(name) || scope.body?.locals.has(name))))
    scope = scope.parent;
  return scope?.table ?? code.globals;
}

/** All that the path may stand for. What cannot be told is left out. */
export function resolve(machine: Machine, invocation: Invocation, { root, steps }: AccessPath): readonly Value[] {
  const start = rootValue(machine, invocation, root);
  let values: readonly Value[] = start === undefined ? [] : [start];
  for (const step of steps) {
    if (values.length === 0) break;
    values = values.flatMap((value) => (step === ITEM ? itemsIn(value) : (memberOf(value, step) ?? [])));
  }
  return values;
}

function rootValue(machine: Machine, { callee, given }: Invocation, root: Root): Value | undefined {
  const { module, globals } = callee.code;
  if (root.kind === "own-module") return globals.module ?? new Instance(undefined, globals);
  if (root.kind === "import") {
    const home = module.table.stored("__package__")?.value;
    const name = absoluteName(root.module, root.level, isString(home) ? home : "");
    return name === undefined ? undefined : machine.imports.modules.stored(name)?.value;
  }
  if (root.kind !== "name") return undefined;
  const index = callee.node.parameters.findIndex(({ name }) => name === root.id);
  if (index >= 0) return given.get(root.id) ?? callee.defaults[index];
  return (enclosingTable(callee, root.id).stored(root.id) ?? nativeModule(machine, "builtins").table.stored(root.id))
    ?.value;
}

export function itemsIn(value: Value): readonly Value[] {
  const items =
    value instanceof Sequence
      ? value.items
      : value instanceof Dict && !value.table.module
        ? value.table.entries().map(([, binding]) => binding.value)
        : [];
  return items.length > limits.searchedItems ? [] : items;
}

function memberOf(owner: Value, name: string): Value | undefined {
  if (owner instanceof FunctionValue)
    return name === "__globals__" ? new Dict(owner.code.globals, "namespace") : owner.attributes?.stored(name)?.value;
  if (owner instanceof Native) return new Native(`${owner.name}.${name}`);
  if (!(owner instanceof ModuleValue || owner instanceof ClassValue || owner instanceof Instance)) return undefined;
  if (name === "__dict__") return new Dict(owner.table, "namespace");
  const type = owner instanceof Instance ? owner.type : owner instanceof ClassValue ? owner : undefined;
  if (name === "__class__") return owner instanceof Instance ? type : undefined;
  const own = owner instanceof ClassValue ? undefined : owner.table.stored(name);
  const member = (own ?? (type && classAttribute(type, name)))?.value;
  if (own || !type) return member;
  if (member instanceof Descriptor)
    return member.type === "staticmethod"
      ? member.callee
      : new BoundMethod(member.callee, member.type === "classmethod" ? type : owner);
  return member instanceof FunctionValue && owner instanceof Instance ? new BoundMethod(member, owner) : member;
}
