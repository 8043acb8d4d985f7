// How the standard library makes enums of its constants. Left to their summaries, these could bind any name in `re` or `ssl`.

import { refuseAliases } from "../language/enums.js";
import { method } from "../state/records.js";
import type { Model } from "../state/services.js";
import { possible } from "../state/table.js";
import { ClassValue, isString, ModuleValue, PLAIN } from "../state/values.js";
import type { Models } from "./model.js";
import { alike, argument, under } from "./model.js";

/** Copies an enum's members to the globals of its module. */
const globalEnum: Model = (machine, [type]) => {
  if (!(type instanceof ClassValue) || !type.module) return undefined;
  for (const name of type.table.names()) if (!name.startsWith("_")) machine.write(type.module.table, name, PLAIN);
  return type;
};

/** Its members are named as the constants of `source`, which is the module itself by default. */
const convert: Model = (machine, args, keywords) => {
  const name = argument(args, 1, keywords, "name");
  const module = machine.imports.modules.get(argument(args, 2, keywords, "module") ?? null)?.value;
  const source = argument(args, 4, keywords, "source") ?? module;
  if (!isString(name) || !(module instanceof ModuleValue) || !(source instanceof ModuleValue)) return undefined;
  for (const constant of source === module ? [] : source.table.names()) {
    if (/^[A-Z]/.test(constant) && !module.table.get(constant)) machine.put(module.table, constant, possible(PLAIN));
  }
  machine.write(module.table, name, PLAIN);
  return PLAIN;
};

export const enumModels: Models = under(["enum"], {
  global_enum: globalEnum,
  unique: (machine, [type]) => {
    if (type instanceof ClassValue) refuseAliases(machine, type);
    return type;
  },
  ...alike(["EnumType._convert_", "EnumMeta._convert_"], convert),
  _simple_enum: (_, [base = PLAIN]) => method("enum._simple_enum()", base),
  "_simple_enum()": (_, [base, type]) => {
    if (!(type instanceof ClassValue)) return undefined;
    type.mro = [type, ...(base instanceof ClassValue ? base.mro : [PLAIN])];
    type.metaclass = base instanceof ClassValue ? base.metaclass : undefined;
    type.isRewritten = true;
    return type;
  },
});
