// The methods of lists, sets and dicts.

import { hasBehaviour } from "../../environment/versions.js";
import {
  addItems,
  canChange,
  DictView,
  entriesOf,
  itemsOf,
  iterate,
  lookUpKey,
  missingKey,
  sequenceOf,
  setKey,
  updateDict,
} from "../language/containers.js";
import { binary, contains, equals } from "../language/operators.js";
import { reprOf } from "../language/text.js";
import type { noKeywords } from "../state/arguments.js";
import type { Machine } from "../state/machine.js";
import type { Model } from "../state/services.js";
import { type Binding, certain, possible } from "../state/table.js";
import { Dict, forgetContents, fromTruth, join, PLAIN, Sequence, UNKNOWN, type Value } from "../state/values.js";
import { dataError } from "../trust/claims.js";
import { isIncomplete } from "../trust/doubt.js";
import { sortedItems } from "./iteration.js";
import { type Models, under } from "./model.js";

type Method<Self> = (
  machine: Machine,
  self: Self,
  args: readonly Value[],
  keywords: typeof noKeywords,
) => Value | undefined;

function onSequence(compute: Method<Sequence>): Model {
  return (machine, [self, ...args], keywords) =>
    self instanceof Sequence ? compute(machine, self, args, keywords) : undefined;
}

function onDict(compute: Method<Dict>): Model {
  return (machine, [self, ...args], keywords) =>
    self instanceof Dict ? compute(machine, self, args, keywords) : undefined;
}

/** A method that changes the sequence and returns None. */
function changing(change: (...parameters: Parameters<Method<Sequence>>) => void): Model {
  return onSequence((...parameters) => {
    change(...parameters);
    return null;
  });
}

const append = changing((machine, self, [item = UNKNOWN]) => addItems(machine, self, { items: [item], isExact: true }));
const extend = changing((machine, self, sources) => {
  for (const source of sources) addItems(machine, self, iterate(machine, source));
});
const discard = changing((machine, self, [item = UNKNOWN]) => {
  const index = self.items.findIndex((each) => equals(each, item) !== false);
  if (index < 0) machine.noteOpaque();
  else if (equals(self.items[index] as Value, item) && canChange(machine, self)) self.edit().splice(index, 1);
  else self.makeInexact();
});

/** Libraries add to the interpreter's own lists, such as `sys.path`, out of our sight. */
function isAbsent(machine: Machine, self: Value | undefined, item: Value): boolean {
  return self instanceof Sequence && self.createdAt > 0 && self.isExact && contains(machine, self, item) === false;
}

const remove: Model = (machine, args, keywords) => {
  const [self, item = UNKNOWN] = args;
  if (isAbsent(machine, self, item)) dataError(machine, "ValueError", "list.remove(x): x not in list");
  return discard(machine, args, keywords);
};
const copy = onSequence((machine, self) => sequenceOf(machine, self.type, itemsOf(machine, self)));
const clear = changing((machine, self) => {
  if (canChange(machine, self)) self.replaceItems([]);
});
const index = onSequence((machine, self, [item = UNKNOWN]) => {
  if (isAbsent(machine, self, item)) {
    const isNamed = self.type === "list" && !hasBehaviour(machine.interpreter.minor, "rewordedTypeErrors");
    const message = isNamed
      ? `${reprOf(item) ?? "..."} is not in list`
      : `${self.type}.index(x): x not in ${self.type}`;
    dataError(machine, "ValueError", message);
  }
  const at = self.items.findIndex((each) => equals(each, item) !== false);
  return self.isExact && at >= 0 && equals(self.items[at] as Value, item) ? at : PLAIN;
});

function valueOr(binding: Binding | undefined, fallback: Value): Value {
  if (!binding) return fallback;
  return binding.isCertain ? binding.value : join(binding.value, fallback);
}

function view(pick: (machine: Machine, key: Value, value: Value) => Value): Model {
  return onDict(
    (machine, self) => new DictView(() => entriesOf(machine, self, (key, value) => pick(machine, key, value))),
  );
}

export const collectionModels: Models = {
  ...under(["builtins.list"], {
    append,
    extend,
    remove,
    copy,
    clear,
    index,
    count: () => PLAIN,
    insert: changing((machine, self, [at, item = UNKNOWN]) => {
      if (typeof at !== "number") self.makeInexact();
      addItems(
        machine,
        self,
        { items: [item], isExact: true },
        typeof at === "number" ? self.items.slice(0, at).length : 0,
      );
    }),
    pop: onSequence((machine, self, [at = -1]) => {
      if (typeof at !== "number" || isIncomplete(machine, self)) self.makeInexact();
      const [item = UNKNOWN] = typeof at === "number" && canChange(machine, self) ? self.edit().splice(at, 1) : [];
      return item;
    }),
    reverse: changing((machine, self) => {
      if (canChange(machine, self)) self.edit().reverse();
    }),
    sort: changing((machine, self, _, keywords) => {
      const sorted = canChange(machine, self) && sortedItems(machine, self.items, keywords);
      if (sorted) self.replaceItems(sorted);
      else self.makeInexact();
    }),
  }),
  ...under(["builtins.tuple"], { index, count: () => PLAIN }),
  ...under(["builtins.set"], {
    add: append,
    update: extend,
    remove: discard,
    discard,
    copy,
    clear,
    union: (machine, [self = UNKNOWN, ...others]) =>
      others.reduce((all, other) => binary(machine, all, "|", other), self),
    difference: (machine, [self = UNKNOWN, ...others]) =>
      others.reduce((all, other) => binary(machine, all, "-", other), self),
  }),
  ...under(["builtins.list", "builtins.tuple", "builtins.set", "builtins.dict"], {
    __contains__: (machine, [self = UNKNOWN, item = UNKNOWN]) => fromTruth(contains(machine, self, item)),
  }),
  ...under(["builtins.dict"], {
    get: onDict((machine, self, [key = UNKNOWN, fallback], keywords) =>
      valueOr(lookUpKey(machine, self, key), fallback ?? keywords.get("default") ?? null),
    ),
    keys: view((_, key) => key),
    values: view((_, __, value) => value),
    items: view((machine, key, value) => machine.tuple([key, value])),
    update: onDict((machine, self, [source], keywords) => {
      updateDict(machine, self, source, keywords);
      return null;
    }),
    copy: onDict((machine, self) => {
      const twin = machine.dict();
      updateDict(machine, twin, self);
      return twin;
    }),
    setdefault: onDict((machine, self, [key = UNKNOWN, fallback = null]) => {
      const binding = lookUpKey(machine, self, key);
      const value = valueOr(binding, fallback);
      if (!binding?.isCertain) setKey(machine, self, key, certain(value));
      return value;
    }),
    pop: onDict((machine, self, [key = UNKNOWN, fallback]) => {
      const binding = lookUpKey(machine, self, key);
      if (binding) setKey(machine, self, key, undefined);
      if (fallback !== undefined) return valueOr(binding, fallback);
      return binding ? binding.value : missingKey(machine, self, key);
    }),
    clear: onDict((machine, self) => {
      for (const [key] of self.table.entries()) setKey(machine, self, key, undefined);
      return null;
    }),
    popitem: onDict((machine, self) => {
      for (const [key, { value }] of self.table.entries()) setKey(machine, self, key, possible(value));
      forgetContents(self);
      return UNKNOWN;
    }),
    fromkeys: (machine, [keys = UNKNOWN, value = null]) => {
      const dict = machine.dict();
      const { items, isExact } = itemsOf(machine, keys);
      for (const key of items) setKey(machine, dict, key, isExact ? certain(value) : possible(value));
      return dict;
    },
  }),
};
