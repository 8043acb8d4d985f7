// How much work a simulation may do. A step is one statement, or one item of a comprehension.

import { lastNameOf, writesOwnGlobals, writesSomeModule } from "../../facts/file-effects.js";
import type { Frame } from "../state/frame.js";
import type { Machine } from "../state/machine.js";
import { Halt } from "../state/unwinding.js";
import type { FunctionValue } from "../state/values.js";
import { summaryOfFunction } from "./resolve-paths.js";

export const limits = {
  /** For one launch, or one first import. Past it the outcome is `unknown`. */
  totalSteps: 20_000_000,
  /** For one statement, with the calls below it but without the modules that it imports. */
  statementSteps: { main: 30_000, project: 6_000, installed: 3_000, stdlib: 600 },
  /** For an `__init_subclass__` after unseen code. It runs for every subclass, and seldom imports. */
  hookSteps: 60,
  /** How many calls below a module's body the project's statements still get a budget each. */
  budgetedCalls: 2,
  /** Under an undecided test nothing is sure, so deeper calls are followed only if they bear on imports. */
  undecidedCalls: 2,
  /** A metaclass's hook with more calls than this is a long one. */
  metaclassCalls: 20,
  callDepth: 150,
  /** However high the program sets the recursion limit: our own stack is finite too. */
  importDepth: 400,
  /** How many of the project's functions are summarised for one unfollowed call. Past it, any may have run. */
  summaries: { atFirst: 24, afterUnseen: 4 },
  /** How many calls a module, a class or a namespace is traced through, to see whether unfollowed code writes to it. */
  tracedCalls: 3,
  /** The items of a longer container are not searched for callbacks. */
  searchedItems: 100,
  /** The longest string or sequence that is computed. */
  valueLength: 100_000,
  /** A longer `range` is left unknown: no loop over one is followed to its end. */
  rangeLength: 2000,
} as const;

/** Gives the next statement a budget of its own, so that what an earlier one spent has no bearing on it. */
export function beginStatement(frame: Frame): void {
  const { activation, imports } = frame.machine;
  if (!activation || activation.loops > 0 || !frame.hasBudgets) return;
  const { ownership } = activation.module.execution;
  const isMain = activation.module === imports.main && ownership === "project";
  activation.allowance = limits.statementSteps[isMain ? "main" : ownership];
  if (frame.callee) return;
  activation.hasGuessed = false;
  activation.want = undefined;
}

/** As for a `main()` or a `create_app()`, whose statements are as much a part of start-up as a module's. */
export function hasOwnBudgets({ stack, frame, imports }: Machine, callee: FunctionValue): boolean {
  if (!frame?.hasBudgets || callee.code.module.execution.ownership !== "project") return false;
  const isNear = stack.frames.slice(-limits.budgetedCalls).some((caller) => !caller.callee);
  return isNear && (callee.code.module === imports.main || summaryOfFunction(callee).imports);
}

export function asSubclassHook({ activation }: Machine, hook: () => void): void {
  const withheld = activation?.module.unseen.hasAny ? Math.max(activation.allowance - limits.hookSteps, 0) : 0;
  if (activation) activation.allowance -= withheld;
  try {
    hook();
  } finally {
    if (activation) activation.allowance += withheld;
  }
}

/** All the rounds of a loop share one statement's budget. */
export function asLoop<Result>({ activation }: Machine, rounds: () => Result): Result {
  if (activation) activation.loops++;
  try {
    return rounds();
  } finally {
    if (activation) activation.loops--;
  }
}

/** Why a call of the function is not followed, if it is not. */
export function reasonToSkip(machine: Machine, callee: FunctionValue): string | undefined {
  const { frames } = machine.stack;
  let depth = 0;
  let isRecursive = false;
  for (let frame = frames.at(-1); frame?.callee; frame = frames.at(-1 - ++depth)) {
    if (frame.callee.node !== callee.node) continue;
    // Recursion through an undecided test would never reach its base case.
    if (frame.branchDepth !== machine.branches.depth) return "it recurses under an undecided test";
    isRecursive = true;
  }
  if (depth >= limits.callDepth) {
    if (!isRecursive || machine.activation?.hasGuessed) return "calls nest too deeply";
    throw new Halt(`${callee.name}() still recurses ${depth} calls deep`, machine.place);
  }
  const isRemote = !machine.isCertainInModule && depth >= limits.undecidedCalls;
  if (machine.hasAllowance)
    return isRemote && !bearsOnImports(callee) ? "it lies deep under an undecided test" : undefined;
  const mayOverdraw = !isRecursive && (machine.activation?.allowance ?? 0) >= -limits.statementSteps.project;
  return mayOverdraw && bearsOnImports(callee) ? undefined : "the statement's budget is spent";
}

function bearsOnImports(callee: FunctionValue): boolean {
  if (callee.name === "__getattr__" && !callee.owner) return true;
  const { imports, writes } = summaryOfFunction(callee);
  return imports || writes.some((write) => writesOwnGlobals(write) || writesSomeModule(write));
}

/** The standard library is followed only where it decides which names a module has. */
export function shapesItsModule(callee: FunctionValue): boolean {
  if (callee.name === "__getattr__" && !callee.owner) return true;
  if (callee.code.module.execution.state !== "running") return false;
  const { globals, writes } = summaryOfFunction(callee);
  return globals.size > 0 || writes.some((write) => writesOwnGlobals(write) || lastNameOf(write.target) === "__all__");
}

/** Metaclasses are long, and seldom import. Once values have gone unseen, only the project's short ones repay the work. */
export function followsMetaclass(machine: Machine, hook: FunctionValue): boolean {
  if (!machine.activation?.module.unseen.hasAny) return true;
  const { imports, calls } = summaryOfFunction(hook);
  return imports || (hook.code.module.execution.ownership === "project" && calls.length <= limits.metaclassCalls);
}
