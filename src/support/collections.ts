/** Calls `compute` once for each key. */
export function memoize<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const values = new Map<Key, Value>();
  return (key) => {
    if (!values.has(key)) values.set(key, compute(key));
    return values.get(key) as Value;
  };
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, [Item, ...Item[]]> {
  const groups = new Map<Key, [Item, ...Item[]]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** As `memoize`, but keeps no key alive: for what is drawn from a syntax tree. */
export function memoizeWeakly<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const values = new WeakMap<Key, Value>();
  return (key) => {
    const known = values.get(key);
    if (known !== undefined || values.has(key)) return known as Value;
    const value = compute(key);
    values.set(key, value);
    return value;
  };
}

/** Can be gone through many times, and asks the source for each item once, when it is first wanted. */
export function repeatable<Item>(source: Iterator<Item>): Iterable<Item> {
  const results: IteratorResult<Item>[] = [];
  return {
    *[Symbol.iterator]() {
      for (let index = 0; ; index++) {
        const result = results[index] ?? source.next();
        results[index] = result;
        if (result.done) return;
        yield result.value;
      }
    },
  };
}
