import type { Environment, PathEntry, Startup } from "../environment/environment.js";

/** The target as it was typed. */
export type Target =
  | { readonly kind: "path"; readonly path: string }
  | { readonly kind: "module"; readonly name: string }
  | { readonly kind: "code"; readonly code: string }
  | { readonly kind: "stdin" }
  | { readonly kind: "repl" };

/** What follows `python` on a command line. */
export interface PythonCommand {
  /** Python's own flags, as words that can be handed to it again, without `-m` and `-c`. */
  readonly flags: readonly string[];
  readonly target: Target;
  readonly args: readonly string[];
}

/** What the interpreter will execute as `__main__`. */
export type Main =
  /** `file` is `__file__`: absolute, with links left alone. */
  | { readonly kind: "script"; readonly file: string; readonly isBytecode: boolean }
  /** runpy finds it only after it has imported the parent packages. */
  | { readonly kind: "module"; readonly name: string }
  /** A directory or an archive, first on the path: runpy looks for a module named `__main__`. */
  | { readonly kind: "container"; readonly path: string }
  /** `-c`, or standard input where its text is known. */
  | { readonly kind: "code"; readonly code: string; readonly filename: "<string>" | "<stdin>" }
  /** A pipe, or standard input: reading it would take it from the program. */
  | { readonly kind: "stream"; readonly file: string }
  /** `pkg.mod:function`, or a name from `[project.scripts]`. `attribute` may be dotted. */
  | { readonly kind: "function"; readonly module: string; readonly attribute: string }
  /** Also a flag such as `-V`, with which the interpreter runs no program. */
  | { readonly kind: "repl" }
  | Refusal;

/** A launch that ends before any code of the user's executes. */
export interface Refusal {
  readonly kind: "refused";
  /** Python's, without the interpreter's name before it. */
  readonly message: string;
  /** Where the fault lies in a flag or a variable, and not in the target. */
  readonly reason?: { readonly cause: string; readonly remedy: string };
}

/** The flags and variables that change start-up or compilation, decoded. */
export interface LaunchOptions {
  readonly isolated: boolean;
  /** `-P`, `-I` or PYTHONSAFEPATH: nothing is put first on the path. */
  readonly safePath: boolean;
  readonly ignoreEnvironment: boolean;
  readonly noSite: boolean;
  readonly noUserSite: boolean;
  readonly inspect: boolean;
  readonly optimize: number;
  /** False under `-X frozen_modules=off`. */
  readonly usesFrozenModules: boolean;
  /** Whether `-W`, `-b` or `-X dev` has the interpreter import `warnings` as it starts. */
  readonly hasWarningOptions: boolean;
  /** `sys.warnoptions`, in which a later entry wins: those of `-X dev`, PYTHONWARNINGS, `-W` and `-b`. */
  readonly warnings: readonly string[];
  /** `-X lazy_imports` or PYTHON_LAZY_IMPORTS. Always `normal` before 3.15. */
  readonly lazyImports: "all" | "normal";
  readonly pycachePrefix: string | undefined;
}

/** Everything that is settled before the first line of a program executes. */
export interface Launch {
  readonly environment: Environment;
  readonly cwd: string;
  readonly command: PythonCommand;
  readonly options: LaunchOptions;
  readonly startup: Startup;
  /** The whole of `sys.path`. */
  readonly sysPath: readonly PathEntry[];
  /** `sys.argv`. Under `-m` its first word is "-m" until runpy has found the file. */
  readonly argv: readonly string[];
  readonly main: Main;
  /** The name that was typed, where the target is a declared or an installed command. */
  readonly commandName?: string | undefined;
}

/** The special globals of `__main__`. Null stands for `None`, and for a name that is not set. */
export interface MainGlobals {
  readonly name: "__main__";
  readonly package: string | null;
  readonly specName: string | null;
  readonly file: string | null;
  readonly cached: string | null;
  /** The class name of `__loader__`. */
  readonly loader: string | null;
}
