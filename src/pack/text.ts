import type { Expression, FormattedValue } from "../syntax/ast.js";

/** A module's `__name__` and `__package__`. */
export interface ModuleNames {
  readonly name: string;
  readonly package: string;
}

/** A string, or as much of its start as is known. */
export interface KnownText {
  readonly text: string;
  readonly isWhole: boolean;
}

const NOTHING: KnownText = { text: "", isWhole: false };

/** Reads the ways in which people spell a module's name: literals, `+`, f-strings, `%` and `format`. */
export function textOf(node: Expression | undefined, names: ModuleNames): KnownText {
  switch (node?.kind) {
    case "Constant":
      return typeof node.value === "string" ? whole(node.value) : NOTHING;
    case "Name":
      return node.id === "__name__" ? whole(names.name) : node.id === "__package__" ? whole(names.package) : NOTHING;
    case "JoinedStr":
      return joined(node.parts.map((part) => textOfPart(part, names)));
    case "BinOp":
      if (node.operator === "+") return joined([textOf(node.left, names), textOf(node.right, names)]);
      return node.operator === "%" ? before("%", textOf(node.left, names)) : NOTHING;
    case "Call":
      if (node.callee.kind !== "Attribute" || node.callee.name !== "format") return NOTHING;
      return before("{", textOf(node.callee.value, names));
    default:
      return NOTHING;
  }
}

function textOfPart(part: string | FormattedValue, names: ModuleNames): KnownText {
  if (typeof part === "string") return whole(part);
  return part.conversion || part.format ? NOTHING : textOf(part.value, names);
}

function whole(text: string): KnownText {
  return { text, isWhole: true };
}

function joined(parts: readonly KnownText[]): KnownText {
  const add = (known: KnownText, part: KnownText) =>
    known.isWhole ? { ...part, text: known.text + part.text } : known;
  return parts.reduce(add, whole(""));
}

function before(placeholder: string, template: KnownText): KnownText {
  return { text: template.text.split(placeholder)[0] ?? "", isWhole: false };
}
