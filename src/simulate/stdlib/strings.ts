import { itemsOf } from "../language/containers.js";
import { refuseType } from "../language/refusals.js";
import { sureTypeOf } from "../language/sure-types.js";
import { reprOf, substitute, textOf } from "../language/text.js";
import type { Model } from "../state/services.js";
import { isString, PLAIN, Sequence, type Value } from "../state/values.js";
import { limits } from "../trust/budgets.js";
import { dataError } from "../trust/claims.js";
import { argument, type Models, under } from "./model.js";

const format: Model = (machine, [template, ...values], keywords, hasMore) => {
  let next = 0;
  const fill = (field: string): string | undefined => {
    if (field === "{{" || field === "}}") return field[0];
    const [, name, conversion] = /^\{(\w*)(!r)?\}$/.exec(field) ?? [];
    const value =
      name === undefined ? undefined : /^\d*$/.test(name) ? values[name ? Number(name) : next++] : keywords.get(name);
    const isNamed = name !== undefined && /^\D/.test(name);
    if (value === undefined && isNamed && hasMore === false) dataError(machine, "KeyError", reprOf(name) ?? "");
    return value === undefined ? undefined : conversion ? reprOf(value) : textOf(value);
  };
  return (isString(template) ? substitute(template, /\{\{|\}\}|\{[^{}]*\}/g, fill) : undefined) ?? PLAIN;
};

/** A method whose arguments are all strs. */
function onStrings(
  compute: (self: string, ...others: string[]) => Value | string[] | undefined,
  type: "list" | "tuple" = "list",
): Model {
  return (machine, args) => {
    const [self, ...others] = args;
    const result = isString(self) && others.every(isString) ? compute(self, ...others) : undefined;
    return Array.isArray(result) ? machine[type](result) : (result ?? PLAIN);
  };
}

function affixTest(test: (self: string, affix: string) => boolean): Model {
  return (_, [self, wanted, position]) => {
    const affixes = wanted instanceof Sequence && wanted.isExact ? wanted.items : [wanted];
    return isString(self) && affixes.every(isString) && position === undefined
      ? affixes.some((affix) => test(self, affix))
      : PLAIN;
  };
}

function strip(self: string, characters: string | undefined, ends: "start" | "end" | "both"): string {
  const isStripped = (index: number) =>
    characters === undefined ? /\s/.test(self.charAt(index)) : characters.includes(self.charAt(index));
  let [start, end] = [0, self.length];
  while (ends !== "end" && start < end && isStripped(start)) start++;
  while (ends !== "start" && start < end && isStripped(end - 1)) end--;
  return self.slice(start, end);
}

function splitter(from: "left" | "right"): Model {
  return (machine, args, keywords) => {
    const [self] = args;
    const separator = argument(args, 1, keywords, "sep") ?? null;
    const most = argument(args, 2, keywords, "maxsplit") ?? -1;
    if (!isString(self) || typeof most !== "number") return PLAIN;
    if (separator === null) return most < 0 ? machine.list(self.split(/\s+/).filter(Boolean)) : PLAIN;
    if (!isString(separator) || !separator) return PLAIN;
    const parts = self.split(separator);
    if (most < 0 || parts.length <= most) return machine.list(parts);
    if (from === "left") return machine.list([...parts.slice(0, most), parts.slice(most).join(separator)]);
    const cut = parts.length - most;
    return machine.list([parts.slice(0, cut).join(separator), ...parts.slice(cut)]);
  };
}

function around(self: string, separator: string, index: number): string[] | undefined {
  return index < 0 ? undefined : [self.slice(0, index), separator, self.slice(index + separator.length)];
}

const onAscii = (compute: (self: string) => Value) =>
  onStrings((self) => (/^[\0-\x7f]*$/.test(self) ? compute(self) : undefined));

export const stringModels: Models = under(["builtins.str"], {
  format,
  join: (machine, [self, parts = null]) => {
    const { items, isExact } = itemsOf(machine, parts);
    const stray = isExact ? items.findIndex((item) => !isString(item)) : -1;
    const type = stray >= 0 && sureTypeOf(machine, items[stray] as Value);
    if (type) refuseType(machine, `sequence item ${stray}: expected str instance, ${type} found`, items);
    const text = isString(self) && isExact && items.every(isString) ? items.join(self) : undefined;
    return text !== undefined && text.length <= limits.valueLength ? text : PLAIN;
  },
  split: splitter("left"),
  rsplit: splitter("right"),
  startswith: affixTest((self, affix) => self.startsWith(affix)),
  endswith: affixTest((self, affix) => self.endsWith(affix)),
  partition: onStrings((self, at = "") => around(self, at, self.indexOf(at)) ?? [self, "", ""], "tuple"),
  rpartition: onStrings((self, at = "") => around(self, at, self.lastIndexOf(at)) ?? ["", "", self], "tuple"),
  splitlines: onStrings((self) => (self ? self.replace(/\r?\n$/, "").split(/\r?\n/) : [])),
  strip: onStrings((self, characters) => strip(self, characters, "both")),
  lstrip: onStrings((self, characters) => strip(self, characters, "start")),
  rstrip: onStrings((self, characters) => strip(self, characters, "end")),
  removeprefix: onStrings((self, prefix = "") => (self.startsWith(prefix) ? self.slice(prefix.length) : self)),
  removesuffix: onStrings((self, suffix = "") =>
    self.endsWith(suffix) ? self.slice(0, self.length - suffix.length) : self,
  ),
  replace: onStrings((self, old = "", by = "") =>
    old && self.length * by.length <= limits.valueLength ? self.split(old).join(by) : undefined,
  ),
  find: onStrings((self, part = "") => self.indexOf(part)),
  rfind: onStrings((self, part = "") => self.lastIndexOf(part)),
  count: onStrings((self, part = "") => (part ? self.split(part).length - 1 : undefined)),
  lower: onStrings((self) => self.toLowerCase()),
  upper: onStrings((self) => self.toUpperCase()),
  casefold: onAscii((self) => self.toLowerCase()),
  capitalize: onAscii((self) => self.charAt(0).toUpperCase() + self.slice(1).toLowerCase()),
  title: onAscii((self) => self.toLowerCase().replace(/(?<![a-z])[a-z]/g, (letter) => letter.toUpperCase())),
  isupper: onAscii((self) => /[A-Z]/.test(self) && !/[a-z]/.test(self)),
  islower: onAscii((self) => /[a-z]/.test(self) && !/[A-Z]/.test(self)),
  isdigit: onAscii((self) => /^\d+$/.test(self)),
  isidentifier: onAscii((self) => /^[A-Za-z_]\w*$/.test(self)),
});
