// Calling a class.

import { hasBehaviour } from "../../environment/versions.js";
import type { Detail } from "../result.js";
import type { Arguments } from "../state/arguments.js";
import { positional, withFirst } from "../state/arguments.js";
import {
  classAttribute,
  inheritsFrom,
  isMarker,
  isProjectClass,
  isStdlib,
  placeOfDefinition,
} from "../state/class-members.js";
import { exceptionClass } from "../state/exception-objects.js";
import type { Machine } from "../state/machine.js";
import type { Value } from "../state/values.js";
import { ClassValue, FunctionValue, functionOf, Instance, Native, PLAIN, UNKNOWN, Unknown } from "../state/values.js";
import { isUserCallable, valuesOf } from "../trust/admission.js";
import { dataError, definitionError } from "../trust/claims.js";
import { noteUnseen } from "../trust/doubt.js";
import { admitSpecialMethods, skipFunction, skipStandardCall, skipUnknownCall } from "../trust/unfollowed-calls.js";
import { call, callModel, fits } from "./calls.js";
import { refuseMemberValue } from "./enums.js";
import { initializeFields } from "./fields.js";
import { refuseCall } from "./signatures.js";
import { sureTypeOf } from "./sure-types.js";

export function instantiate(machine: Machine, type: ClassValue, args: Arguments): Value {
  if (!isStdlib(type)) return construct(machine, type, args);
  return callModel(machine, type.dottedName, args, () => {
    if (!type.module) return newException(machine, type, args);
    // An enum's metaclass, or a `__new__`, can give anything.
    const isOrdinary = !type.isRewritten && !functionOf(classAttribute(type, "__new__")?.value);
    const instance = isOrdinary ? newInstance(machine, type, args) : PLAIN;
    const initializer = classAttribute(type, "__init__")?.value;
    if (isOrdinary && initializer instanceof FunctionValue) fits(machine, initializer, withFirst(instance, args));
    skipStandardCall(machine, type, args);
    if (instance instanceof Instance) instance.table.isOpen = true;
    return instance;
  });
}

/** `OSError(errno, ...)` picks the subclass for that number. */
function newException(machine: Machine, type: ClassValue, args: Arguments): Value {
  if (type.name !== "OSError" || args.positional.length < 2) return newInstance(machine, type, args);
  const [number] = args.positional;
  const { constants = {} } = machine.interpreter.probedModules.errno ?? {};
  const [name = "OSError"] =
    Object.entries(OS_ERRORS).find(([, codes]) => codes.some((code) => constants[code] === number)) ?? [];
  return typeof number === "number" ? newInstance(machine, exceptionClass(machine, name), args) : UNKNOWN;
}

const OS_ERRORS: Readonly<Record<string, readonly string[]>> = {
  BlockingIOError: ["EAGAIN", "EALREADY", "EINPROGRESS"],
  BrokenPipeError: ["EPIPE", "ESHUTDOWN"],
  ChildProcessError: ["ECHILD"],
  ConnectionAbortedError: ["ECONNABORTED"],
  ConnectionRefusedError: ["ECONNREFUSED"],
  ConnectionResetError: ["ECONNRESET"],
  FileExistsError: ["EEXIST"],
  FileNotFoundError: ["ENOENT"],
  InterruptedError: ["EINTR"],
  IsADirectoryError: ["EISDIR"],
  NotADirectoryError: ["ENOTDIR"],
  PermissionError: ["EACCES", "EPERM"],
  ProcessLookupError: ["ESRCH"],
  TimeoutError: ["ETIMEDOUT"],
};

export function newInstance(machine: Machine, type: ClassValue, args: Arguments = positional()): Instance {
  const instance = new Instance(type, machine.table());
  const isException = type.mro.some((base) => base instanceof ClassValue && !base.module);
  if (isException) instance.table.define({ args: machine.tuple([...args.positional]) });
  instance.table.isOpen = type.isRewritten || isException;
  admitSpecialMethods(machine, type, instance);
  return instance;
}

/** `type.__call__`. */
function construct(machine: Machine, type: ClassValue, args: Arguments): Value {
  const { metaclass } = type;
  const intercept = metaclass instanceof ClassValue && classAttribute(metaclass, "__call__")?.value;
  if (intercept instanceof FunctionValue) {
    const [value = UNKNOWN, ...more] = valuesOf(args);
    if (more.length === 0 && !args.hasMore) refuseMemberValue(machine, type, value);
    if (isProjectClass(type) && isUserCallable(intercept)) noteUnseen(machine, "project");
    return skipFunction(machine, intercept, withFirst(type, args), "a metaclass makes its instances");
  }
  const allocator = functionOf(classAttribute(type, "__new__")?.value);
  if (!allocator) refuseAbstract(machine, type);
  const made = allocator ? call(machine, allocator, withFirst(type, args)) : newInstance(machine, type, args);
  if (made instanceof Instance && made.type?.mro.includes(type))
    initialize(machine, made, made.type, args, allocator !== undefined);
  else if (made instanceof Unknown) {
    const initializer = functionOf(classAttribute(type, "__init__")?.value);
    if (initializer) skipFunction(machine, initializer, withFirst(made, args), "what `__new__` returns is not known");
  }
  return made;
}

function refuseAbstract(machine: Machine, type: ClassValue): void {
  if (!(type.metaclass instanceof Native) || type.metaclass.name !== "abc.ABCMeta") return;
  const classes = type.mro.filter((base) => !isMarker(base));
  const isShown = (base: Value): base is ClassValue =>
    base instanceof ClassValue && !isStdlib(base) && !base.fields && !base.table.mayHaveMore;
  if (!classes.every(isShown) || type.table.get("__abstractmethods__")) return;
  const isAbstract = (member: Value | undefined) =>
    functionOf(member)?.attributes?.get("__isabstractmethod__")?.value === true;
  const declared = classes.flatMap((base) => (base.metaclass ? base.table.names() : []));
  const names = [...new Set(declared)].filter((name) => isAbstract(classAttribute(type, name)?.value)).sort();
  if (names.length === 0) return;
  const noun = `abstract method${names.length > 1 ? "s" : ""}`;
  const lack = hasBehaviour(machine.interpreter.minor, "rewordedAbstractError")
    ? `without an implementation for ${noun} '${names.join("', '")}'`
    : `with ${noun} ${names.join(", ")}`;
  const detail: Detail = {
    kind: "refused-definition",
    why: `${type.name} is still abstract`,
    help: `define ${names.join(", ")} in it`,
  };
  definitionError(machine, "TypeError", `Can't instantiate abstract class ${type.name} ${lack}`, detail);
}

function initialize(
  machine: Machine,
  instance: Instance,
  type: ClassValue,
  args: Arguments,
  hasAllocator: boolean,
): void {
  const initializer = classAttribute(type, "__init__");
  const namedTuple = type.mro.find(
    (base) => base instanceof ClassValue && base.fields && inheritsFrom(base, "builtins.tuple"),
  );
  if (namedTuple instanceof ClassValue && !initializer?.isCertain)
    initializeFields(machine, instance, namedTuple, args);
  else if (initializer) {
    const result = call(machine, initializer.value, withFirst(instance, args));
    const returned = result !== null && initializer.isCertain && sureTypeOf(machine, result);
    if (returned) dataError(machine, "TypeError", `__init__() should return None, not '${returned}'`);
  } else if (type.isRewritten) skipUnknownCall(machine, type, args);
  else if (
    !hasAllocator &&
    !args.hasMore &&
    valuesOf(args).length > 0 &&
    type.mro.every((base) => base instanceof ClassValue && base.module)
  ) {
    refuseCall(
      machine,
      { name: type.name, parameters: [], definedAt: placeOfDefinition(type) },
      { message: "takes no arguments" },
    );
  }
}
