import type { Place } from "../result.js";
import { type Binding, certain, possible, type Table } from "./table.js";
import { join, type Value } from "./values.js";

/** The bindings that one arm of a branch left behind. An undefined binding is a deletion. */
export type Changes = Map<Table, Map<Value, Binding | undefined>>;

interface Arm {
  readonly openedAt: number;
  /** What each key held before the arm first wrote to it. */
  readonly before: Changes;
}

/** Lets each arm of an undecided branch start from the same state, and joins the states that they reach. */
export class Branches {
  private readonly arms: Arm[] = [];
  private openedAt = -1;

  /** Orders the creation of objects and the opening of branches. */
  now = 1;

  tick(): number {
    return ++this.now;
  }

  get depth(): number {
    return this.arms.length;
  }

  /** Whether a change to an object created then is undecided. To an object made inside the arm, it is sure. */
  affect(createdAt: number): boolean {
    return createdAt < this.openedAt;
  }

  open(): void {
    const now = this.tick();
    this.arms.push({ openedAt: now, before: new Map() });
    this.openedAt = now;
  }

  put(table: Table, key: Value, binding: Binding | undefined): void {
    if (table.createdAt < this.openedAt) {
      const { before } = this.arms[this.arms.length - 1] as Arm;
      const keys = before.get(table) ?? new Map<Value, Binding | undefined>();
      before.set(table, keys);
      if (!keys.has(key)) keys.set(key, table.stored(key));
    }
    table.put(key, binding);
  }

  /** Ends the innermost arm, and undoes its writes. */
  rollBack(): Changes {
    const { before } = this.arms.pop() as Arm;
    this.openedAt = this.arms.at(-1)?.openedAt ?? -1;
    for (const [table, keys] of before) {
      for (const [key, binding] of keys) {
        keys.set(key, table.stored(key));
        table.put(key, binding);
      }
    }
    return before;
  }

  merge(arms: readonly Changes[], undecidedAt: Place | undefined): void {
    const merged: Changes = new Map();
    for (const changes of arms) {
      for (const [table, keys] of changes) {
        const done = merged.get(table) ?? new Map<Value, Binding | undefined>();
        merged.set(table, done);
        for (const key of keys.keys()) {
          if (done.has(key)) continue;
          const endings = arms.map((arm) => (arm.get(table)?.has(key) ? arm.get(table)?.get(key) : table.stored(key)));
          done.set(
            key,
            endings.reduce((one, other) => joinBindings(one, other, undecidedAt)),
          );
        }
      }
    }
    for (const [table, keys] of merged) for (const [key, binding] of keys) this.put(table, key, binding);
  }
}

export function joinBindings(one: Binding | undefined, other: Binding | undefined, at?: Place): Binding | undefined {
  if (one === other) return one;
  if (!one || !other) return possible((one ?? (other as Binding)).value, at);
  const value = join(one.value, other.value);
  return one.isCertain && other.isCertain ? certain(value) : possible(value, one.undecidedAt ?? other.undecidedAt);
}
