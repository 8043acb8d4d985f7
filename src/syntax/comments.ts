// The comments of a file, which the scanner skips.
import type { Span } from "./ast.js";
import { CHAR_CLASS, CharClass } from "./characters.js";
import type { SourceFile } from "./module.js";
import { Refusal } from "./refusal.js";
import { endOfString, prefixBefore } from "./string-bounds.js";
import type { MinorVersion } from "./version.js";

/** It begins at its `#`. */
export interface Comment extends Span {
  readonly text: string;
}

/** The comments that hold a word. The file need not compile. */
export function commentsWith(word: string, { text }: SourceFile, minor: MinorVersion): Comment[] {
  const comments: Comment[] = [];
  const last = text.lastIndexOf(word);
  for (let at = 0; at < last; ) {
    const charClass = CHAR_CLASS[text.charCodeAt(at)];
    if (charClass === CharClass.Quote) at = afterString(text, at, minor);
    else if (charClass !== CharClass.Hash) at++;
    else {
      const end = text.indexOf("\n", at);
      comments.push({ start: at, end, text: text.slice(at, end) });
      at = end;
    }
  }
  return comments.filter((comment) => comment.text.includes(word));
}

function afterString(text: string, quote: number, minor: MinorVersion): number {
  try {
    return endOfString(text, quote, prefixBefore(text, quote, minor), minor);
  } catch (error) {
    if (error instanceof Refusal) return quote + 1;
    throw error;
  }
}
