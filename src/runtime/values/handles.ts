import { inspect } from "node:util";
import { UsageError } from "../../support/errors.js";
import { Float } from "./marshal.js";
import { isPlainObject } from "./nodes.js";

/** A value from Python, whose type only the caller knows, as with `JSON.parse`. */
// biome-ignore lint/suspicious/noExplicitAny: no other type lets `run.globals.format(12.5)` compile.
export type PythonValue = any;

/** Sends the requests of the handles that it made. */
export interface HandleOwner {
  request(operation: string, ...args: unknown[]): Promise<unknown>;
  release(id: number): void;
}

/** An object that stays in Python for as long as a handle to it, or to an attribute of it, is reachable. */
export interface Remote {
  readonly owner: HandleOwner;
  readonly id: number;
  readonly description: string;
  isReleased: boolean;
}

interface Place {
  readonly remote: Remote;
  readonly attributes: readonly string[];
}

const places = new WeakMap<object, Place>();

class Keywords {
  constructor(readonly values: Readonly<Record<string, unknown>>) {}
}

/** Keyword arguments, as the last argument of a call: `await format(12.5, kwargs({ digits: 2 }))`. */
export function kwargs(values: Readonly<Record<string, unknown>>): object {
  if (!isPlainObject(values)) throw new UsageError("kwargs() takes a plain object");
  return new Keywords(values);
}

/** Makes a whole number reach Python as a `float`, and not as an `int`. */
export function float(value: number): object {
  if (typeof value !== "number") throw new UsageError("float() takes a number");
  return new Float(value);
}

export function placeOf(value: unknown): Place | undefined {
  return typeof value === "function" ? places.get(value) : undefined;
}

export function createHandle(remote: Remote, attributes: readonly string[] = []): object {
  const describe = () => `<Python ${[remote.description, ...attributes].join(".")}>`;
  // util.inspect looks past a proxy, at its target.
  const target = Object.assign(() => {}, { [inspect.custom]: describe });
  const handle: object = new Proxy(target, {
    apply: (_, __, args: unknown[]) => call(remote.owner, handle, args),
    get(_, key) {
      if (key === Symbol.toPrimitive || key === "toJSON" || key === "toString") return describe;
      if (key === Symbol.asyncIterator) return () => iterate(remote.owner, handle);
      if (key === Symbol.dispose) return () => release(remote);
      if (typeof key === "symbol") return undefined;
      if (key !== "then" && key !== "catch" && key !== "finally") return createHandle(remote, [...attributes, key]);
      // Awaiting an attribute reads it. A handle itself is no promise, or it could never be a result.
      if (attributes.length === 0) return undefined;
      return (...callbacks: unknown[]) =>
        Reflect.apply(Promise.prototype[key], remote.owner.request("read", handle), callbacks);
    },
    set(_, key) {
      const name = JSON.stringify(String(key));
      throw new UsageError(`an assignment cannot be awaited: use await handle.__setattr__(${name}, value)`);
    },
  });
  places.set(handle, { remote, attributes });
  return handle;
}

async function call(owner: HandleOwner, callee: object, args: readonly unknown[]): Promise<unknown> {
  const last = args.at(-1);
  const [positional, keywords] = last instanceof Keywords ? [args.slice(0, -1), last.values] : [args, {}];
  if (positional.some((arg) => arg instanceof Keywords)) throw new UsageError("kwargs() must be the last argument");
  return owner.request("call", callee, positional, keywords);
}

async function* iterate(owner: HandleOwner, iterable: object): AsyncGenerator<unknown> {
  const [iterator] = (await owner.request("iterate", iterable)) as [Disposable];
  try {
    for (;;) {
      const next = (await owner.request("next", iterator)) as [] | [unknown];
      if (next.length === 0) return;
      yield next[0];
    }
  } finally {
    iterator[Symbol.dispose]();
  }
}

function release(remote: Remote): void {
  remote.isReleased = true;
  remote.owner.release(remote.id);
}
