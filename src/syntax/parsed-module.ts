import type { Block, FunctionDef } from "./ast.js";
import { Compilation, type Scope } from "./compiler/context.js";
import { leadingFutures } from "./compiler/futures.js";
import { ScopeChecker } from "./compiler/statements.js";
import { firstParseError, guarded } from "./first-error.js";
import { parseFile, parseSkippedBody } from "./grammar/statements.js";
import { PastLimit } from "./limits.js";
import type { FunctionBody, ParsedModule, SourceFile, SyntaxProblem } from "./module.js";
import { hintsAtOtherVersion } from "./other-versions.js";
import { Body, Parser } from "./parser.js";
import { Refusal } from "./refusal.js";
import type { RestrictedPlaces } from "./restricted.js";
import { describeBody } from "./scope.js";
import type { MinorVersion } from "./version.js";

/** A module whose function bodies are parsed on demand. */
export class LazyModule implements ParsedModule {
  readonly body: Block;
  readonly hasFutureAnnotations: boolean;
  private readonly restricted: RestrictedPlaces;
  readonly wordsSought = new Set<string>();
  readonly bodiesRead = new Map<FunctionDef, FunctionBody | undefined>();
  private hasHint: boolean | undefined;
  private verdict: { readonly problem: SyntaxProblem | undefined } | undefined;

  /** Throws a `Refusal` or a `PastLimit`. */
  constructor(
    readonly source: SourceFile,
    private readonly minor: MinorVersion,
  ) {
    const parser = new Parser(source.text, minor, "skip");
    this.body = parseFile(parser);
    this.restricted = parser.restricted;
    this.hasFutureAnnotations = leadingFutures(this.body).some((it) =>
      it.names.some(({ name }) => name === "annotations"),
    );
  }

  bodyOf(definition: FunctionDef): FunctionBody | undefined {
    if (!this.bodiesRead.has(definition)) {
      const body = guarded(() => {
        const parser = new Parser(this.source.text, this.minor, "skip");
        return describeBody(definition, parseSkippedBody(parser, definition), parser.restricted);
      });
      this.bodiesRead.set(definition, body instanceof Error ? undefined : body);
    }
    return this.bodiesRead.get(definition);
  }

  get mayBeForOtherVersion(): boolean {
    this.hasHint ??= hintsAtOtherVersion(this.source.text, this.minor);
    return this.hasHint;
  }

  validate(): SyntaxProblem | undefined {
    this.verdict ??= { problem: this.findRefusal()?.toProblem(this.source) };
    return this.verdict.problem;
  }

  private findRefusal(): Refusal | undefined {
    const compilation = new Compilation(this.source.text, this.minor, this.hasFutureAnnotations);
    const { body: block, restricted } = this;
    const scope = { owner: undefined, block, outer: undefined, restricted };
    const checker = new ScopeChecker(compilation, scope, (definition, outer) => this.enterFunction(definition, outer));
    const unparsable = guarded(() => checker.check());
    return unparsable instanceof Refusal ? firstParseError(this.source.text, this.minor) : compilation.refusal;
  }

  /** The tree that this makes is dropped once it has been checked. */
  private enterFunction(owner: FunctionDef, outer: Scope): Scope | undefined {
    const parsed = Body.of(owner).statements;
    if (parsed !== undefined) return { owner, block: parsed, outer, restricted: outer.restricted };
    try {
      const parser = new Parser(this.source.text, this.minor, "parse");
      const block = parseSkippedBody(parser, owner);
      return { owner, block, outer, restricted: parser.restricted };
    } catch (error) {
      if (error instanceof PastLimit) return undefined;
      throw error;
    }
  }
}
