import { memoize } from "../support/collections.js";
import type { MinorVersion } from "./version.js";

/** What lines of syntax look like that only some versions have, by the first version with it. Python 2's has none. */
const HINTS: readonly (readonly [MinorVersion, string])[] = [
  [10, String.raw`\n[ \t]+match\b.*:[ \t]*(?:#.*)?\n`],
  [11, String.raw`except[ \t]*\*`],
  [12, String.raw`\n[ \t]+(?:type \w+[ \[].*=|(?:def|class) \w+\[)|\bf"[^"\n]*\{[^}"\n]*"|\bf'[^'\n]*\{[^}'\n]*'`],
  [14, String.raw`except [\w.]+ *,`],
  [Number.POSITIVE_INFINITY, `  print ["'>]`],
];

const hintsFor = memoize(
  (minor: MinorVersion) => new RegExp(HINTS.flatMap(([since, hint]) => (minor < since ? hint : [])).join("|")),
);

/** A filter that spares parsing every function of a released file, which can hold no other kind of syntax error. */
export function hintsAtOtherVersion(text: string, minor: MinorVersion): boolean {
  return hintsFor(minor).test(text);
}
