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

/** Undefined where any edit of the file may matter. */
export function footprintOf({ tree, sources }: Files, file: string): Footprint | undefined {
  const result = sources.loaded.get(file);
  if (result?.kind !== "parsed" || tree.readWhole.has(file) || result.module.validate()) return undefined;
  const reading = readingOf(result.module);
  return { ...reading, outline: outlineOf(result.module, reading) };
}

export function fitsFootprint(sources: Sources, file: string, footprint: Footprint | undefined): boolean {
  if (!footprint) return false;
  const result = sources.loadScript(file);
  if (result.kind !== "parsed") return false;
  return outlineOf(result.module, footprint) === footprint.outline && !result.module.validate();
}
