// From a change of text to an edit of bytes, and the project as it would be after some edits.
import type { Environment } from "../environment/environment.js";
import { OverlayTree } from "../files/overlay-tree.js";
import { parseSource } from "../syntax/parse.js";
import type { FileEdit } from "./fix.js";
import { closeGaps } from "./layout.js";
import type { Change } from "./remedy.js";
import { spliceBytes, spliceText } from "./splice.js";

/** Undefined unless the file still holds the text that was analysed, and the new bytes compile to what was meant. */
export function editOf({ tree, interpreter }: Environment, { member, splices }: Change): FileEdit | undefined {
  const { source } = member.module;
  const { path } = source;
  const parse = (bytes: Uint8Array) => {
    const result = parseSource(path, bytes, interpreter.minor);
    return result.kind === "parsed" ? result.module : undefined;
  };
  const contents = tree.read(path);
  if (contents.kind !== "bytes" || parse(contents.bytes)?.source.text !== source.text) return undefined;
  const closed = closeGaps(source.text, splices);
  const after = spliceBytes(contents.bytes, source, closed);
  const edited = parse(after);
  const isAsMeant = edited?.source.text.trimEnd() === spliceText(source.text, closed).trimEnd();
  return isAsMeant && edited?.validate() === undefined ? { path, before: contents.bytes, after } : undefined;
}

/** The environment as it would be after the edits. The other files are not parsed again. */
export function environmentWith(environment: Environment, edits: readonly FileEdit[]): Environment {
  const files = new Map(edits.map(({ path, after }) => [path, after]));
  const tree = new OverlayTree(environment.tree, files);
  const edited = { ...environment, tree, sources: environment.sources.withTree(tree, [...files.keys()]) };
  originals.set(edited, beforeEdits(environment));
  return edited;
}

const originals = new WeakMap<Environment, Environment>();

export function beforeEdits(environment: Environment): Environment {
  return originals.get(environment) ?? environment;
}

/** Edits that were made one upon another, as one edit a file. */
export function mergeEdits(edits: readonly FileEdit[]): FileEdit[] {
  const merged = new Map<string, FileEdit>();
  for (const edit of edits) merged.set(edit.path, { ...edit, before: (merged.get(edit.path) ?? edit).before });
  return [...merged.values()];
}
