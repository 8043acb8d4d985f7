import type { Parser } from "../parser.js";
import { Refusal } from "../refusal.js";
import { nonAsciiBytes } from "../wording.js";

const ESCAPE = /\\(?:[0-7]{1,3}|x[\da-fA-F]{0,2}|u[\da-fA-F]{0,4}|U[\da-fA-F]{0,8}|N(?:\{[^}]*\}?)?|[\s\S])/g;
const HEX_DIGITS: Readonly<Record<string, number>> = { x: 2, u: 4, U: 8 };
const SIMPLE_ESCAPES: Readonly<Record<string, string>> = {
  "\n": "",
  "\\": "\\",
  "'": "'",
  '"': '"',
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};

/** The text of a str. A `\N{...}` stays as it is written, since we carry no table of names. */
export function decodeEscapes(p: Parser, written: string): string {
  return written.replace(ESCAPE, (sequence: string, index: number) => {
    const letter = sequence.charAt(1);
    const simple = SIMPLE_ESCAPES[letter];
    if (simple !== undefined) return simple;
    if (letter >= "0" && letter <= "7") return String.fromCharCode(Number.parseInt(sequence.slice(1), 8));
    const fault = faultOf(sequence);
    if (fault !== undefined) throw badEscape(p, written, index, sequence, fault);
    return letter in HEX_DIGITS ? String.fromCodePoint(Number.parseInt(sequence.slice(2), 16)) : sequence;
  });
}

export function hasNamedEscape(written: string): boolean {
  return written.includes("\\N") && (written.match(ESCAPE) ?? []).some((sequence) => sequence.startsWith("\\N"));
}

function faultOf(sequence: string): string | undefined {
  const letter = sequence.charAt(1);
  if (letter === "N") {
    if (!/^\\N\{[^}]+\}$/.test(sequence)) return "malformed \\N character escape";
    return /^\\N\{[a-z\d -]+\}$/i.test(sequence) ? undefined : "unknown Unicode character name";
  }
  const digits = HEX_DIGITS[letter];
  if (digits === undefined) return undefined;
  if (sequence.length < digits + 2) return `truncated \\${letter}${"X".repeat(digits)} escape`;
  return Number.parseInt(sequence.slice(2), 16) > 0x10ffff ? "illegal Unicode character" : undefined;
}

function badEscape(p: Parser, written: string, index: number, sequence: string, fault: string): Refusal {
  // CPython has by now rewritten each character beyond ASCII as a ten-byte escape.
  const first = written.slice(0, index).replace(/\P{ASCII}/gu, "\\U00000000").length;
  const position = `${first}-${first + sequence.length - 1}`;
  const message = `(unicode error) 'unicodeescape' codec can't decode bytes in position ${position}: ${fault}`;
  return new Refusal("rule", p.start, message, {
    help: 'a backslash begins an escape: for a Windows path or a pattern, write a raw string, r"...", or double it',
  });
}

export function checkBytes(p: Parser, written: string, isRaw: boolean): void {
  if (/[\x80-\uffff]/.test(written)) {
    throw p.mistake(p.start, nonAsciiBytes(p.minor));
  }
  if (isRaw || !written.includes("\\x")) return;
  for (const { 1: bad, index } of written.matchAll(/\\(?:(x)(?![\da-fA-F]{2})|[\s\S])/g)) {
    if (bad !== undefined) throw p.mistake(p.start, `(value error) invalid \\x escape at position ${index}`);
  }
}
