import { CHAR_CLASS, Char, CharClass, closes, isDigit, isNamePart, lineAt } from "./characters.js";
import { type IndentLevel, LineFinder, MARGIN } from "./indentation.js";
import { endOfNumber, endOfWideName, invalidCharacter } from "./lexemes.js";
import { MAX_TOKENS, tooManyTokens } from "./limits.js";
import { Refusal } from "./refusal.js";
import { endOfString, Prefix, prefixBefore } from "./string-bounds.js";
import { KEYWORD_TRIE, OPERATOR_TRIE, Token, TRIE_ROOT } from "./tokens.js";
import type { MinorVersion } from "./version.js";
import { mismatchOf } from "./wording.js";

// CPython's own limits.
const MAX_BRACKETS = 200;
const MAX_INDENTS = 99;

const { transitions: KEYWORD_TRANSITIONS, tokens: KEYWORD_TOKENS } = KEYWORD_TRIE;
const { transitions: OPERATOR_TRANSITIONS, tokens: OPERATOR_TOKENS } = OPERATOR_TRIE;
const lines = new LineFinder();

/** Python's tokenizer. The current token is in fields: no object is made for it. */
export class Scanner {
  token: Token = Token.Newline;
  start = 0;
  end = 0;
  /** The end of the last token that has text. */
  previousEnd = 0;
  /** Of a string: its `Prefix` flags and the offset of its opening quote. */
  prefix: number = Prefix.None;
  quote = 0;
  /** Of a name: whether it goes beyond ASCII. */
  isWide = false;
  indent: IndentLevel = MARGIN;
  /** The offsets of the open brackets are the first `bracketCount` of `brackets`. */
  readonly brackets: number[] = [];
  bracketCount = 0;
  private pendingDedents = 0;
  private tokenCount = 0;

  /** `text` ends in a line feed. Scanning stops at `limit`. */
  constructor(
    readonly text: string,
    readonly minor: MinorVersion,
    private readonly limit: number,
  ) {}

  /** Goes on from an offset within a logical line. */
  resumeAt(offset: number): void {
    this.token = Token.Stray;
    this.end = offset;
    this.next();
  }

  next(): void {
    if (this.token < Token.Newline) this.previousEnd = this.end;
    else if (this.scanLayout()) return;
    if (++this.tokenCount > MAX_TOKENS) throw tooManyTokens();
    const text = this.text;
    for (let at = this.end; at < this.limit; at++) {
      const code = text.charCodeAt(at);
      if (code === Char.Space) continue;
      const charClass = CHAR_CLASS[code];
      this.start = at;
      if (charClass === CharClass.Letter) this.token = this.scanWord(at);
      else if (charClass === CharClass.Operator) this.token = this.scanOperator(at, code);
      else if (charClass === CharClass.Open) this.token = this.open(at, code);
      else if (charClass === CharClass.Close) this.token = this.close(at, code);
      else if (charClass === CharClass.Quote) this.token = this.scanString(at, Prefix.None);
      else if (charClass === CharClass.Digit) this.token = this.scanNumber(at);
      else if (charClass === CharClass.Wide) this.token = this.scanWideName(at);
      else if (charClass === CharClass.Blank) continue;
      else {
        at = this.endOfLine(at, code);
        if (code === Char.Backslash || this.bracketCount > 0) continue;
        this.token = Token.Newline;
        this.end = at + 1;
      }
      return;
    }
    this.scanEnd();
  }

  private scanWord(start: number): Token {
    const text = this.text;
    let state = TRIE_ROOT;
    let at = start;
    let code = text.charCodeAt(at);
    let charClass: number | undefined;
    do {
      state = KEYWORD_TRANSITIONS[state * 128 + code] ?? 0;
      code = text.charCodeAt(++at);
      charClass = CHAR_CLASS[code];
    } while (charClass === CharClass.Letter || charClass === CharClass.Digit);
    if (charClass === CharClass.Wide) return this.scanWideName(start);
    const prefix = charClass === CharClass.Quote && at - start <= 2 ? prefixBefore(text, at, this.minor) : Prefix.None;
    if (prefix !== Prefix.None) return this.scanString(at, prefix);
    this.end = at;
    this.isWide = false;
    return KEYWORD_TOKENS[state] ?? Token.Name;
  }

  private scanWideName(start: number): Token {
    this.end = endOfWideName(this.text, start);
    this.isWide = true;
    return Token.Name;
  }

  private scanString(quote: number, prefix: number): Token {
    this.quote = quote;
    this.prefix = prefix;
    this.end = endOfString(this.text, quote, prefix, this.minor);
    return Token.String;
  }

  private scanNumber(start: number): Token {
    const text = this.text;
    let at = start;
    while (isDigit(text.charCodeAt(at))) at++;
    const next = text.charCodeAt(at);
    const isPlain =
      !isNamePart(next) && next !== Char.Dot && (at === start + 1 || text.charCodeAt(start) !== Char.Zero);
    this.end = isPlain ? at : endOfNumber(text, start, this.minor);
    return Token.Number;
  }

  private scanOperator(start: number, first: number): Token {
    const text = this.text;
    let at = start + 1;
    let code = text.charCodeAt(at);
    if (first === Char.Dot && isDigit(code)) return this.scanNumber(start);
    if (first === Char.Dot && code === Char.Dot && text.charCodeAt(at + 1) === Char.Dot) {
      this.end = at + 2;
      return Token.Ellipsis;
    }
    let state = OPERATOR_TRANSITIONS[TRIE_ROOT * 128 + first] ?? 0;
    if (state === 0 && this.minor >= 10 && /\p{C}/u.test(text.charAt(start))) throw invalidCharacter(text, start);
    while (code < Char.FirstWide) {
      const longer = OPERATOR_TRANSITIONS[state * 128 + code];
      if (!longer) break;
      state = longer;
      code = text.charCodeAt(++at);
    }
    this.end = at;
    return OPERATOR_TOKENS[state] ?? Token.Stray;
  }

  private open(at: number, code: number): Token {
    if (this.bracketCount >= MAX_BRACKETS) throw new Refusal("token", at, "too many nested parentheses");
    this.brackets[this.bracketCount++] = at;
    this.end = at + 1;
    return code === Char.OpenParen ? Token.OpenParen : code === Char.OpenBracket ? Token.OpenBracket : Token.OpenBrace;
  }

  private close(at: number, code: number): Token {
    const opener = this.innermostBracket();
    if (opener < 0 || !closes(code, this.text.charCodeAt(opener))) throw this.unmatched(at, opener);
    this.bracketCount--;
    this.end = at + 1;
    if (code === Char.CloseParen) return Token.CloseParen;
    return code === Char.CloseBracket ? Token.CloseBracket : Token.CloseBrace;
  }

  /** Its offset, or -1. */
  innermostBracket(): number {
    return this.bracketCount === 0 ? -1 : (this.brackets[this.bracketCount - 1] ?? -1);
  }

  private unmatched(closer: number, opener: number): Refusal {
    const text = this.text;
    if (opener < 0) return new Refusal("token", closer, `unmatched '${text[closer]}'`);
    const place = text.lastIndexOf("\n", closer) > opener ? ` on line ${lineAt(text, opener)}` : "";
    return new Refusal("token", closer, mismatchOf(text.charAt(closer), text.charAt(opener)) + place);
  }

  /** The line feed at, or after, a comment or a backslash. */
  private endOfLine(at: number, code: number): number {
    if (code === Char.LineFeed) return at;
    if (code === Char.Hash) return this.text.indexOf("\n", at);
    if (this.text.charCodeAt(at + 1) !== Char.LineFeed) {
      throw new Refusal("layout", at + 1, "unexpected character after line continuation character");
    }
    if (at + 2 === this.text.length) throw this.unexpectedEnd();
    return at + 1;
  }

  private scanEnd(): void {
    if (this.bracketCount > 0 && this.limit === this.text.length) throw this.unexpectedEnd();
    this.token = Token.End;
    this.start = this.end = this.limit;
  }

  unexpectedEnd(): Refusal {
    const opener = this.innermostBracket();
    if (opener < 0 || this.minor < 10) {
      return new Refusal("layout", this.text.length - 1, "unexpected EOF while parsing");
    }
    return new Refusal("layout", opener, `'${this.text[opener]}' was never closed`);
  }

  /** Between logical lines. Returns whether it has made an INDENT or a DEDENT. */
  private scanLayout(): boolean {
    if (this.token === Token.Newline) {
      this.start = this.end = lines.find(this.text, this.end);
      if (lines.column > this.indent.column) {
        this.openBlock();
        return true;
      }
      this.closeBlocks();
    }
    if (this.pendingDedents === 0) return false;
    this.pendingDedents--;
    this.token = Token.Dedent;
    return true;
  }

  private openBlock(): void {
    const outer = this.indent;
    if (outer.depth >= MAX_INDENTS) throw this.badIndentation(this.lineStart(), "too many levels of indentation");
    if (lines.narrowColumn <= outer.narrowColumn) throw this.mixedTabs();
    this.indent = { column: lines.column, narrowColumn: lines.narrowColumn, depth: outer.depth + 1, outer };
    this.token = Token.Indent;
  }

  private closeBlocks(): void {
    let level = this.indent;
    while (lines.column < level.column && level.outer !== undefined) {
      level = level.outer;
      this.pendingDedents++;
    }
    if (lines.column !== level.column) {
      const lineEnd = this.text.indexOf("\n", this.start);
      throw this.badIndentation(lineEnd, "unindent does not match any outer indentation level");
    }
    if (lines.narrowColumn !== level.narrowColumn) throw this.mixedTabs();
    this.indent = level;
  }

  private lineStart(): number {
    return this.text.lastIndexOf("\n", this.start) + 1;
  }

  private badIndentation(offset: number, message: string): Refusal {
    const mixesTabs = /^ *\t/m.test(this.text) && /^\t* /m.test(this.text);
    const help = mixesTabs ? "this file is indented with both tabs and spaces: convert its tabs to spaces" : undefined;
    return new Refusal("layout", offset, message, { exception: "IndentationError", help });
  }

  private mixedTabs(): Refusal {
    return new Refusal("layout", this.lineStart(), "inconsistent use of tabs and spaces in indentation", {
      exception: "TabError",
      help: "this line and its block mix tabs and spaces differently: convert the file's tabs to spaces",
    });
  }
}
