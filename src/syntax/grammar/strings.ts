import type { Expression } from "../ast.js";
import type { Parser } from "../parser.js";
import { Refusal } from "../refusal.js";
import { Prefix, quoteLength } from "../string-bounds.js";
import { Token } from "../tokens.js";
import { checkBytes, decodeEscapes, hasNamedEscape } from "./escapes.js";
import { appendText, type Part, parseFormattedString } from "./formatted.js";

/** A run of adjacent string tokens. */
export function parseStrings(p: Parser): Expression {
  const start = p.start;
  let anyPrefix = 0;
  let everyPrefix = ~0;
  let value = "";
  let parts: Part[] | undefined;
  let isOpaque = false;
  try {
    do {
      anyPrefix |= p.prefix;
      everyPrefix &= p.prefix;
      if (p.prefix & Prefix.Formatted) {
        parts ??= value === "" ? [] : [value];
        parseFormattedString(p, parts);
      } else {
        const written = contentsOf(p);
        const text = decode(p, written);
        isOpaque ||= !(p.prefix & Prefix.Raw) && hasNamedEscape(written);
        if (parts === undefined) value += text;
        else appendText(parts, text);
      }
      p.next();
    } while (p.token === Token.String);
  } catch (error) {
    throw error instanceof Refusal && p.minor < 12 ? afterStrings(p, error) : error;
  }
  const end = p.previousEnd;
  if (anyPrefix !== everyPrefix) checkMixture(p, start, anyPrefix & ~everyPrefix);
  if (parts !== undefined) {
    return { kind: "JoinedStr", start, end, parts, isTemplate: (anyPrefix & Prefix.Template) !== 0 };
  }
  if (anyPrefix & Prefix.Bytes) return { kind: "OpaqueConstant", start, end, type: "bytes" };
  return isOpaque ? { kind: "OpaqueConstant", start, end, type: "str" } : { kind: "Constant", start, end, value };
}

function contentsOf(p: Parser): string {
  const quotes = quoteLength(p.text, p.quote);
  return p.text.slice(p.quote + quotes, p.end - quotes);
}

function decode(p: Parser, written: string): string {
  if (p.prefix & Prefix.Bytes) checkBytes(p, written, (p.prefix & Prefix.Raw) !== 0);
  return p.prefix & (Prefix.Raw | Prefix.Bytes) || !written.includes("\\") ? written : decodeEscapes(p, written);
}

function checkMixture(p: Parser, start: number, differing: number): void {
  if (differing & Prefix.Template) {
    throw p.mistake(start, "cannot mix t-string literals with string or bytes literals");
  }
  if (differing & Prefix.Bytes) throw p.mistake(p.start, "cannot mix bytes and nonbytes literals");
}

/** Before 3.12 strings are decoded once the whole run is read, so most errors point at the token after it. */
function afterStrings(p: Parser, refusal: Refusal): Refusal {
  if (refusal.stage !== "rule" || /^(?:bytes can only|f-string: (?:invalid syntax|cannot))/.test(refusal.message)) {
    return refusal;
  }
  while (p.token === Token.String) p.next();
  return new Refusal("rule", p.start, refusal.message, refusal.details);
}
