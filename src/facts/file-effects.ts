// What any of a file's functions may do, for when it is not known which of them have been called.
import { memoizeWeakly } from "../support/collections.js";
import type { Block, FunctionDef } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { forEachStatement } from "../syntax/walk.js";
import type { AccessPath } from "./access-paths.js";
import { summaryOf, type Write } from "./effects.js";
import { mayMention } from "./uses.js";

/** The module's functions and methods that may mention one of the words. */
function functionsWith(module: ParsedModule, ...words: readonly string[]): FunctionDef[] {
  const found: FunctionDef[] = [];
  const present = words.filter((word) => mayMention(module, word));
  const search = (block: Block): void =>
    forEachStatement(block, (node) => {
      if (node.kind === "ClassDef") search(node.body);
      else if (node.kind === "FunctionDef" && present.some((word) => mayMention(module, word, node.body)))
        found.push(node);
    });
  if (present.length > 0) search(module.body);
  return found;
}

export const declaredGlobalsOf = memoizeWeakly(
  (module: ParsedModule): ReadonlySet<string> =>
    new Set(functionsWith(module, "global").flatMap((definition) => [...summaryOf(module, definition).globals])),
);

export interface PlacedWrite extends Write {
  readonly function: FunctionDef;
}

/** The writes of those functions that may mention one of the words. */
export function writesIn(module: ParsedModule, ...words: readonly string[]): PlacedWrite[] {
  return functionsWith(module, ...words).flatMap((definition) =>
    summaryOf(module, definition).writes.map((write) => ({ ...write, function: definition })),
  );
}

/** The writes that may go to a module's namespace under a computed name, or to this one's under any. */
export const namespaceWritesOf = memoizeWeakly((module: ParsedModule): readonly Write[] =>
  writesIn(module, "globals", "modules", "setattr").filter(
    (write) => writesOwnGlobals(write) || (write.kind === "attribute" && write.key === undefined),
  ),
);

/** The object in which the write binds a name: `thing` in both `thing.x = 1` and `vars(thing)["x"] = 1`. */
export function ownerWrittenBy({ target, kind }: Write): AccessPath | undefined {
  if (kind === "attribute") return target;
  return target.steps.at(-1) === "__dict__" ? { root: target.root, steps: target.steps.slice(0, -1) } : undefined;
}

export function writesOwnGlobals(write: Write): boolean {
  const owner = ownerWrittenBy(write);
  return owner?.root.kind === "own-module" && owner.steps.length === 0;
}

/** Whether it binds a name in a module that is looked up by a computed name. */
export function writesSomeModule(write: Write): boolean {
  const owner = ownerWrittenBy(write);
  return owner?.root.kind === "some-module" && owner.steps.length === 0;
}

export function writesFrame({ target }: Write): boolean {
  return target.root.kind === "frame" && target.steps.length === 0;
}

/** The name by which the path ends: `cart` for `shop.cart`, however that was imported. */
export function lastNameOf({ root, steps }: AccessPath): string | undefined {
  if (steps.length > 0) return steps.at(-1);
  return root.kind === "name" ? root.id : root.kind === "import" ? root.module.split(".").at(-1) : undefined;
}
