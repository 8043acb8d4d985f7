import type { CallOptions, Connection } from "./process/connection.js";
import { marshalFrame } from "./values/marshal.js";
import { encode, noHandles } from "./values/nodes.js";

const unreachable = new FinalizationRegistry<readonly [Ledger, number]>(([ledger, id]) => ledger.release(id));

/** The objects that Python holds for one scope. It outlives a scope that is forgotten, so that they are still freed. */
export class Ledger {
  readonly #held = new Set<number>();
  readonly #unwanted: number[] = [];

  constructor(private readonly connection: Connection) {}

  /** Python may drop the object once `holder` has been collected. */
  add(id: number, holder: object): void {
    this.#held.add(id);
    unreachable.register(holder, [this, id]);
  }

  release(id: number): void {
    if (!this.connection.isOpen || !this.#held.delete(id) || this.#unwanted.push(id) > 1) return;
    queueMicrotask(() => void this.#drop(this.#unwanted.splice(0), false, { transcript: this.connection.background }));
  }

  /** Has Python collect too, since a namespace and its functions form a cycle. */
  releaseAll(options: CallOptions): Promise<void> {
    const ids = [...this.#held];
    this.#held.clear();
    return this.#drop(ids, true, options);
  }

  async #drop(ids: readonly number[], collects: boolean, options: CallOptions): Promise<void> {
    const request = marshalFrame(encode(["release", ids, collects], noHandles));
    // If the interpreter has gone, so have the objects.
    await this.connection.call(request, options).catch(() => {});
  }
}
