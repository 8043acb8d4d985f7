// Code that is not followed may do what its summary says, to the objects that it can reach, and nothing else.

import type { AccessPath } from "../../facts/access-paths.js";
import { bindingsIn } from "../../facts/bindings.js";
import type { CallFact, EffectSummary, Write } from "../../facts/effects.js";
import { writesFrame, writesOwnGlobals, writesSomeModule } from "../../facts/file-effects.js";
import type { Arguments } from "../state/arguments.js";
import { noKeywords, positional, withFirst } from "../state/arguments.js";
import { isMarker, isProjectClass, isStdlib } from "../state/class-members.js";
import type { Machine } from "../state/machine.js";
import { sysValue } from "../state/native-modules.js";
import type { Value } from "../state/values.js";
import {
  BoundMethod,
  ClassValue,
  Coroutine,
  Dict,
  FunctionValue,
  forgetContents,
  functionOf,
  Instance,
  Iteration,
  isString,
  ModuleValue,
  Native,
  PathValue,
  Sequence,
  TRUTHY,
  UNKNOWN,
  Unknown,
} from "../state/values.js";
import { limits } from "./budgets.js";
import { noteLentCallback, noteUnseen, noteUnseenImport, unseenHere } from "./doubt.js";
import type { Invocation } from "./resolve-paths.js";
import { enclosingTable, invocationOf, itemsIn, resolve, summaryOfFunction } from "./resolve-paths.js";
import { admitGeneratedName, admitWrite, describe } from "./writes.js";

/** The doubt that one unfollowed call puts on objects. */
export class Admission {
  /** What it put in doubt, in words. */
  readonly doubted = new Set<string>();
  private readonly visited = new Set<Value>();
  private summarised = 0;

  constructor(private readonly machine: Machine) {}

  /** The function may run, with these arguments. */
  run(callee: FunctionValue, args: Arguments = positional(), depth = 0): void {
    const { ownership } = callee.code.module.execution;
    const invocation = invocationOf(callee, args);
    const summary = summaryOfFunction(callee);
    const isFirst = !this.visited.has(callee);
    this.visited.add(callee);
    if (ownership !== "stdlib") this.admitRebinding(callee, summary);
    for (const write of summary.writes) this.admit(invocation, write);
    if (depth < limits.tracedCalls && [...invocation.given.values()].some(isNamespace)) {
      for (const call of summary.calls) this.traceNamespaces(invocation, call, depth);
    }
    if (ownership === "installed") noteUnseen(this.machine, "library");
    if (ownership === "stdlib") return;
    if (summary.imports) noteUnseenImport(this.machine, ownership === "project" || summary.importsByName);
    if (ownership !== "project" || !isFirst) return;
    this.machine.process.hasWrittenFiles ||= summary.writesFiles;
    for (const call of summary.calls) this.admitCall(invocation, call);
  }

  /** The value is handed to code that may change it, or call it. */
  escape(value: Value, depth = 2): void {
    const { machine } = this;
    if (typeof value === "string" || value instanceof PathValue) {
      const text = isString(value) ? value : value.text;
      if (text.length > 3 && machine.launch.environment.tree.paths.isAbsolute(text))
        machine.process.handedPaths.add(text);
    } else if (value instanceof Sequence || value instanceof Dict) this.escapeContainer(value, depth);
    else if (value instanceof Instance) this.escapeInstance(value, depth);
    else if (value instanceof Iteration) value.escape();
    else if (value instanceof Coroutine) value.skip();
    else if (value instanceof FunctionValue || value instanceof BoundMethod) this.callBack(value);
    else if (isProjectClass(value)) noteLentCallback(machine);
  }

  /** A module or `globals()` that is handed to code without a summary may gain any name. */
  openNamespace(value: Value): void {
    const table =
      value instanceof ModuleValue || (value instanceof Dict && value.role !== "namespace") ? value.table : undefined;
    if (!table?.module || table.module.execution.ownership === "stdlib") return;
    table.isOpen = true;
    this.doubted.add(`${table.module.name}.*`);
  }

  /** Those of the class's methods that pass the test may be called on `self`. */
  runMethods(type: ClassValue, self: Value, isCalled: (name: string) => boolean): void {
    for (const base of type.mro) {
      if (!isProjectClass(base)) continue;
      for (const [name, { value }] of base.table.entries()) {
        const method = functionOf(value);
        if (method && isCalled(String(name)) && !this.reach(method, positional(self))) return;
      }
    }
  }

  private admitRebinding(callee: FunctionValue, { globals, nonlocals }: EffectSummary): void {
    for (const name of globals) {
      callee.code.globals.makeVolatile(name);
      this.doubted.add(`${callee.code.module.name}.${name}`);
    }
    for (const name of nonlocals) enclosingTable(callee, name).makeVolatile(name);
  }

  private admit(invocation: Invocation, write: Write): void {
    const { machine } = this;
    const { callee, given } = invocation;
    const { root } = write.target;
    const isGiven = root.kind === "name" && given.has(root.id);
    // The standard library's own state is not modelled.
    if (
      callee.code.module.execution.ownership === "stdlib" &&
      !isGiven &&
      !writesOwnGlobals(write) &&
      !writesSomeModule(write)
    )
      return;
    const targets = writesFrame(write)
      ? callersGlobals(machine)
      : writesSomeModule(write)
        ? [...given.values()].flatMap((value) => runningHomeOf(machine, value) ?? [])
        : resolve(machine, invocation, write.target);
    const kind = writesSomeModule(write) ? "attribute" : write.kind;
    for (const target of targets) {
      if (writesSomeModule(write) && write.key === undefined && admitGeneratedName(callee, target)) continue;
      const doubted = admitWrite(machine, target, { kind, key: write.key });
      if (doubted) this.doubted.add(doubted);
    }
  }

  /** Follows a module, a class or a namespace into the calls that it is passed on to. */
  private traceNamespaces(invocation: Invocation, call: CallFact, depth: number): void {
    const args = this.argumentsOf(invocation, call);
    const namespaces = valuesOf(args).filter(isNamespace);
    if (namespaces.length === 0) return;
    const callees = call.callee.flatMap((path) => resolve(this.machine, invocation, path));
    const isStandard = invocation.callee.code.module.execution.ownership === "stdlib";
    if (callees.length === 0 && !isStandard) for (const value of namespaces) this.openNamespace(value);
    for (const callee of callees) {
      const bound = unbind(callee, args);
      if (bound && isUserCallable(bound.callee) && !this.visited.has(bound.callee))
        this.run(bound.callee, bound.args, depth + 1);
    }
  }

  private argumentsOf(invocation: Invocation, call: CallFact): Arguments {
    const firstOf = (paths: readonly AccessPath[]) =>
      paths.flatMap((path) => resolve(this.machine, invocation, path))[0] ?? UNKNOWN;
    const keywords = call.keywords.map(([name = "", paths]) => [name, firstOf(paths)] as const);
    return {
      positional: call.args.map(firstOf),
      keywords: keywords.length > 0 ? new Map(keywords) : noKeywords,
      hasMore: false,
    };
  }

  /** One call that an unfollowed function of the project makes. */
  private admitCall(invocation: Invocation, call: CallFact): void {
    const { machine } = this;
    if (this.givesUp()) return;
    const args = this.argumentsOf(invocation, call);
    for (const path of call.callee) {
      const callees = resolve(machine, invocation, path);
      if (callees.length === 0 && isNotYetBound(invocation, path)) noteUnseen(machine, "project");
      for (const callee of callees) {
        const bound = unbind(callee, args);
        if (bound && isUserCallable(bound.callee)) this.reach(bound.callee, bound.args);
        else if (callee instanceof ClassValue && !isStdlib(callee)) this.runMethods(callee, UNKNOWN, () => true);
        else if (callee instanceof Instance) this.escape(callee);
        else if (callee === UNKNOWN || callee === TRUTHY) noteUnseen(machine, "project");
        if (callee instanceof ClassValue && !callee.mro.every(isProjectClass) && !isStdlib(callee))
          noteUnseen(machine, "library");
        const onlyReads =
          callee instanceof Native && callee.name.startsWith("builtins.") && callee.name !== "builtins.next";
        for (const value of valuesOf(args)) if (!onlyReads || isUserCallable(value)) this.escape(value);
      }
    }
  }

  /** Once any function of the project may have run, to tell which ones adds less, so fewer are summarised. */
  private givesUp(): boolean {
    const isGivingUp =
      this.summarised >=
      (unseenHere(this.machine).projectAt >= 0 ? limits.summaries.afterUnseen : limits.summaries.atFirst);
    if (isGivingUp) noteUnseen(this.machine, "project");
    return isGivingUp;
  }

  /** A function that unfollowed code may call in turn. False once the budget is spent. */
  private reach(callee: FunctionValue, args: Arguments): boolean {
    if (callee.code.module.execution.ownership !== "project") noteUnseen(this.machine, "library");
    else if (this.givesUp()) return false;
    else {
      this.summarised++;
      this.run(callee, args);
    }
    return true;
  }

  private callBack(value: FunctionValue | BoundMethod): void {
    const bound = unbind(value, positional());
    if (value instanceof BoundMethod) this.escape(value.self, 0);
    if (bound && isUserCallable(bound.callee) && !this.visited.has(bound.callee)) this.run(bound.callee, bound.args);
  }

  /** The interpreter's own lists are passed around only to be read. */
  private escapeContainer(container: Sequence | Dict, depth: number): void {
    const holder = container instanceof Dict ? container.table : container;
    if (holder.createdAt === 0 || (container instanceof Dict && container.table.module)) return;
    if (container === sysValue(this.machine, "path")) return;
    if (depth > 0) for (const item of itemsIn(container)) if (typeof item === "object") this.escape(item, depth - 1);
    forgetContents(container);
  }

  /** It may serve as a file, a filter or the like, so any of its public methods may be called. */
  private escapeInstance(instance: Instance, depth: number): void {
    if (this.visited.has(instance)) return;
    this.visited.add(instance);
    const { type, table } = instance;
    table.isOpen = true;
    if (!type || !isProjectClass(type)) return;
    this.doubted.add(`${describe(instance)}.*`);
    this.runMethods(type, instance, (name) => !name.startsWith("_") || name === "__call__");
    if (depth === 0 || unseenHere(this.machine).projectAt >= 0) return;
    for (const [, { value }] of table.entries()) this.escape(value, depth - 1);
  }
}

export function valuesOf(args: Arguments): readonly Value[] {
  return args.keywords.size === 0 ? args.positional : [...args.positional, ...args.keywords.values()];
}

export function isUserCallable(value: Value): boolean {
  // The standard library's methods call those of a subclass.
  if (value instanceof Instance)
    return value.type !== undefined && !isStdlib(value.type) && value.type.mro.some(isStandardBase);
  if (value instanceof BoundMethod) return isUserCallable(value.callee);
  return value instanceof FunctionValue && value.code.module.execution.ownership !== "stdlib";
}

function isStandardBase(base: Value): boolean {
  return base instanceof ClassValue && base.module !== undefined && isStdlib(base) && !isMarker(base);
}

/** Such an object gains a name only by a write that a summary shows. */
function isNamespace(value: Value): boolean {
  return (
    value instanceof ModuleValue ||
    value instanceof ClassValue ||
    (value instanceof Dict && value.table.module !== undefined)
  );
}

function unbind(callee: Value, args: Arguments): { callee: FunctionValue; args: Arguments } | undefined {
  if (callee instanceof BoundMethod) return unbind(callee.callee, withFirst(callee.self, args));
  return callee instanceof FunctionValue ? { callee, args } : undefined;
}

/** A callback may use a function that its module defines further down. */
function isNotYetBound({ callee }: Invocation, { root }: AccessPath): boolean {
  if (root.kind !== "name" || callee.node.parameters.some(({ name }) => name === root.id)) return false;
  return !enclosingTable(callee, root.id).stored(root.id) && bindingsIn(callee.code.parsed.body).has(root.id);
}

/** The globals of the calls under way, down to the executing module's. */
export function callersGlobals({ stack: { frames } }: Machine): Dict[] {
  const callers = frames.slice(
    Math.max(
      frames.findLastIndex(({ callee }) => !callee),
      0,
    ),
  );
  return callers.map(({ code }) => new Dict(code.globals, "namespace"));
}

/** The executing module that a value names, or in which it was defined. What is not known was most likely defined just now. */
function runningHomeOf(machine: Machine, value: Value): ModuleValue | undefined {
  if (value instanceof Unknown) return machine.frame?.scope ? undefined : machine.frame?.code.module;
  const named = typeof value === "string" ? machine.imports.modules.stored(value)?.value : undefined;
  const home = value instanceof FunctionValue ? value.code.module : value instanceof ClassValue ? value.module : named;
  return home instanceof ModuleValue && home.execution.state === "running" ? home : undefined;
}
