// `dataclasses`: the constructor that it writes, and the definitions that it refuses.

import { hasBehaviour } from "../../environment/versions.js";
import {
  type DeclaredField,
  declaredFieldsOf,
  initializeFields,
  misplacedField,
  refuseFields,
  refuseMisplaced,
} from "../language/fields.js";
import { builtinTypeOf } from "../language/instance-checks.js";
import { classAttribute, inheritsFrom } from "../state/class-members.js";
import type { Machine } from "../state/machine.js";
import { method, record } from "../state/records.js";
import type { Keywords } from "../state/services.js";
import { certain } from "../state/table.js";
import type { Field, Fields, Value } from "../state/values.js";
import { ClassValue, Descriptor, Instance, PLAIN, UNKNOWN, Unknown } from "../state/values.js";
import type { Models } from "./model.js";

const FIELD = "<field>";

/** Undefined where the option is given and not known. */
function option(options: Keywords, name: string, otherwise: boolean): boolean | undefined {
  const value = options.get(name) ?? otherwise;
  return typeof value === "boolean" ? value : undefined;
}

function makeDataclass(machine: Machine, type: Value, options: Keywords): Value {
  if (!(type instanceof ClassValue)) return type;
  const [hasInit, isFrozen, hasEq, hasHash, isKeywordOnly, hasSlots] = (
    [
      ["init", true],
      ["frozen", false],
      ["eq", true],
      ["unsafe_hash", false],
      ["kw_only", false],
      ["slots", false],
    ] as const
  ).map(([name, otherwise]) => option(options, name, otherwise));
  const isKnown =
    !type.isRewritten &&
    !machine.frame?.isStdlib &&
    type.mro.every((base) => !(base instanceof ClassValue) || !base.table.isOpen);
  const own = isKnown && isKeywordOnly !== undefined ? ownFields(machine, type, isKeywordOnly) : undefined;
  if (!own || hasInit === undefined || isFrozen === undefined) {
    type.isRewritten = true;
    return type;
  }
  const bases = type.mro
    .slice(1)
    .flatMap((base) => (base instanceof ClassValue && !inheritsFrom(base, "builtins.tuple") && base.fields) || []);
  const list = [
    ...new Map(
      [...bases.toReversed().flatMap((base) => base.list), ...own].map((field) => [field.name, field]),
    ).values(),
  ];
  refuseMixedFreezing(machine, isFrozen, bases);
  const misplaced = hasInit ? misplacedField(list) : undefined;
  if (misplaced) {
    const earlier = hasBehaviour(machine.interpreter.minor, "namedFieldOrderError") ? ` '${misplaced[1].name}'` : "";
    refuseMisplaced(
      machine,
      `non-default argument '${misplaced[0].name}' follows default argument${earlier}`,
      misplaced,
    );
  }
  const isHashable = isFrozen || hasEq !== true || hasHash !== false || type.table.get("__hash__") !== undefined;
  type.fields = { list, isFrozen, isHashable };
  if (hasInit && !type.table.get("__init__"))
    type.table.define({ __init__: new Descriptor("method", method("dataclasses.__init__", type)) });
  for (const field of own)
    type.table.put(
      field.name,
      hasSlots !== false ? certain(PLAIN) : field.default === undefined ? undefined : certain(field.default),
    );
  return type;
}

function refuseMixedFreezing(machine: Machine, isFrozen: boolean, bases: readonly Fields[]): void {
  if (bases.length === 0 || bases.some((base) => base.isFrozen === isFrozen)) return;
  const message = `cannot inherit ${isFrozen ? "frozen dataclass from a non-frozen" : "non-frozen dataclass from a frozen"} one`;
  refuseFields(
    machine,
    "TypeError",
    message,
    "a dataclass and its base must both be frozen, or neither",
    "give both the same `frozen=`",
  );
}

/** Undefined if a default is not known, since it may be a `field()` with any options. */
function ownFields(machine: Machine, type: ClassValue, byKeyword: boolean): Field[] | undefined {
  const declared = declaredFieldsOf(type);
  const fields: Field[] = [];
  let isKeywordOnly = byKeyword;
  for (const { name, marker } of declared ?? []) {
    if (marker === "KW_ONLY") isKeywordOnly = true;
    if (marker === "KW_ONLY" || marker === "ClassVar") continue;
    const value = classAttribute(type, name)?.value;
    const options = value instanceof Instance && value.table.get(FIELD) ? value.table : undefined;
    const given = (key: string) => options?.get(key)?.value;
    if (value === UNKNOWN || [given("init"), given("kw_only")].some((it) => it instanceof Unknown)) return undefined;
    const field: Field = {
      name,
      default: options ? given("default") : value,
      factory: given("default_factory"),
      isKeywordOnly: Boolean(given("kw_only") ?? isKeywordOnly),
      role: marker === "InitVar" ? "parameter" : given("init") === false ? "stored" : "both",
    };
    if (field.role !== "parameter" && field.default !== undefined) refuseMutable(machine, name, field.default);
    fields.push(field);
  }
  if (declared) refuseUnannotated(machine, type, declared);
  return declared && fields;
}

function refuseUnannotated(machine: Machine, { table }: ClassValue, declared: readonly DeclaredField[]): void {
  for (const [name, { value, isCertain }] of table.entries()) {
    const isField = isCertain && value instanceof Instance && value.table.get(FIELD);
    if (!isField || declared.some((field) => field.name === name)) continue;
    const message = `'${String(name)}' is a field but has no type annotation`;
    refuseFields(machine, "TypeError", message, "only an annotated name is a field", "annotate it");
  }
}

function refuseMutable(machine: Machine, name: string, value: Value): void {
  const builtin = builtinTypeOf(value) ?? "";
  const isUnhashable = value instanceof Instance && value.type?.fields?.isHashable === false;
  const isRefused =
    ["list", "dict", "set"].includes(builtin) ||
    (isUnhashable && hasBehaviour(machine.interpreter.minor, "unhashableDefaults"));
  if (!isRefused) return;
  const message = `mutable default <class '${value instanceof Instance ? value.type?.dottedName : builtin}'> for field ${name} is not allowed: use default_factory`;
  refuseFields(
    machine,
    "ValueError",
    message,
    `every instance would share the default of '${name}'`,
    "give it as `field(default_factory=...)`",
  );
}

function keywordsIn(options: Value | undefined): Keywords {
  const entries = options instanceof Instance ? options.table.entries() : [];
  return new Map(entries.map(([key, { value }]) => [String(key), value]));
}

export const dataclassModels: Models = {
  "dataclasses.dataclass": (machine, [type], keywords) =>
    type === undefined || type === null
      ? method("dataclasses.dataclass()", record(machine, Object.fromEntries(keywords)))
      : makeDataclass(machine, type, keywords),
  "dataclasses.dataclass()": (machine, [options, type = UNKNOWN]) => makeDataclass(machine, type, keywordsIn(options)),
  "dataclasses.__init__": (machine, [owner, self, ...given], keywords, hasMore = false) => {
    if (!(owner instanceof ClassValue && self instanceof Instance)) return undefined;
    initializeFields(machine, self, owner, { positional: given, keywords, hasMore });
    return null;
  },
  "dataclasses.field": (machine, unnamed, keywords) =>
    unnamed.length > 0 ? UNKNOWN : record(machine, { ...Object.fromEntries(keywords), [FIELD]: true }),
};
