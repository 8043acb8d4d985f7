// Standard decorators and wrappers, which leave what they are given as good as unchanged.

import type { Machine } from "../state/machine.js";
import { method, record } from "../state/records.js";
import type { Model } from "../state/services.js";
import {
  BoundMethod,
  ClassValue,
  Coroutine,
  Descriptor,
  FunctionValue,
  functionOf,
  Native,
  UNKNOWN,
  type Value,
} from "../state/values.js";
import { alike, type Models, under } from "./model.js";

function marked(machine: Machine, value: Value): Value {
  if (value instanceof FunctionValue) value.attributes ??= machine.table();
  return value;
}

function cached(machine: Machine, value: Value): Value {
  if (value instanceof FunctionValue) value.results = machine.table();
  return marked(machine, value);
}

const unchanged: Model = (machine, [value = UNKNOWN]) => marked(machine, value);

/** For one that is used both as `@name` and as `@name(options)`. */
function optionallyCalled(name: string, apply: (machine: Machine, value: Value) => Value): Models {
  return {
    [name]: (machine, [value]) =>
      value instanceof FunctionValue || value instanceof ClassValue || value === UNKNOWN
        ? apply(machine, value)
        : new Native(name),
  };
}

const updateWrapper: Model = (machine, [wrapper, wrapped]) => {
  if (wrapper instanceof FunctionValue) {
    const isNamed = wrapped instanceof FunctionValue;
    const name = isNamed ? (wrapped.attributes?.get("__name__")?.value ?? wrapped.name) : UNKNOWN;
    const module = isNamed
      ? (wrapped.attributes?.get("__module__") ?? wrapped.code.globals.get("__name__"))?.value
      : UNKNOWN;
    wrapper.attributes = machine
      .table()
      .define({ __name__: name, __module__: module ?? UNKNOWN, __wrapped__: wrapped ?? UNKNOWN });
  }
  return wrapper;
};

export const decoratorModels: Models = {
  ...alike(["typing.final", "typing.override", "typing.no_type_check", "typing.runtime_checkable"], unchanged),
  ...alike(
    [
      "functools.total_ordering",
      "importlib.resources._common.package_to_anchor",
      "importlib.resources._legacy.deprecated",
    ],
    unchanged,
  ),
  ...under(["contextlib"], { contextmanager: unchanged, asynccontextmanager: unchanged }),
  ...optionallyCalled("functools.cache", cached),
  ...optionallyCalled("functools.lru_cache", cached),
  "atexit.register": (machine, [callback]) => {
    // It runs after all that is simulated, so it puts nothing in doubt.
    machine.log.isIncomplete ||= !machine.frame?.isStdlib;
    return callback;
  },
  "abc.abstractmethod": (machine, [value = UNKNOWN]) => {
    functionOf(marked(machine, value))?.attributes?.define({ __isabstractmethod__: true });
    return value;
  },
  "typing.cast": (_, [, value]) => value,
  "functools.cached_property": (machine, [callee = UNKNOWN]) => new Descriptor("cached", cached(machine, callee)),
  ...alike(["functools.partial", "_functools.partial"], (_, [callee, ...given], keywords) =>
    callee === undefined || keywords.size > 0
      ? undefined
      : given.reduce((bound, value) => new BoundMethod(bound, value), callee),
  ),
  "functools.update_wrapper": updateWrapper,
  "functools.wraps": (_, [wrapped = UNKNOWN]) => method("functools.wraps()", wrapped),
  "functools.wraps()": (machine, [wrapped = UNKNOWN, wrapper = UNKNOWN], keywords) =>
    updateWrapper(machine, [wrapper, wrapped], keywords),
  "contextlib.suppress": (machine, types) => record(machine, { _exceptions: machine.tuple([...types]) }),
  "asyncio.runners.run": (_, [coroutine]) => (coroutine instanceof Coroutine ? coroutine.run() : undefined),
};
