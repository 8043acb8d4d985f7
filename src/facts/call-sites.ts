// A file's calls of a function, under whatever name the file has imported it.
import { topOf } from "../importlib/resolve.js";
import { memoizeWeakly } from "../support/collections.js";
import type { Call, Expression } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { dottedName, lastName } from "./expressions.js";
import { importsIn } from "./imports.js";
import { type ExpressionFact, expressionsIn, statementsIn } from "./statements.js";
import { mayMention } from "./uses.js";

export type CallFact = ExpressionFact<Call>;

/** `callee` is dotted, as in "os.environ.setdefault". */
export function callsOf(module: ParsedModule, callee: string): CallFact[] {
  const name = callee.slice(callee.lastIndexOf(".") + 1);
  if (!mayMention(module, topOf(callee)) || !mayMention(module, name)) return [];
  const aliases = [...importedNames(module)].filter(([, meaning]) => meaning === callee).map(([alias]) => alias);
  return [...new Set([name, ...aliases])]
    .flatMap((word) => callsNamed(module, word))
    .filter(({ node }) => importedName(module, node.callee) === callee);
}

/** The calls of any function or method with this last name. */
export function callsNamed(module: ParsedModule, name: string): CallFact[] {
  return statementsIn(module, name)
    .flatMap((fact) => expressionsIn(fact, "Call"))
    .filter(({ node }) => lastName(node.callee) === name);
}

/** "os.environ" for `environ` after `from os import environ`. Undefined for what no absolute import binds. */
export function importedName(module: ParsedModule, node: Expression): string | undefined {
  const name = dottedName(node) ?? "";
  const meaning = importedNames(module).get(topOf(name));
  return meaning && meaning + name.slice(topOf(name).length);
}

const importedNames = memoizeWeakly((module: ParsedModule): ReadonlyMap<string, string> => {
  const entries = importsIn(module).flatMap(({ statement }) =>
    statement.names.flatMap(({ name, asName }): [string, string][] => {
      if (statement.kind === "Import") return [asName ? [asName, name] : [topOf(name), topOf(name)]];
      return statement.level === 0 ? [[asName ?? name, `${statement.module}.${name}`]] : [];
    }),
  );
  return new Map(entries);
});

/** The argument at that position, or with that keyword. */
export function argumentOf({ args, keywords }: Call, position: number | undefined, keyword: string) {
  return (position === undefined ? undefined : args[position]) ?? keywords.find(({ name }) => name === keyword)?.value;
}
