/** Why an edit may change what a working program does. */
export interface Objection {
  /** A clause that names the place, as in "shop/tax.py:4 may read `Cart` through globals()". */
  readonly reason: string;
  /** An edit that surely breaks something is never made. One that is only in doubt is, under `--unsafe-fixes`. */
  readonly isCertain: boolean;
}

export function breaks(reason: string): Objection {
  return { reason, isCertain: true };
}

export function mayBreak(reason: string): Objection {
  return { reason, isCertain: false };
}

/** A certain one, else the first. Nothing is asked for after a certain one. */
export function gravest(objections: Iterable<Objection>): Objection | undefined {
  let first: Objection | undefined;
  for (const objection of objections) {
    if (objection.isCertain) return objection;
    first ??= objection;
  }
  return first;
}
