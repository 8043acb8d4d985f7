import { groupBy } from "../../support/collections.js";

export interface Member<Item> {
  readonly item: Item;
  /** The modules that may be loaded for it beforehand, in order. */
  readonly needs: readonly string[];
}

/** Two or more members, and the modules that they all need. */
export interface Branch<Item> {
  readonly imports: readonly string[];
  readonly members: readonly Member<Item>[];
}

/** One level of the tree of forks: each member joins those who share its most wanted module, or stays alone. */
export function partition<Item>(members: readonly Member<Item>[]): { branches: Branch<Item>[]; alone: Item[] } {
  const counts = countNeeds(members);
  const outranks = (a: string, b: string) => ((counts.get(a) ?? 0) - (counts.get(b) ?? 0) || Number(a > b)) > 0;
  const mostWanted = ({ needs }: Member<Item>) =>
    needs.reduce((best, name) => (outranks(name, best) ? name : best), "");
  const branches: Branch<Item>[] = [];
  const alone: Item[] = [];
  for (const [name, group] of groupBy(members, mostWanted)) {
    if (name === "" || group.length === 1) alone.push(...group.map(({ item }) => item));
    else {
      const shared = countNeeds(group);
      branches.push({ imports: group[0].needs.filter((need) => shared.get(need) === group.length), members: group });
    }
  }
  return { branches, alone };
}

function countNeeds(members: readonly Member<unknown>[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { needs } of members) for (const name of needs) counts.set(name, (counts.get(name) ?? 0) + 1);
  return counts;
}
