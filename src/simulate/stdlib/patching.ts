// `unittest` and its `mock`, with which tests change modules and expect errors.

import type { Machine } from "../state/machine.js";
import type { Model } from "../state/services.js";
import { Dict, forgetContents, isString, ModuleValue, PLAIN, UNKNOWN, type Value } from "../state/values.js";
import { alike, type Models, under } from "./model.js";

function touchesImports(machine: Machine, target: Value | undefined): boolean {
  if (target instanceof Dict) return target.table === machine.imports.modules;
  const name = target instanceof ModuleValue ? target.name : target;
  return isString(name) && /^(?:sys|builtins)(?:$|\.(?:path|modules|meta_path|__import__)$)/.test(name);
}

const patch: Model = (machine, [target], keywords) => {
  if (touchesImports(machine, target)) machine.doubtSearch("the program has patched how modules are found");
  else if (target instanceof ModuleValue && keywords.has("create")) target.table.isOpen = true;
  else if (target instanceof Dict) forgetContents(target);
  // A target given by its name is imported.
  else if (isString(target)) machine.noteUnread();
  return PLAIN;
};

export const patchingModels: Models = {
  ...under(["unittest.mock"], alike(["patch", "_patch_object", "_patch_dict", "patch.object", "patch.dict"], patch)),
  // As context managers, these swallow errors.
  ...under(
    ["unittest.case.TestCase"],
    alike(["assertRaises", "assertRaisesRegex", "subTest"], () => UNKNOWN),
  ),
  "contextlib.ExitStack": () => UNKNOWN,
};
