import type { PlatformPath } from "node:path";
import { isInside } from "../files/paths.js";
import type { Interpreter } from "./environment.js";

/** The interpreter as it is when it finds its library under another prefix: PYTHONHOME, or a link to its own. */
export function relocate(paths: PlatformPath, interpreter: Interpreter, basePrefix: string): Interpreter {
  const { basePrefix: from, layout } = interpreter;
  if (basePrefix === from) return interpreter;
  const move = (path: string) =>
    isInside(paths, from, path) ? paths.join(basePrefix, paths.relative(from, path)) : path;
  return {
    ...interpreter,
    basePrefix,
    prefix: interpreter.prefix === from ? basePrefix : interpreter.prefix,
    stdlib: move(interpreter.stdlib),
    layout: {
      ...layout,
      stdlibPath: layout.stdlibPath.map(move),
      sites: layout.sites.map(move),
      sitesFromVenv: layout.sitesFromVenv.map(move),
    },
  };
}
