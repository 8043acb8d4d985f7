import type { SourceFile } from "../syntax/module.js";
import { parseSource } from "../syntax/parse.js";
import type { MinorVersion } from "../syntax/version.js";
import { type FailureRule, shown } from "./compose.js";

const NEWEST_SYNTAX: MinorVersion = 15;

export const syntaxError: FailureRule = ({ launch }, { cause }) => {
  if (cause.kind !== "syntax") return undefined;
  const { source, problem } = cause;
  const { minor } = launch.environment.interpreter;
  const rule = "syntax-error";
  const newer = problem.help === undefined ? firstVersionFor(source, minor) : undefined;
  if (newer !== undefined) {
    return {
      rule,
      cause: `${shown(launch, source.path)} uses syntax of Python 3.${newer}, and this is 3.${minor}`,
      remedy: `use Python 3.${newer} or later, or write this line in the older syntax`,
    };
  }
  return {
    rule,
    cause: "Python compiles a whole file before it executes any of it, so even a line that is never reached stops it",
    remedy: problem.help ?? `correct line ${problem.line} of ${shown(launch, source.path)}`,
  };
};

/** The first version after `current` that compiles the text. */
function firstVersionFor({ path, text }: SourceFile, current: MinorVersion): MinorVersion | undefined {
  const compiles = (minor: MinorVersion) => {
    const result = parseSource(path, text, minor);
    return result.kind === "parsed" && result.module.validate() === undefined;
  };
  // Text that this version compiles was refused for its bytes.
  if (!compiles(NEWEST_SYNTAX) || compiles(current)) return undefined;
  let minor = current + 1;
  while (!compiles(minor)) minor++;
  return minor;
}
