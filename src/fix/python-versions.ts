// The Pythons that an edited file must still suit.
import type { Environment } from "../environment/environment.js";
import { allowsMinor } from "../environment/markers.js";
import { projectRoot } from "../environment/project-root.js";
import { readPyproject } from "../environment/pyproject.js";
import { pyprojectDependencies } from "../project/dependencies/pyproject.js";
import { scriptDependencies } from "../project/dependencies/script.js";
import { UsageError } from "../support/errors.js";
import type { MinorVersion } from "../syntax/version.js";
import type { Member } from "./member.js";

const OLDEST_KNOWN = 9;
/** The first with lazy imports. */
export const LAZY_MINOR = 15;

/** The oldest that `requires-python` allows, and no later than the interpreter. Without it, any may be in use. */
export function oldestPythonOf(environment: Environment, { module }: Member): MinorVersion {
  const { minor } = environment.interpreter;
  const range = requiredPythonOf(environment, module.source.path);
  if (range === undefined) return OLDEST_KNOWN;
  const older = Array.from({ length: minor - OLDEST_KNOWN }, (_, index) => OLDEST_KNOWN + index);
  return older.find((it) => allowsMinor(range, it) !== false) ?? minor;
}

export function mayRunOn(environment: Environment, { module }: Member, minor: MinorVersion): boolean {
  return allowsMinor(requiredPythonOf(environment, module.source.path) ?? "", minor) !== false;
}

function requiredPythonOf({ tree, sources }: Environment, file: string): string | undefined {
  try {
    const pyproject = readPyproject(tree, projectRoot(tree, file, tree.paths.dirname(file)));
    return (scriptDependencies(sources, file) ?? (pyproject && pyprojectDependencies(tree, pyproject)))?.requiresPython;
  } catch (error) {
    // `explain` works beside a pyproject.toml that does not parse.
    if (error instanceof UsageError) return undefined;
    throw error;
  }
}
