// Calling a class.

import type { Arguments } from "../state/arguments.js";
import { positional, withFirst } from "../state/arguments.js";
import { classAttribute, isProjectClass, isStdlib, placeOfDefinition } from "../state/class-members.js";
import { exceptionClass } from "../state/exception-objects.js";
import type { Machine } from "../state/machine.js";
import type { Value } from "../state/values.js";
import { ClassValue, FunctionValue, functionOf, Instance, PLAIN, UNKNOWN, Unknown } from "../state/values.js";
import { isUserCallable, valuesOf } from "../trust/admission.js";
import { noteUnseen } from "../trust/doubt.js";
import { admitSpecialMethods, skipFunction, skipStandardCall, skipUnknownCall } from "../trust/unfollowed-calls.js";
import { call, callModel, fits } from "./calls.js";
import { initializeFields } from "./fields.js";
import { refuseCall } from "./signatures.js";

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
    if (isProjectClass(type) && isUserCallable(intercept)) noteUnseen(machine, "project");
    return skipFunction(machine, intercept, withFirst(type, args), "a metaclass makes its instances");
  }
  const allocator = functionOf(classAttribute(type, "__new__")?.value);
  const made = allocator ? call(machine, allocator, withFirst(type, args)) : newInstance(machine, type, args);
  if (made instanceof Instance && made.type?.mro.includes(type))
    initialize(machine, made, made.type, args, allocator !== undefined);
  else if (made instanceof Unknown) {
    const initializer = functionOf(classAttribute(type, "__init__")?.value);
    if (initializer) skipFunction(machine, initializer, withFirst(made, args), "what `__new__` returns is not known");
  }
  return made;
}

function initialize(
  machine: Machine,
  instance: Instance,
  type: ClassValue,
  args: Arguments,
  hasAllocator: boolean,
): void {
  const initializer = classAttribute(type, "__init__");
  const owner = type.mro.find(
    (base) => base instanceof ClassValue && (base.fields?.hasConstructor || base.table.get("__init__")),
  );
  if (owner instanceof ClassValue && owner.fields?.hasConstructor) initializeFields(machine, instance, owner, args);
  else if (initializer) call(machine, initializer.value, withFirst(instance, args));
  else if (type.isRewritten) skipUnknownCall(machine, type, args);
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
