// The names of the rules, by which settings, comments and baselines refer to them.

/** The rules that one launch can break. */
export const ruleNames = [
  "module-not-found",
  "name-not-found",
  "relative-import",
  "circular-import",
  "double-execution",
  "shadowed-module",
  "not-runnable",
  "syntax-error",
  "unguarded-main",
  "raises-on-import",
] as const;

/** A whole project has more kinds of finding. */
export const checkRuleNames = [
  ...ruleNames,
  "unchecked-file",
  "undeclared-dependency",
  "unwanted-import",
  "undecided",
  "unused-ignore",
  "missing-from-wheel",
] as const;

export type RuleName = (typeof ruleNames)[number];
export type CheckRuleName = (typeof checkRuleNames)[number];
export type Severity = "error" | "warning" | "note";

export function isRuleName(name: string): name is CheckRuleName {
  return checkRuleNames.some((rule) => rule === name);
}
