// A symbolic link that a checkout saved as a text file.
import type { Launch } from "../launch/launch.js";
import { type FailureRule, shown } from "./compose.js";
import { targetOfTextLink } from "./folders.js";

/** `../a.py` does not compile, and `lib/a.py` divides by a name that is not defined. */
export const linkedModule: FailureRule = ({ launch }, { cause, stack }) => {
  const isUndefinedName = cause.kind === "name-missing" && cause.access === "global";
  const source = cause.kind === "syntax" ? cause.source : isUndefinedName ? stack.at(-1)?.source : undefined;
  const reason =
    source?.lineText(2) === "" && source.lineText(1).endsWith(".py") ? textLink(launch, source.path) : undefined;
  return reason && { rule: isUndefinedName ? "name-not-found" : "syntax-error", ...reason };
};

export function textLink(launch: Launch, path: string): { cause: string; remedy: string } | undefined {
  const target = targetOfTextLink(launch, path);
  if (target === undefined) return undefined;
  return {
    cause: `${shown(launch, path)} is a symbolic link to ${target} that was saved as a text file, as git does where links are turned off`,
    remedy: "run 'git config core.symlinks true' and check the file out again, or make the link by hand",
  };
}
