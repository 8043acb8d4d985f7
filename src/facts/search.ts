// Searches of a whole file that parse only the function bodies which may hold a word.
import type { Block } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import type { SyntaxNode } from "../syntax/walk.js";
import { dottedName } from "./expressions.js";
import { importsIn, namesAskedBy } from "./imports.js";
import { forEachNode, mayMention } from "./uses.js";

/** What `pick` makes of each node. It must pick only nodes that are written with the word. */
export function collectIn<Found>(
  module: ParsedModule,
  word: string,
  pick: (node: SyntaxNode) => Found | undefined,
  block: Block = module.body,
): Found[] {
  const found: Found[] = [];
  const visit = (node: SyntaxNode) => {
    const picked = pick(node);
    if (picked !== undefined) found.push(picked);
  };
  if (mayMention(module, word)) forEachNode(module, block, visit, word);
  return found;
}

export function someNodeIn(
  module: ParsedModule,
  word: string,
  test: (node: SyntaxNode) => boolean,
  block?: Block,
): boolean {
  return collectIn(module, word, (node) => test(node) || undefined, block).length > 0;
}

/** The public names and the submodules that a file takes from a module, by an import or as attributes. */
export function namesTakenFrom(module: ParsedModule, owner: string): string[] {
  const imported = importsIn(module)
    .flatMap(({ statement }) => namesAskedBy(statement))
    .flatMap((name) => (name.startsWith(`${owner}.`) ? name.slice(owner.length + 1).split(".", 1) : []));
  const attributes = collectIn(module, owner, (node) =>
    node.kind === "Attribute" && dottedName(node.value) === owner ? node.name : undefined,
  );
  return [...new Set([...imported, ...attributes])].filter((name) => name !== "*" && !name.startsWith("__"));
}
