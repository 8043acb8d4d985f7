import { hasBehaviour } from "../../environment/versions.js";
import type {
  Attribute,
  Call,
  Expression,
  FormattedValue,
  FunctionDef,
  Keyword,
  Lambda,
  Span,
} from "../../syntax/ast.js";
import type { Arguments } from "../state/arguments.js";
import { noKeywords, positional } from "../state/arguments.js";
import { anyOf } from "../state/exception-objects.js";
import type { Frame } from "../state/frame.js";
import {
  BoundMethod,
  Coroutine,
  Dict,
  FunctionValue,
  fromTruth,
  isFreshIteration,
  isString,
  join,
  Native,
  negate,
  PLAIN,
  Sequence,
  share,
  type Truth,
  UNKNOWN,
  Unknown,
  type Value,
} from "../state/values.js";
import { noteWant } from "../trust/claims.js";
import { getAttribute } from "./attributes.js";
import { call } from "./calls.js";
import { evaluateComprehension } from "./comprehensions.js";
import {
  emptySequence,
  getItem,
  getSlice,
  itemsOf,
  type Slice,
  sequenceOf,
  setItem,
  updateDict,
} from "./containers.js";
import { fork, forkValues, perhaps } from "./fork.js";
import { exhaust } from "./generators.js";
import { bindOutsideComprehensions, loadName } from "./names.js";
import { allOf, binary, compare, truthOf, unary } from "./operators.js";
import { refuseHashing, refuseOperands } from "./refusals.js";
import { reprOf, textOf } from "./text.js";

type NodeOf<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;

export function evaluate(frame: Frame, node: Expression): Value {
  const { machine } = frame;
  switch (node.kind) {
    case "Constant":
      return node.value;
    case "Name":
      return loadName(frame, node);
    case "Attribute": {
      const owner = evaluate(frame, node.value);
      frame.at = node.nameStart - node.value.end > 1 ? wrapped(frame, node, node) : node;
      const value = getAttribute(machine, owner, node.name);
      if (node.name === "argv" && value instanceof Sequence && value.items.length < 2)
        noteWant(machine, { kind: "arguments" });
      return noted(frame, value);
    }
    case "Call":
      return noted(frame, evaluateCall(frame, node));
    case "Tuple":
    case "List":
    case "Set":
      if (node.elements.length === 0) return emptySequence(machine, sequenceTypes[node.kind]);
      return evaluateDisplay(frame, node);
    case "Dict":
      return frame.isTrusted && node.keys.length > 40 ? PLAIN : evaluateDict(frame, node);
    case "Subscript": {
      const container = evaluate(frame, node.value);
      if (node.index.kind === "Slice") return getSlice(machine, container, evaluateSlice(frame, node.index));
      const key = evaluate(frame, node.index);
      frame.at = node;
      return noted(frame, getItem(machine, container, key));
    }
    case "BinOp": {
      const left = evaluate(frame, node.left);
      const right = evaluate(frame, node.right);
      frame.at = node;
      refuseOperands(machine, left, node.operator, right, false);
      return noted(frame, binary(machine, left, node.operator, right));
    }
    case "Compare":
      return fromTruth(evaluateComparison(frame, node));
    case "BoolOp":
      return evaluateBoolOp(frame, node, 0);
    case "UnaryOp": {
      if (node.operator === "not") return fromTruth(evaluateTruth(frame, node));
      const operand = evaluate(frame, node.operand);
      frame.at = node;
      return unary(machine, node.operator, operand);
    }
    case "IfExp": {
      const truth = evaluateTruth(frame, node.test);
      if (truth !== undefined) return evaluate(frame, truth ? node.body : node.orElse);
      return forkValues(machine, frame.placeOf(node.test), [
        () => evaluate(frame, node.body),
        () => evaluate(frame, node.orElse),
      ]);
    }
    case "JoinedStr":
      return (node.isTemplate ? void interpolate(frame, node.parts) : interpolate(frame, node.parts)) ?? PLAIN;
    case "Lambda":
      return makeFunction(frame, node);
    case "ListComp":
    case "SetComp":
    case "DictComp":
    case "GeneratorExp":
      return evaluateComprehension(frame, node);
    case "NamedExpr": {
      const value = evaluate(frame, node.value);
      bindOutsideComprehensions(frame, node.target.id, value);
      return value;
    }
    case "Yield":
    case "YieldFrom":
      return evaluateYield(frame, node.kind, node.value ? evaluate(frame, node.value) : null);
    case "Await":
    case "Starred": {
      const value = node.value && evaluate(frame, node.value);
      return value instanceof Coroutine && node.kind === "Await" ? value.run() : noted(frame, UNKNOWN);
    }
    case "Slice":
      evaluateSlice(frame, node);
      return PLAIN;
    case "OpaqueConstant":
      return PLAIN;
  }
}

function evaluateYield({ machine, onYield }: Frame, kind: "Yield" | "YieldFrom", value: Value): Value {
  if (!onYield) return UNKNOWN;
  if (kind === "Yield") onYield(value);
  else if (isFreshIteration(value)) value.run(onYield);
  else {
    const { items, isExact } = itemsOf(machine, value);
    for (const item of items) {
      if (isExact) onYield(item);
      else perhaps(machine, machine.place, () => onYield(item));
    }
  }
  return kind === "Yield" ? null : UNKNOWN;
}

const sequenceTypes = { Tuple: "tuple", List: "list", Set: "set" } as const;

function noted(frame: Frame, result: Value): Value {
  if (result instanceof Unknown) frame.machine.noteOpaque();
  return result;
}

/** A traceback gives the line of the attribute's name, where a chain is wrapped over several. */
function wrapped(frame: Frame, attribute: Attribute, whole: Span): Span {
  const isWrapped =
    !frame.code.parsed.source.isOneLine(whole.start, attribute.nameStart) &&
    hasBehaviour(frame.machine.interpreter.minor, "attributeLines");
  return isWrapped ? { start: attribute.nameStart, end: whole.end } : whole;
}

function evaluateCall(frame: Frame, node: Call): Value {
  const callee = evaluate(frame, node.callee);
  const [only] = node.args;
  const isConsumed =
    only && only.kind !== "Starred" && node.args.length === 1 && node.keywords.length === 0 && consumes(callee);
  const args = isConsumed ? positional(evaluateToEnd(frame, only)) : evaluateArguments(frame, node.args, node.keywords);
  const { callee: method } = node;
  frame.at =
    method.kind === "Attribute" && method.nameStart - method.value.end > 1 ? wrapped(frame, method, node) : node;
  return call(frame.machine, callee, args);
}

/** For an iterable that is sure to be run to its end. */
export function evaluateToEnd(frame: Frame, node: Expression): Value {
  if (node.kind === "GeneratorExp") return evaluateComprehension(frame, node, true);
  const value = evaluate(frame, node);
  return isFreshIteration(value) ? exhaust(frame.machine, value) : value;
}

function consumes(callee: Value): boolean {
  const native = callee instanceof BoundMethod ? callee.callee : callee;
  return (
    native instanceof Native &&
    /^builtins\.(?:list|tuple|set|frozenset|dict|sorted|sum|min|max|\w+\.(?:join|extend|update))$/.test(native.name)
  );
}

export function evaluateArguments(frame: Frame, args: readonly Expression[], named: readonly Keyword[]): Arguments {
  const given: Value[] = [];
  let hasMore = false;
  for (const argument of args) {
    const value = evaluate(frame, argument.kind === "Starred" ? argument.value : argument);
    const spread = argument.kind === "Starred" ? itemsOf(frame.machine, value) : undefined;
    hasMore ||= spread?.isExact === false;
    if (!hasMore) given.push(...(spread?.items.slice(0, 1000) ?? [value]));
  }
  if (named.length === 0) return { positional: given, keywords: noKeywords, hasMore };
  const keywords = new Map<string, Value>();
  for (const keyword of named) {
    const value = evaluate(frame, keyword.value);
    if (keyword.name !== undefined) keywords.set(keyword.name, value);
    else if (!(value instanceof Dict)) hasMore = true;
    else {
      hasMore ||= !itemsOf(frame.machine, value).isExact;
      for (const [key, binding] of value.table.entries())
        if (isString(key)) keywords.set(key, binding.isCertain ? binding.value : UNKNOWN);
    }
  }
  return { positional: given, keywords, hasMore };
}

function evaluateDisplay(frame: Frame, node: NodeOf<"Tuple" | "List" | "Set">): Sequence {
  const contents = evaluateItems(frame, node.elements);
  frame.at = node;
  if (node.kind === "Set") for (const item of contents.items) refuseHashing(frame.machine, item, "set element");
  return sequenceOf(frame.machine, sequenceTypes[node.kind], contents);
}

function evaluateItems(frame: Frame, elements: readonly Expression[]) {
  const items: Value[] = [];
  let isExact = true;
  for (const element of elements) {
    if (element.kind !== "Starred") {
      const item = evaluate(frame, element);
      share(item);
      items.push(item);
    } else {
      const spread = itemsOf(frame.machine, evaluate(frame, element.value));
      for (const item of spread.items) items.push(item);
      isExact &&= spread.isExact;
    }
  }
  return { items, isExact };
}

function evaluateDict(frame: Frame, node: NodeOf<"Dict">): Dict {
  const { machine } = frame;
  const dict = new Dict(machine.table(), node.keys.length === 0 ? "local" : "constant");
  node.values.forEach((value, index) => {
    const key = node.keys[index];
    const name = key && evaluate(frame, key);
    const item = evaluate(frame, value);
    frame.at = node;
    if (name === undefined) updateDict(machine, dict, item);
    else setItem(machine, dict, name, item);
  });
  return dict;
}

export function evaluateSlice(frame: Frame, { lower, upper, step }: NodeOf<"Slice">): Slice {
  const bound = (part: Expression | undefined) => (part ? evaluate(frame, part) : null);
  return { lower: bound(lower), upper: bound(upper), step: bound(step) };
}

/** Knows more than the value does: `unknown and False` is false, whichever operand it gives. */
export function evaluateTruth(frame: Frame, node: Expression): Truth {
  if (node.kind === "UnaryOp" && node.operator === "not") return negate(evaluateTruth(frame, node.operand));
  if (node.kind === "Compare") return evaluateComparison(frame, node);
  return node.kind === "BoolOp" ? boolOpTruth(frame, node, 0) : truthOf(frame.machine, evaluate(frame, node));
}

function boolOpTruth(frame: Frame, node: NodeOf<"BoolOp">, index: number): Truth {
  const operand = node.values[index] as Expression;
  const truth = evaluateTruth(frame, operand);
  const stopsAt = node.operator === "or";
  if (truth === stopsAt || index === node.values.length - 1) return truth;
  if (truth !== undefined) return boolOpTruth(frame, node, index + 1);
  const arms = [() => boolOpTruth(frame, node, index + 1), () => undefined];
  const truths = fork(frame.machine, frame.placeOf(operand), arms);
  return stopsAt ? anyOf(truths) : allOf(truths);
}

function evaluateBoolOp(frame: Frame, node: NodeOf<"BoolOp">, index: number): Value {
  const operand = node.values[index] as Expression;
  const value = evaluate(frame, operand);
  if (index === node.values.length - 1) return value;
  const truth = truthOf(frame.machine, value);
  if (truth === (node.operator === "or")) return value;
  if (truth !== undefined) return evaluateBoolOp(frame, node, index + 1);
  const values = fork(frame.machine, frame.placeOf(operand), [
    () => evaluateBoolOp(frame, node, index + 1),
    () => value,
  ]);
  return values[0] === false && node.operator === "and" ? false : values.reduce(join);
}

function evaluateComparison(frame: Frame, node: NodeOf<"Compare">): Truth {
  let left = evaluate(frame, node.left);
  let all: Truth = true;
  for (const [index, operator] of node.operators.entries()) {
    const right = evaluate(frame, node.comparators[index] as Expression);
    frame.at = node;
    const truth = compare(frame.machine, left, operator, right);
    if (truth === false) return false;
    all &&= truth;
    left = right;
  }
  return all;
}

function interpolate(frame: Frame, parts: readonly (string | FormattedValue)[]): string | undefined {
  const texts = parts.map((part) => {
    if (typeof part === "string") return part;
    const value = evaluate(frame, part.value);
    if (part.format && interpolate(frame, part.format) !== "") return undefined;
    return part.conversion === "r" || part.conversion === "a" ? reprOf(value) : textOf(value);
  });
  return texts.includes(undefined) ? undefined : texts.join("");
}

export function makeFunction(frame: Frame, node: FunctionDef | Lambda): FunctionValue {
  const defaults: (Value | undefined)[] = [];
  for (let index = 0; index < node.parameters.length; index++) {
    const given = node.parameters[index]?.default;
    if (!given) continue;
    const value = evaluate(frame, given);
    share(value);
    defaults[index] = value;
  }
  return new FunctionValue(node, frame.code, frame.scope, defaults);
}
