import { builtin } from "../files/builtins.js";
import { isWindows } from "../files/paths.js";
import type { FileTree } from "../files/tree.js";

export type Variables = Readonly<Record<string, string | undefined>>;

/** Where mainspring was called. */
export interface Surroundings {
  readonly tree: FileTree;
  readonly variables: Variables;
}

/** Undefined for an empty value too, as Python has it. On Windows, names ignore case. */
export function variable({ tree, variables }: Surroundings, name: string): string | undefined {
  if (name in variables || !isWindows(tree.paths)) return variables[name] || undefined;
  return Object.entries(variables).find(([key]) => key.toUpperCase() === name)?.[1] || undefined;
}

export function homeFolder(surroundings: Surroundings): string {
  const name = isWindows(surroundings.tree.paths) ? "USERPROFILE" : "HOME";
  return variable(surroundings, name) ?? builtin("node:os").homedir();
}
