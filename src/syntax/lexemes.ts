// The rarer tokens: numbers that are more than digits, and names beyond ASCII.
import { isDigit, isNamePart } from "./characters.js";
import { Refusal } from "./refusal.js";
import type { MinorVersion } from "./version.js";

const RADIX_NUMBER = /0(?:[xX](?:_?[\da-fA-F])*|[oO](?:_?[0-7])*|[bB](?:_?[01])*)/y;
const DECIMAL_NUMBER = /(?:\d(?:_?\d)*(?:\.(?:\d(?:_?\d)*)?)?|\.\d(?:_?\d)*)(?:[eE][+-]?\d(?:_?\d)*)?[jJ]?/y;
const KEYWORD_AFTER_NUMBER = /(?:and|else|for|or|not)\b|i[fns]/y;
const RADIX_NAMES: Readonly<Record<string, string>> = { x: "hexadecimal", o: "octal", b: "binary" };

function matchEnd(pattern: RegExp, text: string, start: number): number | undefined {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}

export function endOfNumber(text: string, start: number, minor: MinorVersion): number {
  const radixEnd = matchEnd(RADIX_NUMBER, text, start);
  const end = radixEnd ?? matchEnd(DECIMAL_NUMBER, text, start) ?? start + 1;
  const spelling = text.slice(start, end).toLowerCase();
  const kind = radixEnd === undefined ? decimalKind(spelling) : RADIX_NAMES[spelling.charAt(1)];
  const isDangling = text[end] === "_" && !/[.j]$/.test(spelling);
  const next = isDangling ? end + 1 : end;
  if (radixEnd !== undefined && isDigit(text.charCodeAt(next))) {
    throw new Refusal("token", next, `invalid digit '${text[next]}' in ${kind} literal`);
  }
  if (isDangling || (radixEnd !== undefined && spelling.length === 2)) {
    throw new Refusal("token", next - 1, `invalid ${kind} literal`);
  }
  if (/^0[\d_]*$/.test(spelling) && /[1-9]/.test(spelling)) {
    const message = "leading zeros in decimal integer literals are not permitted; use an 0o prefix for octal integers";
    throw new Refusal("token", minor >= 10 ? start : end - 1, message);
  }
  if (minor >= 10 && /\w/.test(text.charAt(end)) && matchEnd(KEYWORD_AFTER_NUMBER, text, end) === undefined) {
    throw new Refusal("token", end - 1, `invalid ${kind} literal`);
  }
  return end;
}

function decimalKind(spelling: string): string {
  return spelling.endsWith("j") ? "imaginary" : "decimal";
}

export function endOfWideName(text: string, start: number): number {
  let end = start;
  while (isNamePart(text.charCodeAt(end))) end++;
  const validEnd = matchEnd(/[\p{XID_Start}_]\p{XID_Continue}*/uy, text, start) ?? start;
  if (validEnd < end) throw invalidCharacter(text, validEnd);
  return end;
}

export function invalidCharacter(text: string, offset: number): Refusal {
  const code = text.codePointAt(offset) ?? 0;
  const character = String.fromCodePoint(code);
  const name = `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
  const message = /[\p{C}\p{Z}]/u.test(character)
    ? `invalid non-printable character ${name}`
    : `invalid character '${character}' (${name})`;
  return new Refusal("token", offset, message, { help: helpForCharacter(character) });
}

function helpForCharacter(character: string): string | undefined {
  if (character === "\ufeff") return "this is a byte-order mark, as joining two files leaves behind: delete it";
  if (/\p{Z}/u.test(character)) return "this only looks like a space: replace it with a plain one";
  if (/\p{C}/u.test(character)) return "this character is invisible in most editors: delete it, or retype the line";
  if (/[‘’“”]/.test(character)) return "this is a typographic quote, as word processors write: replace it with ' or \"";
  if (/[–—−]/.test(character)) return "this only looks like a minus sign: replace it with -";
  return undefined;
}
