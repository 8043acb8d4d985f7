import type { BinaryOperator, Expression, Statement } from "../ast.js";
import type { Checkpoint, Parser } from "../parser.js";
import { Refusal } from "../refusal.js";
import { startsExpression, Token } from "../tokens.js";
import { describeExpression } from "../wording.js";
import {
  parseBareTuple,
  parseExpression,
  parseStarExpression,
  parseStarExpressions,
  parseStarNamedExpression,
  parseValue,
  startsElement,
} from "./expressions.js";
import { parseImportStatement } from "./imports.js";
import { append, NOTHING } from "./lists.js";
import { parseTypeParameters } from "./parameters.js";
import { checkTarget, findBadTarget, isSingleTarget } from "./targets.js";

/** Adds the statements of one logical line. */
export function parseSimpleStatements(p: Parser, block: Statement[]): void {
  do block.push(parseSimpleStatement(p));
  while (p.eat(Token.Semicolon) && p.token !== Token.Newline);
  p.expect(Token.Newline);
}

function parseSimpleStatement(p: Parser): Statement {
  const { start, end, token } = p;
  switch (token) {
    case Token.Name:
      return (end - start === 4 && parseSoftKeywordStatement(p)) || parseExpressionStatement(p);
    case Token.Return: {
      p.next();
      const value = startsElement(p.token) ? parseStarExpressions(p) : undefined;
      return { kind: "Return", start, end: p.previousEnd, value };
    }
    case Token.Import:
    case Token.From:
      return parseImportStatement(p, start);
    case Token.Raise:
      return parseRaise(p);
    case Token.Pass:
    case Token.Break:
    case Token.Continue:
      p.next();
      return { kind: token === Token.Pass ? "Pass" : token === Token.Break ? "Break" : "Continue", start, end };
    case Token.Del:
      return parseDelete(p);
    case Token.Assert:
      return parseAssert(p);
    case Token.Global:
    case Token.Nonlocal:
      return parseDeclaration(p, token === Token.Global ? "Global" : "Nonlocal");
    default:
      return parseExpressionStatement(p);
  }
}

function parseSoftKeywordStatement(p: Parser): Statement | undefined {
  const start = p.start;
  if (p.atSoftKeyword("type") && p.peek() === Token.Name) {
    p.next();
    p.require(12, "the type statement");
    const name = p.name();
    const typeParameters = parseTypeParameters(p);
    p.expect(Token.Equals);
    const value = parseExpression(p);
    return { kind: "TypeAlias", start, end: p.previousEnd, name, typeParameters, value };
  }
  if (!p.atSoftKeyword("lazy") || (p.peek() !== Token.Import && p.peek() !== Token.From)) return undefined;
  p.next();
  p.require(15, "a lazy import");
  return parseImportStatement(p, start);
}

function parseRaise(p: Parser): Statement {
  const start = p.start;
  p.next();
  const exception = startsExpression(p.token) ? parseExpression(p) : undefined;
  const cause = exception !== undefined && p.eat(Token.From) ? parseExpression(p) : undefined;
  return { kind: "Raise", start, end: p.previousEnd, exception, cause };
}

function parseDelete(p: Parser): Statement {
  const start = p.start;
  p.next();
  const targets = [parseStarExpression(p)];
  while (p.eat(Token.Comma) && startsElement(p.token)) targets.push(parseStarExpression(p));
  for (const target of targets) checkTarget(p, target, "delete");
  return { kind: "Delete", start, end: p.previousEnd, targets };
}

function parseAssert(p: Parser): Statement {
  const start = p.start;
  p.next();
  const test = parseExpression(p);
  const message = p.eat(Token.Comma) ? parseExpression(p) : undefined;
  return { kind: "Assert", start, end: p.previousEnd, test, message };
}

function parseDeclaration(p: Parser, kind: "Global" | "Nonlocal"): Statement {
  const start = p.start;
  p.next();
  const names = [p.name()];
  while (p.eat(Token.Comma)) names.push(p.name());
  return { kind, start, end: p.previousEnd, names };
}

function parseExpressionStatement(p: Parser): Statement {
  const start = p.start;
  const value = parseValue(p);
  if (p.token === Token.Equals) return parseAssignment(p, start, value);
  if (p.token === Token.Colon) return parseAnnotatedAssignment(p, start, value);
  if (p.token === Token.AugmentedAssign) return parseAugmentedAssignment(p, start, value);
  return { kind: "Expr", start, end: p.previousEnd, value };
}

function parseAssignment(p: Parser, start: number, first: Expression): Statement {
  let targets: readonly Expression[] = NOTHING;
  let value = first;
  do {
    if (findBadTarget(value, "assign to") !== undefined) refuseAssignment(p, start, value);
    targets = append(targets, value);
    p.next();
    value = parseValue(p);
  } while (p.token === Token.Equals);
  return { kind: "Assign", start, end: p.previousEnd, targets, value };
}

/** CPython first rereads the statement as a condition, in case `==` was meant. */
function refuseAssignment(p: Parser, start: number, target: Expression): void {
  const statementStart: Checkpoint = { start, previousEnd: start, bracketCount: 0, depth: p.depth };
  p.rewind(statementStart);
  const asCondition = p.attempt(() => parseBareTuple(p, parseStarNamedExpression));
  if (asCondition instanceof Refusal && asCondition.stage === "rule") throw asCondition;
  if (target.kind === "Yield" || target.kind === "YieldFrom") {
    throw p.mistake(target.start, "assignment to yield expression not possible");
  }
  checkTarget(p, target, "assign to");
}

function parseAnnotatedAssignment(p: Parser, start: number, target: Expression): Statement {
  if (!isSingleTarget(target)) throw badAnnotationTarget(p, target);
  p.next();
  const annotation = parseExpression(p);
  const value = p.eat(Token.Equals) ? parseValue(p) : undefined;
  return { kind: "AnnAssign", start, end: p.previousEnd, target, annotation, value };
}

function badAnnotationTarget(p: Parser, target: Expression): Refusal {
  const unexpected = p.unexpected();
  p.next();
  if (!startsExpression(p.token) || target.kind === "Starred") return unexpected;
  if (target.kind !== "Tuple" && target.kind !== "List") {
    return p.mistake(target.start, "illegal target for annotation");
  }
  return p.mistake(target.start, `only single target (not ${target.kind.toLowerCase()}) can be annotated`);
}

function parseAugmentedAssignment(p: Parser, start: number, target: Expression): Statement {
  const operator = p.text.slice(p.start, p.end - 1) as BinaryOperator;
  p.next();
  const value = parseValue(p);
  if (!isSingleTarget(target)) {
    const described = describeExpression(target, p.minor);
    throw p.mistake(target.start, `'${described}' is an illegal expression for augmented assignment`);
  }
  return { kind: "AugAssign", start, end: p.previousEnd, target, operator, value };
}
