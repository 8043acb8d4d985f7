// `match`.

import type { Match, Pattern } from "../../syntax/ast.js";
import { anyOf } from "../state/exception-objects.js";
import { type Flow, type Frame, NEXT } from "../state/frame.js";
import { Dict, isKey, isPrimitive, Native, Sequence, type Truth, UNKNOWN, type Value } from "../state/values.js";
import { evaluate, evaluateTruth } from "./expressions.js";
import { forkFlows } from "./fork.js";
import { isInstance } from "./instance-checks.js";
import { bindName } from "./names.js";
import { allOf, equals } from "./operators.js";
import { executeBlock } from "./statements.js";

export function executeMatch(frame: Frame, node: Match): Flow {
  const subject = evaluate(frame, node.subject);
  const from = (index: number): Flow => {
    const arm = node.cases[index];
    if (!arm) return NEXT;
    const captures = new Map<string, Value>();
    const fits = match(frame, arm.pattern, subject, captures);
    if (fits === false) return from(index + 1);
    const undecided = (taken: () => Flow) =>
      forkFlows(frame.machine, frame.placeOf(arm.pattern), [taken, () => from(index + 1)]);
    const enter = (): Flow => {
      for (const [name, value] of captures) bindName(frame, name, value);
      const passes = arm.guard ? evaluateTruth(frame, arm.guard) : true;
      if (passes === undefined && fits) return undecided(() => executeBlock(frame, arm.body));
      if (passes === false) return fits ? from(index + 1) : NEXT;
      return executeBlock(frame, arm.body);
    };
    return fits ? enter() : undecided(enter);
  };
  return from(0);
}

function match(frame: Frame, pattern: Pattern, value: Value, captures: Map<string, Value>): Truth {
  const inner = (part: Pattern, item: Value = UNKNOWN) => match(frame, part, item, captures);
  const undecided = (parts: readonly Pattern[]): Truth => void parts.map((part) => inner(part));
  switch (pattern.kind) {
    case "MatchValue":
      return equals(value, evaluate(frame, pattern.value));
    case "MatchStar":
    case "MatchAs":
      if (pattern.name) captures.set(pattern.name, value);
      return pattern.kind === "MatchAs" && pattern.pattern ? inner(pattern.pattern, value) : true;
    case "MatchOr":
      return anyOf(pattern.patterns.toReversed().map((part) => inner(part, value)));
    case "MatchSequence": {
      const { patterns } = pattern;
      if (isPrimitive(value) || value instanceof Dict) return false;
      if (!(value instanceof Sequence) || !value.isExact || value.type === "set") return undecided(patterns);
      const star = patterns.findIndex(({ kind }) => kind === "MatchStar");
      const spare = value.items.length - patterns.length;
      if (star < 0 ? spare !== 0 : spare < -1) return false;
      const itemAt = (index: number) =>
        index === star
          ? frame.machine.list(value.items.slice(index, index + spare + 1))
          : value.items[star >= 0 && index > star ? index + spare : index];
      return allOf(patterns.map((part, index) => inner(part, itemAt(index))));
    }
    case "MatchMapping": {
      if (pattern.rest) captures.set(pattern.rest, UNKNOWN);
      if (isPrimitive(value) || value instanceof Sequence) return false;
      const keys = pattern.keys.map((key) => evaluate(frame, key));
      const bindings = keys.map((key) => (value instanceof Dict && isKey(key) ? value.table.get(key) : undefined));
      if (!(value instanceof Dict) || !bindings.every((binding) => binding?.isCertain))
        return undecided(pattern.patterns);
      return allOf(pattern.patterns.map((part, index) => inner(part, bindings[index]?.value)));
    }
    case "MatchClass": {
      const type = evaluate(frame, pattern.class);
      const fits = isInstance(value, type);
      const [only] = pattern.patterns;
      if (fits === false || !only) return fits;
      const matchesItself = type instanceof Native && pattern.patterns.length === 1 && pattern.keywords.length === 0;
      return matchesItself ? allOf([fits, inner(only, value)]) : undecided(pattern.patterns);
    }
  }
}
