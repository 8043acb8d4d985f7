import type { Block, FunctionDef, Span } from "./ast.js";
import type { IndentLevel } from "./indentation.js";
import { MAX_DEPTH, tooDeep } from "./limits.js";
import { needsNewerPython, Refusal } from "./refusal.js";
import { RestrictedPlaces } from "./restricted.js";
import { Scanner } from "./scanner.js";
import { Token } from "./tokens.js";
import type { MinorVersion } from "./version.js";

/** What a `FunctionDef.body` really is. It starts after the colon. */
export class Body implements Span {
  constructor(
    readonly start: number,
    readonly end: number,
    /** That of the `def`. */
    readonly indent: IndentLevel,
    /** Undefined if the body was skipped. */
    readonly statements: Block | undefined,
  ) {}

  static of({ body }: FunctionDef): Body {
    if (body instanceof Body) return body;
    throw new TypeError("this function definition was not made by the parser");
  }
}

/** A place within the current logical line. */
export interface Checkpoint {
  readonly start: number;
  readonly previousEnd: number;
  readonly bracketCount: number;
  readonly depth: number;
}

/** The state and the small steps that the rules in grammar/ share. */
export class Parser extends Scanner {
  /** The furthest offset that was looked at before a rewind: CPython reports "invalid syntax" there. */
  furthest = 0;
  depth = 0;

  constructor(
    text: string,
    minor: MinorVersion,
    readonly bodies: "skip" | "parse",
    limit = text.length,
    readonly restricted = new RestrictedPlaces(),
  ) {
    super(text, minor, limit);
  }

  /** A call, unlike a comparison of the field, is not narrowed across `next`. */
  at(token: Token): boolean {
    return this.token === token;
  }

  atSoftKeyword(word: string): boolean {
    return this.token === Token.Name && this.end - this.start === word.length && this.text.startsWith(word, this.start);
  }

  eat(token: Token): boolean {
    if (this.token !== token) return false;
    this.next();
    return true;
  }

  expect(token: Token): void {
    if (this.token !== token) throw this.unexpected();
    this.next();
  }

  spelling(): string {
    return this.text.slice(this.start, this.end);
  }

  name(): string {
    if (this.token !== Token.Name) throw this.unexpected();
    const spelling = this.text.slice(this.start, this.end);
    const name = this.isWide ? spelling.normalize("NFKC") : spelling;
    this.next();
    return name;
  }

  /** Runs a rule that can nest with neither a bracket nor an indent, which the scanner would count. */
  nested<Result>(rule: (parser: Parser) => Result): Result {
    if (++this.depth > MAX_DEPTH) throw tooDeep();
    const result = rule(this);
    this.depth--;
    return result;
  }

  checkpoint(): Checkpoint {
    const { start, previousEnd, depth, token } = this;
    const opens = token === Token.OpenParen || token === Token.OpenBracket || token === Token.OpenBrace;
    const closes = token === Token.CloseParen || token === Token.CloseBracket || token === Token.CloseBrace;
    return { start, previousEnd, depth, bracketCount: this.bracketCount - Number(opens) + Number(closes) };
  }

  rewind(checkpoint: Checkpoint): void {
    this.furthest = Math.max(this.furthest, this.start);
    this.bracketCount = checkpoint.bracketCount;
    this.depth = checkpoint.depth;
    this.resumeAt(checkpoint.start);
    this.previousEnd = checkpoint.previousEnd;
  }

  peek(): Token {
    const here = this.checkpoint();
    this.next();
    const token = this.token;
    this.rewind(here);
    return token;
  }

  /** The rule's result, or the error of grammar that it met. */
  attempt<Result>(rule: (parser: Parser) => Result): Result | Refusal {
    try {
      return rule(this);
    } catch (error) {
      if (error instanceof Refusal && error.isOfGrammar) return error;
      throw error;
    }
  }

  /** Refuses the current token if the target is older than the syntax that it begins. */
  require(since: MinorVersion, feature: string): void {
    if (this.minor < since) throw this.unexpected(needsNewerPython(feature, since, this.minor));
  }

  unexpected(help?: string): Refusal {
    if (this.token === Token.Indent || this.token === Token.Dedent) {
      const message = this.token === Token.Indent ? "unexpected indent" : "unexpected unindent";
      return new Refusal("layout", this.place(), message, { exception: "IndentationError" });
    }
    if (this.token === Token.End && this.start === this.text.length && this.minor < 10) return this.unexpectedEnd();
    return new Refusal("no-rule", this.place(), "invalid syntax", { help });
  }

  /** Where CPython points for the current token. */
  place(): number {
    if (this.start === this.text.length) return this.start - 1;
    const isIndented = this.token >= Token.Indent && this.text[this.start - 1] !== "\n" && this.token !== Token.End;
    return isIndented ? this.start - 1 : this.start;
  }

  mistake(offset: number, message: string): Refusal {
    return new Refusal("rule", offset, message);
  }

  /** A mistake that older versions call "invalid syntax", at the current token. */
  mistakeSince(since: MinorVersion, offset: number, message: string): Refusal {
    return this.minor >= since ? this.mistake(offset, message) : this.unexpected(message);
  }
}
