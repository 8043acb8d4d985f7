import type { Block, FunctionDef } from "./ast.js";

/** Both count from 1. The column counts code points. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** A decoded file. Its text has no byte-order mark, and every line ends in "\n". */
export interface SourceFile {
  readonly path: string;
  readonly text: string;
  positionOf(offset: number): Position;
  /** Whether no line ends between the two offsets. */
  isOneLine(start: number, end: number): boolean;
  /** The last line that has been asked for, by either method; 0 if none. */
  readonly lastLineUsed: number;
  /** Without its line end. */
  lineText(line: number): string;
}

export interface FunctionBody {
  readonly statements: Block;
  /** Every name that the body binds in its own scope, parameters included. */
  readonly locals: ReadonlySet<string>;
  readonly globals: ReadonlySet<string>;
  readonly nonlocals: ReadonlySet<string>;
  readonly isGenerator: boolean;
}

/** Why CPython will not compile a file. */
export interface SyntaxProblem extends Position {
  /** `SyntaxError`, `IndentationError`, `TabError`, or what this version raises for a NUL byte. */
  readonly exception: string;
  /** In Python's wording. */
  readonly message: string;
  /** The cause and the cure, where Python's wording hides them. */
  readonly help?: string;
  /** Python's error names no file, so its traceback ends at the import. `line` is still where the fault lies. */
  readonly isUnplaced?: boolean;
}

export interface ParsedModule {
  readonly source: SourceFile;
  readonly body: Block;
  /** Whether the file has `from __future__ import annotations`. */
  readonly hasFutureAnnotations: boolean;
  /** Parsed on the first call. Undefined if the body has a syntax error. */
  bodyOf(definition: FunctionDef): FunctionBody | undefined;
  /** The functions whose bodies `bodyOf` was asked for. An edit in any other changes nothing but positions. */
  readonly bodiesRead: ReadonlyMap<FunctionDef, unknown>;
  /** The words that `mayMention` has looked for. */
  readonly wordsSought: Set<string>;
  /** Whether a function's body may hold the syntax of another version. If not, a released file needs no `validate`. */
  readonly mayBeForOtherVersion: boolean;
  /** Checks the whole file as the compiler would, function bodies included. The answer is kept. */
  validate(): SyntaxProblem | undefined;
}

export type ParseResult =
  | { readonly kind: "parsed"; readonly module: ParsedModule }
  /** `source` is a best effort where the bytes do not decode. */
  | { readonly kind: "invalid"; readonly source: SourceFile; readonly problem: SyntaxProblem }
  /** The file cannot be read, or is past one of our limits, so nothing is known of it. */
  | { readonly kind: "unread"; readonly reason: string };
