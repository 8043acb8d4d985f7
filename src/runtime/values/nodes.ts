// Values as a flat table of nodes, which can hold cycles and any depth. python/_mainspring/server/values.py mirrors it.
import { types } from "node:util";
import { UsageError } from "../../support/errors.js";
import { Float, Reference, type Wire } from "./marshal.js";

/** A dict's items are its keys, then its values. */
type Node = [kind: string, items: Wire[]];

/** How the objects that stay in Python are named on the wire. */
export interface HandleCodec {
  create(id: number, description: string): unknown;
  /** The id and the attributes to follow from it, or undefined if this is no handle. */
  locate(value: object): Wire[] | undefined;
}

export const noHandles: HandleCodec = { create: () => undefined, locate: () => undefined };

/** What JavaScript has no room for, kept so that a value goes back to Python as it came. */
const dateOrigins = new WeakMap<Date, { readonly time: number; readonly node: Node }>();
const bytearrays = new WeakSet<Uint8Array>();
const keyOrders = new WeakMap<object, readonly string[]>();

export function encode(message: unknown[], handles: HandleCodec): Wire {
  const values: object[] = [message];
  const references = new Map<object, Reference>();

  const itemOf = (value: unknown): Wire => {
    if (value === undefined || value === null) return null;
    if (typeof value === "symbol") throw new UsageError("a symbol cannot be sent to Python");
    if (typeof value !== "object" && typeof value !== "function") return value as Wire;
    if (value instanceof Float || (types.isUint8Array(value) && !bytearrays.has(value))) return value;
    const reference = references.get(value) ?? new Reference(values.push(value) - 1);
    references.set(value, reference);
    return reference;
  };

  const nodes: Node[] = [];
  // The array grows as new values are met.
  for (const value of values) nodes.push(nodeOf(value, itemOf, handles));
  return nodes;
}

function nodeOf(value: object, itemOf: (value: unknown) => Wire, handles: HandleCodec): Node {
  const location = handles.locate(value);
  if (location) return ["handle", location];
  if (Array.isArray(value)) return [Object.isFrozen(value) ? "tuple" : "list", [...value].map(itemOf)];
  if (isPlainObject(value)) {
    const keys = keysOf(value);
    return ["dict", [...keys, ...keys.map((key) => itemOf(value[key]))]];
  }
  if (types.isSet(value)) return [Object.isFrozen(value) ? "frozenset" : "set", [...value].map(asKey).map(itemOf)];
  if (types.isMap(value)) return ["dict", [...[...value.keys()].map(asKey), ...value.values()].map(itemOf)];
  if (types.isDate(value)) return dateNode(value);
  if (types.isUint8Array(value)) return ["bytearray", [value]];
  throw new UsageError(`${describe(value)} cannot be sent to Python: pass plain data`);
}

/** Python hashes only what cannot change. */
function asKey(value: unknown): unknown {
  if (Array.isArray(value) && !Object.isFrozen(value)) return Object.freeze([...value]);
  return types.isSet(value) && !Object.isFrozen(value) ? Object.freeze(new Set(value)) : value;
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

function describe(value: object): string {
  return typeof value === "function" ? "a function" : `an instance of ${value.constructor?.name || "a class"}`;
}

function keysOf(object: object): string[] {
  const earlier = keyOrders.get(object)?.filter((key) => Object.hasOwn(object, key));
  return earlier ? [...new Set([...earlier, ...Object.keys(object)])] : Object.keys(object);
}

function dateNode(date: Date): Node {
  const origin = dateOrigins.get(date);
  if (origin?.time === date.getTime()) return origin.node;
  const year = date.getUTCFullYear();
  if (!(year >= 1 && year <= 9999)) throw new UsageError(`${date} cannot be sent to Python, whose years are 1 to 9999`);
  return ["datetime", [date.toISOString().replace("Z", "+00:00"), 0, null]];
}

export function decode(message: Wire, handles: HandleCodec): unknown[] {
  const nodes = message as Node[];
  const values = nodes.map((node) => start(node, nodes, handles));
  const resolve = (item: Wire) => (item instanceof Reference ? values[item.index] : item);
  nodes.forEach(([kind, items], index) => {
    fill(kind, values[index], items, resolve);
  });
  return values[0] as unknown[];
}

/** A finished leaf, or an empty container. */
function start(node: Node, nodes: readonly Node[], handles: HandleCodec): unknown {
  const [kind, items] = node;
  switch (kind) {
    case "list":
    case "tuple":
      return items;
    case "set":
    case "frozenset":
      return new Set();
    case "dict":
      return fitsObject(items, nodes) ? {} : new Map();
    case "bytearray":
      bytearrays.add(items[0] as Uint8Array);
      return items[0];
    case "handle":
      return handles.create(Number(items[0]), String(items[1]));
    default:
      return dateOf(node);
  }
}

/** An object with a function named `then` would pass for a promise, and never arrive. */
function fitsObject(items: readonly Wire[], nodes: readonly Node[]): boolean {
  const keys = items.slice(0, items.length / 2);
  const then = keys.includes("then") ? items[keys.length + keys.indexOf("then")] : undefined;
  const isThenable = then instanceof Reference && nodes[then.index]?.[0] === "handle";
  return !isThenable && keys.every((key) => typeof key === "string");
}

function fill(kind: string, container: unknown, items: Wire[], resolve: (item: Wire) => unknown): void {
  if (Array.isArray(container)) {
    for (let index = 0; index < container.length; index++) container[index] = resolve(container[index]);
  } else if (container instanceof Set) {
    for (const item of items) container.add(resolve(item));
  } else if (kind === "dict") {
    fillDict(container as object, items.map(resolve));
  }
  if (kind === "tuple" || kind === "frozenset") Object.freeze(container);
}

function fillDict(container: object, items: readonly unknown[]): void {
  const keys = items.slice(0, items.length / 2);
  keys.forEach((key, index) => {
    if (container instanceof Map) container.set(key, items[keys.length + index]);
    else setOwn(container, key as string, items[keys.length + index]);
  });
  // An object lists keys such as "2026" first, in numeric order.
  if (/^\d/.test(Object.keys(container)[0] ?? "")) keyOrders.set(container, keys as string[]);
}

/** Plain assignment would take `__proto__` for the prototype, and would call a setter. */
export function setOwn(object: object, key: string, value: unknown): void {
  if (key in object)
    Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
  else (object as Record<string, unknown>)[key] = value;
}

function dateOf(node: Node): Date {
  const isoformat = String(node[1][0]);
  // Date takes no seconds in an offset, which zones had before standard time.
  const [, minutes, sign, seconds] = /^(.+([+-])\d\d:\d\d):([\d.]+)$/.exec(isoformat) ?? [];
  const date = new Date(minutes ? Date.parse(minutes) - 1000 * Number(`${sign}${seconds}`) : isoformat);
  dateOrigins.set(date, { time: date.getTime(), node });
  return Object.defineProperty(date, "isoformat", { value: isoformat });
}
