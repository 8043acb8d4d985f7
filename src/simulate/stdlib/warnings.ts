// `warnings`, which under `-W error` raises.

import { newInstance } from "../language/instances.js";
import { reprOf, textOf } from "../language/text.js";
import type { Detail } from "../result.js";
import { positional } from "../state/arguments.js";
import { exceptionClass, raisedFrom } from "../state/exception-objects.js";
import type { Machine } from "../state/machine.js";
import type { Model } from "../state/services.js";
import type { Value } from "../state/values.js";
import { ClassValue, Instance, PLAIN, Sequence, UNKNOWN } from "../state/values.js";
import { isWarningAnError } from "../state/warning-filters.js";
import type { Models } from "./model.js";
import { alike, argument, under } from "./model.js";

function warn(machine: Machine, category: Value, message: Value): Value {
  if (machine.launch.options.warnings.length === 0) {
    machine.noteOpaque();
    return null;
  }
  const type = message instanceof Instance ? message.type : category;
  const text = textOf(message);
  if (!(type instanceof ClassValue) || !isWarningAnError(machine, type, text)) return null;
  const why = "this launch turns warnings into errors";
  const detail: Detail = {
    kind: "refused-definition",
    why,
    help: "do as the warning says, or leave it out of `-W` and PYTHONWARNINGS",
  };
  throw raisedFrom(machine, newInstance(machine, type, positional(message)), text ?? "...", { kind: "raised", detail });
}

const changesFilters: Model = ({ process, frame }) => {
  process.hasOwnWarningFilters ||= frame?.code.module.name.endsWith("warnings") !== true;
  return PLAIN;
};

export const warningModels: Models = under(["warnings", "_warnings", "_py_warnings"], {
  warn: (machine, args, keywords) =>
    warn(
      machine,
      argument(args, 1, keywords, "category") ?? exceptionClass(machine, "UserWarning"),
      argument(args, 0, keywords, "message") ?? UNKNOWN,
    ),
  // How the standard library deprecates a module.
  _deprecated: (machine, [name = UNKNOWN], keywords) => {
    const removal = keywords.get("remove");
    const version = removal instanceof Sequence ? removal.items.join(".") : "a later version";
    return warn(
      machine,
      exceptionClass(machine, "DeprecationWarning"),
      `${reprOf(name)} is deprecated and slated for removal in Python ${version}`,
    );
  },
  ...alike(["simplefilter", "filterwarnings", "resetwarnings"], changesFilters),
});
