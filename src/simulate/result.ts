// What a simulation gives to the layers below it: plain data, with no simulator state.
import type { ModuleSpec } from "../importlib/spec.js";
import type { Launch, MainGlobals } from "../launch/launch.js";
import type { Span } from "../syntax/ast.js";
import type { SourceFile, SyntaxProblem } from "../syntax/module.js";

/** Whose code a file is. `project` is all that is neither in the standard library nor in site-packages. */
export type Ownership = "project" | "installed" | "stdlib";

export interface Place extends Span {
  readonly source: SourceFile;
}

/** One frame of a traceback. */
export interface StackFrame extends Place {
  /** The module whose code this is. */
  readonly execution: Execution;
  /** Undefined in a module's or a class's body. */
  readonly functionName: string | undefined;
}

/** One loading of a module. */
export interface Execution {
  /** Its `__name__` when it began. */
  readonly name: string;
  /** Undefined for a script and for code without a file. */
  readonly spec: ModuleSpec | undefined;
  /** Undefined for built-in modules, namespace packages and `-c`. */
  readonly file: string | undefined;
  readonly ownership: Ownership;
  /** How many files were still executing when it began. */
  readonly depth: number;
  /** The statement that caused it; undefined for main, and for what runpy imports. */
  readonly importedAt: StackFrame | undefined;
  /** False if it executes only on a path that could not be decided. */
  readonly isCertain: boolean;
  readonly state: "running" | "finished" | "failed";
}

/** How a name was asked of a module. `global` is a bare name, which ends in a NameError. */
export type Access = "from-import" | "star-import" | "attribute" | "global";

export type Cause =
  /** `searched` is `sys.path` at that moment, or the parent's `__path__`. */
  | {
      readonly kind: "module-missing";
      readonly name: string;
      readonly searched: readonly string[];
      readonly parent: Execution | undefined;
      /** Entries of `sys.path` that the import system skips because they are not strings. */
      readonly skipped: readonly string[];
    }
  | { readonly kind: "not-a-package"; readonly name: string; readonly parent: Execution }
  | {
      readonly kind: "name-missing";
      readonly name: string;
      readonly module: Execution;
      readonly access: Access;
      /** Whether the module was still executing, below the statement that failed. */
      readonly isHalfBuilt: boolean;
      /** The submodule of that name, if it is still executing: its parent gains it only once it has finished. */
      readonly runningSubmodule: Execution | undefined;
      /** A statement in the module's own scope that binds the name, but has not executed. */
      readonly definedAt: Place | undefined;
      /** A star import that would have brought the name, had its source not been half built then. */
      readonly earlyStar: { readonly at: Place; readonly from: Execution } | undefined;
      /** The names that the module has. */
      readonly available: readonly string[];
    }
  /** `package` is empty where there is no parent package at all. */
  | { readonly kind: "relative-import"; readonly level: number; readonly package: string }
  | { readonly kind: "syntax"; readonly source: SourceFile; readonly problem: SyntaxProblem }
  /** The interpreter or runpy refuses the target. `because` is the error that runpy met, if any. */
  | { readonly kind: "refused"; readonly because: Failure | undefined }
  /** A `raise`, an `assert`, or an error that has nothing to do with imports. */
  | { readonly kind: "raised" };

export interface Failure {
  /** Null where the interpreter refuses the launch. */
  readonly exception: string | null;
  /** In the wording of the simulated version. */
  readonly message: string;
  readonly cause: Cause;
  /** Outermost first. */
  readonly stack: readonly StackFrame[];
  /** The failure that was being handled when this one was raised. */
  readonly context: Failure | undefined;
}

export type Outcome =
  | { readonly status: "ok" }
  | { readonly status: "fails"; readonly failure: Failure }
  /** `failure` is what may happen, if anything is known of it; `place` is what could not be decided. */
  | {
      readonly status: "unknown";
      readonly reason: string;
      readonly place: Place | undefined;
      readonly failure: Failure | undefined;
    };

/** What code does beyond defining things. `main-only` is a call that a process may make once, such as `set_start_method`. */
export type Effect =
  "parses-arguments" | "exits" | "starts-process" | "main-only" | "pickles" | "prints" | "reads-input";

export type Event =
  /** Each import outside the standard library, and any import that gets a module from outside it. */
  | {
      readonly kind: "import";
      readonly at: StackFrame;
      readonly name: string;
      readonly module: Execution;
      readonly wasLoaded: boolean;
      readonly wasHalfBuilt: boolean;
      /** Where a search for the name would have looked at that moment. */
      readonly searchPath: readonly string[];
    }
  /** A failure of the import system that a handler outside the standard library caught. */
  | { readonly kind: "caught"; readonly failure: Failure; readonly at: StackFrame }
  | {
      readonly kind: "effect";
      readonly effect: Effect;
      /** As in "argparse.ArgumentParser.parse_args". */
      readonly callee: string;
      readonly stack: readonly StackFrame[];
      /** The module whose body was executing. */
      readonly during: Execution;
      /** Whether it is reached only through a test of `__name__` against "__main__". */
      readonly isGuarded: boolean;
      readonly isCertain: boolean;
    }
  /** Something that the outcome takes on trust, such as a name in a namespace that unread code wrote to. */
  | { readonly kind: "assumed"; readonly at: StackFrame; readonly assumption: string }
  // The last three come only with `SimulationOptions.timeline`.
  | { readonly kind: "begin"; readonly module: Execution }
  | { readonly kind: "end"; readonly module: Execution }
  | { readonly kind: "bind"; readonly module: Execution; readonly name: string; readonly at: Place };

export interface Simulation {
  readonly launch: Launch;
  /** Undefined where the launch ends before main begins. */
  readonly main: { readonly globals: MainGlobals; readonly execution: Execution } | undefined;
  /** Those that have a file, and main, in order of beginning. */
  readonly executions: readonly Execution[];
  readonly events: readonly Event[];
  readonly outcome: Outcome;
  /** Whether code outside the standard library may run without having been followed. */
  readonly hasUnreadCode: boolean;
}

export interface SimulationOptions {
  /** Makes main the module of this name too, when an import of the name finds main's own file (PEP 499). */
  readonly shareMainAs?: string;
  /** Records `begin` and `end` events, and `bind` events for the project's modules. */
  readonly timeline?: boolean;
  /** Asked about a top-level module that is missing where no handler awaits it. True makes it an opaque module. */
  readonly assumeInstalled?: (name: string) => boolean;
  /** Ends as `unknown` after this many steps, where a quick answer matters more than a whole one. */
  readonly maxSteps?: number;
  /** Finds installed and standard modules but does not read them, save for main's own packages. */
  readonly skipLibraries?: boolean;
  /** Skips the search for syntax errors in the bodies of the project's functions. */
  readonly skipValidation?: boolean;
}
