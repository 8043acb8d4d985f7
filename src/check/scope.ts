// A check of part of a project must not judge the excuses that the rest of it needs.
import path from "node:path";
import { isInside } from "../files/paths.js";

/** Whether these rules are broken depends on which other modules import the file. */
const RULES_OF_IMPORTERS = [
  "circular-import",
  "double-execution",
  "shadowed-module",
  "unguarded-main",
  "unwanted-import",
];

/** Whether a check of the operands would find it if the file broke the rule. No rule stands for all of them. */
export function isInScope(operands: readonly string[], file: string, rule: string | undefined): boolean {
  const needsFolder = rule === undefined || RULES_OF_IMPORTERS.includes(rule);
  return operands.some((operand) => (operand === file ? !needsFolder : isInside(path, operand, file)));
}
