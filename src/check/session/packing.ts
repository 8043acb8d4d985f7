// Outcomes and events as JSON. They share most of their parts, so each value is written once and then named by its index.
import { memoize } from "../../support/collections.js";
import { SourceText } from "../../syntax/source-text.js";
import type { Sources } from "../../syntax/sources.js";

/** A primitive stands for itself. A list is a kind, or the index of an object's keys, and then the indexes of its parts. */
export type Packed = (string | number | boolean | null | number[])[];

enum Kind {
  Undefined = -1,
  Array = -2,
  Map = -3,
  Set = -4,
  /** Only its path is written. */
  File = -5,
  Code = -6,
}

/** For plain data without cycles, in which a source file is always the `source` of an object. The root comes last. */
export function pack(root: unknown, sources: Sources): Packed {
  const packed: Packed = [];
  const indexes = new Map<unknown, number>();
  const indexOf = (value: unknown): number => {
    let index = indexes.get(value);
    if (index === undefined) {
      index = packed.push(entryOf(value)) - 1;
      indexes.set(value, index);
    }
    return index;
  };
  const entryOf = (value: unknown): Packed[number] => {
    if (value === undefined) return [Kind.Undefined];
    if (value === null || typeof value !== "object") return value as Packed[number];
    if (Array.isArray(value)) return [Kind.Array, ...value.map(indexOf)];
    if (value instanceof Map || value instanceof Set) {
      return [value instanceof Map ? Kind.Map : Kind.Set, indexOf([...value])];
    }
    if (value instanceof UnreadFile) return [Kind.File, indexOf(value.path)];
    if (value instanceof SourceText) {
      const path = indexOf(value.path);
      return sources.loaded.has(value.path) ? [Kind.File, path] : [Kind.Code, path, indexOf(value.text)];
    }
    const keys = Object.keys(value);
    const unread = unreadFiles.get(value);
    const partAt = (key: string) => (key === "source" && unread ? unread : value[key as keyof typeof value]);
    return [indexOf(keys.join()), ...keys.map((key) => indexOf(partAt(key)))];
  };
  indexOf(root);
  return packed;
}

/** Stands for a library's source, which is parsed only if a finding points into it. */
class UnreadFile {
  constructor(readonly path: string) {}
}

const unreadFiles = new WeakMap<object, UnreadFile>();

export function unpack(packed: Packed, sources: Sources, isChecked: (file: string) => boolean): unknown {
  const values: unknown[] = [];
  const keysOf = memoize((index: number) => (values[index] as string).split(",").filter(Boolean));
  const sourceOf = (path: string) => {
    const result = sources.load(path);
    return result.kind === "parsed"
      ? result.module.source
      : result.kind === "invalid"
        ? result.source
        : new SourceText(path, "");
  };
  const objectOf = (entry: number[]) => {
    const object: Record<string, unknown> = {};
    keysOf(entry[0] as number).forEach((key, at) => {
      const part = values[entry[at + 1] as number];
      if (part instanceof UnreadFile) {
        unreadFiles.set(object, part);
        Object.defineProperty(object, key, { enumerable: true, get: () => sourceOf(part.path) });
      } else object[key] = part;
    });
    return object;
  };
  const restore = (entry: number[]) => {
    if ((entry[0] as number) >= 0) return objectOf(entry);
    const parts = entry.slice(1).map((index) => values[index] as never);
    const [first, second] = parts as [never, never];
    switch (entry[0] as Kind) {
      case Kind.Undefined:
        return undefined;
      case Kind.Array:
        return parts;
      case Kind.Map:
        return new Map(first);
      case Kind.Set:
        return new Set(first);
      case Kind.File:
        return isChecked(first) ? sourceOf(first) : new UnreadFile(first);
      case Kind.Code:
        return new SourceText(first, second);
    }
  };
  for (const entry of packed) values.push(Array.isArray(entry) ? restore(entry) : entry);
  return values.at(-1);
}
