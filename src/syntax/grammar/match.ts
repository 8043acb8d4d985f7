import type { Expression, MatchCase, Statement } from "../ast.js";
import type { Parser } from "../parser.js";
import { needsNewerPython, Refusal } from "../refusal.js";
import { Token } from "../tokens.js";
import { parseBareTuple, parseNamedExpression, parseStarNamedExpression, startsElement } from "./expressions.js";
import { likelierMistake } from "./mistakes.js";
import { parseCasePattern } from "./patterns.js";
import { parseSimpleStatements } from "./simple-statements.js";
import { expectColon, expectIndent, parseBlock } from "./statements.js";

/** At the word `match`, which is a keyword only if its line ends in a colon. */
export function parseMatchOrSimpleStatements(p: Parser, block: Statement[]): void {
  if (!startsElement(p.peek())) {
    parseSimpleStatements(p, block);
    return;
  }
  const here = p.checkpoint();
  const subject = p.attempt(parseHeader);
  if (!(subject instanceof Refusal) && p.minor >= 10) {
    block.push(parseCases(p, here.start, subject));
    return;
  }
  p.rewind(here);
  const refusal = p.attempt(() => parseSimpleStatements(p, block));
  if (!(refusal instanceof Refusal)) return;
  if (subject instanceof Refusal) throw p.minor >= 10 ? likelierMistake(subject, refusal) : refusal;
  const help = needsNewerPython("the match statement", 10, p.minor);
  throw new Refusal(refusal.stage, refusal.offset, refusal.message, { help });
}

function parseHeader(p: Parser): Expression {
  p.next();
  const subject = parseBareTuple(p, parseStarNamedExpression);
  if (subject.kind === "Starred") throw p.unexpected();
  expectColon(p);
  if (p.token !== Token.Newline) throw p.unexpected();
  return subject;
}

function parseCases(p: Parser, start: number, subject: Expression): Statement {
  const cases: MatchCase[] = [];
  expectIndent(p, "'match' statement", start);
  do cases.push(parseCase(p));
  while (!p.eat(Token.Dedent));
  return { kind: "Match", start, end: p.previousEnd, subject, cases };
}

function parseCase(p: Parser): MatchCase {
  const start = p.start;
  if (!p.atSoftKeyword("case")) throw p.unexpected();
  p.next();
  const pattern = parseCasePattern(p);
  const guard = p.eat(Token.If) ? parseNamedExpression(p) : undefined;
  return { pattern, guard, body: parseBlock(p, "'case' statement", start) };
}
