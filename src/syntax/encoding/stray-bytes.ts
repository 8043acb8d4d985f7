// Bytes that are not UTF-8 in a file that is read as UTF-8. An import overlooks them in comments.
import { guarded } from "../first-error.js";
import { Refusal } from "../refusal.js";
import { Scanner } from "../scanner.js";
import { Prefix, quoteLength } from "../string-bounds.js";
import { Token } from "../tokens.js";
import type { MinorVersion } from "../version.js";
import { nonAsciiBytes } from "../wording.js";
import { latin1 } from "./codecs.js";

const SEQUENCE_OR_STRAY =
  /((?:[\xc2-\xdf]|\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|(?:[\xe1-\xec\xee\xef]|\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf])[\x80-\xbf])|[\x80-\xff]/g;

/** A lone surrogate stands for the byte in its low eight bits, as with Python's `surrogateescape`. */
export const STRAY_BYTE = /[\udc80-\udcff]/u;

export const SAVE_AS_UTF_8 =
  'this file is not UTF-8: save it as UTF-8, or name its encoding on the first line, as in "# coding: cp1252"';

export function decodeKeepingStrays(bytes: Uint8Array): string {
  return latin1(bytes).replace(SEQUENCE_OR_STRAY, (found, sequence?: string) =>
    sequence === undefined
      ? String.fromCharCode(0xdc00 + found.charCodeAt(0))
      : Buffer.from(found, "latin1").toString(),
  );
}

export function byteAt(text: string, offset: number): string {
  return (text.charCodeAt(offset) & 0xff).toString(16);
}

/** Why the stray byte at `offset` does not decode. */
export function complaintAbout(text: string, offset: number): string {
  const byte = text.charCodeAt(offset) & 0xff;
  if (byte < 0xc2 || byte > 0xf4) return "invalid start byte";
  return offset === text.length - 1 ? "unexpected end of data" : "invalid continuation byte";
}

/** The error for the first name or string that holds a stray byte. */
export function refusalOfStrays(text: string, minor: MinorVersion): Refusal | undefined {
  const scanner = new Scanner(text, minor, text.length);
  const holdsStray = () => scanner.token === Token.String && STRAY_BYTE.test(text.slice(scanner.start, scanner.end));
  const error = guarded(() => {
    while (scanner.token !== Token.End && !holdsStray()) scanner.next();
  });
  if (error instanceof Refusal && STRAY_BYTE.test(text.charAt(error.offset))) {
    return undecodable(error.offset, /^[\w\x80-\uffff]*/.exec(text.slice(scanner.start))?.[0] ?? "");
  }
  if (error instanceof Error || scanner.token === Token.End) return undefined;
  if (scanner.prefix & Prefix.Bytes) {
    return new Refusal("rule", scanner.start, nonAsciiBytes(minor), { help: SAVE_AS_UTF_8 });
  }
  const quotes = quoteLength(text, scanner.quote);
  return undecodable(
    minor >= 12 ? scanner.start : scanner.end,
    text.slice(scanner.quote + quotes, scanner.end - quotes),
  );
}

function undecodable(offset: number, written: string): Refusal {
  const index = written.search(STRAY_BYTE);
  const place = `byte 0x${byteAt(written, index)} in position ${Buffer.byteLength(written.slice(0, index))}`;
  const message = `(unicode error) 'utf-8' codec can't decode ${place}: ${complaintAbout(written, index)}`;
  return new Refusal("rule", offset, message, { help: SAVE_AS_UTF_8 });
}
