import type { Statement } from "./ast.js";

/**
 * Where the parser saw an expression that is wrong in some places, such as `yield`.
 * Few statements have one, and the expressions of the others need not be walked again.
 */
export class RestrictedPlaces {
  private readonly offsets: number[] = [];

  add(offset: number): void {
    // After a rewind the parser meets the same places again.
    if (offset > (this.offsets.at(-1) ?? -1)) this.offsets.push(offset);
  }

  liesIn(statement: Statement): boolean {
    const { offsets } = this;
    if (offsets.length === 0) return false;
    const start = ("decorators" in statement ? (statement.decorators[0] ?? statement) : statement).start;
    let low = 0;
    let high = offsets.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((offsets[middle] ?? 0) < start) low = middle + 1;
      else high = middle;
    }
    return low < offsets.length && (offsets[low] ?? 0) <= statement.end;
  }
}
