import { appendPath } from "../files/paths.js";
import type { Launch } from "../launch/launch.js";
import { locateMain } from "../launch/locate.js";

/** The code that the tools follow, as prefixes of paths. A file is the program's own unless it is only excluded. */
export interface OwnCode {
  readonly included: readonly string[];
  readonly excluded: readonly string[];
}

/** All but the standard library and what is installed. An installed program's own package counts as its own. */
export function ownCodeOf(launch: Launch): OwnCode {
  const { tree } = launch.environment;
  const spellings = (path: string) => [...new Set([path, tree.realPath(path)])];
  const asPrefixes = (folder: string) => spellings(folder).map((path) => appendPath(tree.paths, path, ""));
  const excluded = launch.startup.sysPath
    .filter(({ origin }) => origin === "stdlib" || origin === "site-packages" || origin === "user-site")
    .flatMap(({ path }) => asPrefixes(path));
  const main = locateMain(launch);
  const top = main.kind === "module" ? (main.parents[0] ?? main.spec) : undefined;
  const file = main.kind === "script" ? main.file : top?.origin;
  const ofMain = top?.submoduleSearchLocations?.flatMap(asPrefixes) ?? (file ? spellings(file) : []);
  return { included: ofMain.filter((path) => startsWithAny(path, excluded)), excluded };
}

export function isOwn({ included, excluded }: OwnCode, file: string | null | undefined): file is string {
  return Boolean(file && (startsWithAny(file, included) || !startsWithAny(file, excluded)));
}

function startsWithAny(path: string, prefixes: readonly string[]): boolean {
  return prefixes.some((prefix) => path.startsWith(prefix));
}
