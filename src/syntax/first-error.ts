import { parseFile } from "./grammar/statements.js";
import { PastLimit, tooDeep } from "./limits.js";
import { Parser } from "./parser.js";
import { Refusal } from "./refusal.js";
import { Scanner } from "./scanner.js";
import { Token } from "./tokens.js";
import type { MinorVersion } from "./version.js";

/** The result of some parsing, or why it stopped. Running out of stack counts as nesting too deeply. */
export function guarded<Result>(work: () => Result): Result | Refusal | PastLimit {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal || error instanceof PastLimit) return error;
    if (error instanceof RangeError) return tooDeep();
    throw error;
  }
}

/** The error that CPython's parser reports for a text, found by reading all of it in order, as CPython does. */
export function firstParseError(text: string, minor: MinorVersion): Refusal | undefined {
  const parser = new Parser(text, minor, "parse");
  const error = guarded(() => parseFile(parser));
  if (!(error instanceof Refusal)) return undefined;
  if (minor < 10 || !error.isOfGrammar) return error;
  return laterTokenError(text, minor, Math.max(parser.start, parser.furthest)) ?? error;
}

/** From 3.10 the rest of the file is tokenized, and a bad token there is taken for the real cause. */
function laterTokenError(text: string, minor: MinorVersion, reached: number): Refusal | undefined {
  const scanner = new Scanner(text, minor, text.length);
  const error = guarded(() => {
    while (scanner.token !== Token.End) scanner.next();
  });
  if (!(error instanceof Refusal)) return undefined;
  if (error.stage === "token") return error;
  const opener = scanner.innermostBracket();
  const wasOpenOnEarlierLine = opener >= 0 && opener < text.lastIndexOf("\n", reached - 1);
  return error.stage === "layout" && wasOpenOnEarlierLine ? scanner.unexpectedEnd() : undefined;
}
