import { Char } from "../characters.js";
import { latin1 } from "./codecs.js";

/** What the first two lines of a file say of its encoding. */
export interface Declaration {
  readonly hasBom: boolean;
  /** The bytes after the byte-order mark. */
  readonly bytes: Uint8Array;
  /** The name in the coding line, as the tokenizer normalises it. */
  readonly encoding: string | undefined;
  /** Where that line begins in `bytes`. */
  readonly lineStart: number;
}

const CODING_LINE = /^([ \t\f]*(?:#[^\r\n]*)?(?:\r\n?|\n))??[ \t\f]*#[^\r\n]*?coding[:=][ \t]*([-\w.]+)/;

export function declarationOf(contents: Uint8Array): Declaration {
  const hasBom = contents[0] === 0xef && contents[1] === 0xbb && contents[2] === 0xbf;
  const bytes = hasBom ? contents.subarray(3) : contents;
  const headEnd = bytes.indexOf(Char.LineFeed, bytes.indexOf(Char.LineFeed) + 1);
  const [, before = "", name] = CODING_LINE.exec(latin1(headEnd < 0 ? bytes : bytes.subarray(0, headEnd))) ?? [];
  return { hasBom, bytes, encoding: name === undefined ? undefined : normalName(name), lineStart: before.length };
}

function normalName(name: string): string {
  if (/^utf[-_]8(?:$|[-_])/i.test(name)) return "utf-8";
  return /^(?:latin[-_]1|iso[-_]8859[-_]1|iso[-_]latin[-_]1)(?:$|[-_])/i.test(name) ? "iso-8859-1" : name;
}

/** Which of the wide encodings the bytes look like. Python reads none of them. */
export function wideEncodingOf(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  const [first, second, third, fourth] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0 && third && fourth === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second && third === 0 && fourth)) return "utf-16be";
  return undefined;
}
