// The places in the project at which start-up could be kept from loading a module.
import { isFile } from "../rules/compose.js";
import type { StackFrame } from "../simulate/result.js";
import { groupBy } from "../support/collections.js";
import type { Import, ImportFrom } from "../syntax/ast.js";
import type { Link, LoadGraph } from "./graph.js";

/** One statement of one module's body, with all the links that it makes. */
export interface Site {
  /** The deepest frame in the project. */
  readonly at: StackFrame;
  /** Undefined unless the body imports directly, and not by a call, a string or a lazy name. */
  readonly statement: Import | ImportFrom | undefined;
  readonly links: readonly [Link, ...Link[]];
}

export function sitesOf({ links }: LoadGraph): Site[] {
  const own = links.filter(({ frames: [body] }) => body !== undefined && isOwn(body));
  const keyOf = ({ from, frames, statement }: Link) =>
    [
      from,
      ...frames.filter(isOwn).map(({ start }) => (frames.length === 1 && statement ? statement.start : start)),
    ].join();
  return [...groupBy(own, keyOf).values()].map((group) => {
    const [{ frames, statement }] = group;
    return {
      at: frames.findLast(isOwn) as StackFrame,
      statement: frames.length === 1 ? statement : undefined,
      links: group,
    };
  });
}

function isOwn({ execution, source }: StackFrame): boolean {
  return execution.ownership === "project" && isFile(source.path);
}
