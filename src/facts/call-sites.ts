// A file's calls of a function, under whatever name the file has imported it.
import { topOf } from "../importlib/resolve.js";
import { memoizeWeakly } from "../support/collections.js";
import type { Call, Expression } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { lastName } from "./expressions.js";
import { QualifiedNames } from "./qualified-names.js";
import { type ExpressionFact, expressionsIn, statementsIn } from "./statements.js";
import { mayMention } from "./uses.js";

export type CallFact = ExpressionFact<Call>;

/** `callee` is dotted, as in "os.environ.setdefault". */
export function callsOf(module: ParsedModule, callee: string): CallFact[] {
  const name = callee.slice(callee.lastIndexOf(".") + 1);
  if (!mayMention(module, topOf(callee)) || !mayMention(module, name)) return [];
  const aliases = qualifiedNamesOf(module).imported.flatMap((each) => (each.target === callee ? each.name : []));
  return [...new Set([name, ...aliases])]
    .flatMap((word) => callsNamed(module, word))
    .filter(({ node }) => standsFor(module, node.callee, callee));
}

/** The calls of any function or method with this last name. */
export function callsNamed(module: ParsedModule, name: string): CallFact[] {
  return statementsIn(module, name)
    .flatMap((fact) => expressionsIn(fact, "Call"))
    .filter(({ node }) => lastName(node.callee) === name);
}

/** Whether an absolute import gives the expression that meaning, as `from os import environ` does "os.environ". */
export function standsFor(module: ParsedModule, node: Expression, name: string): boolean {
  return qualifiedNamesOf(module).of(node).includes(name);
}

const qualifiedNamesOf = memoizeWeakly((module: ParsedModule) => new QualifiedNames(module, ""));

/** The argument at that position, or with that keyword. */
export function argumentOf({ args, keywords }: Call, position: number | undefined, keyword: string) {
  return (position === undefined ? undefined : args[position]) ?? keywords.find(({ name }) => name === keyword)?.value;
}
