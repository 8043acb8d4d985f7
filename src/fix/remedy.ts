import type { Span } from "../syntax/ast.js";
import type { Member } from "./cycle.js";
import type { FixKind } from "./fix.js";
import type { Splice } from "./splice.js";

/** One change to one file, not yet tried. */
export interface Remedy {
  readonly kind: FixKind;
  readonly member: Member;
  /** Completes "in MODULE, ...". */
  readonly instruction: string;
  readonly splices: readonly Splice[];
  /** The names that the module will no longer have. */
  readonly lostNames?: readonly string[];
  /** An absolute import that no longer runs at import time, and must work when it does run. */
  readonly deferredImport?: string;
}

export function lineOf({ module }: Member, { start }: Pick<Span, "start">): number {
  return module.source.positionOf(start).line;
}

/** As in "a, b and 3 more". */
export function listOf(items: readonly string[]): string {
  const shown = items.length > 4 ? [...items.slice(0, 3), `${items.length - 3} more`] : items;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : shown.join("");
}
