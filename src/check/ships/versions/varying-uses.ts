// Where a file uses a name of the standard library that not every version has.
import { minorsWith, varyingNamesOf } from "../../../environment/other-versions/tables.js";
import { bindingsIn } from "../../../facts/bindings.js";
import { dottedName, lastName, stringOf } from "../../../facts/expressions.js";
import { QualifiedNames } from "../../../facts/qualified-names.js";
import { mayMention } from "../../../facts/uses.js";
import { parentName, topOf } from "../../../importlib/resolve.js";
import { memoize, memoizeWeakly } from "../../../support/collections.js";
import type { Span } from "../../../syntax/ast.js";
import type { ParsedModule } from "../../../syntax/module.js";
import { forEachChild, type SyntaxNode } from "../../../syntax/walk.js";

export interface VaryingUse extends Span {
  /** As the tables spell it. */
  readonly name: string;
  /** Whether it is only asked for, by `hasattr` or `getattr`. */
  readonly isQuestion: boolean;
}

/** For each varying name of a module, the words that code must spell to use it: `Path` and `walk`. */
const spellingsIn = memoize((owner: string): string[][] =>
  [...varyingNamesOf(owner).keys()].map((name) => name.replace(".__class_getitem__", "").match(/\w+/g) ?? []),
);

/** Not those of import statements. Only the bodies that spell such a name are parsed. */
export const varyingUsesIn = memoizeWeakly((module: ParsedModule): VaryingUse[] => {
  const names = new QualifiedNames(module, "");
  const owners = new Set(["builtins", ...names.imported.flatMap(({ target }) => [target, parentName(target)])]);
  const isSpelt = (words: readonly string[], within?: Span) => words.every((word) => mayMention(module, word, within));
  const spellings = [...owners].flatMap(spellingsIn).filter((words) => isSpelt(words));
  const words = new Set(spellings.flat());
  const globals = bindingsIn(module.body);

  const qualified = (node: SyntaxNode | undefined): string | undefined => {
    const [imported, ...others] = new Set(node && names.of(node));
    if (imported !== undefined) return others.length === 0 ? imported : undefined;
    const dotted = node && dottedName(node);
    return dotted && !globals.has(topOf(dotted)) && !globals.has("*") ? `builtins.${dotted}` : undefined;
  };
  const uses: VaryingUse[] = [];
  const note = ({ start, end }: Span, owner: SyntaxNode | undefined, suffix: string, isQuestion = false) => {
    const name = qualified(owner)?.concat(suffix);
    if (name !== undefined && minorsWith(name)) uses.push({ name, start, end, isQuestion });
  };
  const visit = (node: SyntaxNode): void => {
    if (node.kind === "Call") {
      for (const { name } of node.keywords) if (name && words.has(name)) note(node, node.callee, `(${name})`);
      const asked = ["hasattr", "getattr"].includes(lastName(node.callee) ?? "") && stringOf(node.args[1]);
      if (asked) note(node, node.args[0], `.${asked}`, true);
    } else if (node.kind === "Subscript" && words.has(lastName(node.value) ?? "")) {
      note(node, node.value, ".__class_getitem__");
    } else if (words.has(lastName(node) ?? "") && (node.kind === "Attribute" || names.of(node).length === 0)) {
      note(node, node, "");
    }
    forEachChild(node, visit);
    if (node.kind === "FunctionDef" && spellings.some((it) => isSpelt(it, node.body))) {
      module.bodyOf(node)?.statements.forEach(visit);
    }
  };
  if (spellings.length > 0) module.body.forEach(visit);
  return uses;
});
