// The inside of an f-string or a t-string, which the scanner hands over as one token.
import type { Expression, FormattedValue } from "../ast.js";
import { Char } from "../characters.js";
import { Parser } from "../parser.js";
import { needsNewerPython, Refusal } from "../refusal.js";
import { endOfEscape, endOfFieldCode, Prefix, quoteLength } from "../string-bounds.js";
import { Token } from "../tokens.js";
import { decodeEscapes } from "./escapes.js";
import { parseValue, startsElement } from "./expressions.js";

export type Part = string | FormattedValue;

export function appendText(parts: Part[], text: string): void {
  if (text === "") return;
  const last = parts.at(-1);
  if (typeof last === "string") parts[parts.length - 1] = last + text;
  else parts.push(text);
}

/** Adds the parts of the current token. */
export function parseFormattedString(p: Parser, parts: Part[]): void {
  new FormattedString(p).parseParts(parts, 0);
}

function withoutComments(code: string): string {
  return code.includes("#") ? code.replace(/(("""|'''|"|')[\s\S]*?\2)|#.*/g, "$1") : code;
}

class FormattedString {
  private readonly closer: string;
  private readonly end: number;
  private at: number;

  constructor(private readonly p: Parser) {
    this.closer = p.text.slice(p.quote, p.quote + quoteLength(p.text, p.quote));
    this.at = p.quote + this.closer.length;
    this.end = p.end - this.closer.length;
  }

  /** `depth` counts the fields whose format this is within. A format ends at its field's `}`. */
  parseParts(parts: Part[], depth: number): Part[] {
    const text = this.p.text;
    for (;;) {
      appendText(parts, this.parseText());
      if (this.at >= this.end) return parts;
      const brace = text.charAt(this.at);
      if (depth === 0 && text[this.at + 1] === brace) {
        appendText(parts, brace);
        this.at += 2;
      } else if (brace === "{") {
        this.parseField(parts, depth);
      } else if (depth > 0) {
        return parts;
      } else {
        throw this.mistake(this.at, "single '}' is not allowed");
      }
    }
  }

  private parseText(): string {
    const { text, prefix } = this.p;
    const start = this.at;
    while (this.at < this.end) {
      const code = text.charCodeAt(this.at);
      if (code === Char.OpenBrace || code === Char.CloseBrace) break;
      this.at = code === Char.Backslash ? endOfEscape(text, this.at, prefix) : this.at + 1;
    }
    const written = text.slice(start, this.at);
    return prefix & Prefix.Raw || !written.includes("\\") ? written : decodeEscapes(this.p, written);
  }

  private parseField(parts: Part[], depth: number): void {
    const { text, minor } = this.p;
    const brace = this.at;
    if (depth >= (minor >= 12 ? 3 : 2)) throw this.mistake(brace, "expressions nested too deeply");
    const codeEnd = endOfFieldCode(text, brace, this.closer, minor);
    if (codeEnd >= this.end) throw this.mistake(this.end, "expecting '}'");
    const code = this.parserOfField(brace, codeEnd);
    const value = this.parseCode(code);
    const isSelfDocumenting = code.eat(Token.Equals);
    if (isSelfDocumenting) appendText(parts, withoutComments(text.slice(brace + 1, code.start)));
    let conversion = this.parseConversion(code);
    if (!code.at(Token.End)) throw this.badCode(code.start, "expecting '=', or '!', or ':', or '}'");
    this.at = codeEnd;
    const format = text[this.at] === ":" ? this.parseFormat(depth) : undefined;
    if (this.at >= this.end) throw this.mistake(this.end, "expecting '}'");
    this.at++;
    if (isSelfDocumenting && format === undefined) conversion ??= "r";
    parts.push({ value, conversion, format });
  }

  private parseFormat(depth: number): Part[] {
    this.at++;
    return this.parseParts([], depth + 1);
  }

  private parserOfField(brace: number, codeEnd: number): Parser {
    const { text, minor, bodies, restricted } = this.p;
    if (minor < 12) this.checkOldRestrictions(brace, codeEnd);
    const code = new Parser(text, minor, bodies, codeEnd, restricted);
    code.brackets[code.bracketCount++] = brace;
    code.depth = this.p.depth;
    code.resumeAt(brace + 1);
    return code;
  }

  private checkOldRestrictions(brace: number, codeEnd: number): void {
    const code = this.p.text.slice(brace, codeEnd);
    const hasComment = withoutComments(code) !== code;
    const [forbidden, feature] = code.includes("\\") ? ["a backslash", "a backslash"] : ["'#'", "a comment"];
    if (!hasComment && !code.includes("\\")) return;
    const help = needsNewerPython(`${feature} between an f-string's braces`, 12, this.p.minor);
    throw new Refusal("rule", brace, `f-string expression part cannot include ${forbidden}`, { help });
  }

  private parseCode(code: Parser): Expression {
    const first = code.text.charAt(code.start);
    if (code.token === Token.End || first === "!" || first === "=") {
      const message = code.minor >= 12 ? `valid expression required before '${first}'` : "empty expression not allowed";
      throw this.mistake(code.start, message);
    }
    if (!startsElement(code.token) && code.token !== Token.Yield) {
      throw this.badCode(code.start, "expecting a valid expression after '{'");
    }
    if (code.token === Token.Lambda && code.minor >= 12) {
      throw this.mistake(code.start, "lambda expressions are not allowed without parentheses");
    }
    const value = code.attempt(() => code.nested(parseValue));
    if (value instanceof Refusal) {
      if (value.stage === "no-rule") throw this.badCode(value.offset, "expecting '=', or '!', or ':', or '}'");
      throw code.minor >= 12 ? value : this.mistake(value.offset, value.message);
    }
    return value;
  }

  private parseConversion(code: Parser): FormattedValue["conversion"] {
    if (code.token !== Token.Stray || code.spelling() !== "!") return undefined;
    const bang = code.start;
    code.next();
    const letter = code.spelling();
    if (letter !== "r" && letter !== "s" && letter !== "a") {
      const quoted = code.minor >= 12 ? ` '${letter}'` : "";
      throw this.mistake(code.start, `invalid conversion character${quoted}: expected 's', 'r', or 'a'`);
    }
    if (code.start > bang + 1) throw this.mistake(bang, "conversion type must come right after the exclamation mark");
    code.next();
    if (!code.at(Token.End) || (code.minor < 12 && code.start > bang + 2)) {
      throw this.mistake(code.start, "expecting '}'");
    }
    return letter;
  }

  private badCode(offset: number, expectation: string): Refusal {
    return this.mistake(offset, this.p.minor >= 12 ? expectation : "invalid syntax");
  }

  private mistake(offset: number, message: string): Refusal {
    return new Refusal("rule", offset, `${this.p.prefix & Prefix.Template ? "t" : "f"}-string: ${message}`);
  }
}
