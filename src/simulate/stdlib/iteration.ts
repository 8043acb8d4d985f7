// The builtins that take or give iterables.

import { callWith } from "../language/calls.js";
import {
  canChange,
  emptySequence,
  type Items,
  itemsOf,
  iterate,
  sequenceOf,
  standInFor,
  updateDict,
} from "../language/containers.js";
import { allOf, order, truthOf } from "../language/operators.js";
import { refuseLength } from "../language/refusals.js";
import { positional } from "../state/arguments.js";
import { anyOf } from "../state/exception-objects.js";
import type { Machine } from "../state/machine.js";
import type { Keywords, Model } from "../state/services.js";
import {
  Dict,
  fromTruth,
  Iteration,
  Native,
  PLAIN,
  Sequence,
  type Truth,
  UNKNOWN,
  type Value,
} from "../state/values.js";
import { limits } from "../trust/budgets.js";
import { dataError } from "../trust/claims.js";
import { skipStandardCall } from "../trust/unfollowed-calls.js";
import { type Models, under } from "./model.js";

export function sortedItems(machine: Machine, items: readonly Value[], keywords: Keywords): Value[] | undefined {
  const key = keywords.get("key");
  if (key) skipStandardCall(machine, new Native("builtins.sorted"), positional(key, machine.tuple([...items])));
  const reverse = keywords.get("reverse") ?? false;
  let isKnown = !keywords.has("key") && typeof reverse === "boolean";
  const sorted = items.toSorted((one, other) => {
    const sign = order(one, other);
    isKnown &&= sign !== undefined;
    return (reverse ? -1 : 1) * (sign ?? 0);
  });
  return isKnown ? sorted : undefined;
}

function collector(type: Sequence["type"]): Model {
  return (machine, [source]) =>
    source === undefined ? emptySequence(machine, type) : sequenceOf(machine, type, iterate(machine, source));
}

function transformer(
  transform: (source: Items, machine: Machine, args: readonly Value[], keywords: Keywords) => Items,
): Model {
  return (machine, [source = UNKNOWN, ...args], keywords) =>
    standInFor(machine, "iterator", transform(itemsOf(machine, source), machine, args, keywords));
}

function quantifier(combine: (truths: readonly Truth[]) => Truth, ifEmpty: boolean): Model {
  return (machine, [source = UNKNOWN]) => {
    const { items, isExact } = itemsOf(machine, source);
    const truth = combine(items.map((item) => truthOf(machine, item)));
    return isExact || truth === ifEmpty ? fromTruth(truth) : PLAIN;
  };
}

function chain(machine: Machine, sources: readonly Value[]): Value {
  const parts = sources.map((source) => itemsOf(machine, source));
  return standInFor(machine, "iterator", {
    items: parts.flatMap(({ items }) => items),
    isExact: parts.every(({ isExact }) => isExact),
  });
}

const range: Model = (machine, args) => {
  const [start, stop, step = 1] = args.length === 1 ? [0, args[0]] : args;
  if (typeof start !== "number" || typeof stop !== "number" || typeof step !== "number") return PLAIN;
  const length = Math.max(0, Math.ceil((stop - start) / step));
  return length <= limits.rangeLength && !machine.frame?.isTrusted
    ? standInFor(machine, "range", { items: Array.from({ length }, (_, index) => start + index * step), isExact: true })
    : PLAIN;
};

const zip: Model = (machine, sources) => {
  const parts = sources.map((source) => itemsOf(machine, source));
  if (parts.length === 0 || !parts.every(({ isExact }) => isExact)) return UNKNOWN;
  const length = Math.min(...parts.map(({ items }) => items.length));
  const items = Array.from({ length }, (_, index) => machine.tuple(parts.map((part) => part.items[index] as Value)));
  return standInFor(machine, "iterator", { items, isExact: true });
};

const map: Model = (machine, [callee = UNKNOWN, source = UNKNOWN, more]) => {
  const { items, isExact } = itemsOf(machine, source);
  if (more !== undefined || !isExact) return undefined;
  // A builtin has no effects that could come too early.
  if (callee instanceof Native && callee.name !== "builtins.__import__")
    return standInFor(machine, "iterator", { items: items.map((item) => callWith(machine, callee, item)), isExact });
  const produce = (onItem: (item: Value) => void) => {
    for (const item of items) onItem(callWith(machine, callee, item));
  };
  return new Iteration(produce, () =>
    skipStandardCall(machine, new Native("builtins.map"), positional(callee, source)),
  );
};

/** Only `filter(None, ...)`, which runs no code. */
const filter: Model = (machine, [test, source = UNKNOWN]) => {
  if (test !== null) return undefined;
  const { items, isExact } = itemsOf(machine, source);
  const truths = items.map((item) => truthOf(machine, item));
  return standInFor(machine, "iterator", {
    items: items.filter((_, index) => truths[index] !== false),
    isExact: isExact && !truths.includes(undefined),
  });
};

const dict: Model = (machine, [source], keywords) => {
  const made = new Dict(machine.table(), source === undefined && keywords.size === 0 ? "local" : "constant");
  updateDict(machine, made, source, keywords);
  return made;
};

export const iterationModels: Models = {
  ...under(["builtins"], {
    list: collector("list"),
    tuple: collector("tuple"),
    set: collector("set"),
    frozenset: (machine, [source = ""]) => standInFor(machine, "frozenset", itemsOf(machine, source)),
    dict,
    range,
    zip,
    any: quantifier(anyOf, false),
    all: quantifier(allOf, true),
    len: (machine, [source = UNKNOWN]) => {
      refuseLength(machine, source);
      const { items, isExact } = itemsOf(machine, source);
      return isExact ? items.length : PLAIN;
    },
    reversed: transformer(({ items, isExact }) => ({ items: items.toReversed(), isExact })),
    sorted: (machine, [source = UNKNOWN], keywords) => {
      const { items, isExact } = iterate(machine, source);
      const sorted = sortedItems(machine, items, keywords);
      return sequenceOf(machine, "list", { items: sorted ?? items, isExact: isExact && sorted !== undefined });
    },
    enumerate: transformer(({ items, isExact }, machine, [first], keywords) => {
      const start = first ?? keywords.get("start") ?? 0;
      const count = (index: number) => (isExact && typeof start === "number" ? start + index : PLAIN);
      return {
        items: items.map((item, index) => (item === UNKNOWN && !isExact ? item : machine.tuple([count(index), item]))),
        isExact,
      };
    }),
    map,
    filter,
    iter: (machine, [source, sentinel]) => {
      if (!(source instanceof Sequence) || sentinel !== undefined) return undefined;
      return source.standsFor === "iterator" ? source : standInFor(machine, "iterator", itemsOf(machine, source));
    },
    next: (machine, [iterator, fallback]) => {
      if (!(iterator instanceof Sequence) || iterator.standsFor !== "iterator") return undefined;
      const [item = fallback] = canChange(machine, iterator) ? iterator.edit().splice(0, 1) : [UNKNOWN];
      return item === undefined ? dataError(machine, "StopIteration", "") : item;
    },
  }),
  "itertools.chain": chain,
  "itertools.chain.from_iterable": (machine, [sources = UNKNOWN]) => {
    const { items, isExact } = itemsOf(machine, sources);
    return isExact ? chain(machine, items) : UNKNOWN;
  },
};
