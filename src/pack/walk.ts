import type { FileTree } from "../files/tree.js";

/**
 * The files below a folder, sorted, with "/" between folders. `enters` is asked of each folder below it.
 * A link back to a folder that is being listed is not followed.
 */
export function filesBelow(tree: FileTree, top: string, enters: (folder: string) => boolean = () => true): string[] {
  const list = (folder: string, above: readonly string[]): string[] => {
    const real = tree.realPath(folder);
    if (above.includes(real)) return [];
    return [...(tree.list(folder) ?? [])].flatMap(([name, kind]) => {
      if (kind !== "directory") return kind === "file" ? [name] : [];
      const inner = tree.paths.join(folder, name);
      if (name === "__pycache__" || !enters(inner)) return [];
      return list(inner, [...above, real]).map((file) => `${name}/${file}`);
    });
  };
  return tree.kindOf(top) === "directory" ? list(top, []).sort() : [];
}

/** A folder that tools keep for themselves. */
export function isClutter(tree: FileTree, folder: string): boolean {
  const isEnvironment = tree.kindOf(tree.paths.join(folder, "pyvenv.cfg")) === "file";
  return isEnvironment || /^\.|^node_modules$|\.egg-info$/.test(tree.paths.basename(folder));
}
