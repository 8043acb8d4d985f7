// The builtins that look at objects and namespaces.

import { hasBehaviour } from "../../environment/versions.js";
import { findAttribute, getAttribute, setAttribute } from "../language/attributes.js";
import { classUnderway } from "../language/classes.js";
import { entriesOf, sequenceOf } from "../language/containers.js";
import { builtinTypeOf, isInstance } from "../language/instance-checks.js";
import { newInstance } from "../language/instances.js";
import { truthOf } from "../language/operators.js";
import { refuseType } from "../language/refusals.js";
import { typeLacking } from "../language/sure-types.js";
import { reprOf, textOf } from "../language/text.js";
import { inheritsFrom, methodOf } from "../state/class-members.js";
import { isSubclass } from "../state/exception-objects.js";
import type { Machine } from "../state/machine.js";
import { nativeValue, sysValue } from "../state/native-modules.js";
import { record } from "../state/records.js";
import type { Model } from "../state/services.js";
import {
  BoundMethod,
  ClassValue,
  Descriptor,
  Dict,
  FunctionValue,
  fromTruth,
  Instance,
  isPrimitive,
  isString,
  join,
  ModuleValue,
  PLAIN,
  Super,
  UNKNOWN,
  Unknown,
  type Value,
} from "../state/values.js";
import { dataError, wantOf } from "../trust/claims.js";
import { admitUnknownWrite, letEscape } from "../trust/unfollowed-calls.js";
import { admitWrite } from "../trust/writes.js";
import { alike, argument, type Models, under } from "./model.js";

function namespaceOf(machine: Machine, value: Value | undefined): Value {
  const { frame } = machine;
  if (value instanceof Instance) return new Dict(value.table);
  if (value instanceof ModuleValue || value instanceof ClassValue) return new Dict(value.table, "namespace");
  if (value !== undefined || !frame) return UNKNOWN;
  let { scope } = frame;
  while (scope?.kind === "inline") scope = scope.parent;
  // An inner function's locals also hold the names that it takes from the function around it.
  if (scope?.kind === "function" && scope.parent?.kind === "function") return UNKNOWN;
  return new Dict(scope?.table ?? frame.code.globals);
}

const getattr: Model = (machine, [target = UNKNOWN, name, fallback]) => {
  if (!isString(name)) return UNKNOWN;
  if (fallback === undefined) return getAttribute(machine, target, name);
  const binding = findAttribute(machine, target, name);
  if (!binding) return fallback;
  return binding.isCertain ? binding.value : join(binding.value, fallback);
};

function attributeWriter(deletes: boolean): Model {
  return (machine, [target = UNKNOWN, name, value = UNKNOWN]) => {
    if (isString(name)) setAttribute(machine, target, name, deletes ? undefined : value);
    else if (target instanceof ModuleValue || target instanceof ClassValue) target.table.isOpen = true;
    else if (target instanceof Unknown) admitUnknownWrite(machine, undefined);
    else if (target instanceof Instance) letEscape(machine, target);
    else admitWrite(machine, target, { kind: "attribute", key: undefined });
    return null;
  };
}

/** A frame, with the frames below it. Those of importlib, between two modules, are not there to be counted. */
function frameValue(machine: Machine, depth: number): Value {
  const {
    stack: { frames },
  } = machine;
  const frame = frames.at(-1 - depth);
  if (!frame || (depth > 0 && frames.slice(-depth).some(({ callee }) => !callee))) return PLAIN;
  const locals = new Dict(frame.scope?.table ?? frame.code.globals, "namespace");
  return record(machine, {
    f_globals: new Dict(frame.code.globals, "namespace"),
    f_locals: locals,
    f_code: record(machine, { co_filename: frame.code.parsed.source.path }),
    f_back: depth < 4 ? frameValue(machine, depth + 1) : UNKNOWN,
  });
}

/** The file of a module, a function or a frame. */
const getFile: Model = (machine, [value = UNKNOWN]) => {
  if (value instanceof FunctionValue) return value.code.parsed.source.path;
  if (value instanceof ModuleValue) return value.table.get("__file__")?.value;
  const code = value instanceof Instance && !value.type ? value.table.get("f_code")?.value : undefined;
  return code && getAttribute(machine, code, "co_filename");
};

function refuseAsInteger(machine: Machine, value: Value): void {
  // A text may be a variable's default.
  if (isString(value) && /^[\0-\x7f]*$/.test(value) && !/^\s*[+-]?[\d_]+\s*$/.test(value))
    dataError(machine, "ValueError", `invalid literal for int() with base 10: ${reprOf(value)}`, wantOf(machine));
  const type = !isString(value) && typeLacking(machine, value, "__int__", "__index__", "__trunc__", "__buffer__");
  const number = hasBehaviour(machine.interpreter.minor, "rewordedArgumentErrors") ? "a real number" : "a number";
  if (type)
    refuseType(machine, `int() argument must be a string, a bytes-like object or ${number}, not '${type}'`, [value]);
}

function descriptor(type: Descriptor["type"]): Model {
  return (_, [callee = UNKNOWN]) => new Descriptor(type, callee);
}

export const builtinModels: Models = {
  ...under(["builtins"], {
    getattr,
    setattr: attributeWriter(false),
    delattr: attributeWriter(true),
    "object.__setattr__": (machine, [target, name, value = UNKNOWN]) => {
      if (!(target instanceof Instance) || !isString(name)) return undefined;
      machine.write(target.table, name, value);
      return null;
    },
    hasattr: (machine, [target = UNKNOWN, name]) => {
      if (!isString(name)) return PLAIN;
      const binding = findAttribute(machine, target, name);
      return binding ? binding.isCertain || PLAIN : false;
    },
    globals: ({ frame }) => frame && new Dict(frame.code.globals),
    locals: (machine) => namespaceOf(machine, undefined),
    vars: (machine, [value]) => namespaceOf(machine, value),
    dir: (machine, [value]) => {
      const isListed = value === undefined || (value instanceof ModuleValue && !value.table.get("__dir__"));
      const namespace = isListed && namespaceOf(machine, value);
      if (!(namespace instanceof Dict)) return PLAIN;
      const { items, isExact } = entriesOf(machine, namespace, (key) => key);
      return sequenceOf(machine, "list", { items: items.every(isString) ? items.toSorted() : items, isExact });
    },
    isinstance: (_, [value = UNKNOWN, type = UNKNOWN]) => fromTruth(isInstance(value, type)),
    issubclass: (_, [type, base = UNKNOWN]) =>
      fromTruth(type instanceof ClassValue ? isSubclass(type, base) : undefined),
    callable: (_, [value = UNKNOWN]) => {
      if (value instanceof FunctionValue || value instanceof ClassValue || value instanceof BoundMethod) return true;
      return builtinTypeOf(value) ? false : PLAIN;
    },
    type: (machine, [value = UNKNOWN, bases]) => {
      if (bases !== undefined) return undefined;
      if (value instanceof Instance) return value.type ?? PLAIN;
      return isPrimitive(value) && value !== null
        ? nativeValue(machine, "builtins", builtinTypeOf(value) ?? "")
        : PLAIN;
    },
    object: (machine) => record(machine, {}),
    ...alike(["object.__new__", "type.__new__"], (machine, [type, , , namespace]) => {
      if (!(type instanceof ClassValue)) return UNKNOWN;
      return inheritsFrom(type, "builtins.type") ? classUnderway(type, namespace) : newInstance(machine, type);
    }),
    "object.__init__": (machine, [self, ...given], keywords, hasMore) => {
      const hasSurplus = hasMore === false && given.length + keywords.size > 0;
      if (hasSurplus && self instanceof Instance && methodOf(self, "__init__"))
        refuseType(machine, "object.__init__() takes exactly one argument (the instance to initialize)", []);
      return null;
    },
    "type.__setattr__": attributeWriter(false),
    "property.setter": (_, [property, setter = UNKNOWN]) =>
      property instanceof Descriptor ? new Descriptor("property", property.callee, setter) : undefined,
    super: ({ frame }, [type, self]) => {
      const after = type ?? frame?.callee?.owner;
      return after instanceof ClassValue ? new Super(after, self ?? frame?.self ?? UNKNOWN) : UNKNOWN;
    },
    staticmethod: descriptor("staticmethod"),
    classmethod: descriptor("classmethod"),
    property: (_, args, keywords) =>
      new Descriptor(
        "property",
        argument(args, 0, keywords, "fget") ?? UNKNOWN,
        argument(args, 1, keywords, "fset") ?? undefined,
      ),
    bool: (machine, [value = false]) => fromTruth(truthOf(machine, value)),
    str: (_, [value = "", encoding]) => (encoding === undefined ? textOf(value) : undefined) ?? PLAIN,
    repr: (_, [value = UNKNOWN]) => reprOf(value) ?? PLAIN,
    int: (machine, [value = 0, base], keywords) => {
      if (base === undefined && keywords.size === 0) refuseAsInteger(machine, value);
      else return PLAIN;
      const isDecimal = isString(value) && /^\s*[+-]?\d{1,15}\s*$/.test(value);
      return isDecimal || typeof value === "number" || typeof value === "boolean" ? Number(value) : PLAIN;
    },
    ...alike(["id", "hash", "min", "max", "sum", "abs", "format", "float", "bytes"], () => PLAIN),
  }),
  "sys._getframe": (machine, [depth = 0]) => (typeof depth === "number" ? frameValue(machine, depth) : UNKNOWN),
  "inspect.currentframe": (machine) => frameValue(machine, 0),
  ...under(["inspect"], alike(["getfile", "getsourcefile"], getFile)),
  "inspect.ismodule": (_, [value = UNKNOWN]) => (builtinTypeOf(value) ? value instanceof ModuleValue : PLAIN),
  "inspect.isclass": (_, [value = UNKNOWN]) => (builtinTypeOf(value) ? value instanceof ClassValue : PLAIN),
  "sys.set_lazy_imports": ({ imports }, [mode]) => {
    if (mode === "all" || mode === "normal") imports.lazyMode = mode;
    return null;
  },
  "sys.get_lazy_imports": ({ imports }) => imports.lazyMode,
  "sys.set_lazy_imports_filter": ({ imports }, [filter = UNKNOWN]) => {
    imports.lazyFilter = filter;
    return null;
  },
  "sys.get_lazy_imports_filter": ({ imports }) => imports.lazyFilter,
  ...alike(["struct.calcsize", "_struct.calcsize"], (machine, [format]) =>
    format === "P" && sysValue(machine, "maxsize") === Number.MAX_SAFE_INTEGER ? 8 : PLAIN,
  ),
  "sys.intern": (_, [text]) => text,
  "sys.setrecursionlimit": (machine, [limit]) => {
    machine.process.recursionLimit =
      typeof limit === "number" ? Math.max(limit, machine.process.recursionLimit) : Number.POSITIVE_INFINITY;
    return null;
  },
};
