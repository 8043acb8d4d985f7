// Expressions from the comma down to the unary operators.
import type { BinaryOperator, ComparisonOperator, Expression, UnaryOperator } from "../ast.js";
import { MAX_DEPTH, tooDeep } from "../limits.js";
import type { Parser } from "../parser.js";
import { startsExpression, Token } from "../tokens.js";
import { refuseAdjacentExpression, refuseEqualsSign, refuseWalrusTarget } from "./mistakes.js";
import { parseParameters } from "./parameters.js";
import { parsePrimary } from "./primaries.js";

enum Precedence {
  None,
  Or,
  And,
  Not,
  Comparison,
  BitwiseOr,
  BitwiseXor,
  BitwiseAnd,
  Shift,
  Sum,
  Term,
  Unary,
  Power,
}

const INFIX_PRECEDENCE = new Uint8Array(Token.End + 1);
for (const [precedence, ...tokens] of [
  [Precedence.Or, Token.Or],
  [Precedence.And, Token.And],
  [Precedence.Comparison, Token.Comparison, Token.In, Token.Not, Token.Is],
  [Precedence.BitwiseOr, Token.Bar],
  [Precedence.BitwiseXor, Token.Caret],
  [Precedence.BitwiseAnd, Token.Ampersand],
  [Precedence.Shift, Token.ShiftLeft, Token.ShiftRight],
  [Precedence.Sum, Token.Plus, Token.Minus],
  [Precedence.Term, Token.Star, Token.Slash, Token.DoubleSlash, Token.Percent, Token.At],
  [Precedence.Power, Token.DoubleStar],
] as const) {
  for (const token of tokens) INFIX_PRECEDENCE[token] = precedence;
}

export type Rule = (parser: Parser) => Expression;

export function startsElement(token: Token): boolean {
  return startsExpression(token) || token === Token.Star;
}

/** One element, or a tuple of them without parentheses. */
export function parseBareTuple(p: Parser, parseElement: Rule): Expression {
  const start = p.start;
  const first = parseElement(p);
  if (p.token !== Token.Comma) return first;
  const elements = [first];
  while (p.eat(Token.Comma) && startsElement(p.token)) elements.push(parseElement(p));
  return { kind: "Tuple", start, end: p.previousEnd, elements };
}

export function parseStarExpressions(p: Parser): Expression {
  return parseBareTuple(p, parseStarExpression);
}

/** What may follow `=`. */
export function parseValue(p: Parser): Expression {
  return p.token === Token.Yield ? parseYield(p) : parseBareTuple(p, parseStarExpression);
}

export function parseStarExpression(p: Parser): Expression {
  return p.token === Token.Star ? parseRestrictedStarred(p) : parseExpression(p);
}

export function parseStarNamedExpression(p: Parser): Expression {
  return p.token === Token.Star ? parseRestrictedStarred(p) : parseNamedExpression(p);
}

/** A starred expression that the compiler may find misplaced, unlike one in a call. */
export function parseRestrictedStarred(p: Parser): Expression {
  p.restricted.add(p.start);
  return parseStarred(p, parseBitwiseOr);
}

export function parseStarred(p: Parser, parseOperand: Rule): Expression {
  const start = p.start;
  p.next();
  const value = parseOperand(p);
  return { kind: "Starred", start, end: p.previousEnd, value };
}

export function parseYield(p: Parser): Expression {
  const start = p.start;
  p.restricted.add(p.start);
  p.next();
  if (p.eat(Token.From)) {
    const value = parseExpression(p);
    return { kind: "YieldFrom", start, end: p.previousEnd, value };
  }
  const value = startsElement(p.token) ? parseStarExpressions(p) : undefined;
  return { kind: "Yield", start, end: p.previousEnd, value };
}

export function parseNamedExpression(p: Parser): Expression {
  const start = p.start;
  const expression = parseExpression(p);
  if (p.token === Token.Walrus) return parseWalrus(p, start, expression);
  if (p.token === Token.Equals) refuseEqualsSign(p, start, expression);
  return expression;
}

/** At the `:=`. `start` is before any parenthesis around the target. */
export function parseWalrus(p: Parser, start: number, target: Expression): Expression {
  if (target.kind !== "Name" || target.start !== start) return refuseWalrusTarget(p, target);
  p.restricted.add(p.start);
  p.next();
  const value = parseExpression(p);
  return { kind: "NamedExpr", start, end: p.previousEnd, target, value };
}

export function parseExpression(p: Parser): Expression {
  if (p.token === Token.Lambda) return p.nested(parseLambda);
  const start = p.start;
  const expression = parseOperators(p, Precedence.Or);
  if (p.token === Token.If) return parseConditional(p, start, expression);
  if (startsExpression(p.token)) refuseAdjacentExpression(p, start, expression);
  return expression;
}

function parseConditional(p: Parser, start: number, body: Expression): Expression {
  p.next();
  const test = parseDisjunction(p);
  if (p.token === Token.Colon) throw p.unexpected();
  if (!p.eat(Token.Else)) throw p.mistakeSince(10, body.start, "expected 'else' after 'if' expression");
  const orElse = p.nested(parseExpression);
  return { kind: "IfExp", start, end: p.previousEnd, test, body, orElse };
}

function parseLambda(p: Parser): Expression {
  const start = p.start;
  p.next();
  const parameters = parseParameters(p, Token.Colon);
  if (parameters.length > 1) p.restricted.add(p.start);
  p.expect(Token.Colon);
  const body = parseExpression(p);
  return { kind: "Lambda", start, end: p.previousEnd, parameters, body };
}

export function parseDisjunction(p: Parser): Expression {
  return parseOperators(p, Precedence.Or);
}

export function parseBitwiseOr(p: Parser): Expression {
  return parseOperators(p, Precedence.BitwiseOr);
}

/** Precedence climbing: takes the operators that bind at least as tightly as `lowest`. */
function parseOperators(p: Parser, lowest: Precedence): Expression {
  const start = p.start;
  let left = p.token < Token.Await ? parsePrimary(p) : parsePrefixed(p, lowest);
  for (let links = 0; links <= MAX_DEPTH; links++) {
    const precedence: Precedence = INFIX_PRECEDENCE[p.token] ?? Precedence.None;
    if (precedence < lowest) return left;
    if (precedence > Precedence.Comparison) left = parseBinary(p, start, left, precedence);
    else if (precedence === Precedence.Comparison) left = parseComparison(p, start, left);
    else left = parseBoolean(p, start, left, precedence);
  }
  throw tooDeep();
}

function parsePrefixed(p: Parser, lowest: Precedence): Expression {
  const { start, token } = p;
  if (!startsExpression(token)) throw p.unexpected();
  if (token === Token.Not && lowest > Precedence.Not) {
    throw lowest > Precedence.Sum
      ? p.mistakeSince(13, start, "'not' after an operator must be parenthesized")
      : p.unexpected();
  }
  const operator = p.spelling() as UnaryOperator;
  p.next();
  if (token === Token.Await) {
    p.restricted.add(p.start);
    const value = parsePrimary(p);
    return { kind: "Await", start, end: p.previousEnd, value };
  }
  const operand = p.nested(token === Token.Not ? parseInversion : parseFactor);
  return { kind: "UnaryOp", start, end: p.previousEnd, operator, operand };
}

function parseInversion(p: Parser): Expression {
  return parseOperators(p, Precedence.Not);
}

function parseFactor(p: Parser): Expression {
  return parseOperators(p, Precedence.Unary);
}

function parseBinary(p: Parser, start: number, left: Expression, precedence: Precedence): Expression {
  const operator = p.spelling() as BinaryOperator;
  p.next();
  const right = precedence === Precedence.Power ? p.nested(parseFactor) : parseOperators(p, precedence + 1);
  return { kind: "BinOp", start, end: p.previousEnd, left, operator, right };
}

function parseBoolean(p: Parser, start: number, first: Expression, precedence: Precedence): Expression {
  const token = p.token;
  const values = [first];
  while (p.eat(token)) values.push(parseOperators(p, precedence + 1));
  return { kind: "BoolOp", start, end: p.previousEnd, operator: token === Token.And ? "and" : "or", values };
}

function parseComparison(p: Parser, start: number, left: Expression): Expression {
  const operators = [parseComparisonOperator(p)];
  const comparators = [parseBitwiseOr(p)];
  while (INFIX_PRECEDENCE[p.token] === Precedence.Comparison) {
    operators.push(parseComparisonOperator(p));
    comparators.push(parseBitwiseOr(p));
  }
  return { kind: "Compare", start, end: p.previousEnd, left, operators, comparators };
}

function parseComparisonOperator(p: Parser): ComparisonOperator {
  const token = p.token;
  if (p.spelling() === "<>") {
    throw p.minor < 14 ? p.unexpected() : p.mistake(p.start, "invalid syntax.  Maybe you meant '!=' instead of '<>'?");
  }
  const spelling = p.spelling() as ComparisonOperator;
  p.next();
  if (token === Token.Is) return p.eat(Token.Not) ? "is not" : "is";
  if (token !== Token.Not) return spelling;
  p.expect(Token.In);
  return "not in";
}
