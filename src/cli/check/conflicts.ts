import { UsageError } from "../../support/errors.js";
import type { CheckFlags } from "../definitions/check.js";

type Flag = keyof CheckFlags;

/** At most one of each group may be given. */
const EXCLUSIVE: readonly (readonly Flag[])[] = [
  ["diff", "fix", "writeBaseline", "watch"],
  ["diff", "fix", "watch", "execute"],
  ["diff", "json", "format"],
  ["diff", "html"],
];

const ONLY_WITH_EXECUTE: readonly Flag[] = ["jobs", "timeout", "envFile"];

export function refuseConflicts(flags: CheckFlags): void {
  const given = { ...flags, json: flags.json && flags.format !== "json" };
  for (const group of EXCLUSIVE) {
    const names = group.filter((name) => given[name]).map(spelling);
    if (names.length > 1) throw new UsageError(`${names.join(" and ")} cannot be used together`);
  }
  const idle = flags.execute ? undefined : ONLY_WITH_EXECUTE.find((name) => flags[name] !== undefined);
  if (idle) throw new UsageError(`${spelling(idle)} needs --execute`);
}

function spelling(flag: Flag): string {
  return `--${flag.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}
