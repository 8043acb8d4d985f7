import type { Span } from "../syntax/ast.js";
import type { FixKind } from "./fix.js";
import { importNameOf, type Member } from "./member.js";
import type { ProjectFiles } from "./project-files.js";
import type { Objection } from "./safety/objection.js";
import type { Splice } from "./splice.js";

/** One change to one file, not yet tried. */
export interface Change {
  readonly member: Member;
  /** Completes "in MODULE, ...". */
  readonly instruction: string;
  readonly splices: readonly Splice[];
  /** The ways in which working code could tell. They are looked for only once the change has proved of use. */
  readonly objections?: (project: ProjectFiles) => Iterable<Objection>;
  /** An absolute import that no longer runs at import time, and must work when it does run. */
  readonly deferredImport?: string | undefined;
}

/** A change that may mend a cycle. */
export interface Remedy extends Change {
  readonly kind: FixKind;
}

/** Why a change cannot be written at all. */
export interface Obstacle {
  readonly obstacle: string;
}

export function lineOf({ module }: Member, { start }: Pick<Span, "start">): number {
  return module.source.positionOf(start).line;
}

/** As in "a, b and 3 more". */
export function listOf(items: readonly string[]): string {
  const shown = items.length > 4 ? [...items.slice(0, 3), `${items.length - 3} more`] : items;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : shown.join("");
}

export function describeChange({ member, instruction }: Change): string {
  return `in ${importNameOf(member.execution)}, ${instruction}`;
}
