// An array's first `push` reserves room for 17 items. Most of a tree's lists have one item or none, and trees are kept.

export const NOTHING: readonly never[] = [];

/** Adds to a list that began as `NOTHING`. */
export function append<Item>(list: readonly Item[], item: Item): readonly Item[] {
  if (list.length === 0) return [item];
  if (list.length === 1) return [list[0] as Item, item];
  (list as Item[]).push(item);
  return list;
}

export function trimmed<Item>(list: readonly Item[]): readonly Item[] {
  return list.slice();
}
