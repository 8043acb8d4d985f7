import { CHAR_CLASS, CharClass } from "./characters.js";
import { LineFinder } from "./indentation.js";
import { endOfString, prefixBefore } from "./string-bounds.js";
import type { MinorVersion } from "./version.js";

const lines = new LineFinder();

/**
 * The end of the last token of the block that follows a colon, found without making tokens.
 * `column` is the indentation of the block's header. The answer is right if the block is valid.
 */
export function endOfBlock(text: string, afterColon: number, column: number, minor: MinorVersion): number {
  let end = afterColon;
  let brackets = 0;
  let isIndented = false;
  let at = afterColon;
  while (at < text.length) {
    const charClass = CHAR_CLASS[text.charCodeAt(at)];
    if (charClass === CharClass.Blank) {
      at++;
    } else if (charClass === CharClass.LineFeed) {
      isIndented ||= end === afterColon;
      at = lines.find(text, at + 1);
      if (brackets > 0) continue;
      if (lines.column <= column || !isIndented) break;
      end = at = endOfOrdinaryLines(text, at, column, minor);
    } else if (charClass === CharClass.Quote) {
      end = at = endOfString(text, at, prefixBefore(text, at, minor), minor);
    } else if (charClass === CharClass.Hash) {
      at = text.indexOf("\n", at);
    } else if (charClass === CharClass.Backslash) {
      at += 2;
    } else {
      if (charClass === CharClass.Open) brackets++;
      else if (charClass === CharClass.Close) brackets--;
      end = ++at;
    }
  }
  return end;
}

const BRACKET_DEPTH = 4;
const patterns = new Map<number, RegExp>();

/** Leaps over what a regular expression can read. That is native code at once, where our loop must first warm up. */
function endOfOrdinaryLines(text: string, start: number, column: number, minor: MinorVersion): number {
  const key = minor >= 12 ? ~column : column;
  const pattern = patterns.get(key) ?? ordinaryLines(column, minor);
  patterns.set(key, pattern);
  pattern.lastIndex = start;
  pattern.test(text);
  let end = pattern.lastIndex;
  while (end > start && CHAR_CLASS[text.charCodeAt(end - 1)] === CharClass.Blank) end--;
  return end;
}

/** No two alternatives begin alike, so a failure never backtracks far. */
function ordinaryLines(column: number, minor: MinorVersion): RegExp {
  // From 3.12 an f-string may hold its own quote, so those are left to the loop.
  const string = `${minor >= 12 ? "(?<![fFtT]|[fFtT][rR])" : ""}(?:${quoted('"')}|${quoted("'")})`;
  let group = "(?!)";
  for (let depth = 0; depth < BRACKET_DEPTH; depth++) {
    group = String.raw`[(\[{]${runOf(String.raw`[^'"#()\[\]{}]`, String.raw`${string}|#[^\n]*\n|${group}`)}[)\]}]`;
  }
  const lineBreak = String.raw`(?:#[^\n]*)?\n(?: *(?:#[^\n]*)?\n)* {${column + 1},}(?=[^\s#\\])`;
  return new RegExp(runOf(String.raw`[^'"#()\[\]{}\\\n]`, `${string}|${group}|${lineBreak}`), "y");
}

function quoted(quote: string): string {
  const long = runOf(String.raw`[^${quote}\\]`, String.raw`\\[^]|${quote}(?!${quote}{2})`);
  const short = runOf(String.raw`[^${quote}\\\n]`, String.raw`\\[^]`);
  return `${quote}(?:${quote}{2}${long}${quote}{3}|(?!${quote}{2})${short}${quote})`;
}

/** The bound keeps the engine's stack small however long the text is. */
function runOf(plain: string, special: string): string {
  return `${plain}*(?:(?:${special})${plain}*){0,10000}`;
}
