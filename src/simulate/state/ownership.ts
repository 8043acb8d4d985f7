import type { ModuleSpec } from "../../importlib/spec.js";
import type { Launch } from "../../launch/launch.js";
import type { Ownership } from "../result.js";

const INSTALLED = /[\\/](?:site|dist)-packages[\\/]/;

/** Whose code a module or a file is. Code without a file is the user's own. */
export function ownershipOf(launch: Launch, subject: ModuleSpec | string | undefined): Ownership {
  if (typeof subject === "object" && (subject.loader === "built-in" || subject.loader === "frozen")) return "stdlib";
  const path = typeof subject === "object" ? (subject.origin ?? subject.submoduleSearchLocations?.[0]) : subject;
  if (path === undefined) return "project";
  const { sep } = launch.environment.tree.paths;
  const isUnder = (folder: string) => path.startsWith(folder) && path[folder.length] === sep;
  if (INSTALLED.test(path)) {
    // Someone who launches from inside site-packages has made that folder the project.
    const first = launch.sysPath[0];
    const home = first?.path || launch.cwd;
    return INSTALLED.test(home + sep) && isUnder(home) ? "project" : "installed";
  }
  return launch.environment.interpreter.layout.stdlibPath.some(isUnder) ? "stdlib" : "project";
}
