// Making classes and their instances.

import { bindingsIn } from "../../facts/bindings.js";
import type { ClassDef } from "../../syntax/ast.js";
import type { Arguments } from "../state/arguments.js";
import { positional, withFirst } from "../state/arguments.js";
import { classAttribute, isStdlib } from "../state/class-members.js";
import { builtinError } from "../state/exception-objects.js";
import { type Frame, Scope } from "../state/frame.js";
import type { Machine } from "../state/machine.js";
import {
  ClassValue,
  Descriptor,
  Dict,
  FunctionValue,
  functionOf,
  Instance,
  ModuleValue,
  Native,
  PLAIN,
  UNKNOWN,
  Unknown,
  type Value,
} from "../state/values.js";
import { habitsOfFunction } from "../trust/habits.js";
import { admitMethods, isUserCallable, skipCall, skipFunction, skipMethod } from "../trust/unfollowed-calls.js";
import { call, callLibrary } from "./calls.js";
import { evaluateArguments } from "./expressions.js";
import { executeBlock } from "./statements.js";

type Base = ClassValue | Unknown | Native;

const FOLLOWED_METHODS = /^__(?:init|new|call|a?enter|a?exit|getattr|init_subclass)__$/;

export function buildClass(frame: Frame, node: ClassDef): ClassValue {
  const { machine, code } = frame;
  const header = evaluateArguments(frame, node.bases, node.keywords);
  frame.at = node;
  if (header.positional[0] instanceof ModuleValue && !header.positional[0].table.isOpen && !frame.isStdlib) {
    throw builtinError(machine, "TypeError", "module() takes at most 2 arguments (3 given)");
  }
  const type = new ClassValue(node.name, machine.table(), code.module);
  type.table.define({ __module__: code.globals.get("__name__")?.value ?? PLAIN });
  inherit(type, header);
  prepareNamespace(machine, type, header);
  if (frame.isTrusted && !node.body.some(({ kind }) => kind === "Import" || kind === "ImportFrom"))
    outlineBody(frame, node, type);
  else executeBody(frame, node, type);
  frame.at = node;
  if (!frame.isTrusted) admitImplicitCalls(machine, type);
  if (!frame.isStdlib) runCreationHooks(machine, type, header);
  return type;
}

/** A metaclass can give the body names that it never binds. */
function prepareNamespace(machine: Machine, type: ClassValue, header: Arguments): void {
  const { metaclass, table } = type;
  if (!(metaclass instanceof ClassValue)) return;
  const member = classAttribute(metaclass, "__prepare__")?.value;
  const callee = member instanceof Descriptor && functionOf(member);
  if (!callee || !isUserCallable(callee)) return;
  const namespace = call(machine, callee, positional(metaclass, type.name, machine.tuple([...header.positional])));
  if (namespace instanceof Dict) for (const [name, binding] of namespace.table.entries()) table.put(name, binding);
  else table.isOpen = habitsOfFunction(callee).mutatedNames.size > 0;
}

/** Python calls special methods where the source shows no call, and an enum makes instances of itself. */
function admitImplicitCalls(machine: Machine, type: ClassValue): void {
  const isStandardMetaclass = type.isRewritten && type.metaclass instanceof ClassValue && isStdlib(type.metaclass);
  const isImplicit = (name: string) =>
    /^__\w+__$/.test(name) &&
    (!FOLLOWED_METHODS.test(name) || (isStandardMetaclass && /^__(?:init|new)__$/.test(name)));
  admitMethods(machine, type, isImplicit);
  for (const [, { value }] of type.table.entries()) skipMethod(machine, value, "__set_name__");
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

function inherit(type: ClassValue, { positional, keywords, hasMore }: Arguments): void {
  if (positional.length === 0 && keywords.size === 0 && !hasMore) return;
  const bases = [...positional, ...(hasMore ? [UNKNOWN] : [])]
    .filter((base) => !(base instanceof Native && base.name === "builtins.object"))
    .map((base): Base => (base instanceof ClassValue || base instanceof Native || base === PLAIN ? base : UNKNOWN));
  const ancestors = bases.flatMap((base) => (base instanceof ClassValue ? base.mro : [base]));
  // Keeping each ancestor's last place gives C3's order for all but contrived hierarchies.
  type.mro = [type, ...ancestors.filter((base, index) => ancestors.lastIndexOf(base) === index)];
  const classes = bases.filter((base) => base instanceof ClassValue);
  type.metaclass = keywords.get("metaclass") ?? classes.find((base) => base.metaclass)?.metaclass;
  const { metaclass } = type;
  const isAbc = (metaclass instanceof Native || metaclass instanceof ClassValue) && metaclass.name.endsWith("ABCMeta");
  type.isRewritten =
    (metaclass !== undefined && !isAbc) ||
    bases.some((base) => base instanceof Unknown) ||
    classes.some((base) => base.isRewritten);
}

function runCreationHooks(machine: Machine, type: ClassValue, header: Arguments): void {
  const { metaclass } = type;
  if (metaclass instanceof ClassValue) {
    if (!isStdlib(metaclass)) runMetaclass(machine, metaclass, type, header);
  } else if (metaclass === UNKNOWN || type.mro.includes(UNKNOWN)) machine.noteUnread();
  const hook = functionOf(classAttribute(type, "__init_subclass__", type)?.value);
  if (!hook) return;
  const keywords = new Map([...header.keywords].filter(([name]) => name !== "metaclass"));
  call(machine, hook, { positional: [type], keywords, hasMore: header.hasMore });
}

/** Metaclasses are long, and seldom import: one is followed only where nothing has gone unread, or where it does. */
function runMetaclass(machine: Machine, metaclass: ClassValue, type: ClassValue, header: Arguments): void {
  for (const [name, first] of [
    ["__new__", metaclass],
    ["__init__", type],
  ] as const) {
    const hook = classAttribute(metaclass, name)?.value;
    if (!(hook instanceof FunctionValue)) continue;
    if (machine.hasUnreadSince() && !habitsOfFunction(hook).imports) skipFunction(machine, hook, positional(type));
    else call(machine, hook, positional(first, type.name, machine.tuple([...header.positional]), new Dict(type.table)));
  }
}

export function instantiate(machine: Machine, type: ClassValue, args: Arguments): Value {
  if (!isStdlib(type)) return construct(machine, type, args);
  return callLibrary(machine, `${type.module?.name ?? "builtins"}.${type.name}`, args, () => {
    if (type.module) skipCall(machine, args, "stdlib");
    // An enum's metaclass, or a `__new__`, can give anything.
    const isOrdinary =
      !type.module || (!type.isRewritten && !(classAttribute(type, "__new__")?.value instanceof FunctionValue));
    if (!isOrdinary) return PLAIN;
    const instance = newInstance(machine, type, args);
    instance.table.isOpen = true;
    return instance;
  });
}

export function newInstance(machine: Machine, type: ClassValue, args: Arguments = positional()): Instance {
  const instance = new Instance(type, machine.table());
  const isException = type.mro.some((base) => base instanceof ClassValue && !base.module);
  if (isException) instance.table.define({ args: machine.tuple([...args.positional]) });
  instance.table.isOpen = type.isRewritten || isException;
  return instance;
}

function construct(machine: Machine, type: ClassValue, args: Arguments): Value {
  const { metaclass } = type;
  const intercept = metaclass instanceof ClassValue && classAttribute(metaclass, "__call__")?.value;
  if (intercept instanceof FunctionValue) return skipFunction(machine, intercept, withFirst(type, args));
  const allocator = classAttribute(type, "__new__")?.value;
  const isAllocated = allocator instanceof FunctionValue || allocator instanceof Descriptor;
  const instance = isAllocated ? call(machine, allocator, withFirst(type, args)) : newInstance(machine, type, args);
  const initializer = classAttribute(type, "__init__")?.value;
  if (instance instanceof Instance && initializer !== undefined) call(machine, initializer, withFirst(instance, args));
  else if (type.isRewritten) skipCall(machine, args, "other");
  return instance;
}
