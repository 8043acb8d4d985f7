// Blocks, definitions and the statements that steer.
import type { Block, ClassDef, Expression, FunctionDef, Statement } from "../ast.js";
import { lineAt } from "../characters.js";
import { Body, type Parser } from "../parser.js";
import { needsNewerPython, Refusal } from "../refusal.js";
import { endOfBlock } from "../skip.js";
import { Token } from "../tokens.js";
import { parseExpression, parseNamedExpression, parseStarExpressions } from "./expressions.js";
import { parseTry, parseWith } from "./handlers.js";
import { NOTHING } from "./lists.js";
import { parseMatchOrSimpleStatements } from "./match.js";
import { parseParameters, parseTypeParameters } from "./parameters.js";
import { parseArguments } from "./primaries.js";
import { parseSimpleStatements } from "./simple-statements.js";
import { parseLoopTarget } from "./targets.js";

export function parseFile(p: Parser): Block {
  const block: Statement[] = [];
  p.next();
  while (p.token !== Token.End) parseStatement(p, block);
  return block;
}

export function parseSkippedBody(p: Parser, definition: FunctionDef): Block {
  const body = Body.of(definition);
  p.indent = body.indent;
  p.resumeAt(body.start);
  return parseSuite(p, "function definition", definition.start);
}

function parseStatement(p: Parser, block: Statement[]): void {
  const compound = p.token === Token.Name ? undefined : parseCompoundStatement(p);
  if (compound !== undefined) block.push(compound);
  else if (p.atSoftKeyword("match")) parseMatchOrSimpleStatements(p, block);
  else parseSimpleStatements(p, block);
}

function parseCompoundStatement(p: Parser): Statement | undefined {
  const start = p.start;
  switch (p.token) {
    case Token.If:
      return parseIf(p);
    case Token.Def:
      return parseFunction(p, start, NOTHING);
    case Token.Class:
      return parseClass(p, NOTHING);
    case Token.At:
      return parseDecorated(p);
    case Token.For:
      return parseFor(p, start);
    case Token.While:
      return parseWhile(p);
    case Token.Try:
      return parseTry(p);
    case Token.With:
      return parseWith(p, start);
    case Token.Async:
      p.next();
      if (p.at(Token.For)) return parseFor(p, start);
      return p.at(Token.With) ? parseWith(p, start) : parseFunction(p, start, NOTHING);
    default:
      return undefined;
  }
}

/** From the colon. `header` is what messages call the statement, whose keyword is at `headerStart`. */
export function parseBlock(p: Parser, header: string, headerStart: number): Block {
  expectColon(p);
  return parseSuite(p, header, headerStart);
}

/** For a keyword that nothing but a colon can follow. */
export function parseBareClause(p: Parser, header: string): Block {
  const start = p.start;
  p.next();
  if (p.token !== Token.Colon) throw p.mistakeSince(10, p.start, "expected ':'");
  return parseBlock(p, header, start);
}

export function expectColon(p: Parser): void {
  if (p.token === Token.Newline) throw p.mistakeSince(10, p.start, "expected ':'");
  p.expect(Token.Colon);
}

function parseSuite(p: Parser, header: string, headerStart: number): Block {
  const block: Statement[] = [];
  if (p.token !== Token.Newline) {
    parseSimpleStatements(p, block);
    return block;
  }
  expectIndent(p, header, headerStart);
  do parseStatement(p, block);
  while (!p.eat(Token.Dedent));
  return block;
}

/** From the end of the header's line. */
export function expectIndent(p: Parser, header: string, headerStart: number): void {
  p.expect(Token.Newline);
  if (p.eat(Token.Indent)) return;
  const after = p.minor >= 10 ? ` after ${header} on line ${lineAt(p.text, headerStart)}` : "";
  throw new Refusal("rule", p.place(), `expected an indented block${after}`, { exception: "IndentationError" });
}

export function parseElse(p: Parser): Block {
  return p.token === Token.Else ? parseBareClause(p, "'else' statement") : NOTHING;
}

function parseIf(p: Parser): Statement {
  const start = p.start;
  const header = p.token === Token.If ? "'if' statement" : "'elif' statement";
  p.next();
  const test = parseNamedExpression(p);
  const body = parseBlock(p, header, start);
  const orElse = p.token === Token.Elif ? [p.nested(parseIf)] : parseElse(p);
  return { kind: "If", start, end: p.previousEnd, test, body, orElse };
}

function parseWhile(p: Parser): Statement {
  const start = p.start;
  p.next();
  const test = parseNamedExpression(p);
  const body = parseBlock(p, "'while' statement", start);
  const orElse = parseElse(p);
  return { kind: "While", start, end: p.previousEnd, test, body, orElse };
}

function parseFor(p: Parser, start: number): Statement {
  const isAsync = start !== p.start;
  p.next();
  const target = parseLoopTarget(p, "statement");
  const iterable = parseStarExpressions(p);
  const body = parseBlock(p, "'for' statement", start);
  const orElse = parseElse(p);
  return { kind: "For", start, end: p.previousEnd, target, iterable, body, orElse, isAsync };
}

function parseDecorated(p: Parser): Statement {
  const decorators: Expression[] = [];
  while (p.eat(Token.At)) {
    decorators.push(parseNamedExpression(p));
    p.expect(Token.Newline);
  }
  if (p.token === Token.Class) return parseClass(p, decorators);
  const start = p.start;
  p.eat(Token.Async);
  return parseFunction(p, start, decorators);
}

function parseClass(p: Parser, decorators: readonly Expression[]): ClassDef {
  const start = p.start;
  p.next();
  const name = p.name();
  const typeParameters = parseTypeParameters(p);
  const { args: bases, keywords } =
    p.token === Token.OpenParen ? parseArguments(p, "class") : { args: NOTHING, keywords: NOTHING };
  const body = parseBlock(p, "class definition", start);
  return { kind: "ClassDef", start, end: p.previousEnd, name, decorators, typeParameters, bases, keywords, body };
}

function parseFunction(p: Parser, start: number, decorators: readonly Expression[]): FunctionDef {
  const isAsync = start !== p.start;
  p.expect(Token.Def);
  const name = p.name();
  const typeParameters = p.minor === 11 ? NOTHING : parseTypeParameters(p);
  if (!p.eat(Token.OpenParen)) throw missingParameters(p);
  const parameters = parseParameters(p, Token.CloseParen);
  p.expect(Token.CloseParen);
  const returns = p.eat(Token.Arrow) ? parseExpression(p) : undefined;
  if (p.token !== Token.Colon) throw p.mistakeSince(10, p.start, "expected ':'");
  const body = p.bodies === "skip" ? skipBody(p) : parseBody(p, start);
  return {
    kind: "FunctionDef",
    start,
    end: body.end,
    name,
    isAsync,
    decorators,
    typeParameters,
    parameters,
    returns,
    body,
  };
}

function missingParameters(p: Parser): Refusal {
  if (p.minor < 11) return p.unexpected();
  const isGeneric = p.minor < 12 && p.token === Token.OpenBracket;
  const help = isGeneric ? needsNewerPython("a list of type parameters", 12, p.minor) : undefined;
  return new Refusal("rule", p.start, "expected '('", { help });
}

function parseBody(p: Parser, definitionStart: number): Body {
  const { end: start, indent } = p;
  const statements = parseBlock(p, "function definition", definitionStart);
  return new Body(start, p.previousEnd, indent, statements);
}

function skipBody(p: Parser): Body {
  const { end: start, indent } = p;
  const end = endOfBlock(p.text, start, indent.column, p.minor);
  p.resumeAt(end);
  p.expect(Token.Newline);
  return new Body(start, end, indent, undefined);
}
