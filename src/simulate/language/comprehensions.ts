import type { Comprehension } from "../../syntax/ast.js";
import { type Frame, Scope } from "../state/frame.js";
import { forgetContents, UNKNOWN, type Value } from "../state/values.js";
import { asLoop } from "../trust/budgets.js";
import { itemsOf, iterate, sequenceOf, setItem, standInFor, updateDict } from "./containers.js";
import { evaluate, evaluateToEnd, evaluateTruth } from "./expressions.js";
import { perhaps } from "./fork.js";
import { assign } from "./targets.js";

const resultTypes = { ListComp: "list", SetComp: "set", GeneratorExp: "list" } as const;

/** `isConsumed` says that a generator expression is handed straight to something that runs it to its end. */
export function evaluateComprehension(frame: Frame, node: Comprehension, isConsumed = false): Value {
  const { machine, scope } = frame;
  const [first] = node.clauses;
  const dict = machine.dict();
  const items: Value[] = [];
  const isLazy = node.kind === "GeneratorExp" && !isConsumed;
  const source = first ? (isLazy ? evaluate : evaluateToEnd)(frame, first.iterable) : UNKNOWN;
  const depth = machine.branches.depth + Number(isLazy);
  let isExact = true;

  const emit = (): void => {
    const { element, value } = node;
    if (node.kind === "DictComp") {
      if (value) setItem(machine, dict, evaluate(frame, element), evaluate(frame, value));
      else updateDict(machine, dict, evaluate(frame, element));
    } else items.push(evaluate(frame, element));
    isExact &&= machine.branches.depth === depth && element.kind !== "Starred";
  };

  const filter = (clause: number, index: number): void => {
    const condition = node.clauses[clause]?.conditions[index];
    const truth = condition && evaluateTruth(frame, condition);
    if (!condition) loop(clause + 1);
    else if (truth) filter(clause, index + 1);
    else if (truth === undefined) perhaps(machine, frame.placeOf(condition), () => filter(clause, index + 1));
  };

  const loop = (index: number): void => {
    const clause = node.clauses[index];
    if (!clause) {
      emit();
      return;
    }
    const iterable = index === 0 ? source : evaluate(frame, clause.iterable);
    frame.at = clause.iterable;
    const range = (clause.isAsync ? itemsOf : iterate)(machine, iterable);
    for (const item of range.items) {
      const isSummedUp = !machine.hasAllowance;
      const round = () => {
        machine.step();
        assign(frame, clause.target, isSummedUp ? UNKNOWN : item);
        filter(index, 0);
      };
      if (range.isExact && !isSummedUp) round();
      else perhaps(machine, frame.placeOf(clause.iterable), round);
      if (isSummedUp) forgetContents(dict);
      if (isSummedUp) break;
    }
  };

  // A generator is run at once for its items, but nothing says that anything will ever ask for them.
  const runLazily = (): void => {
    const mark = machine.exceptions.pending.length;
    let hasEnded = false;
    perhaps(machine, frame.placeOf(node), () => {
      loop(0);
      hasEnded = true;
    });
    if (!hasEnded) items.push(UNKNOWN);
    isExact &&= hasEnded;
    machine.exceptions.pending.length = mark;
  };

  frame.scope = new Scope("inline", machine.table(), scope);
  frame.scope.isComprehension = true;
  try {
    if (isLazy) asLoop(machine, runLazily);
    else asLoop(machine, () => loop(0));
  } finally {
    frame.scope = scope;
  }
  if (isLazy) return standInFor(machine, "iterator", { items, isExact });
  return node.kind === "DictComp" ? dict : sequenceOf(machine, resultTypes[node.kind], { items, isExact });
}
