import type { Block, FunctionDef } from "./ast.js";
import { firstParseError } from "./first-error.js";
import { parseFile, parseSkippedBody } from "./grammar/statements.js";
import { MAX_FILE_BYTES, PastLimit, tooDeep, tooLarge } from "./limits.js";
import type { FunctionBody, ParsedModule, ParseResult, SourceFile, SyntaxProblem } from "./module.js";
import { Body, Parser } from "./parser.js";
import { Refusal } from "./refusal.js";
import { describeBody } from "./scope.js";
import { SourceText } from "./source-text.js";
import type { MinorVersion } from "./version.js";

/** Parses what runs when the file is imported. Function bodies wait for `bodyOf` or `validate`. */
export function parseSource(path: string, contents: Uint8Array | string, minor: MinorVersion): ParseResult {
  const result = guarded((): ParseResult => {
    if (contents.length > MAX_FILE_BYTES) throw tooLarge();
    const source = new SourceText(path, typeof contents === "string" ? contents : new TextDecoder().decode(contents));
    const body = guarded(() => parseFile(new Parser(source.text, minor, "skip")));
    if (body instanceof PastLimit) throw body;
    if (!(body instanceof Refusal)) return { kind: "parsed", module: new Module(source, minor, body) };
    return { kind: "invalid", source, problem: problemOf(source, firstParseError(source.text, minor) ?? body) };
  });
  return result instanceof Error ? { kind: "unread", reason: result.message } : result;
}

function guarded<Result>(work: () => Result): Result | Refusal | PastLimit {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal || error instanceof PastLimit) return error;
    if (error instanceof RangeError) return tooDeep();
    throw error;
  }
}

function problemOf(source: SourceFile, { offset, message, details }: Refusal): SyntaxProblem {
  const { exception = "SyntaxError", help } = details;
  return { ...source.positionOf(offset), exception, message, ...(help === undefined ? {} : { help }) };
}

class Module implements ParsedModule {
  readonly hasFutureAnnotations: boolean;
  private readonly bodies = new Map<FunctionDef, FunctionBody | undefined>();
  private verdict: { readonly problem: SyntaxProblem | undefined } | undefined;

  constructor(
    readonly source: SourceFile,
    private readonly minor: MinorVersion,
    readonly body: Block,
  ) {
    this.hasFutureAnnotations = body.some(
      (it) =>
        it.kind === "ImportFrom" && it.module === "__future__" && it.names.some(({ name }) => name === "annotations"),
    );
  }

  bodyOf(definition: FunctionDef): FunctionBody | undefined {
    if (!this.bodies.has(definition) && definition.body instanceof Body) {
      const { body } = definition;
      const parser = new Parser(this.source.text, this.minor, "skip");
      const parsed = guarded(() =>
        describeBody(definition, parseSkippedBody(parser, definition, body), parser.hasRestrictedExpression),
      );
      this.bodies.set(definition, parsed instanceof Error ? undefined : parsed);
    }
    return this.bodies.get(definition);
  }

  validate(): SyntaxProblem | undefined {
    if (this.verdict === undefined) {
      const refusal = guarded(() => firstParseError(this.source.text, this.minor));
      this.verdict = { problem: refusal instanceof Refusal ? problemOf(this.source, refusal) : undefined };
    }
    return this.verdict.problem;
  }
}
