// Atoms, and the attributes, calls and subscripts that follow them.
import type { Call, Expression, Keyword } from "../ast.js";
import { MAX_DEPTH, tooDeep } from "../limits.js";
import type { Parser } from "../parser.js";
import { startsExpression, Token } from "../tokens.js";
import { parseBraces, parseBrackets, parseClauses, parseParentheses, startsClause } from "./displays.js";
import { parseExpression, parseStarred, parseWalrus, startsElement } from "./expressions.js";
import { append, NOTHING } from "./lists.js";
import { refuseEqualsSign } from "./mistakes.js";
import { parseStrings } from "./strings.js";

export function parsePrimary(p: Parser): Expression {
  const start = p.start;
  let value = parseAtom(p);
  for (let links = 0; links <= MAX_DEPTH; links++) {
    const token = p.token;
    if (token === Token.Dot) value = parseAttribute(p, start, value);
    else if (token === Token.OpenParen) value = parseCall(p, start, value);
    else if (token === Token.OpenBracket) value = parseSubscript(p, start, value);
    else return value;
  }
  throw tooDeep();
}

export function parseAtom(p: Parser): Expression {
  const { start, end, token } = p;
  switch (token) {
    case Token.Name:
      return { kind: "Name", start, end, id: p.name() };
    case Token.String:
      return parseStrings(p);
    case Token.Number:
      return parseNumber(p);
    case Token.OpenParen:
      return parseParentheses(p);
    case Token.OpenBracket:
      return parseBrackets(p);
    case Token.OpenBrace:
      return parseBraces(p);
    case Token.None:
    case Token.True:
    case Token.False:
      p.next();
      return { kind: "Constant", start, end, value: token === Token.None ? null : token === Token.True };
    default:
      p.expect(Token.Ellipsis);
      return { kind: "OpaqueConstant", start, end, type: "ellipsis" };
  }
}

function parseNumber(p: Parser): Expression {
  const { start, end } = p;
  const spelling = p.spelling();
  p.next();
  if (end - start > 1 && /^(?!0x).*[.ej]/i.test(spelling)) {
    return { kind: "OpaqueConstant", start, end, type: /j/i.test(spelling) ? "complex" : "float" };
  }
  const value = Number(spelling.includes("_") ? spelling.replaceAll("_", "") : spelling);
  if (!Number.isSafeInteger(value)) return { kind: "OpaqueConstant", start, end, type: "int" };
  return { kind: "Constant", start, end, value };
}

export function parseAttribute(p: Parser, start: number, value: Expression): Expression {
  p.next();
  const { start: nameStart, end } = p;
  return { kind: "Attribute", start, end, value, name: p.name(), nameStart };
}

function parseCall(p: Parser, start: number, callee: Expression): Expression {
  const { args, keywords } = parseArguments(p, "call");
  return { kind: "Call", start, end: p.previousEnd, callee, args, keywords };
}

/** From `(` to `)`. */
export function parseArguments(p: Parser, owner: "call" | "class"): Pick<Call, "args" | "keywords"> {
  const open = p.start;
  let args: readonly Expression[] = NOTHING;
  let keywords: readonly Keyword[] = NOTHING;
  let isOutOfOrder = false;
  p.next();
  while (p.token !== Token.CloseParen) {
    const start = p.start;
    if (p.token === Token.Star) {
      args = append(args, parseStarredArgument(p, keywords));
    } else if (p.eat(Token.DoubleStar)) {
      const value = parseExpression(p);
      keywords = append(keywords, { start, end: p.previousEnd, name: undefined, value });
    } else {
      let argument = parseExpression(p);
      if (p.at(Token.Equals)) {
        keywords = append(keywords, parseKeyword(p, start, argument, keywords));
      } else {
        if (p.at(Token.Walrus)) argument = parseWalrus(p, start, argument);
        if (startsClause(p.token)) {
          argument = parseGeneratorArgument(p, open, argument, args.length + keywords.length === 0, owner);
        }
        isOutOfOrder ||= keywords.length > 0;
        args = append(args, argument);
      }
    }
    if (!p.eat(Token.Comma)) break;
  }
  if (isOutOfOrder) {
    const unpacking = keywords.some(isUnpacking) ? " unpacking" : "";
    throw p.mistake(p.start, `positional argument follows keyword argument${unpacking}`);
  }
  p.expect(Token.CloseParen);
  return { args, keywords };
}

function isUnpacking(keyword: Keyword): boolean {
  return keyword.name === undefined;
}

function parseStarredArgument(p: Parser, keywords: readonly Keyword[]): Expression {
  const open = p.innermostBracket();
  if (keywords.some(isUnpacking)) {
    const comma = p.previousEnd - 1;
    throw p.mistake(p.minor >= 13 ? comma : p.start, "iterable argument unpacking follows keyword argument unpacking");
  }
  const starred = parseStarred(p, parseExpression);
  if (!startsClause(p.token)) return starred;
  return parseGeneratorArgument(p, open, starred, p.text.slice(open + 1, starred.start).indexOf(",") < 0, "call");
}

function parseKeyword(p: Parser, start: number, name: Expression, earlier: readonly Keyword[]): Keyword {
  if (name.kind !== "Name" || name.start !== start) {
    const spelling = p.text.slice(start, p.previousEnd);
    if (p.minor >= 10 && /^(None|True|False)$/.test(spelling)) throw p.mistake(start, `cannot assign to ${spelling}`);
    throw p.mistake(name.start, 'expression cannot contain assignment, perhaps you meant "=="?');
  }
  p.next();
  if (p.token === Token.Comma || p.token === Token.CloseParen) {
    throw p.mistakeSince(12, start, "expected argument value expression");
  }
  const value = parseExpression(p);
  if (startsClause(p.token)) {
    throw p.mistakeSince(10, start, "invalid syntax. Maybe you meant '==' or ':=' instead of '='?");
  }
  // A long list is left to the compiler's check, which takes linear time.
  if (earlier.length > 16) p.restricted.add(p.previousEnd);
  else for (const keyword of earlier) if (keyword.name === name.id) p.restricted.add(p.previousEnd);
  return { start, end: p.previousEnd, name: name.id, value };
}

function parseGeneratorArgument(
  p: Parser,
  open: number,
  element: Expression,
  isFirst: boolean,
  owner: "call" | "class",
): Expression {
  const unexpectedFor = owner === "class" ? p.unexpected() : undefined;
  const clauses = parseClauses(p, element);
  if (!isFirst || p.token === Token.Comma) throw p.mistake(element.start, "Generator expression must be parenthesized");
  if (unexpectedFor) throw unexpectedFor;
  return { kind: "GeneratorExp", start: open, end: p.end, element, value: undefined, clauses };
}

function parseSubscript(p: Parser, start: number, value: Expression): Expression {
  p.next();
  const indexStart = p.start;
  let index = parseSlice(p);
  if (p.token === Token.Comma || index.kind === "Starred") {
    const elements = [index];
    while (p.eat(Token.Comma) && (startsElement(p.token) || p.at(Token.Colon))) elements.push(parseSlice(p));
    index = { kind: "Tuple", start: indexStart, end: p.previousEnd, elements };
  }
  p.expect(Token.CloseBracket);
  return { kind: "Subscript", start, end: p.previousEnd, value, index };
}

function parseSlice(p: Parser): Expression {
  const start = p.start;
  if (p.token === Token.Star) {
    p.require(11, "a starred index");
    return parseStarred(p, parseExpression);
  }
  const lower = p.token === Token.Colon ? undefined : parseExpression(p);
  if (lower !== undefined && p.token !== Token.Colon) {
    if (p.token === Token.Equals) refuseEqualsSign(p, start, lower);
    if (p.token !== Token.Walrus) return lower;
    p.require(10, "':=' in an index, without parentheses,");
    return parseWalrus(p, start, lower);
  }
  p.next();
  const upper = startsExpression(p.token) ? parseExpression(p) : undefined;
  const step = p.eat(Token.Colon) && startsExpression(p.token) ? parseExpression(p) : undefined;
  return { kind: "Slice", start, end: p.previousEnd, lower, upper, step };
}
