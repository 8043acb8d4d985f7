// What a trial's interpreter is asked to execute, and what it answers. Python's half is in server/trials.py.

export type Step =
  | { readonly kind: "imports"; readonly target: readonly string[] }
  | { readonly kind: "code"; readonly target: string }
  /** The file, or what `-m` would run, under a name that keeps its guard shut. */
  | { readonly kind: "script" | "module"; readonly target: string }
  /** Imports the module, then resolves each of its lazy imports. */
  | { readonly kind: "lazy-names"; readonly target: string }
  /** Calls `collect(settings)` of a Python file, which imports tests as their framework does. */
  | { readonly kind: "collection"; readonly target: { readonly collector: string; readonly settings: object } };

/** The `__name__` of a `script` or a `module`. */
export const RUN_NAME = "__checked__";

export interface ObservedFrame {
  readonly file: string;
  readonly line: number;
  /** Null in the body of a module or a class. */
  readonly function: string | null;
  /** Its `__name__`, if that is known. */
  readonly module: string | null;
}

/** A module as it was when an exception was raised. */
export interface ObservedNamespace {
  readonly name: string;
  readonly file: string | null;
  /** A package's `__path__`. */
  readonly path: readonly string[] | null;
  readonly names: readonly string[];
}

export interface ObservedFailure {
  /** Null where the process ended, or was ended, with no exception. */
  readonly type: string | null;
  readonly message: string;
  /** Outermost first. */
  readonly frames: readonly ObservedFrame[];
  /** Those that the message or the last frame names. */
  readonly namespaces?: readonly ObservedNamespace[];
  readonly sysPath?: readonly string[];
  readonly syntax?: { readonly file: string; readonly line: number; readonly column: number } | null;
  readonly context?: ObservedFailure | null;
}

/** What an import did besides defining things. */
export type Conduct = "reads-input" | "forks" | "leaves-thread" | "floods-output" | "hangs";

export interface Observation {
  readonly failure: ObservedFailure | null;
  /** For a `collection`: each file that was imported, with its failure. */
  readonly collected?: readonly (readonly [string, ObservedFailure | null])[] | null;
  readonly conduct: readonly Conduct[];
  /** The names that have entered `sys.modules`. */
  readonly loaded: readonly string[];
  readonly seconds: number;
}
