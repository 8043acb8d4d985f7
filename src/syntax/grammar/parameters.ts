import type { Expression, Parameter, TypeParameter } from "../ast.js";
import type { Parser } from "../parser.js";
import { Token } from "../tokens.js";
import { parseExpression, parseStarExpression } from "./expressions.js";
import { NOTHING, trimmed } from "./lists.js";

/** `)` for a `def`, whose parameters may be annotated, and `:` for a lambda. */
type Closer = Token.CloseParen | Token.Colon;

/** Stops at the closer. */
export function parseParameters(p: Parser, closer: Closer): readonly Parameter[] {
  let parameters: Parameter[] = [];
  let role: Parameter["role"] = "positional";
  while (p.token !== closer) {
    if (role === "keywords") throw p.mistakeSince(11, p.start, "arguments cannot follow var-keyword argument");
    if (p.token === Token.Slash) {
      parameters = parseSlash(p, parameters, role);
    } else if (p.token === Token.Star) {
      if (role !== "positional") throw p.mistakeSince(11, p.start, "* argument may appear only once");
      parseStar(p, closer, parameters);
      role = "keyword-only";
    } else {
      if (p.eat(Token.DoubleStar)) role = "keywords";
      const parameter = parseParameter(p, closer, role);
      if (role === "positional" && parameter.default === undefined) checkNoDefaultBefore(p, parameter, parameters);
      parameters.push(parameter);
    }
    if (!p.eat(Token.Comma)) break;
  }
  return trimmed(parameters);
}

function parseSlash(p: Parser, parameters: readonly Parameter[], role: Parameter["role"]): Parameter[] {
  if (role !== "positional") throw p.mistakeSince(11, p.start, "/ must be ahead of *");
  if (parameters[0] === undefined) {
    throw p.peek() === Token.Comma
      ? p.mistakeSince(11, p.start, "at least one argument must precede /")
      : p.unexpected();
  }
  if (parameters[0].role === "positional-only") throw p.mistakeSince(11, p.start, "/ may appear only once");
  p.next();
  return parameters.map((parameter) => ({ ...parameter, role: "positional-only" }));
}

function parseStar(p: Parser, closer: Closer, parameters: Parameter[]): void {
  const star = p.start;
  p.next();
  if (p.token !== Token.Comma && p.token !== closer) {
    parameters.push(parseParameter(p, closer, "rest"));
    return;
  }
  const next = p.token === closer ? closer : p.peek();
  if (next !== closer && next !== Token.DoubleStar) return;
  p.eat(Token.Comma);
  throw p.mistake(
    p.minor >= 10 && closer === Token.CloseParen ? star : p.start,
    `named ${p.minor < 15 ? "arguments" : "parameters"} must follow bare *`,
  );
}

function checkNoDefaultBefore(p: Parser, parameter: Parameter, earlier: readonly Parameter[]): void {
  if (earlier.length === 0 || earlier[earlier.length - 1]?.default === undefined) return;
  if (p.token !== Token.Comma && p.token !== Token.CloseParen && p.token !== Token.Colon) return;
  const message =
    p.minor >= 12
      ? "parameter without a default follows parameter with a default"
      : "non-default argument follows default argument";
  throw p.mistake(p.minor >= 10 ? parameter.start : p.start, message);
}

function parseParameter(p: Parser, closer: Closer, role: Parameter["role"]): Parameter {
  const start = p.start;
  if (p.token === Token.OpenParen && /^\([\w\s,]+\)/.test(p.text.slice(start))) {
    const owner = closer === Token.Colon ? "Lambda expression" : "Function";
    throw p.mistakeSince(11, start, `${owner} parameters cannot be parenthesized`);
  }
  const name = p.name();
  const isAnnotated = closer === Token.CloseParen && p.eat(Token.Colon);
  const annotation = isAnnotated ? parseAnnotation(p, role) : undefined;
  const end = p.previousEnd;
  return { start, end, name, role, annotation, default: p.token === Token.Equals ? parseDefault(p, role) : undefined };
}

function parseAnnotation(p: Parser, role: Parameter["role"]): Expression {
  if (role !== "rest" || p.token !== Token.Star) return parseExpression(p);
  p.require(11, "a starred annotation");
  return parseStarExpression(p);
}

function parseDefault(p: Parser, role: Parameter["role"]): Expression {
  const equals = p.start;
  if (role === "rest" || role === "keywords") {
    throw p.mistakeSince(
      11,
      equals,
      `var-${role === "rest" ? "positional" : "keyword"} argument cannot have default value`,
    );
  }
  p.next();
  if (p.token === Token.Comma || p.token === Token.CloseParen) {
    throw p.mistakeSince(11, equals, "expected default value expression");
  }
  return parseExpression(p);
}

export function parseTypeParameters(p: Parser): readonly TypeParameter[] {
  if (p.token !== Token.OpenBracket) return NOTHING;
  p.require(12, "a list of type parameters");
  p.next();
  if (p.at(Token.CloseBracket)) throw p.mistakeSince(13, p.start, "Type parameter list cannot be empty");
  const parameters = [parseTypeParameter(p)];
  while (p.eat(Token.Comma) && !p.at(Token.CloseBracket)) parameters.push(parseTypeParameter(p));
  p.expect(Token.CloseBracket);
  return parameters;
}

function parseTypeParameter(p: Parser): TypeParameter {
  const start = p.start;
  const kind = p.eat(Token.Star) ? "TypeVarTuple" : p.eat(Token.DoubleStar) ? "ParamSpec" : "TypeVar";
  const name = p.name();
  const colon = p.start;
  const bound = p.eat(Token.Colon) ? parseExpression(p) : undefined;
  if (bound !== undefined && kind !== "TypeVar") {
    throw p.mistake(colon, `cannot use ${bound.kind === "Tuple" ? "constraints" : "bound"} with ${kind}`);
  }
  if (p.token === Token.Equals) p.require(13, "a default for a type parameter");
  const parseFallback = kind === "TypeVarTuple" ? parseStarExpression : parseExpression;
  const fallback = p.eat(Token.Equals) ? parseFallback(p) : undefined;
  return { start, end: p.previousEnd, name, bound, default: fallback };
}
