// `unittest` and its `mock`, with which tests change modules and expect errors.

import { parentName } from "../../importlib/resolve.js";
import { importModule } from "../imports/importer.js";
import { findAttribute } from "../language/attributes.js";
import { call, callWith } from "../language/calls.js";
import { positional } from "../state/arguments.js";
import type { Machine } from "../state/machine.js";
import { method, record } from "../state/records.js";
import type { Model } from "../state/services.js";
import type { Value } from "../state/values.js";
import { BoundMethod, ClassValue, Dict, Instance, isString, ModuleValue, UNKNOWN, Unknown } from "../state/values.js";
import { doubtSearch, noteUnknownCode } from "../trust/doubt.js";
import type { Models } from "./model.js";
import { alike, under } from "./model.js";

function touchesImports(machine: Machine, target: Value): boolean {
  if (target instanceof Dict) return target.table === machine.imports.modules;
  const name = target instanceof ModuleValue ? target.name : target;
  return isString(name) && /^(?:sys|builtins)(?:$|\.(?:path|modules|meta_path|__import__)$)/.test(name);
}

/** The object that a dotted name stands for, imported as far as need be. */
function resolveDotted(machine: Machine, dotted: string): Value {
  const parent = parentName(dotted);
  const member = parent
    ? findAttribute(machine, resolveDotted(machine, parent), dotted.slice(parent.length + 1))
    : undefined;
  return member ? member.value : importModule(machine, dotted);
}

/** What is patched is unknown from then on, since the end of the patch is not followed. */
const start: Model = (machine, [target = UNKNOWN, attribute = UNKNOWN]) => {
  if (touchesImports(machine, target)) doubtSearch(machine, "the program has patched how modules are found");
  const isDotted = isString(target) && attribute === null;
  const owner = isString(target) ? resolveDotted(machine, (isDotted && parentName(target)) || target) : target;
  const key = isDotted ? target.slice(target.lastIndexOf(".") + 1) : attribute;
  const isHolder =
    owner instanceof ModuleValue || owner instanceof ClassValue || owner instanceof Instance || owner instanceof Dict;
  if (isHolder && owner.table !== machine.imports.modules) owner.table.makeVolatile(isString(key) ? key : undefined);
  else if (owner instanceof Unknown) noteUnknownCode(machine);
  return UNKNOWN;
};

/** A patch does nothing until it is entered, started, or the function that it decorates is called. */
function patcher(attributeOf: (given: Value | undefined) => Value): Model {
  return (machine, [target = UNKNOWN, second]) => {
    const begin = new BoundMethod(method("unittest.mock._patch.start", target), attributeOf(second));
    return record(machine, {
      start: begin,
      __enter__: begin,
      __call__: method("unittest.mock._patch.decorate", begin),
    });
  };
}

export const patchingModels: Models = {
  ...under(["unittest.mock"], {
    patch: patcher(() => null),
    ...alike(
      ["_patch_object", "patch.object"],
      patcher((attribute = UNKNOWN) => attribute),
    ),
    ...alike(
      ["_patch_dict", "patch.dict", "_patch_multiple", "patch.multiple"],
      patcher(() => UNKNOWN),
    ),
    "_patch.start": start,
    "_patch.decorate": (_, [begin = UNKNOWN, subject = UNKNOWN]) =>
      subject instanceof ClassValue ? subject : new BoundMethod(method("unittest.mock._patch.call", begin), subject),
    "_patch.call": (machine, [begin = UNKNOWN, subject = UNKNOWN, ...args]) => {
      callWith(machine, begin);
      return call(machine, subject, { ...positional(...args), hasMore: true });
    },
  }),
  // As context managers, these swallow errors.
  ...under(
    ["unittest.case.TestCase"],
    alike(["assertRaises", "assertRaisesRegex", "subTest"], () => UNKNOWN),
  ),
  "contextlib.ExitStack": () => UNKNOWN,
};
