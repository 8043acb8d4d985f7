import type { Block, ClassDef, FunctionDef, Span } from "../ast.js";
import { Refusal } from "../refusal.js";
import type { RestrictedPlaces } from "../restricted.js";
import type { MinorVersion } from "../version.js";

/** CPython's passes over the tree. An error of an earlier pass wins, wherever it stands in the file. */
export enum Pass {
  Futures,
  Symbols,
  Resolution,
  Code,
}

/** One file's check, and the error that it would report so far. */
export class Compilation {
  refusal: Refusal | undefined;
  private pass = Number.POSITIVE_INFINITY;
  /** Nearly no file names `__debug__`, and the others need no search for an assignment to it. */
  readonly mentionsDebug: boolean;

  constructor(
    readonly text: string,
    readonly minor: MinorVersion,
    readonly hasFutureAnnotations: boolean,
  ) {
    this.mentionsDebug = text.includes("__debug__");
  }

  report(pass: Pass, place: Pick<Span, "start">, message: string): void {
    if (pass >= this.pass) return;
    this.pass = pass;
    this.refusal = new Refusal("rule", place.start, message);
  }

  checkBindable(name: string | undefined, place: Span): void {
    if (name === "__debug__") this.report(Pass.Code, place, "cannot assign to __debug__");
  }
}

/** A module, a class or a function. */
export interface Scope {
  readonly owner: FunctionDef | ClassDef | undefined;
  readonly block: Block;
  readonly outer: Scope | undefined;
  readonly restricted: RestrictedPlaces;
}

export function functionOf(scope: Scope): FunctionDef | undefined {
  return scope.owner?.kind === "FunctionDef" ? scope.owner : undefined;
}

/** The first item whose key an earlier one has too. */
export function firstRepeated<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item | undefined {
  if (items.length < 2) return undefined;
  const seen = new Set<unknown>();
  for (const item of items) {
    const key = keyOf(item);
    if (key !== undefined && seen.has(key)) return item;
    seen.add(key);
  }
  return undefined;
}

export function nameOf(item: { readonly name: string | undefined }): string | undefined {
  return item.name;
}
