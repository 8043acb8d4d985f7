import type { FileTree } from "../files/tree.js";
import { builtinFinder, frozenFinder, type MetaPathEntry } from "../importlib/meta-path.js";
import { PathFinder } from "../importlib/path-finder.js";
import type { Interpreter } from "./environment.js";
import { hasBehaviour } from "./versions.js";

const ALWAYS_FROZEN = ["_frozen_importlib", "_frozen_importlib_external", "zipimport"];

export function pathFinderFor(tree: FileTree, { minor, extensionSuffixes, bytecodeMagic }: Interpreter): PathFinder {
  return new PathFinder(tree, {
    extensionSuffixes,
    bytecodeMagic,
    hashRounds: hasBehaviour(minor, "sipHash13") ? [1, 3] : [2, 4],
    impliesArchiveFolders: hasBehaviour(minor, "impliedArchiveFolders"),
    readsZip64: hasBehaviour(minor, "zip64Imports"),
  });
}

/** `sys.meta_path` before any hook adds to it. */
export function standardFinders(
  tree: FileTree,
  interpreter: Interpreter,
  pathFinder: PathFinder,
  usesFrozenModules: boolean,
): MetaPathEntry[] {
  const { builtinModules, frozenModules, frozenSources, stdlib } = interpreter;
  const sourceOf = (name: string) => frozenSources[name] && tree.paths.join(stdlib, frozenSources[name]);
  return [
    builtinFinder(builtinModules),
    frozenFinder(usesFrozenModules ? frozenModules : ALWAYS_FROZEN, sourceOf),
    { kind: "path", findSpec: (name, path) => pathFinder.findSpec(name, path) },
  ];
}
