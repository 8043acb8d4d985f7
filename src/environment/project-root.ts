import { ancestorsOf } from "../files/paths.js";
import type { FileTree } from "../files/tree.js";

const MARKERS = ["pyproject.toml", "setup.py", "setup.cfg", ".git"];

/** The nearest folder at or above `start` (a file or a folder) that is marked as a project, else the working folder. */
export function projectRoot(tree: FileTree, start: string, cwd: string): string {
  return foldersFrom(tree, tree.paths.resolve(cwd, start)).find((folder) => isProjectRoot(tree, folder)) ?? cwd;
}

export function isProjectRoot(tree: FileTree, folder: string): boolean {
  return MARKERS.some((marker) => tree.kindOf(tree.paths.join(folder, marker)) !== undefined);
}

/** The directories that are or hold `path`, innermost first. */
export function foldersFrom(tree: FileTree, path: string): string[] {
  const chain = ancestorsOf(tree.paths, path);
  const first = chain.findIndex((folder) => tree.kindOf(folder) === "directory" && !tree.archiveOf(folder));
  return chain.slice(Math.max(first, 0));
}
