// `try` and `with`.
import type { ExceptHandler, Expression, Try, With, WithItem } from "../ast.js";
import type { Parser } from "../parser.js";
import { needsNewerPython, Refusal } from "../refusal.js";
import { Token } from "../tokens.js";
import { parseBareTuple, parseExpression, parseStarExpression } from "./expressions.js";
import { NOTHING } from "./lists.js";
import { likelierMistake } from "./mistakes.js";
import { parseBareClause, parseBlock, parseElse } from "./statements.js";
import { checkTarget } from "./targets.js";

export function parseTry(p: Parser): Try {
  const start = p.start;
  const body = parseBareClause(p, "'try' statement");
  if (p.token !== Token.Except && p.token !== Token.Finally) {
    throw p.mistakeSince(10, p.place(), "expected 'except' or 'finally' block");
  }
  const isStar = p.token === Token.Except && p.peek() === Token.Star;
  const handlers: ExceptHandler[] = [];
  while (p.token === Token.Except) handlers.push(parseHandler(p, isStar));
  const orElse = parseElse(p);
  const finalBody = p.token === Token.Finally ? parseBareClause(p, "'finally' statement") : NOTHING;
  return { kind: "Try", start, end: p.previousEnd, body, handlers, orElse, finalBody, isStar };
}

function parseHandler(p: Parser, isStar: boolean): ExceptHandler {
  const start = p.start;
  p.next();
  if (p.token === Token.Star) p.require(11, "except*");
  if (p.eat(Token.Star) !== isStar) throw p.mistake(start, "cannot have both 'except' and 'except*' on the same 'try'");
  const isBare = p.token === Token.Colon || p.token === Token.Newline;
  if (isBare && isStar) throw p.mistake(p.start, "expected one or more exception types");
  const type = isBare ? undefined : parseExceptionTypes(p);
  const name = p.eat(Token.As) ? p.name() : undefined;
  const body = parseBlock(p, isStar ? "'except*' statement" : "'except' statement", start);
  return { start, end: p.previousEnd, type, name, body };
}

function parseExceptionTypes(p: Parser): Expression {
  const here = p.checkpoint();
  const first = parseExpression(p);
  if (p.token !== Token.Comma) return first;
  const help = `${needsNewerPython("'except A, B'", 14, p.minor)}: write 'except (A, B)', or 'except A as B' to name the error`;
  if (p.minor < 10) throw p.unexpected(help);
  p.rewind(here);
  const types = parseBareTuple(p, parseExpression);
  if (!p.at(Token.As) && !p.at(Token.Colon)) throw p.unexpected();
  const message = "multiple exception types must be parenthesized";
  if (p.minor < 14) throw new Refusal("rule", first.start, message, { help });
  if (p.at(Token.As)) throw p.mistake(first.start, `${message} when using 'as'`);
  return types;
}

export function parseWith(p: Parser, start: number): With {
  const isAsync = start !== p.start;
  p.next();
  const items = p.token === Token.OpenParen ? parseItemsAtParenthesis(p) : parseItems(p);
  const body = parseBlock(p, "'with' statement", start);
  return { kind: "With", start, end: p.previousEnd, items, body, isAsync };
}

/** The parenthesis may enclose all the items, or only begin the first. */
function parseItemsAtParenthesis(p: Parser): WithItem[] {
  const here = p.checkpoint();
  const enclosed = p.attempt(parseEnclosedItems);
  if (!(enclosed instanceof Refusal)) return enclosed;
  p.rewind(here);
  const items = p.attempt(parseItems);
  if (items instanceof Refusal) throw likelierMistake(enclosed, items);
  return items;
}

function parseEnclosedItems(p: Parser): WithItem[] {
  p.next();
  const items = [parseItem(p)];
  while (p.eat(Token.Comma) && p.token !== Token.CloseParen) items.push(parseItem(p));
  p.expect(Token.CloseParen);
  if (p.token === Token.Newline) throw p.mistakeSince(10, p.start, "expected ':'");
  if (p.token !== Token.Colon) throw p.unexpected();
  return items;
}

function parseItems(p: Parser): WithItem[] {
  const items = [parseItem(p)];
  while (p.eat(Token.Comma)) items.push(parseItem(p));
  return items;
}

function parseItem(p: Parser): WithItem {
  const context = parseExpression(p);
  const target = p.eat(Token.As) ? parseStarExpression(p) : undefined;
  if (target !== undefined) checkTarget(p, target, "assign to");
  return { context, target };
}
