// What stands in brackets: groups, tuples, lists, sets, dicts and their comprehensions.
import type { Comprehension, ComprehensionClause, Expression } from "../ast.js";
import type { Parser } from "../parser.js";
import { Token } from "../tokens.js";
import {
  parseBitwiseOr,
  parseDisjunction,
  parseExpression,
  parseStarNamedExpression,
  parseYield,
} from "./expressions.js";
import { trimmed } from "./lists.js";
import { parseLoopTarget } from "./targets.js";

export function startsClause(token: Token): boolean {
  return token === Token.For || token === Token.Async;
}

export function parseParentheses(p: Parser): Expression {
  const start = p.start;
  p.next();
  if (p.eat(Token.CloseParen)) return { kind: "Tuple", start, end: p.previousEnd, elements: [] };
  if (p.token === Token.Yield) return closeGroup(p, parseYield(p));
  const first = parseStarNamedExpression(p);
  if (startsClause(p.token)) return parseComprehension(p, "GeneratorExp", start, first, undefined);
  if (p.token !== Token.Comma) return closeGroup(p, first);
  const elements = parseElements(p, first, Token.CloseParen);
  return { kind: "Tuple", start, end: p.previousEnd, elements };
}

function closeGroup(p: Parser, inner: Expression): Expression {
  if (inner.kind === "Starred" && p.token === Token.CloseParen) {
    throw p.mistake(inner.start, `${p.minor >= 10 ? "cannot" : "can't"} use starred expression here`);
  }
  p.expect(Token.CloseParen);
  return inner;
}

export function parseBrackets(p: Parser): Expression {
  const start = p.start;
  p.next();
  if (p.eat(Token.CloseBracket)) return { kind: "List", start, end: p.previousEnd, elements: [] };
  const first = parseStarNamedExpression(p);
  if (startsClause(p.token)) return parseComprehension(p, "ListComp", start, first, undefined);
  const elements = parseElements(p, first, Token.CloseBracket);
  return { kind: "List", start, end: p.previousEnd, elements };
}

function parseElements(p: Parser, first: Expression, closer: Token): readonly Expression[] {
  const elements = [first];
  while (p.eat(Token.Comma) && p.token !== closer && !startsClause(p.token)) elements.push(parseStarNamedExpression(p));
  if (startsClause(p.token) && closer !== Token.CloseParen) {
    const mistake = p.mistakeSince(10, first.start, "did you forget parentheses around the comprehension target?");
    const unexpected = p.unexpected();
    throw Array.isArray(p.attempt(() => parseClauses(p, first))) ? mistake : unexpected;
  }
  p.expect(closer);
  return trimmed(elements);
}

export function parseBraces(p: Parser): Expression {
  const start = p.start;
  p.next();
  if (p.eat(Token.CloseBrace)) return { kind: "Dict", start, end: p.previousEnd, keys: [], values: [] };
  if (p.token === Token.DoubleStar) return parseUnpackingDict(p, start);
  const firstStart = p.start;
  const first = parseStarNamedExpression(p);
  const canBeKey = first.start !== firstStart || (first.kind !== "Starred" && first.kind !== "NamedExpr");
  if (p.token === Token.Colon && canBeKey) {
    const value = parseDictValue(p);
    return startsClause(p.token)
      ? parseComprehension(p, "DictComp", start, first, value)
      : parseDict(p, start, first, value);
  }
  if (startsClause(p.token)) return parseComprehension(p, "SetComp", start, first, undefined);
  const elements = parseElements(p, first, Token.CloseBrace);
  return { kind: "Set", start, end: p.previousEnd, elements };
}

function parseUnpackingDict(p: Parser, start: number): Expression {
  const stars = p.start;
  p.next();
  const value = parseBitwiseOr(p);
  if (!startsClause(p.token)) return parseDict(p, start, undefined, value);
  if (p.minor < 15) throw p.mistake(stars, "dict unpacking cannot be used in dict comprehension");
  return parseComprehension(p, "DictComp", start, value, undefined);
}

function parseDict(p: Parser, start: number, firstKey: Expression | undefined, firstValue: Expression): Expression {
  const keys = [firstKey];
  const values = [firstValue];
  while (p.eat(Token.Comma) && p.token !== Token.CloseBrace) {
    const key = p.eat(Token.DoubleStar) ? undefined : parseDictKey(p);
    keys.push(key);
    values.push(key === undefined ? parseBitwiseOr(p) : parseDictValue(p));
  }
  p.expect(Token.CloseBrace);
  return { kind: "Dict", start, end: p.previousEnd, keys, values };
}

function parseDictKey(p: Parser): Expression {
  const key = parseExpression(p);
  if (p.token === Token.Colon) return key;
  // CPython takes the line from the key's start and the column from its end.
  const lineStart = p.text.lastIndexOf("\n", key.start) + 1;
  const column = key.end - 1 - (p.text.lastIndexOf("\n", key.end - 1) + 1);
  const offset = Math.min(lineStart + column, p.text.indexOf("\n", key.start));
  throw p.mistakeSince(10, offset, "':' expected after dictionary key");
}

/** From the colon. */
function parseDictValue(p: Parser): Expression {
  const colon = p.start;
  p.next();
  if (p.token === Token.Star) {
    throw p.mistakeSince(10, p.start, "cannot use a starred expression in a dictionary value");
  }
  if (p.token === Token.CloseBrace || p.token === Token.Comma) {
    throw p.mistakeSince(10, colon, "expression expected after dictionary key and ':'");
  }
  return parseExpression(p);
}

function parseComprehension(
  p: Parser,
  kind: Comprehension["kind"],
  start: number,
  element: Expression,
  value: Expression | undefined,
): Comprehension {
  const clauses = parseClauses(p, element);
  p.expect(kind === "GeneratorExp" ? Token.CloseParen : kind === "ListComp" ? Token.CloseBracket : Token.CloseBrace);
  return { kind, start, end: p.previousEnd, element, value, clauses };
}

export function parseClauses(p: Parser, element: Expression): ComprehensionClause[] {
  if (element.kind === "Starred" && p.minor < 15) {
    throw p.mistake(element.start, "iterable unpacking cannot be used in comprehension");
  }
  const clauses: ComprehensionClause[] = [];
  while (startsClause(p.token)) {
    const isAsync = p.eat(Token.Async);
    if (isAsync) p.restricted.add(p.start);
    p.expect(Token.For);
    const target = parseLoopTarget(p, "comprehension");
    const iterable = parseDisjunction(p);
    const conditions: Expression[] = [];
    while (p.eat(Token.If)) conditions.push(parseDisjunction(p));
    clauses.push({ target, iterable, conditions, isAsync });
  }
  return clauses;
}
