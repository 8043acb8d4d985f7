// Iterating, indexing and changing lists, tuples, sets, strs and dicts.

import { noKeywords } from "../state/arguments.js";
import { joinBindings } from "../state/branches.js";
import { methodOf } from "../state/class-members.js";
import type { Machine } from "../state/machine.js";
import { nativeModule } from "../state/native-modules.js";
import { type Binding, certain, possible } from "../state/table.js";
import {
  ClassValue,
  Dict,
  FunctionValue,
  forgetContents,
  Instance,
  Iteration,
  isKey,
  isString,
  Native,
  PLAIN,
  Sequence,
  share,
  UNKNOWN,
  Unknown,
  unknownFrom,
  type Value,
} from "../state/values.js";
import { limits } from "../trust/budgets.js";
import { dataError, noteWant, wantOf } from "../trust/claims.js";
import { isIncomplete } from "../trust/doubt.js";
import { admitUnknownWrite, letEscape, skipMethod } from "../trust/unfollowed-calls.js";
import { mayBeLoadedUnseen } from "../trust/unseen-names.js";
import { callWith } from "./calls.js";
import { refuseHashing, refuseItemAssignment, refuseIterating, refuseSubscript } from "./refusals.js";
import { reprOf } from "./text.js";
import { subscriptAlias, subscriptType } from "./type-expressions.js";

/** Unless exact, the items are what it may hold, and an unknown one stands for any number. */
export interface Items {
  readonly items: readonly Value[];
  readonly isExact: boolean;
}

export interface Slice {
  readonly lower: Value;
  readonly upper: Value;
  readonly step: Value;
}

export function itemsOf(machine: Machine, value: Value): Items {
  if (value instanceof Sequence) {
    if (isIncomplete(machine, value)) return { items: [...value.items, UNKNOWN], isExact: false };
    const all = { items: [...value.items], isExact: value.isExact };
    // Whatever takes an iterator's items uses up some of them, or all.
    if (value.standsFor === "iterator") value.makeInexact();
    return all;
  }
  if (value instanceof Dict) return entriesOf(machine, value, (key) => key);
  if (typeof value === "string") return { items: [...value], isExact: true };
  if (value instanceof Iteration) value.escape();
  skipMethod(machine, value, "__iter__");
  return { items: [unknownFrom(value)], isExact: false };
}

/** For where Python calls `iter()`. */
export function iterate(machine: Machine, value: Value): Items {
  refuseIterating(machine, value);
  return itemsOf(machine, value);
}

export function entriesOf(machine: Machine, dict: Dict, pick: (key: Value, value: Value) => Value): Items {
  const entries = dict.table.entries();
  const items = entries.map(([key, { value }]) => pick(key, value));
  if (isIncomplete(machine, dict) || dict.table.createdAt === 0) return { items: [...items, UNKNOWN], isExact: false };
  return { items, isExact: entries.every(([, binding]) => binding.isCertain) };
}

export function sequenceOf(machine: Machine, type: Sequence["type"], { items, isExact }: Items): Sequence {
  const isTooLong = items.length > limits.valueLength;
  const kept = isTooLong ? [UNKNOWN] : type === "set" ? [...new Set(items)] : [...items];
  // Unknown members of a set may be equal.
  return machine.sequence(type, kept, isExact && !isTooLong && (type !== "set" || kept.every(isKey)));
}

/** An iterator that runs no code is modelled as the list of the items that it has left. */
export function standInFor(machine: Machine, kind: NonNullable<Sequence["standsFor"]>, items: Items): Sequence {
  const sequence = sequenceOf(machine, kind === "iterator" ? "list" : kind === "frozenset" ? "set" : "tuple", items);
  sequence.standsFor = kind;
  return sequence;
}

/** `keys()`, `values()` and `items()`, which change with their dict. */
export class DictView extends Sequence {
  constructor(private readonly read: () => Items) {
    super("tuple", [], 0);
    this.standsFor = "view";
  }

  override get items(): readonly Value[] {
    return this.read().items;
  }

  override get isExact(): boolean {
    return this.read().isExact;
  }
}

export function emptySequence(machine: Machine, type: Sequence["type"]): Sequence {
  const sequence = machine.sequence(type, []);
  if (type !== "tuple") sequence.role = "local";
  return sequence;
}

/** Whether a change made now can be applied as it stands. If not, the sequence is marked inexact. */
export function canChange(machine: Machine, sequence: Sequence): boolean {
  if (machine.branches.affect(sequence.createdAt)) sequence.makeInexact();
  return sequence.isExact;
}

export function addItems(machine: Machine, sequence: Sequence, added: Items, index = Number.POSITIVE_INFINITY): void {
  const { type } = sequence;
  const items = sequence.edit();
  canChange(machine, sequence);
  if (items.length + added.items.length > limits.valueLength) {
    forgetContents(sequence);
    return;
  }
  const fresh = type === "set" ? added.items.filter((item) => !items.includes(item)) : added.items;
  fresh.forEach(share);
  if (index >= items.length) for (const item of fresh) items.push(item);
  else sequence.replaceItems([...items.slice(0, index), ...fresh, ...items.slice(index)]);
  if (!added.isExact || (type === "set" && !fresh.every(isKey))) sequence.makeInexact();
  const { place, activation } = machine;
  if (place && activation && sequence === nativeModule(machine, "sys").table.get("meta_path")?.value) {
    for (const finder of fresh) machine.imports.hooks.push({ owner: activation.module, finder, at: place });
  }
}

/** Undefined if the key is surely absent. */
export function lookUpKey(machine: Machine, dict: Dict, key: Value): Binding | undefined {
  const { table } = dict;
  if (!isKey(key)) return possible(UNKNOWN);
  const binding = table.get(key);
  if (table.module && isString(key)) machine.observer?.read(table.module, key, "attribute");
  if (table === machine.imports.modules && isString(key)) {
    machine.observer?.askedIfLoaded(key, binding !== undefined);
    if (!binding && machine.imports.startupModules.has(key)) return certain(UNKNOWN);
    if (!binding && mayBeLoadedUnseen(machine, key)) return possible(UNKNOWN);
  }
  if (
    !binding &&
    table.createdAt === 0 &&
    dict.role === "constant" &&
    table !== machine.imports.modules &&
    isString(key)
  )
    noteWant(machine, { kind: "variable", name: key });
  if (binding && table.isOpen && !binding.value && !table.module) return { ...binding, value: UNKNOWN };
  return binding ?? (isIncomplete(machine, dict) ? possible(UNKNOWN) : undefined);
}

export function missingKey(machine: Machine, { table }: Dict, key: Value): Value {
  const message = reprOf(key) ?? "...";
  if (table.createdAt === 0) return dataError(machine, "KeyError", message, wantOf(machine));
  // A handler awaits most of them, and then nobody asks which keys there are.
  const isTold = isString(key) && machine.isInProject && machine.stack.guards.length === 0;
  return dataError(
    machine,
    "KeyError",
    message,
    undefined,
    isTold ? { kind: "key-missing", key, available: table.names() } : undefined,
  );
}

export function getItem(machine: Machine, container: Value, key: Value): Value {
  if (container instanceof Dict) {
    const binding = lookUpKey(machine, container, key);
    if (binding?.isCertain === false) machine.noteOpaque();
    return binding ? binding.value : missingKey(machine, container, key);
  }
  if (container instanceof ClassValue || container instanceof Native) return subscriptType(machine, container, key);
  refuseSubscript(machine, container);
  if (container instanceof Sequence || typeof container === "string") {
    const { items, isExact } =
      container instanceof Sequence && container.isExact && !isIncomplete(machine, container)
        ? container
        : itemsOf(machine, container);
    if (!isExact || typeof key !== "number") return typeof container === "string" ? PLAIN : UNKNOWN;
    const item = items.at(key);
    const type = typeof container === "string" ? "string" : container.type;
    return item === undefined ? dataError(machine, "IndexError", `${type} index out of range`, wantOf(machine)) : item;
  }
  if (container instanceof Instance && container.type?.module?.name === "typing")
    return subscriptAlias(machine, container, container.type.module, key);
  const method = methodOf(container, "__getitem__");
  if (method) return callWith(machine, method, container, key);
  return container instanceof FunctionValue ? PLAIN : unknownFrom(container);
}

/** An undefined value deletes the item. */
export function setItem(machine: Machine, container: Value, key: Value, value: Value | undefined): void {
  if (value !== undefined && !(container instanceof Dict)) refuseItemAssignment(machine, container);
  if (container instanceof Dict) {
    refuseHashing(machine, key, "dict key");
    if (value === undefined && isOrdinary(container) && !lookUpKey(machine, container, key))
      missingKey(machine, container, key);
    setKey(machine, container, key, value === undefined ? undefined : certain(value));
  } else if (container instanceof Sequence) {
    if (typeof key !== "number") forgetContents(container);
    else
      setSlice(
        machine,
        container,
        { lower: key, upper: key === -1 ? null : key + 1, step: null },
        value === undefined ? value : machine.list([value]),
      );
  } else {
    machine.noteOpaque();
    skipMethod(machine, container, value === undefined ? "__delitem__" : "__setitem__", key, value ?? null);
    if (container instanceof Unknown) admitUnknownWrite(machine, isString(key) ? key : undefined);
    letEscape(machine, container);
    if (value !== undefined) letEscape(machine, value, 1);
  }
}

/** Neither a namespace nor one of the interpreter's own, which libraries add to out of our sight. */
function isOrdinary({ table, role }: Dict): boolean {
  return table.createdAt > 0 && !table.module && role !== "namespace";
}

export function setKey(machine: Machine, dict: Dict, key: Value, binding: Binding | undefined): void {
  const { place, activation } = machine;
  const { table } = dict;
  if (isKey(key)) machine.put(table, key, binding);
  else if (table !== machine.imports.modules) {
    table.isOpen = true;
    // It may be any of them that is deleted.
    if (!binding && isOrdinary(dict))
      for (const [each, { value }] of table.entries()) machine.put(table, each, possible(value));
  } else if (binding && place && activation)
    machine.imports.hooks.push({ owner: activation.module, finder: undefined, at: place });
}

function boundsOf({ lower, upper, step }: Slice): [number | undefined, number | undefined] | undefined {
  const isBound = (value: Value): value is number | null => value === null || typeof value === "number";
  return isBound(lower) && isBound(upper) && (step === null || step === 1)
    ? [lower ?? undefined, upper ?? undefined]
    : undefined;
}

export function getSlice(machine: Machine, container: Value, slice: Slice): Value {
  if (typeof container !== "string" && !(container instanceof Sequence)) return unknownFrom(container);
  const { items, isExact } = itemsOf(machine, container);
  const isReversal = slice.step === -1 && slice.lower === null && slice.upper === null;
  const bounds = boundsOf(slice);
  const part = isReversal ? items.toReversed() : isExact && bounds ? items.slice(...bounds) : undefined;
  if (typeof container === "string") return part?.join("") ?? PLAIN;
  const sliced = { items: part ?? items, isExact: isExact && part !== undefined };
  return container.standsFor === "range"
    ? standInFor(machine, "range", sliced)
    : sequenceOf(machine, container.type, sliced);
}

export function setSlice(machine: Machine, container: Value, slice: Slice, value: Value | undefined): void {
  if (!(container instanceof Sequence)) return;
  const added = value === undefined ? { items: [], isExact: true } : itemsOf(machine, value);
  const bounds = boundsOf(slice);
  const start = container.items.slice(0, bounds?.[0] ?? 0).length;
  if (!bounds) container.makeInexact();
  else if (canChange(machine, container)) container.edit().splice(start, container.items.slice(...bounds).length);
  addItems(machine, container, added, start);
}

export function updateDict(machine: Machine, dict: Dict, source: Value | undefined, keywords = noKeywords): void {
  const set = (key: Value, binding: Binding) => {
    const before = isKey(key) && !binding.isCertain ? dict.table.get(key) : undefined;
    setKey(machine, dict, key, before ? joinBindings(before, certain(binding.value)) : binding);
  };
  if (source instanceof Dict) {
    for (const [key, binding] of source.table.entries()) set(key, binding);
    if (isIncomplete(machine, source) || source.table.createdAt === 0) set(UNKNOWN, certain(UNKNOWN));
  } else if (source !== undefined) {
    const { items, isExact } = itemsOf(machine, source);
    for (const item of items) {
      const [key = UNKNOWN, value = UNKNOWN] = item instanceof Sequence && item.isExact ? item.items : [];
      set(key, isExact ? certain(value) : possible(value));
    }
  }
  for (const [key, value] of keywords) set(key, certain(value));
}
