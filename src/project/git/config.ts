import { xdgFolder } from "../../environment/user-folders.js";
import { homeFolder, type Surroundings, variable } from "../../environment/variables.js";
import { linesOf, readText } from "../../files/text.js";

/** git's own limit. */
const MAX_INCLUDE_DEPTH = 10;

/** The system's, the user's and the repository's settings, by names such as "core.excludesfile". */
export function gitSettings(surroundings: Surroundings, commonFolder: string): ReadonlyMap<string, string> {
  const { paths } = surroundings.tree;
  const system = variable(surroundings, "GIT_CONFIG_SYSTEM") ?? "/etc/gitconfig";
  const global = variable(surroundings, "GIT_CONFIG_GLOBAL") ?? [
    paths.join(xdgFolder(surroundings, "config"), "git", "config"),
    paths.join(homeFolder(surroundings), ".gitconfig"),
  ];
  const files = [
    variable(surroundings, "GIT_CONFIG_NOSYSTEM") ? [] : system,
    global,
    paths.join(commonFolder, "config"),
  ];
  return new Map(files.flat().flatMap((file) => settingsIn(surroundings, file, 0)));
}

export function configuredPath(surroundings: Surroundings, from: string, path: string): string {
  return surroundings.tree.paths.resolve(
    from,
    path.replace(/^~(?=\/)/, () => homeFolder(surroundings)),
  );
}

function settingsIn(surroundings: Surroundings, file: string, depth: number): [string, string][] {
  const { tree } = surroundings;
  let section = "";
  return linesOf(readText(tree, file)?.text ?? "").flatMap((line): [string, string][] => {
    const [, header, key, written] = /^\s*(?:\[([^\]]*)\])?\s*(?:([a-z][\w-]*)\s*(?:=(.*))?)?/i.exec(line) ?? [];
    section = header ?? section;
    if (key === undefined) return [];
    const name = `${section}.${key}`.toLowerCase();
    const value = written === undefined ? "true" : unquoted(written);
    if (name !== "include.path" || depth >= MAX_INCLUDE_DEPTH) return [[name, value]];
    return settingsIn(surroundings, configuredPath(surroundings, tree.paths.dirname(file), value), depth + 1);
  });
}

function unquoted(written: string): string {
  const beforeComment = /^(?:"(?:\\.|[^"\\])*"|\\.|[^#;"\\])*/.exec(written)?.[0] ?? "";
  return beforeComment.trim().replace(/\\(.)|"/g, "$1");
}
