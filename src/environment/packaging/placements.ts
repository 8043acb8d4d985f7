// Where each build back end takes a project's modules from.
import { posix } from "node:path";
import type { FileTree } from "../../files/tree.js";
import { listIn, pairIn } from "../ini.js";
import { isDottedName } from "../pyproject.js";
import { entriesOf, isTable, stringsOf, valueAt } from "../tables.js";
import { type Manifests, setupOption } from "./manifests.js";

/** Only what exists. All paths are absolute. */
export interface PackageLayout {
  /** The folders whose contents an installer would put on the path. */
  readonly roots: readonly string[];
  /** What is installed under a name that its path does not spell: each dotted name with its folder or `.py` file. */
  readonly renamed: ReadonlyMap<string, string>;
}

/** A path in the project, and its place in the wheel. An empty place is the top. */
type Placement = readonly [source: string, place: string];

export function packageLayoutOf(tree: FileTree, manifests: Manifests): PackageLayout {
  const roots = new Set<string>();
  const renamed = new Map<string, string>();
  for (const [source, place] of [setuptools, poetry, hatch, others].flatMap((backEnd) => backEnd(manifests))) {
    const path = tree.paths.resolve(manifests.folder, source);
    const kind = tree.kindOf(path);
    if (kind !== "directory" && !(kind === "file" && path.endsWith(".py") && place.endsWith(".py"))) continue;
    const parts = place.split("/").filter((part) => part !== "" && part !== ".");
    const root = tree.paths.resolve(path, ...parts.map(() => ".."));
    const name = parts.join(".").replace(/\.py$/, "");
    // The folder around the project is no root, even where the project's own has the package's name.
    if (tree.paths.join(root, ...parts) === path && (path !== manifests.folder || name === "")) roots.add(root);
    else if (isDottedName(name)) renamed.set(name, path);
  }
  return { roots: [...roots], renamed };
}

const atTop = (source: string): Placement => [source, ""];
const byLastName = (source: string): Placement => [source, posix.basename(source)];

function stringPairs(table: unknown): (readonly [string, string])[] {
  return entriesOf(table).filter((entry): entry is [string, string] => typeof entry[1] === "string");
}

function setuptools({ pyproject, setupCfg, setupCall }: Manifests): Placement[] {
  const settings = valueAt(pyproject?.data, "tool", "setuptools");
  const packageDirs = [
    ...stringPairs(setupCall?.keywords.package_dir),
    ...listIn(setupOption(setupCfg, "options", "package_dir")).map(pairIn),
    ...stringPairs(valueAt(settings, "package-dir")),
  ];
  const searched = [
    ...stringsOf(valueAt(settings, "packages", "find", "where")),
    ...listIn(setupOption(setupCfg, "options.packages.find", "where")),
  ];
  return [
    ...packageDirs.map(([name, source]): Placement => [source, name.replaceAll(".", "/")]),
    ...searched.map(atTop),
  ];
}

function poetry({ pyproject }: Manifests): Placement[] {
  return [valueAt(pyproject?.data, "tool", "poetry", "packages")].flat().flatMap((entry): Placement[] => {
    const { include = "", from, to } = Object.fromEntries(stringPairs(entry));
    if (to === undefined) return from === undefined ? [] : [atTop(from)];
    const beforeGlob = include.replace(/(^|\/)[^/]*[*?[].*/, "");
    return [[posix.join(from ?? "", beforeGlob), posix.join(to, beforeGlob)]];
  });
}

function hatch({ hatch: settings }: Manifests): Placement[] {
  const option = (key: string) =>
    valueAt(settings, "build", "targets", "wheel", key) ?? valueAt(settings, "build", key);
  const sources = isTable(option("sources")) ? stringPairs(option("sources")) : stringsOf(option("sources")).map(atTop);
  const isMoved = (path: string) =>
    sources.some(([source]) => source === "" || posix.join(path, "/").startsWith(posix.join(source, "/")));
  return [
    ...sources,
    ...stringsOf(option("packages"))
      .filter((path) => !isMoved(path))
      .map(byLastName),
    ...stringPairs(option("force-include")),
    ...stringsOf(option("dev-mode-dirs")).map(atTop),
  ];
}

function others({ pyproject }: Manifests): Placement[] {
  const tool = valueAt(pyproject?.data, "tool");
  const scikitPackages = valueAt(tool, "scikit-build", "wheel", "packages");
  const roots = stringsOf([
    valueAt(tool, "pdm", "build", "package-dir"),
    valueAt(tool, "maturin", "python-source"),
    valueAt(tool, "uv", "build-backend", "module-root"),
  ]);
  return [
    ...roots.map(atTop),
    ...stringsOf(scikitPackages).map(byLastName),
    ...stringPairs(scikitPackages).map(([place, source]): Placement => [source, place]),
  ];
}
