// Phrases that the findings about dependencies and wheels share.
import { isInside } from "../../files/paths.js";
import type { FileTree } from "../../files/tree.js";
import type { Place } from "../../simulate/result.js";

/** The note for a finding that stands at the first of these imports, if the others are in other files. */
export function otherImporters(imports: readonly { readonly place: Place }[]): string[] {
  const count = new Set(imports.map(({ place }) => place.source.path)).size - 1;
  return count > 0 ? [`${count} other ${count === 1 ? "file imports" : "files import"} it too`] : [];
}

export function shownFrom({ paths }: FileTree, cwd: string, path: string): string {
  return isInside(paths, cwd, path) ? paths.relative(cwd, path) : path;
}
