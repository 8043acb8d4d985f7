// What the simulator knows of Python objects. None, bools, exact ints and strs are JavaScript's own primitives.

import type { ModuleSpec } from "../../importlib/spec.js";
import type { ClassDef, FunctionDef, Lambda } from "../../syntax/ast.js";
import type { ParsedModule } from "../../syntax/module.js";
import type { Execution, Place, StackFrame } from "../result.js";
import type { Code, Scope } from "./frame.js";
import type { ObjectWatcher } from "./observer.js";
import type { Table } from "./table.js";
import { Unseen } from "./unseen.js";

export type Primitive = null | boolean | number | string;

export type Value =
  | Primitive
  | Unknown
  | Sequence
  | Dict
  | PathValue
  | ModuleValue
  | FunctionValue
  | ClassValue
  | Instance
  | Native
  | BoundMethod
  | Descriptor
  | Super
  | Coroutine
  | LazyImport
  | Iteration;

/** True, false, or undecided. */
export type Truth = boolean | undefined;

export class Unknown {
  constructor(readonly description: string) {}
}

export const UNKNOWN = new Unknown("anything");
/** Data, or an object of the standard library: using it runs none of the user's code. */
export const PLAIN = new Unknown("a plain value");
/** Known to be true, and so not None. */
export const TRUTHY = new Unknown("some object");

/**
 * Whether code that we did not follow is likely to add to a container. One written out in full is nearly always a
 * constant. One that starts empty is `local` until it is stored where other code can reach it, and then a `registry`.
 * A `namespace` is another's globals or attributes, as `vars(module)` gives them: only a write that is seen changes it.
 */
export type Role = "constant" | "local" | "registry" | "namespace";

export class Sequence {
  /** The names of a named tuple's items. */
  fields: readonly string[] | undefined = undefined;
  role: Role = "constant";
  /** What it really is, where it is only modelled as a list, a tuple or a set. */
  standsFor: "iterator" | "range" | "view" | "frozenset" | undefined = undefined;

  constructor(
    readonly type: "list" | "tuple" | "set",
    private contents: Value[],
    readonly createdAt: number,
    private readonly watcher?: ObjectWatcher,
    /** Whether the project's own code made it. */
    readonly isProjects = false,
    private hasExactItems = true,
  ) {}

  get items(): readonly Value[] {
    this.watcher?.inspected?.(this);
    return this.contents;
  }

  /** If false, the items are only what it may hold, and an unknown item stands for any number of them. */
  get isExact(): boolean {
    this.watcher?.inspected?.(this);
    return this.hasExactItems;
  }

  makeInexact(): void {
    if (this.hasExactItems) this.watcher?.mutated(this);
    this.hasExactItems = false;
  }

  /** The items, to be changed in place. */
  edit(): Value[] {
    this.watcher?.mutated(this);
    return this.contents;
  }

  replaceItems(items: Value[]): void {
    this.watcher?.mutated(this);
    this.contents = items;
  }
}

export class Dict {
  constructor(
    readonly table: Table,
    public role: Role = "constant",
  ) {}
}

export class PathValue {
  constructor(readonly text: string) {}
}

export type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

export class ModuleValue {
  parsed: ParsedModule | undefined = undefined;
  readonly unseen = new Unseen();
  /** importlib's `_initializing`, which words the errors of a cycle. Main never has it. */
  isInitializing = false;
  /** Its star imports from modules that were half built at the time. */
  readonly earlyStars: { readonly at: Place; readonly from: ModuleValue }[] = [];

  constructor(
    readonly table: Table,
    public execution: Mutable<Execution>,
  ) {
    table.module = this;
  }

  get name(): string {
    return this.execution.name;
  }

  get spec(): ModuleSpec | undefined {
    return this.execution.spec;
  }
}

export class FunctionValue {
  attributes: Table | undefined = undefined;
  /** Under `functools.cache` and its kin: the results so far, by argument. */
  results: Table | undefined = undefined;
  /** Whether its code or its defaults have been replaced, so that its `def` no longer tells what a call does. */
  isAltered = false;

  constructor(
    readonly node: FunctionDef | Lambda,
    readonly code: Code,
    readonly closure: Scope | undefined,
    /** By the index of the parameter. */
    readonly defaults: readonly (Value | undefined)[],
  ) {}

  get name(): string {
    return this.node.kind === "Lambda" ? "<lambda>" : this.node.name;
  }

  /** As in "shop.cart.Cart.add". */
  get dottedName(): string {
    return `${this.owner?.dottedName ?? this.code.module.name}.${this.name}`;
  }

  /** The class in whose body it was defined. */
  get owner(): ClassValue | undefined {
    return (this.closure?.kind === "inline" ? this.closure.parent : this.closure)?.type;
  }
}

export interface Field {
  readonly name: string;
  /** Undefined if it has none. */
  readonly default: Value | undefined;
  readonly factory: Value | undefined;
  readonly isKeywordOnly: boolean;
  /** `field(init=False)` is only stored, and an `InitVar` is only a parameter. */
  readonly role: "both" | "stored" | "parameter";
}

export interface Fields {
  readonly list: readonly Field[];
  readonly isFrozen: boolean;
  readonly isHashable: boolean;
}

export class ClassValue {
  /** Itself first. An unknown or native entry is a base whose attributes we do not know. */
  mro: readonly (ClassValue | Unknown | Native)[] = [this];
  metaclass: Value | undefined = undefined;
  /** Whether a metaclass or a decorator may have replaced its data attributes, as an enum's does. */
  isRewritten = false;
  /** Where it was handed to code that was not followed, and that may have given it members. */
  lentAt: Place | undefined = undefined;
  /** Its statement. */
  definition: { readonly node: ClassDef; readonly code: Code } | undefined = undefined;
  /** For a dataclass or a named tuple, whose constructor the standard library writes. */
  fields: Fields | undefined = undefined;

  constructor(
    readonly name: string,
    readonly table: Table,
    /** Undefined for a built-in exception. */
    readonly module: ModuleValue | undefined,
  ) {}

  get dottedName(): string {
    return `${this.module?.name ?? "builtins"}.${this.name}`;
  }
}

/** Without a class, a record that stands for an object of the interpreter, such as a spec. */
export class Instance {
  constructor(
    public type: ClassValue | undefined,
    readonly table: Table,
  ) {}
}

/** A part of the standard library that has no source, known by its dotted name. `stdlib/` models some. */
export class Native {
  constructor(
    readonly name: string,
    /** Whether it is known to be a function or a class. If not, it may be any constant. */
    readonly isDefinition = false,
    /** For a class, the names of its attributes. */
    public members?: ReadonlySet<string>,
  ) {}

  /** A subscripted class, such as `list[int]`, has the class's name and then `[]`. */
  get isAlias(): boolean {
    return this.name.endsWith("[]");
  }
}

export class BoundMethod {
  constructor(
    readonly callee: Value,
    readonly self: Value,
  ) {}
}

export class Descriptor {
  constructor(
    readonly type: "staticmethod" | "classmethod" | "property" | "cached" | "method",
    readonly callee: Value,
    readonly setter?: Value,
  ) {}
}

/** The function that a member of a class is, or wraps. */
export function functionOf(member: Value | undefined): FunctionValue | undefined {
  const callee = member instanceof Descriptor ? member.callee : member;
  return callee instanceof FunctionValue ? callee : undefined;
}

export class Super {
  constructor(
    readonly after: ClassValue,
    readonly self: Value,
  ) {}
}

export class Coroutine {
  constructor(
    readonly run: () => Value,
    /** Stands for its being run by code that we do not follow, such as an event loop. */
    readonly skip: () => void,
  ) {}
}

/** What a lazy import binds, until the name is first read (PEP 810). */
export class LazyImport {
  isResolving = false;

  constructor(
    /** Dotted, with the attribute of a `from` import. */
    readonly name: string,
    readonly at: StackFrame,
    readonly load: () => Value,
  ) {}
}

/** A generator, or a lazy iterator of the standard library. It can be run once. */
export class Iteration {
  private isSpent = false;

  constructor(
    private readonly produce: (onItem: (item: Value) => void) => void,
    /** Stands for its being run by code that we do not follow. */
    private readonly skip: () => void,
  ) {}

  get isFresh(): boolean {
    return !this.isSpent;
  }

  run(onItem: (item: Value) => void): void {
    this.isSpent = true;
    this.produce(onItem);
  }

  escape(): void {
    if (!this.isSpent) this.skip();
    this.isSpent = true;
  }
}

export function isFreshIteration(value: Value | undefined): value is Iteration {
  return value instanceof Iteration && value.isFresh;
}

export function isPrimitive(value: Value | undefined): value is Primitive {
  return value === null || (typeof value !== "object" && value !== undefined);
}

export function isString(value: Value | undefined): value is string {
  return typeof value === "string";
}

/** Whether a table can hold it as a key: equal keys must be identical here. */
export function isKey(value: Value): boolean {
  // True and 1 are one key.
  if (typeof value === "boolean") return false;
  return (
    isPrimitive(value) || value instanceof ClassValue || value instanceof FunctionValue || value instanceof ModuleValue
  );
}

/** The unknown result of an operation on these values. */
export function unknownFrom(...values: readonly Value[]): Unknown {
  const isPlain = (value: Value) =>
    isPrimitive(value) || value === PLAIN || value instanceof Native || value instanceof PathValue;
  return values.every(isPlain) ? PLAIN : UNKNOWN;
}

export function fromTruth(truth: Truth): Value {
  return truth ?? PLAIN;
}

export function negate(truth: Truth): Truth {
  return truth === undefined ? undefined : !truth;
}

/** A value that is one of the two. */
export function join(one: Value, other: Value): Value {
  if (one === other) return one;
  if (one instanceof Native && other instanceof Native && one.name === other.name) return one;
  // What is done to the result would not reach them.
  forgetContents(one);
  forgetContents(other);
  const isObject = (value: Value) =>
    value === TRUTHY || value instanceof FunctionValue || value instanceof ClassValue || value instanceof ModuleValue;
  return isObject(one) && isObject(other) ? TRUTHY : unknownFrom(one, other);
}

/** Admits that a mutable container may have changed out of our sight. */
export function forgetContents(value: Value): void {
  if (value instanceof Dict) value.table.isOpen ||= value.role !== "namespace";
  else if (value instanceof Iteration) value.escape();
  else if (value instanceof Sequence && value.type !== "tuple") {
    if (value.isExact || value.items.at(-1) !== UNKNOWN) value.edit().push(UNKNOWN);
    value.makeInexact();
  }
}

export function share(value: Value): void {
  if ((value instanceof Sequence || value instanceof Dict) && value.role === "local") value.role = "registry";
}
