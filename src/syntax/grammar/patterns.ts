import type { Expression, Pattern } from "../ast.js";
import type { Parser } from "../parser.js";
import { startsExpression, Token } from "../tokens.js";
import { startsElement } from "./expressions.js";
import { parseAtom, parseAttribute } from "./primaries.js";

/** What follows `case`. */
export function parseCasePattern(p: Parser): Pattern {
  const start = p.start;
  const first = parseElement(p);
  if (p.token !== Token.Comma) return notStarred(p, first);
  const patterns = parseMoreElements(p, first);
  return { kind: "MatchSequence", start, end: p.previousEnd, patterns };
}

function notStarred(p: Parser, pattern: Pattern): Pattern {
  if (pattern.kind === "MatchStar") throw p.unexpected();
  return pattern;
}

function parseMoreElements(p: Parser, first: Pattern): Pattern[] {
  const patterns = [first];
  while (p.eat(Token.Comma) && startsElement(p.token)) patterns.push(parseElement(p));
  return patterns;
}

function parseElement(p: Parser): Pattern {
  const start = p.start;
  if (!p.eat(Token.Star)) return parsePattern(p);
  const name = p.name();
  return { kind: "MatchStar", start, end: p.previousEnd, name: name === "_" ? undefined : name };
}

function parsePattern(p: Parser): Pattern {
  const start = p.start;
  const pattern = parseAlternatives(p);
  if (!p.eat(Token.As)) return pattern;
  if (p.atSoftKeyword("_")) throw p.mistake(p.start, "cannot use '_' as a target");
  if (p.token !== Token.Name && startsExpression(p.token)) throw p.mistake(p.start, "invalid pattern target");
  const name = p.name();
  return { kind: "MatchAs", start, end: p.previousEnd, pattern, name };
}

function parseAlternatives(p: Parser): Pattern {
  const start = p.start;
  const first = parseClosedPattern(p);
  if (p.token !== Token.Bar) return first;
  const patterns = [first];
  while (p.eat(Token.Bar)) patterns.push(parseClosedPattern(p));
  return { kind: "MatchOr", start, end: p.previousEnd, patterns };
}

function parseClosedPattern(p: Parser): Pattern {
  if (p.token === Token.OpenParen) return parseSequence(p, Token.CloseParen);
  if (p.token === Token.OpenBracket) return parseSequence(p, Token.CloseBracket);
  if (p.token === Token.OpenBrace) return parseMapping(p);
  const value = parsePatternValue(p);
  const { start, end } = value;
  if (p.at(Token.OpenParen) && (value.kind === "Name" || value.kind === "Attribute")) return parseClass(p, value);
  if (value.kind !== "Name") return { kind: "MatchValue", start, end, value };
  return { kind: "MatchAs", start, end, pattern: undefined, name: value.id === "_" ? undefined : value.id };
}

/** A literal, or a name with or without dots. */
function parsePatternValue(p: Parser): Expression {
  const { start, token } = p;
  if (token === Token.String || token === Token.None || token === Token.True || token === Token.False) {
    return parseAtom(p);
  }
  if (token !== Token.Name) return parseComplexNumber(p);
  let value = parseAtom(p);
  while (p.token === Token.Dot) value = parseAttribute(p, start, value);
  return value;
}

function parseComplexNumber(p: Parser): Expression {
  const start = p.start;
  const sign = p.eat(Token.Minus) ? "-" : p.minor >= 15 && p.eat(Token.Plus) ? "+" : undefined;
  const real = parseNumber(p);
  const left: Expression = sign ? { kind: "UnaryOp", start, end: real.end, operator: sign, operand: real } : real;
  if (p.token !== Token.Plus && p.token !== Token.Minus) return left;
  if (isImaginary(real)) throw p.mistake(real.start, "real number required in complex literal");
  const operator = p.token === Token.Plus ? "+" : "-";
  p.next();
  const right = parseNumber(p);
  if (!isImaginary(right)) throw p.mistake(right.start, "imaginary number required in complex literal");
  return { kind: "BinOp", start, end: right.end, left, operator, right };
}

function parseNumber(p: Parser): Expression {
  if (p.token !== Token.Number) throw p.unexpected();
  return parseAtom(p);
}

function isImaginary(number: Expression): boolean {
  return number.kind === "OpaqueConstant" && number.type === "complex";
}

function parseSequence(p: Parser, closer: Token): Pattern {
  const start = p.start;
  p.next();
  const first = p.token === closer ? undefined : parseElement(p);
  if (first !== undefined && closer === Token.CloseParen && p.token === closer) {
    notStarred(p, first);
    p.next();
    return first;
  }
  const patterns = first === undefined ? [] : parseMoreElements(p, first);
  p.expect(closer);
  return { kind: "MatchSequence", start, end: p.previousEnd, patterns };
}

function parseMapping(p: Parser): Pattern {
  const start = p.start;
  const keys: Expression[] = [];
  const patterns: Pattern[] = [];
  let rest: string | undefined;
  p.next();
  while (p.token !== Token.CloseBrace && rest === undefined) {
    if (p.eat(Token.DoubleStar)) {
      if (p.atSoftKeyword("_")) throw p.unexpected();
      rest = p.name();
    } else {
      const key = parsePatternValue(p);
      if (key.kind === "Name") throw p.unexpected();
      p.expect(Token.Colon);
      keys.push(key);
      patterns.push(parsePattern(p));
    }
    if (!p.eat(Token.Comma)) break;
  }
  p.expect(Token.CloseBrace);
  return { kind: "MatchMapping", start, end: p.previousEnd, keys, patterns, rest };
}

function parseClass(p: Parser, name: Expression): Pattern {
  const patterns: Pattern[] = [];
  const keywords: string[] = [];
  p.next();
  while (p.token !== Token.CloseParen) {
    const isKeyword = p.token === Token.Name && p.peek() === Token.Equals;
    if (isKeyword) {
      keywords.push(p.name());
      p.next();
    }
    const pattern = parsePattern(p);
    if (!isKeyword && keywords.length > 0) {
      throw p.mistake(pattern.start, "positional patterns follow keyword patterns");
    }
    patterns.push(pattern);
    if (!p.eat(Token.Comma)) break;
  }
  p.expect(Token.CloseParen);
  return { kind: "MatchClass", start: name.start, end: p.previousEnd, class: name, patterns, keywords };
}
