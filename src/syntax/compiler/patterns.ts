import type { Expression, Match, Pattern } from "../ast.js";
import { namesOfPattern } from "../walk.js";
import { type Compilation, firstRepeated, Pass } from "./context.js";

export function checkPatterns(compilation: Compilation, { cases }: Match): void {
  for (const [index, { pattern, guard }] of cases.entries()) {
    check(compilation, pattern, guard !== undefined || index === cases.length - 1);
    const names = namesOfPattern(pattern);
    for (const name of names) compilation.checkBindable(name, pattern);
    const repeated = firstRepeated(names, (name) => name);
    if (repeated !== undefined) {
      const place = capturesOf(pattern, repeated)[1] ?? pattern;
      compilation.report(Pass.Code, place, `multiple assignments to name '${repeated}' in pattern`);
    }
  }
}

function capturesOf(pattern: Pattern, name: string): Pattern[] {
  if (pattern.kind === "MatchOr" || !("patterns" in pattern)) {
    return namesOfPattern(pattern).includes(name) ? [pattern] : [];
  }
  return pattern.patterns.flatMap((inner) => capturesOf(inner, name));
}

function check(compilation: Compilation, pattern: Pattern, mayMatchAll: boolean): void {
  const fault = faultOf(compilation, pattern, mayMatchAll);
  if (fault !== undefined) compilation.report(Pass.Code, pattern, fault);
  if (pattern.kind === "MatchAs" && pattern.pattern !== undefined) check(compilation, pattern.pattern, mayMatchAll);
  if (!("patterns" in pattern)) return;
  for (const inner of pattern.patterns) {
    check(compilation, inner, pattern.kind !== "MatchOr" || (mayMatchAll && inner === pattern.patterns.at(-1)));
  }
  if (pattern.kind === "MatchOr" && new Set(pattern.patterns.map((it) => namesOfPattern(it).sort().join())).size > 1) {
    const place = compilation.minor >= 12 ? pattern : lastLeafOf(pattern);
    compilation.report(Pass.Code, place, "alternative patterns bind different names");
  }
}

function lastLeafOf(pattern: Pattern): Pattern {
  const last = "patterns" in pattern ? pattern.patterns.at(-1) : undefined;
  return last === undefined ? pattern : lastLeafOf(last);
}

function faultOf(compilation: Compilation, pattern: Pattern, mayMatchAll: boolean): string | undefined {
  switch (pattern.kind) {
    case "MatchValue":
      return pattern.value.kind === "JoinedStr" ? "patterns may only match literals and attribute lookups" : undefined;
    case "MatchAs":
      if (mayMatchAll || pattern.pattern !== undefined) return undefined;
      return `${pattern.name ? `name capture '${pattern.name}'` : "wildcard"} makes remaining patterns unreachable`;
    case "MatchSequence": {
      const stars = pattern.patterns.filter((inner) => inner.kind === "MatchStar");
      return stars.length > 1 ? "multiple starred names in sequence pattern" : undefined;
    }
    case "MatchMapping":
      return faultOfKeys(compilation, pattern.keys);
    case "MatchClass": {
      const repeated = firstRepeated(pattern.keywords, (keyword) => keyword);
      return repeated === undefined ? undefined : `attribute name repeated in class pattern: ${repeated}`;
    }
    default:
      return undefined;
  }
}

function faultOfKeys({ text }: Compilation, keys: readonly Expression[]): string | undefined {
  if (keys.some((key) => key.kind === "JoinedStr")) {
    return "mapping pattern keys may only match literals and attribute lookups";
  }
  const repeated = firstRepeated(keys, (key) => (key.kind === "Constant" ? key.value : undefined));
  if (repeated?.kind !== "Constant") return undefined;
  const shown = typeof repeated.value === "string" ? `'${repeated.value}'` : text.slice(repeated.start, repeated.end);
  return `mapping pattern checks duplicate key (${shown})`;
}
