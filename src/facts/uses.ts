// Which names a file, or one of its functions, mentions.
import type { Block, Span } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { forEachChild, type SyntaxNode } from "../syntax/walk.js";
import { dottedName } from "./expressions.js";

/** A filter that spares parsing a function's body: false proves that the word is absent, and true proves nothing. */
export function mayMention({ source, wordsSought }: ParsedModule, word: string, within?: Span): boolean {
  wordsSought.add(word);
  return (within ? source.text.slice(within.start, within.end) : source.text).includes(word);
}

/** Visits every node of a block, functions' bodies too. With a `word`, only the bodies that may mention it. */
export function forEachNode(
  module: ParsedModule,
  block: Block,
  visit: (node: SyntaxNode) => void,
  word?: string,
): void {
  const descend = (node: SyntaxNode): void => {
    visit(node);
    forEachChild(node, descend);
    if (node.kind !== "FunctionDef" || (word !== undefined && !mayMention(module, word, node.body))) return;
    module.bodyOf(node)?.statements.forEach(descend);
  };
  block.forEach(descend);
}

/** Whether the block, or a function in it, uses a dotted name such as "sys.path". */
export function usesName(module: ParsedModule, name: string, block: Block = module.body): boolean {
  const word = name.slice(name.lastIndexOf(".") + 1);
  let isUsed = false;
  const visit = (node: SyntaxNode) => {
    isUsed ||= dottedName(node) === name;
  };
  if (mayMention(module, word)) forEachNode(module, block, visit, word);
  return isUsed;
}
