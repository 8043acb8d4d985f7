// What code may do when we do not follow it, judged from its text and from what it is given.

import type { FunctionDef, Lambda } from "../syntax/ast.js";
import type { SourceFile } from "../syntax/module.js";
import type { Arguments } from "./arguments.js";
import { isStdlib } from "./classes.js";
import type { Machine } from "./machine.js";
import { sysValue } from "./native-modules.js";
import {
  BoundMethod,
  ClassValue,
  Dict,
  FunctionValue,
  forgetContents,
  Instance,
  Iteration,
  ModuleValue,
  PLAIN,
  Sequence,
  UNKNOWN,
  Unknown,
  type Value,
} from "./values.js";

export interface Habits {
  readonly declaredGlobals: ReadonlySet<string>;
  /** Names on which it calls a method that adds, or to whose items it assigns. */
  readonly mutatedNames: ReadonlySet<string>;
  readonly writesGlobals: boolean;
  /** Whether it writes to a module that it finds in `sys.modules`. */
  readonly writesModules: boolean;
  /** Whether it writes to the globals of a frame. */
  readonly writesCaller: boolean;
  readonly altersPath: boolean;
  readonly imports: boolean;
}

const GLOBALS_WRITE =
  /\bglobals\(\)(?:\[[^\n]*\]\s*=[^=]|\.(?:update|setdefault)\b)|=\s*globals\(\)\s*$|\bexec\([^\n]*globals\(\)|\bsetattr\(\s*sys\.modules\[__name__\]/m;
const NAMESPACE_WRITE = /\bsetattr\(|(?:__dict__|f_globals|f_locals)(?:\[[^\n]*\]\s*=[^=]|\.update\b|\s*$)|\bvars\(/m;
const MUTATION = /\b(\w+)(?:\.(?:append|extend|insert|add|update|setdefault)\(|\[[^\n=]*\] =[^=]| \+= )/g;

class TextHabits implements Habits {
  private globals: ReadonlySet<string> | undefined;
  private mutated: ReadonlySet<string> | undefined;
  private writes: boolean | undefined;

  constructor(private readonly text: string) {}

  get declaredGlobals(): ReadonlySet<string> {
    const declarations = () => [...this.text.matchAll(/\bglobal[ \t]+((?:[^\n#;\\]|\\\n)+)/g)];
    this.globals ??= new Set(declarations().flatMap(([, names = ""]) => names.split(/[\s,\\]+/)));
    return this.globals;
  }

  get mutatedNames(): ReadonlySet<string> {
    this.mutated ??= new Set([...this.text.matchAll(MUTATION)].map(([, name = ""]) => name));
    return this.mutated;
  }

  get writesGlobals(): boolean {
    this.writes ??= GLOBALS_WRITE.test(this.text);
    return this.writes;
  }

  get writesModules(): boolean {
    return this.text.includes("sys.modules") && NAMESPACE_WRITE.test(this.text);
  }

  get writesCaller(): boolean {
    return /\bf_(?:globals|locals)\b/.test(this.text) && NAMESPACE_WRITE.test(this.text);
  }

  get altersPath(): boolean {
    return /\bsys\.path(?:\.(?:insert|append|extend)\b|(?:\[[^\n]*\])? \+?= )|\baddsitedir\(/.test(this.text);
  }

  get imports(): boolean {
    return /^[ \t]*(?:from [\w.]+ )?import \w|\bimport_module\(|\b__import__\(/m.test(this.text);
  }
}

const sourceHabits = new WeakMap<SourceFile, Habits>();
const functionHabits = new WeakMap<FunctionDef | Lambda, Habits>();

export function habitsOf(source: SourceFile): Habits {
  const habits = sourceHabits.get(source) ?? new TextHabits(source.text);
  sourceHabits.set(source, habits);
  return habits;
}

export function habitsOfFunction({ node, code }: FunctionValue): Habits {
  let habits = functionHabits.get(node);
  if (!habits) {
    const { declaredGlobals, mutatedNames, writesGlobals, writesModules, writesCaller, altersPath, imports } =
      new TextHabits(code.parsed.source.text.slice(node.body.start, node.body.end));
    habits = { declaredGlobals, mutatedNames, writesGlobals, writesModules, writesCaller, altersPath, imports };
    functionHabits.set(node, habits);
  }
  return habits;
}

/** Stands for a call of a function whose source we have, but do not follow. */
export function skipFunction(machine: Machine, callee: FunctionValue, args: Arguments): Value {
  const { globals, module } = callee.code;
  const habits = habitsOfFunction(callee);
  if (habits.writesGlobals) globals.isOpen = true;
  if (habits.writesModules) for (const value of valuesOf(args)) openHomeOf(machine, value);
  if (module.execution.ownership === "stdlib") return skipCall(machine, args, "stdlib");
  if (habits.writesCaller && machine.frame) machine.frame.code.globals.isOpen = true;
  if (habits.altersPath) forgetContents(sysValue(machine, "path"));
  for (const name of habits.declaredGlobals) if (globals.get(name)) machine.write(globals, name, UNKNOWN);
  for (const name of habits.mutatedNames) forgetContents(freeVariable(callee, name));
  return skipCall(machine, args, "other");
}

function freeVariable({ closure, code }: FunctionValue, name: string): Value {
  let scope = closure;
  while (scope && !(scope.kind === "function" && scope.table.get(name))) scope = scope.parent;
  return (scope?.table ?? code.globals).get(name)?.value ?? null;
}

/** Stands for any call that is not followed. The standard library runs the user's code only if it is handed some. */
export function skipCall(machine: Machine, args: Arguments, owner: "stdlib" | "other"): Value {
  let runsUserCode = owner === "other";
  for (const value of valuesOf(args)) {
    if (typeof value !== "object" || value === null) continue;
    if (!(value instanceof ModuleValue) || owner === "other") letEscape(machine, value, 2);
    runsUserCode ||= isUserCallable(value);
  }
  if (!runsUserCode) return PLAIN;
  machine.noteUnread();
  return UNKNOWN;
}

function valuesOf({ positional, keywords }: Arguments): readonly Value[] {
  return keywords.size === 0 ? positional : [...positional, ...keywords.values()];
}

function isUserCallable(value: Value): boolean {
  // The standard library's methods call those of a subclass.
  if (value instanceof Instance)
    return value.type !== undefined && !isStdlib(value.type) && value.type.mro.some(isStandardBase);
  if (value instanceof BoundMethod) return isUserCallable(value.callee);
  return value instanceof FunctionValue && value.code.module.execution.ownership !== "stdlib";
}

function isStandardBase(base: Value): boolean {
  return base instanceof ClassValue && base.module !== undefined && isStdlib(base) && base.name !== "ABC";
}

/** Opens the module that a value names, or in which it was defined. */
function openHomeOf(machine: Machine, value: Value): void {
  // What we do not know was most likely defined just now, and is being decorated.
  if (value instanceof Unknown && machine.frame && !machine.frame.scope) machine.frame.code.globals.isOpen = true;
  const named = typeof value === "string" ? machine.modules.get(value)?.value : undefined;
  const home = value instanceof FunctionValue ? value.code.module : value instanceof ClassValue ? value.module : named;
  if (home instanceof ModuleValue && home.execution.state === "running") home.table.isOpen = true;
}

/** Admits that unread code may change the value. The interpreter's own lists are passed around only to be read. */
export function letEscape(machine: Machine, value: Value, depth: number): void {
  if (value instanceof Sequence) {
    if (depth > 0 && value.items.length < 100) for (const item of value.items) letEscape(machine, item, depth - 1);
    if (value !== sysValue(machine, "path") && value !== sysValue(machine, "argv")) forgetContents(value);
  } else if (value instanceof Dict) {
    if (value.table !== machine.modules && value.table.born > 0) forgetContents(value);
  } else if (value instanceof Instance) value.table.isOpen = true;
  else if (value instanceof Iteration) value.escape();
  else if (value instanceof ModuleValue && value.execution.ownership !== "stdlib" && depth === 2)
    value.table.isOpen = true;
}
