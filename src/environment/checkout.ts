// Which folders are the project's, and so hold nothing that analysis may start.
import { ancestorsOf, isInside } from "../files/paths.js";
import type { FileTree } from "../files/tree.js";
import type { Shell } from "./on-path.js";
import { foldersFrom, isProjectRoot } from "./project-root.js";
import { homeFolder, variable } from "./variables.js";

const SYSTEM_FOLDERS = ["/bin", "/usr/bin", "/usr/local/bin", "/opt/homebrew/bin"];
/** They mark the folder that an environment belongs to, though not one that can be installed. */
const TOOL_FILES = ["Pipfile", "pixi.toml", "hatch.toml", ".python-version"];

/** From each starting place up to the outermost project around it: a workspace keeps its `.venv` at the top. */
export function projectFolders(shell: Shell, near: readonly string[]): string[] {
  const { tree, cwd } = shell;
  const shared = sharedFolders(shell);
  const isMarked = (folder: string) =>
    isProjectRoot(tree, folder) || TOOL_FILES.some((name) => tree.kindOf(tree.paths.join(folder, name)));
  const folders = [...near, cwd].flatMap((start) => {
    const chain = foldersFrom(tree, tree.paths.resolve(cwd, start)).filter((folder) => !shared.has(folder));
    const outermost = chain.findLastIndex(isMarked);
    return chain.slice(0, Math.max(outermost, 0) + 1);
  });
  return [...new Set(folders)];
}

/** Folders that hold the user's own interpreters and are nobody's checkout, though some have a `.git`. */
function sharedFolders(shell: Shell): Set<string> {
  const { paths } = shell.tree;
  const home = paths.resolve(shell.cwd, homeFolder(shell));
  const managers = [variable(shell, "PYENV_ROOT") ?? paths.join(home, ".pyenv"), paths.join(home, ".asdf")];
  return new Set([home, ...managers, ...SYSTEM_FOLDERS].flatMap((folder) => ancestorsOf(paths, folder)));
}

/** Why probing would execute something that a checkout chose, if it would. */
export function riskOf(
  tree: FileTree,
  { executable, base }: { executable: string; base: string },
  projects: readonly string[],
  isProjectsChoice: boolean,
): string | undefined {
  const isInProject = (path: string) =>
    projects.some((folder) => isInside(tree.paths, folder, path) || isInside(tree.paths, tree.realPath(folder), path));
  if (isInProject(base)) return "it would start a program that lies inside the project";
  const leadsAstray = (isProjectsChoice || isInProject(executable)) && !hasPythonName(tree, base);
  return leadsAstray ? `it leads to ${base}, which is no Python` : undefined;
}

export function hasPythonName({ paths }: FileTree, file: string): boolean {
  return /^(platform-)?python[\d.]*[dt]*(\.exe)?$/i.test(paths.basename(file));
}
