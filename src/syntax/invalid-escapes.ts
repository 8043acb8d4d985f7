// The escapes, such as "\d", of which the compiler only warns.

import { guarded } from "./first-error.js";
import type { ParsedModule, SyntaxProblem } from "./module.js";
import { Parser } from "./parser.js";
import { Prefix } from "./string-bounds.js";
import { Token } from "./tokens.js";
import type { MinorVersion } from "./version.js";

const IN_BYTES = "\n\\'\"abfnrtvx01234567";
const IN_TEXT = `${IN_BYTES}NuU`;

/** The first in a file that compiles, as the error that `-W error` makes of it. */
export function invalidEscapeIn({ source }: ParsedModule, minor: MinorVersion): SyntaxProblem | undefined {
  const found = guarded(() => {
    for (const p = new Parser(source.text, minor, "parse"); p.start < source.text.length; p.next()) {
      if (p.token !== Token.String || p.prefix & Prefix.Raw) continue;
      const valid = p.prefix & Prefix.Bytes ? IN_BYTES : IN_TEXT;
      for (const { 1: letter = "", index } of source.text.slice(p.start, p.end).matchAll(/\\([\0-\x7f])/g)) {
        if (!valid.includes(letter)) return { letter, offset: minor >= 12 ? p.start + index : p.start };
      }
    }
    return undefined;
  });
  if (!found || found instanceof Error) return undefined;
  const sequence = `\\${found.letter}`;
  return {
    ...source.positionOf(found.offset),
    exception: "SyntaxError",
    message: `invalid escape sequence ${minor >= 10 ? `'${sequence}'` : sequence}`,
    help: 'warnings are errors in this launch: write a raw string, r"...", or double the backslash',
  };
}
