// Where a string ends. The scanner, the skipping of bodies and the f-string parser all ask here.
import { CHAR_CLASS, Char, CharClass, closes, isNamePart, lineAt } from "./characters.js";
import { needsNewerPython, Refusal } from "./refusal.js";
import type { MinorVersion } from "./version.js";
import { mismatchOf } from "./wording.js";

export enum Prefix {
  None = 0,
  Raw = 1,
  Bytes = 2,
  Formatted = 4,
  Template = 8,
  Unicode = 16,
}

const PREFIXES: ReadonlyMap<string, number> = new Map([
  ["r", Prefix.Raw],
  ["u", Prefix.Unicode],
  ["b", Prefix.Bytes],
  ["br", Prefix.Bytes | Prefix.Raw],
  ["rb", Prefix.Bytes | Prefix.Raw],
  ["f", Prefix.Formatted],
  ["fr", Prefix.Formatted | Prefix.Raw],
  ["rf", Prefix.Formatted | Prefix.Raw],
  ["t", Prefix.Formatted | Prefix.Template],
  ["tr", Prefix.Formatted | Prefix.Template | Prefix.Raw],
  ["rt", Prefix.Formatted | Prefix.Template | Prefix.Raw],
]);

/** The flags that the letters before a quote spell, or `None` if they are no prefix. */
export function prefixBefore(text: string, quote: number, minor: MinorVersion): number {
  let start = quote;
  while (start > 0 && quote - start <= 2 && isNamePart(text.charCodeAt(start - 1))) start--;
  if (start === quote) return Prefix.None;
  const prefix = PREFIXES.get(text.slice(start, quote).toLowerCase()) ?? Prefix.None;
  return prefix & Prefix.Template && minor < 14 ? Prefix.None : prefix;
}

export function quoteLength(text: string, quote: number): 1 | 3 {
  const code = text.charCodeAt(quote);
  return text.charCodeAt(quote + 1) === code && text.charCodeAt(quote + 2) === code ? 3 : 1;
}

/** The offset after the closing quote. */
export function endOfString(text: string, quote: number, prefix: number, minor: MinorVersion): number {
  if (prefix & Prefix.Formatted && minor >= 12) return endOfFormattedString(text, quote, prefix, minor);
  const end = quoteLength(text, quote) === 3 ? endOfLongString(text, quote) : endOfShortString(text, quote);
  if (end < 0) throw unterminated(text, quote, -end, "string", minor);
  return end;
}

/** Negative, at the place where the search gave up, if the string never ends. */
function endOfShortString(text: string, quote: number): number {
  const closer = text.charCodeAt(quote);
  for (let at = quote + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === closer) return at + 1;
    if (code === Char.LineFeed) return -at;
    if (code === Char.Backslash) at++;
  }
  return 1 - text.length;
}

function endOfLongString(text: string, quote: number): number {
  const closer = text.charCodeAt(quote) === Char.DoubleQuote ? '"""' : "'''";
  for (let at = text.indexOf(closer, quote + 3); at >= 0; at = text.indexOf(closer, at + 1)) {
    let backslashes = 0;
    while (text.charCodeAt(at - 1 - backslashes) === Char.Backslash) backslashes++;
    if (backslashes % 2 === 0) return at + 3;
  }
  return 1 - text.length;
}

function unterminated(text: string, quote: number, detectedAt: number, kind: string, minor: MinorVersion): Refusal {
  const isLong = quoteLength(text, quote) === 3;
  if (minor < 10) {
    const message = isLong ? "EOF while scanning triple-quoted string literal" : "EOL while scanning string literal";
    return new Refusal("token", detectedAt, message);
  }
  let start = quote;
  if (prefixBefore(text, quote, minor)) while (isNamePart(text.charCodeAt(start - 1))) start--;
  const hasEscapedQuote = text.slice(quote, detectedAt).includes(`\\${text[quote]}`);
  const hint = minor >= 13 && !isLong && kind === "string" && hasEscapedQuote;
  const literal = `${isLong ? "triple-quoted " : ""}${kind} literal (detected at line ${lineAt(text, detectedAt)})`;
  return new Refusal("token", start, `unterminated ${literal}${hint ? "; perhaps you escaped the end quote?" : ""}`);
}

/** From 3.12 a field may hold any code, the string's own quote included. */
function endOfFormattedString(text: string, quote: number, prefix: number, minor: MinorVersion): number {
  const closer = text.slice(quote, quote + quoteLength(text, quote));
  const openFields: number[] = [];
  let at = quote + closer.length;
  while (at < text.length && !text.startsWith(closer, at)) {
    const code = text.charCodeAt(at);
    if (code === Char.Backslash) {
      at = endOfEscape(text, at, prefix);
    } else if (code === Char.LineFeed && closer.length === 1 && openFields.length === 0) {
      break;
    } else if (code === Char.OpenBrace && (openFields.length > 0 || text.charCodeAt(at + 1) !== code)) {
      openFields.push(at);
      at = endOfFieldCode(text, at, closer, minor);
    } else if (code === Char.CloseBrace && openFields.length > 0) {
      openFields.pop();
      at++;
    } else {
      at += code === Char.OpenBrace ? 2 : 1;
    }
  }
  if (text.startsWith(closer, at)) return at + closer.length;
  throw unterminated(
    text,
    quote,
    Math.min(at, text.length - 1),
    prefix & Prefix.Template ? "t-string" : "f-string",
    minor,
  );
}

/** In an f-string a backslash does not hide a brace, but `\N{...}` owns its braces. */
export function endOfEscape(text: string, backslash: number, prefix: number): number {
  const next = text.charCodeAt(backslash + 1);
  if (next === Char.OpenBrace || next === Char.CloseBrace) return backslash + 1;
  if (prefix & Prefix.Raw || !text.startsWith("N{", backslash + 1)) return backslash + 2;
  const named = /[^}'"\n]*\}?/y;
  named.lastIndex = backslash + 3;
  named.test(text);
  return named.lastIndex;
}

/** The `:` or `}` that ends the code of the field which opens at `brace`. */
export function endOfFieldCode(text: string, brace: number, closer: string, minor: MinorVersion): number {
  const open: number[] = [];
  for (let at = brace + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (open.length === 0 && (code === Char.Colon || code === Char.CloseBrace)) return at;
    const charClass = CHAR_CLASS[code];
    if (minor < 12 && text.startsWith(closer, at)) throw endedEarly(at, open.at(-1), minor);
    if (charClass === CharClass.Quote) at = endOfStringInField(text, at, closer, minor) - 1;
    else if (charClass === CharClass.Open) open.push(code);
    else if (charClass === CharClass.Close) closeInField(text, at, open.pop());
    else if (charClass === CharClass.Hash && minor >= 12) at = text.indexOf("\n", at);
  }
  throw new Refusal("layout", brace, "'{' was never closed");
}

function endedEarly(quote: number, opener: number | undefined, minor: MinorVersion): Refusal {
  const message = opener === undefined ? "expecting '}'" : `unmatched '${String.fromCharCode(opener)}'`;
  const help = needsNewerPython("using an f-string's own quote between its braces", 12, minor);
  return new Refusal("rule", quote, `f-string: ${message}`, { help });
}

function endOfStringInField(text: string, quote: number, closer: string, minor: MinorVersion): number {
  const isOwnQuote = text.startsWith(closer, quote);
  const prefix = prefixBefore(text, quote, minor);
  const isUnclosed = () => (closer.length === 1 ? endOfShortString(text, quote) < 0 : endOfLongString(text, quote) < 0);
  if (isOwnQuote && !(prefix & Prefix.Formatted) && isUnclosed()) {
    throw new Refusal("rule", quote, "f-string: expecting '}'");
  }
  return endOfString(text, quote, prefix, minor);
}

function closeInField(text: string, at: number, opener: number | undefined): void {
  if (opener === undefined) throw new Refusal("rule", at, `f-string: unmatched '${text[at]}'`);
  if (closes(text.charCodeAt(at), opener)) return;
  throw new Refusal("rule", at, mismatchOf(text.charAt(at), String.fromCharCode(opener)));
}
