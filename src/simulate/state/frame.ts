import type { Span } from "../../syntax/ast.js";
import type { FunctionBody, ParsedModule } from "../../syntax/module.js";
import type { Place, StackFrame } from "../result.js";
import type { Machine } from "./machine.js";
import type { Table } from "./table.js";
import type { ClassValue, FunctionValue, ModuleValue, Value } from "./values.js";

/** A file's statements, and the globals in which they run: the module's own, but for `exec`. */
export interface Code {
  readonly parsed: ParsedModule;
  readonly module: ModuleValue;
  readonly globals: Table;
}

/** A scope below the globals. `inline` is that of a comprehension, or of type parameters. */
export class Scope {
  /** Names that a class body declares `global`. */
  classGlobals: readonly string[] | undefined = undefined;
  /** Unlike type parameters, a comprehension does not see the names of the class around it. */
  isComprehension = false;

  constructor(
    readonly kind: "function" | "class" | "inline",
    readonly table: Table,
    readonly parent: Scope | undefined,
    readonly body?: FunctionBody,
    /** The class whose body this is. */
    readonly type?: ClassValue,
  ) {}
}

const start: Span = { start: 0, end: 0 };

export class Frame {
  /** What is executing, as a traceback would show it. */
  at: Span = start;
  /** What the `return` statements met so far may give. */
  returned: Value | undefined = undefined;
  /** In a generator, what takes the values that it yields. */
  onYield: ((item: Value) => void) | undefined = undefined;
  /** The first argument, for `super()`. */
  self: Value | undefined = undefined;
  /** Whether each of its statements gets a budget of its own. */
  hasBudgets = false;
  /** How many `try` statements enclose the current one. No import in them is lazy unasked. */
  tryDepth = 0;
  /** How many undecided branches were open when it began. */
  readonly branchDepth: number;

  constructor(
    readonly machine: Machine,
    readonly code: Code,
    public scope: Scope | undefined,
    readonly callee: FunctionValue | undefined,
  ) {
    this.branchDepth = machine.branches.depth;
  }

  get isStdlib(): boolean {
    return this.code.module.execution.ownership === "stdlib";
  }

  /** Such code cannot fail, so it is evaluated only for the names that it binds. */
  get isTrusted(): boolean {
    return this.isStdlib && !this.machine.imports.isStdlibShadowed;
  }

  placeOf({ start, end }: Span): Place {
    const place = { source: this.code.parsed.source, start, end };
    const { options, stack, log } = this.machine;
    return options.timeline ? { ...place, moment: { stack: stack.traceback(), events: log.events.length } } : place;
  }

  snapshot(): StackFrame {
    const { parsed, module } = this.code;
    const { start, end } = this.at;
    return { source: parsed.source, start, end, execution: module.execution, functionName: this.callee?.name };
  }
}

/** The ways in which a statement may end, as bits. An exception is thrown instead. */
export type Flow = number;
export const NEXT = 1;
export const BREAK = 2;
export const CONTINUE = 4;
export const RETURN = 8;
