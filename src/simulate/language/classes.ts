// The `class` statement.

import { bindingsIn } from "../../facts/bindings.js";
import { stringOf } from "../../facts/expressions.js";
import type { Block, ClassDef } from "../../syntax/ast.js";
import type { Arguments } from "../state/arguments.js";
import { positional } from "../state/arguments.js";
import { classAttribute, inheritsFrom, isProjectClass, isStdlib, methodOf } from "../state/class-members.js";
import { type Frame, Scope } from "../state/frame.js";
import type { Machine } from "../state/machine.js";
import type { Value } from "../state/values.js";
import {
  ClassValue,
  Descriptor,
  Dict,
  FunctionValue,
  functionOf,
  Instance,
  Native,
  PLAIN,
  UNKNOWN,
  Unknown,
} from "../state/values.js";
import { isUserCallable } from "../trust/admission.js";
import { asSubclassHook, followsMetaclass } from "../trust/budgets.js";
import { noteLentCallback, noteUnknownCode } from "../trust/doubt.js";
import { summaryOfFunction } from "../trust/resolve-paths.js";
import { admitSpecialMethods, skipFunction } from "../trust/unfollowed-calls.js";
import { call, callWith } from "./calls.js";
import { refuseEnumDefinition } from "./enums.js";
import { evaluateArguments } from "./expressions.js";
import { makeNamedTuple } from "./fields.js";
import {
  basesOf,
  inherit,
  isNamedTuple,
  leavesMembers,
  refuseBase,
  refuseDefinition,
  refuseOrder,
  refuseSlots,
} from "./inheritance.js";
import { executeBlock } from "./statements.js";
import { showsAllMethods } from "./sure-types.js";

export function buildClass(frame: Frame, node: ClassDef): Value {
  const { machine, code } = frame;
  const header = evaluateArguments(frame, node.bases, node.keywords);
  frame.at = node;
  refuseBase(machine, header.positional);
  const type = new ClassValue(node.name, machine.table(), code.module);
  type.definition = { node, code };
  type.table.define({
    __module__: code.globals.get("__name__")?.value ?? PLAIN,
    __doc__: docstringOf(machine, node.body),
  });
  const bases = basesOf(machine, header);
  if (node.typeParameters.length > 0) bases.push(new Native("typing.Generic"));
  inherit(machine, type, bases, header.keywords.get("metaclass"));
  refuseEnumDefinition(machine, type, bases);
  prepareNamespace(machine, type, header);
  if (frame.isTrusted && isOutlined(node)) outlineBody(frame, node, type);
  else executeBody(frame, node, type);
  frame.at = node;
  if (frame.isStdlib) return type;
  refuseOrder(machine, type, bases);
  refuseSlots(machine, type);
  if (header.positional.some(isNamedTuple)) makeNamedTuple(machine, type);
  return whileCreating(machine, type, () => runCreationHooks(machine, type, header));
}

/** None under `-OO`. */
export function docstringOf({ launch }: Machine, [first]: Block): Value {
  const isText =
    first?.kind === "Expr" && (first.value.kind === "OpaqueConstant" || stringOf(first.value) !== undefined);
  return isText && launch.options.optimize < 2 ? PLAIN : null;
}

/** Metaclasses, hooks and decorators exist to change a class. If they are not followed to the end, it may have any member. */
export function whileCreating(machine: Machine, type: ClassValue, action: () => Value): Value {
  const { activation } = machine;
  if (!activation) return action();
  const { hasGuessed } = activation;
  activation.hasGuessed = false;
  try {
    return action();
  } finally {
    if (activation.hasGuessed) type.table.isOpen = true;
    activation.hasGuessed ||= hasGuessed;
  }
}

/** A metaclass can give the body names that it never binds. */
function prepareNamespace(machine: Machine, type: ClassValue, header: Arguments): void {
  const { metaclass, table } = type;
  if (!(metaclass instanceof ClassValue)) return;
  const member = classAttribute(metaclass, "__prepare__")?.value;
  const callee = member instanceof Descriptor && functionOf(member);
  if (!callee || !isUserCallable(callee)) return;
  const namespace = call(
    machine,
    callee,
    hookArguments(header, metaclass, type.name, machine.tuple([...header.positional])),
  );
  if (namespace instanceof Dict) for (const [name, binding] of namespace.table.entries()) table.put(name, binding);
  else table.isOpen = summaryOfFunction(callee).writesLocals;
}

function hookArguments({ keywords, hasMore }: Arguments, ...values: Value[]): Arguments {
  return { positional: values, keywords: new Map([...keywords].filter(([name]) => name !== "metaclass")), hasMore };
}

function isOutlined({ body }: ClassDef): boolean {
  return !body.some(({ kind }) => kind === "Import" || kind === "ImportFrom" || kind === "For");
}

function executeBody(frame: Frame, node: ClassDef, type: ClassValue): void {
  const outer = frame.scope;
  frame.scope = new Scope("class", type.table, outer, undefined, type);
  try {
    executeBlock(frame, node.body);
  } finally {
    frame.scope = outer;
  }
}

/** Makes each member when it is asked for. Class bodies are half of the standard library's statements. */
function outlineBody({ code, scope }: Frame, node: ClassDef, type: ClassValue): void {
  const closure = new Scope("class", type.table, scope, undefined, type);
  const get = (name: string): Value | undefined => {
    const statement = bindingsIn(node.body).get(name)?.at(-1);
    if (statement?.kind !== "FunctionDef") return statement && PLAIN;
    const member = new FunctionValue(statement, code, closure, []);
    const [decorator] = statement.decorators;
    if (!decorator) return member;
    const wrapper = decorator.kind === "Name" && decorator.id;
    return wrapper === "classmethod" || wrapper === "staticmethod" ? new Descriptor(wrapper, member) : PLAIN;
  };
  type.table.drawFrom({ get, keys: () => bindingsIn(node.body).keys() });
}

/** The class that each metaclass is making, which is what `type.__new__` gives it. */
const underway = new WeakMap<ClassValue, ClassValue>();

export function classUnderway(metaclass: ClassValue, namespace: Value | undefined): Value {
  const type = underway.get(metaclass);
  if (type && !(namespace instanceof Dict && namespace.table === type.table)) type.table.isOpen = true;
  return type ?? UNKNOWN;
}

function runCreationHooks(machine: Machine, type: ClassValue, header: Arguments): Value {
  const { metaclass } = type;
  if (metaclass instanceof FunctionValue)
    return call(
      machine,
      metaclass,
      hookArguments(header, type.name, machine.tuple([...header.positional]), new Dict(type.table)),
    );
  let made: Value = type;
  if (metaclass instanceof ClassValue && !isStdlib(metaclass)) made = runMetaclass(machine, metaclass, type, header);
  else if (metaclass === UNKNOWN || type.mro.includes(UNKNOWN)) noteUnknownCode(machine);
  // An enum makes instances of itself.
  else if (inheritsFrom(type, "enum.Enum")) admitSpecialMethods(machine, type, UNKNOWN, ["__init__", "__new__"]);
  if (
    isProjectClass(type) &&
    type.mro.some((base) => base instanceof ClassValue && base.module?.execution.ownership === "installed")
  )
    noteLentCallback(machine);
  for (const [name, { value }] of type.table.entries()) {
    const method = methodOf(value, "__set_name__");
    if (method && isUserCallable(method)) callWith(machine, method, value, type, name);
  }
  const hook = functionOf(classAttribute(type, "__init_subclass__", type)?.value);
  // A metaclass may take keywords for itself.
  const mayTakeSome = metaclass !== undefined && header.keywords.size > 0;
  if (!hook && metaclass === undefined && header.keywords.size > 0 && !header.hasMore) refuseKeywords(machine, type);
  if (hook)
    asSubclassHook(machine, () =>
      call(machine, hook, { ...hookArguments(header, type), hasMore: header.hasMore || mayTakeSome }),
    );
  return made;
}

function refuseKeywords(machine: Machine, type: ClassValue): void {
  if (!showsAllMethods(machine, type) || classAttribute(type, "__init_subclass__", type)) return;
  const why = `no base of ${type.name} has an __init_subclass__ that takes its keywords`;
  refuseDefinition(
    machine,
    `${type.name}.__init_subclass__() takes no keyword arguments`,
    why,
    "remove them, or add that base",
  );
}

/** A base that is not known may have a `__prepare__` too. */
function hasOwnNamespace(metaclass: ClassValue): boolean {
  const isKnown = metaclass.mro.every(
    (base) => base instanceof ClassValue || (base instanceof Native && leavesMembers(base)),
  );
  return !isKnown || functionOf(classAttribute(metaclass, "__prepare__")?.value) !== undefined;
}

function runMetaclass(machine: Machine, metaclass: ClassValue, type: ClassValue, header: Arguments): Value {
  const namespace = hasOwnNamespace(metaclass) ? UNKNOWN : new Dict(type.table);
  const runHook = (name: string, first: Value): Value => {
    const hook = functionOf(classAttribute(metaclass, name)?.value);
    if (!hook || !isUserCallable(hook)) return type;
    const args = hookArguments(header, first, type.name, machine.tuple([...header.positional]), namespace);
    return followsMetaclass(machine, hook)
      ? call(machine, hook, args)
      : skipFunction(machine, hook, positional(type), "it is a long metaclass");
  };
  admitSpecialMethods(machine, metaclass, type);
  const outer = underway.get(metaclass);
  underway.set(metaclass, type);
  try {
    const made = runHook("__new__", metaclass);
    if (made !== type && !(made instanceof Unknown)) return made instanceof Instance ? UNKNOWN : made;
    if (made !== type) type.table.isOpen = true;
  } finally {
    if (outer) underway.set(metaclass, outer);
    else underway.delete(metaclass);
  }
  runHook("__init__", type);
  return type;
}
