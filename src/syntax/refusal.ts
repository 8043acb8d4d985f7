import type { SourceFile, SyntaxProblem } from "./module.js";
import type { MinorVersion } from "./version.js";

/** Which part of CPython refuses the text. It decides which of two errors is reported. */
type Stage =
  /** A bad token. It wins even over an error of the grammar above it. */
  | "token"
  /** Bad indentation or line joining. */
  | "layout"
  /** A plain "invalid syntax": no rule of the grammar fits. */
  | "no-rule"
  /** A mistake that has a message of its own. */
  | "rule";

interface RefusalDetails {
  readonly exception?: string;
  readonly help?: string | undefined;
  readonly isUnplaced?: boolean;
}

/** Thrown where CPython would raise a SyntaxError. It never leaves this folder. */
export class Refusal extends Error {
  constructor(
    readonly stage: Stage,
    readonly offset: number,
    message: string,
    readonly details: RefusalDetails = {},
  ) {
    super(message);
  }

  get isOfGrammar(): boolean {
    return this.stage === "no-rule" || this.stage === "rule";
  }

  toProblem(source: SourceFile): SyntaxProblem {
    return { exception: "SyntaxError", message: this.message, ...source.positionOf(this.offset), ...this.details };
  }
}

export function needsNewerPython(feature: string, since: MinorVersion, minor: MinorVersion): string {
  return `${feature} needs Python 3.${since} or later, and this is Python 3.${minor}`;
}
