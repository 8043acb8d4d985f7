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
    const charClass = CHAR_CLASS[text.charCodeAt(at)] ?? CharClass.Wide;
    if (charClass <= CharClass.Digit) {
      end = ++at;
    } else if (charClass === CharClass.Blank) {
      at++;
    } else if (charClass === CharClass.LineFeed) {
      isIndented ||= end === afterColon;
      at = lines.find(text, at + 1);
      if (brackets <= 0 && (lines.column <= column || !isIndented)) break;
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
