// Targets are parsed as expressions, and then checked.
import type { Expression } from "../ast.js";
import type { Parser } from "../parser.js";
import { Token } from "../tokens.js";
import { describeExpression } from "../wording.js";
import { parseBareTuple, parseBitwiseOr, parseRestrictedStarred } from "./expressions.js";

type TargetUse = "assign to" | "delete";

export function isSingleTarget(target: Expression): boolean {
  const kind = target.kind;
  return kind === "Name" || kind === "Attribute" || kind === "Subscript";
}

/** The first part that cannot be assigned to, or deleted. */
export function findBadTarget(target: Expression, use: TargetUse): Expression | undefined {
  if (isSingleTarget(target)) return undefined;
  if (target.kind === "Starred" && use === "assign to") return findBadTarget(target.value, use);
  if (target.kind !== "Tuple" && target.kind !== "List") return target;
  for (const element of target.elements) {
    const bad = findBadTarget(element, use);
    if (bad !== undefined) return bad;
  }
  return undefined;
}

export function checkTarget(p: Parser, target: Expression, use: TargetUse): void {
  const bad = findBadTarget(target, use);
  if (bad !== undefined) throw p.mistake(bad.start, `cannot ${use} ${describeExpression(bad, p.minor)}`);
}

/** Up to and including the `in`. */
export function parseLoopTarget(p: Parser, owner: "statement" | "comprehension"): Expression {
  const target = parseBareTuple(p, parseTargetElement);
  if (p.token !== Token.In && owner === "comprehension" && p.minor >= 13) {
    throw p.mistake(p.start, "'in' expected after for-loop variables");
  }
  checkTarget(p, target, "assign to");
  p.expect(Token.In);
  return target;
}

function parseTargetElement(p: Parser): Expression {
  return p.token === Token.Star ? parseRestrictedStarred(p) : parseBitwiseOr(p);
}
