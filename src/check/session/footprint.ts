// An edit that leaves a file's footprint as it was cannot change the result of the check that left it.
import { outlineOf, type Reading, readingOf } from "../../syntax/outline.js";
import type { Sources } from "../../syntax/sources.js";
import type { BufferedTree } from "./buffered-tree.js";

/** What a check has read of one Python file. Plain data. */
export interface Footprint extends Reading {
  readonly outline: string;
}

/** The files as one check saw them. */
export interface Files {
  readonly tree: BufferedTree;
  readonly sources: Sources;
}

/** Null where any edit of the file may matter. `earlier` is that of a check of the same text, whose work this one reused. */
export function footprintOf({ tree, sources }: Files, file: string, earlier?: Footprint | null): Footprint | null {
  const result = sources.loaded.get(file);
  if (earlier === null || result?.kind !== "parsed" || tree.readWhole.has(file)) return null;
  if (!earlier && result.module.validate()) return null;
  const own = readingOf(result.module);
  const reading = earlier ? unionOf(earlier, own) : own;
  if (earlier && sizeOf(reading) === sizeOf(earlier)) return earlier;
  return { ...reading, outline: outlineOf(result.module, reading) };
}

export function fitsFootprint(sources: Sources, file: string, footprint: Footprint | null | undefined): boolean {
  if (!footprint) return false;
  const result = sources.loadScript(file);
  if (result.kind !== "parsed") return false;
  return outlineOf(result.module, footprint) === footprint.outline && !result.module.validate();
}

function unionOf(one: Reading, other: Reading): Reading {
  return {
    bodies: [...new Set([...one.bodies, ...other.bodies])],
    words: [...new Set([...one.words, ...other.words])],
    lastLine: Math.max(one.lastLine, other.lastLine),
  };
}

function sizeOf({ bodies, words, lastLine }: Reading): number {
  return bodies.length + words.length + lastLine;
}
