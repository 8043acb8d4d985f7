// Once an expression has gone wrong, CPython looks further ahead to guess what was meant. These mirror its guesses.
import type { Expression } from "../ast.js";
import type { Parser } from "../parser.js";
import { needsNewerPython, Refusal } from "../refusal.js";
import { Token } from "../tokens.js";
import { describeExpression } from "../wording.js";
import { parseBitwiseOr, parseDisjunction, parseExpression, parseStarExpressions, type Rule } from "./expressions.js";

const SOFT_KEYWORDS = /^(?:_|case|match|type)$/;

/** Whether some prefix of what follows is an expression. A mistake within it that has a message is thrown. */
function expressionFollows(p: Parser, rule: Rule): boolean {
  const here = p.checkpoint();
  const result = p.attempt(() => p.nested(rule));
  if (!(result instanceof Refusal)) return true;
  if (result.stage === "rule") throw result;
  p.rewind(here);
  while (p.token >= Token.Await && p.token <= Token.Tilde) p.next();
  return passesAtom(p, result.offset);
}

/** Counts brackets, since parsing them a second time would take exponential time where mistakes nest. */
function passesAtom(p: Parser, failedAt: number): boolean {
  if (p.token > Token.Ellipsis) return false;
  const { bracketCount } = p.checkpoint();
  while (p.bracketCount > bracketCount && p.start < failedAt) p.next();
  if (p.start >= failedAt) return false;
  p.next();
  return true;
}

/** At a token that begins a second expression right after `first`, which begins at `start`. */
export function refuseAdjacentExpression(p: Parser, start: number, first: Expression): never {
  const name = first.kind === "Name" && first.start === start ? first.id : undefined;
  const isNameAndString = name !== undefined && p.token === Token.String;
  const isTemplate = isNameAndString && first.end === p.start && /^(?:r?t|tr)$/i.test(name);
  const unexpected = p.unexpected(isTemplate ? needsNewerPython("a t-string", 14, p.minor) : undefined);
  if (name === "print" || name === "exec") {
    const message = `Missing parentheses in call to '${name}'${suggestedCall(p, name)}`;
    const offset = p.minor >= 10 ? start : p.start;
    throw expressionFollows(p, parseStarExpressions) ? p.mistake(offset, message) : unexpected;
  }
  if (p.minor < 10) throw unexpected;
  const opensBracket = p.token >= Token.OpenParen && p.token <= Token.OpenBrace;
  const isBracketed = p.bracketCount > Number(opensBracket);
  const firstWord = /^\w*/.exec(p.text.slice(start, start + 6))?.[0] ?? "";
  if (isNameAndString || SOFT_KEYWORDS.test(firstWord)) throw unexpected;
  if (!expressionFollows(p, p.at(Token.Lambda) ? parseExpression : parseDisjunction) || !isBracketed) throw unexpected;
  throw p.mistake(first.start, "invalid syntax. Perhaps you forgot a comma?");
}

function suggestedCall(p: Parser, name: string): string {
  if (p.minor >= 10) return `. Did you mean ${name}(...)?`;
  const rest = /^[^;\n]*/.exec(p.text.slice(p.start))?.[0].trim() ?? "";
  return name === "print" ? `. Did you mean print(${rest}${rest.endsWith(",") ? ' end=" "' : ""})?` : "";
}

/** At an `=` where a condition or an element should end. */
export function refuseEqualsSign(p: Parser, start: number, left: Expression): never {
  const unexpected = p.unexpected();
  if (p.minor < 10) throw unexpected;
  p.next();
  if (!expressionFollows(p, parseBitwiseOr) || p.at(Token.Equals) || p.at(Token.Walrus)) throw unexpected;
  const isGrouped = left.start !== start;
  if (left.kind === "Name" && !isGrouped) {
    throw p.mistake(start, "invalid syntax. Maybe you meant '==' or ':=' instead of '='?");
  }
  if (!isGrouped && !isComparable(p, left)) throw unexpected;
  const described = describeExpression(left, p.minor);
  throw p.mistake(left.start, `cannot assign to ${described} here. Maybe you meant '==' instead of '='?`);
}

function isComparable(p: Parser, left: Expression): boolean {
  if (left.kind === "UnaryOp") return left.operator !== "not";
  if (["Compare", "BoolOp", "IfExp", "Lambda", "Tuple", "GeneratorExp", "List"].includes(left.kind)) return false;
  return !/^(?:True|False|None)\b/.test(p.text.slice(left.start, left.start + 6));
}

/** At a `:=` after something other than a name. */
export function refuseWalrusTarget(p: Parser, target: Expression): never {
  const unexpected = p.unexpected();
  p.next();
  if (!expressionFollows(p, parseExpression)) throw unexpected;
  throw p.mistake(target.start, `cannot use assignment expressions with ${describeExpression(target, p.minor)}`);
}

/** Of two readings that both fail, CPython reports one that has a message, or else the one that got further. */
export function likelierMistake(first: Refusal, second: Refusal): Refusal {
  if (first.stage !== second.stage) return first.stage === "rule" ? first : second;
  return first.stage === "rule" || first.offset >= second.offset ? first : second;
}
