import type { Environment } from "../environment/environment.js";
import { OverlayTree } from "../files/overlay-tree.js";
import type { FileEdit } from "./fix.js";

/** The environment as it would be after the edits. The other files are not parsed again. */
export function environmentWith(environment: Environment, edits: readonly FileEdit[]): Environment {
  const files = new Map(edits.map(({ path, after }) => [path, after]));
  const tree = new OverlayTree(environment.tree, files);
  return { ...environment, tree, sources: environment.sources.withTree(tree, [...files.keys()]) };
}

/** Edits that were made one upon another, as one edit a file. */
export function mergeEdits(edits: readonly FileEdit[]): FileEdit[] {
  const merged = new Map<string, FileEdit>();
  for (const edit of edits) merged.set(edit.path, { ...edit, before: (merged.get(edit.path) ?? edit).before });
  return [...merged.values()];
}
