import type { Place } from "../result.js";
import type { ObjectWatcher } from "./observer.js";
import type { ModuleValue, Value } from "./values.js";
import { UNKNOWN } from "./values.js";

export interface Binding {
  readonly value: Value;
  /** False if the name may be absent. */
  readonly isCertain: boolean;
  /** The test on which its presence hangs, where that is worth telling the user. */
  readonly undecidedAt?: Place | undefined;
}

export function certain(value: Value): Binding {
  return { value, isCertain: true, undecidedAt: undefined };
}

export function possible(value: Value, undecidedAt?: Place): Binding {
  return { value, isCertain: false, undecidedAt };
}

/** Entries that are made only when asked for: most of `os` and of `os.environ` never are. */
export interface TableSource {
  get(key: string): Value | undefined;
  keys(): Iterable<string>;
}

/** A namespace, or the contents of a dict. Programs write through `Machine.write`, so that branches can be undone. */
export class Table {
  private readonly bindings = new Map<Value, Binding>();
  private source: TableSource | undefined = undefined;
  private pulled: Set<Value> | undefined = undefined;
  private hasUnknownKeys = false;
  /** The keys that code which is not followed may write at any time, or `true` for all. */
  private volatile: Set<Value> | true | undefined = undefined;
  /** Whether these are a function's locals, which no other code reaches. */
  isLocal = false;
  /** The module whose globals these are. */
  module: ModuleValue | undefined = undefined;

  constructor(
    readonly createdAt: number,
    private readonly watcher?: ObjectWatcher,
    /** Whether the project's own code made it. */
    readonly isProjects = false,
  ) {}

  /** Whether it may hold keys that we do not know. */
  get isOpen(): boolean {
    return this.hasUnknownKeys;
  }

  set isOpen(isOpen: boolean) {
    if (isOpen !== this.hasUnknownKeys) this.watcher?.mutated(this);
    this.hasUnknownKeys = isOpen;
  }

  drawFrom(source: TableSource): this {
    this.source = source;
    this.pulled = new Set(this.bindings.keys());
    return this;
  }

  get(key: Value): Binding | undefined {
    this.watcher?.inspected?.(this, key);
    const binding = this.stored(key);
    return binding && this.volatile ? this.widened(key, binding) : binding;
  }

  /** The binding as it was last written. */
  stored(key: Value): Binding | undefined {
    const binding = this.bindings.get(key);
    if (binding || !this.source) return binding;
    this.pull(key);
    return this.bindings.get(key);
  }

  /** Whether a key that it lacks may have been added out of sight. */
  mayGain(key: Value): boolean {
    return this.hasUnknownKeys || this.isVolatile(key);
  }

  isVolatile(key: Value): boolean {
    return this.volatile === true || (this.volatile?.has(key) ?? false);
  }

  /** Whether it may have keys besides its entries. */
  get mayHaveMore(): boolean {
    const { volatile } = this;
    if (this.hasUnknownKeys || volatile === true) return true;
    return volatile !== undefined && [...volatile].some((key) => !this.stored(key));
  }

  /** Admits that code which is not followed may write this key, or any, now or later. */
  makeVolatile(key?: Value): void {
    if (this.volatile === true || (key !== undefined && this.volatile?.has(key))) return;
    this.watcher?.mutated(this, key);
    this.volatile = key === undefined ? true : (this.volatile ?? new Set()).add(key);
  }

  private widened(key: Value, binding: Binding): Binding {
    if (this.volatile === true) return possible(UNKNOWN);
    return this.volatile?.has(key) ? { ...binding, value: UNKNOWN } : binding;
  }

  /** An undefined binding deletes the key. */
  put(key: Value, binding: Binding | undefined): void {
    this.watcher?.mutated(this, key);
    this.pulled?.add(key);
    if (binding) this.bindings.set(key, binding);
    else this.bindings.delete(key);
  }

  define(values: Readonly<Record<string, Value>>): this {
    for (const key in values) this.put(key, certain(values[key] as Value));
    return this;
  }

  entries(): [Value, Binding][] {
    this.watcher?.inspected?.(this);
    for (const key of this.source?.keys() ?? []) this.pull(key);
    const entries = [...this.bindings];
    return this.volatile ? entries.map(([key, binding]) => [key, this.widened(key, binding)]) : entries;
  }

  names(): string[] {
    return this.entries().flatMap(([key]) => (typeof key === "string" ? [key] : []));
  }

  private pull(key: Value): void {
    if (typeof key !== "string" || this.pulled?.has(key)) return;
    this.pulled?.add(key);
    const value = this.source?.get(key);
    if (value !== undefined) this.bindings.set(key, certain(value));
  }
}
