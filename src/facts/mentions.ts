// The names and the strings that a file has anywhere, in its functions too.
import type { ParsedModule } from "../syntax/module.js";
import type { SyntaxNode } from "../syntax/walk.js";
import { lastName, stringOf } from "./expressions.js";
import { collectIn, someNodeIn } from "./search.js";

/** Whether the file reads or imports one of these names, bare or as an attribute. */
export function mentionsAny(module: ParsedModule, names: readonly string[]): boolean {
  const isNamed = (node: SyntaxNode, name: string) =>
    lastName(node) === name || (node.kind === "ImportFrom" && node.names.some((alias) => alias.name === name));
  return names.some((name) => someNodeIn(module, name, (node) => isNamed(node, name)));
}

/** The strings, docstrings among them, that contain `word`. */
export function stringsWith(module: ParsedModule, word: string): string[] {
  return collectIn(module, word, stringOf).filter((value) => value.includes(word));
}
