// What a simulation gives to the layers below it: plain data, with no simulator state.
import type { ModuleSpec } from "../importlib/spec.js";
import type { Launch, MainGlobals } from "../launch/launch.js";
import type { Span } from "../syntax/ast.js";
import type { SourceFile, SyntaxProblem } from "../syntax/module.js";

/** Whose code a file is. `project` is all that is neither in the standard library nor in site-packages. */
export type Ownership = "project" | "installed" | "stdlib";

export interface Place extends Span {
  readonly source: SourceFile;
  /** With `SimulationOptions.timeline`: the stack when the simulation stood here, and the number of events by then. */
  readonly moment?: { readonly stack: readonly StackFrame[]; readonly events: number };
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
      /** The lazy import that binds the name, if carrying it out is what has led here. */
      readonly resolving?: Place | undefined;
      /** The names that the module has. */
      readonly available: readonly string[];
    }
  /** `package` is empty where there is no parent package at all. */
  | { readonly kind: "relative-import"; readonly level: number; readonly package: string }
  | { readonly kind: "syntax"; readonly source: SourceFile; readonly problem: SyntaxProblem }
  /** The interpreter or runpy refuses the target. `because` is the error that runpy met, if any. */
  | { readonly kind: "refused"; readonly because: Failure | undefined }
  /** A `raise`, an `assert`, or an error that has nothing to do with imports. */
  | { readonly kind: "raised"; readonly detail?: Detail | undefined; readonly wants?: Want | undefined };

/** What is known of an error that is no failure of an import. */
export type Detail =
  /** A `raise` or an `assert`. */
  | { readonly kind: "deliberate" }
  /** A class, an enum or an instance lacks an attribute. `definedAt` is its class's statement. */
  | {
      readonly kind: "member-missing";
      readonly owner: string;
      readonly name: string;
      readonly available: readonly string[];
      readonly definedAt: Place | undefined;
    }
  /** `keyword` is the one that the callee does not take, if that is the fault. */
  | {
      readonly kind: "wrong-call";
      readonly callee: string;
      readonly parameters: readonly string[];
      readonly keyword: string | undefined;
      readonly definedAt: Place | undefined;
    }
  | { readonly kind: "key-missing"; readonly key: string; readonly available: readonly string[] }
  /** The language refuses a class, a type or an operation. `why` is a plain sentence. */
  | { readonly kind: "refused-definition"; readonly why: string; readonly help: string }
  | { readonly kind: "metadata-missing"; readonly distribution: string }
  | { readonly kind: "file-missing"; readonly path: string }
  | { readonly kind: "foreign-bytecode"; readonly file: string };

/** What the launch lacks, where the error may come of that: an unset variable, or arguments. */
export type Want = { readonly kind: "variable"; readonly name: string } | { readonly kind: "arguments" };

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
  /** The lazy import statement, where the failure comes of the first use of its name. */
  readonly lazyAt?: StackFrame | undefined;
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

/** A Python value as far as it is known. A tuple and a set are lists too. */
export type Data =
  | null
  | boolean
  | number
  | string
  /** Unless exact, these are the items that it may hold, and there may be more. */
  | { readonly kind: "list"; readonly items: readonly Data[]; readonly isExact: boolean }
  | { readonly kind: "dict"; readonly entries: readonly (readonly [Data, Data])[]; readonly isExact: boolean }
  | { readonly kind: "path"; readonly text: string }
  /** `name` is dotted, under the module that defines it. An instance has the name of its class. */
  | { readonly kind: "module" | "class" | "function" | "instance"; readonly name: string }
  | { readonly kind: "unknown" };

/** A module's names as the simulation leaves them. */
export interface Globals {
  readonly values: ReadonlyMap<string, Data>;
  /** The names among them that may be absent. */
  readonly uncertain: ReadonlySet<string>;
  /** Whether it may have more. */
  readonly isOpen: boolean;
}

export type Event =
  /** A call that `SimulationOptions.watchCalls` names. A method's first argument is its object. */
  | {
      readonly kind: "call";
      readonly callee: string;
      readonly args: readonly Data[];
      readonly keywords: ReadonlyMap<string, Data>;
      readonly stack: readonly StackFrame[];
      readonly isCertain: boolean;
    }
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
      /** Whether it surely happens if the executing module's body does. */
      readonly isCertain: boolean;
      /** With `SimulationOptions.importStacks`. */
      readonly stack?: readonly StackFrame[] | undefined;
      /** The lazy import that this use of a name carries out. */
      readonly lazyAt?: StackFrame | undefined;
    }
  /** `exec` runs the text of this file, among names of the caller's choosing. */
  | { readonly kind: "exec"; readonly file: string }
  /** A lazy import statement executes, and loads nothing yet. */
  | { readonly kind: "lazy-import"; readonly at: StackFrame; readonly name: string }
  /** With `SimulationOptions.unfollowedCalls`: a call that was not followed, and the objects that it put in doubt. */
  | {
      readonly kind: "unfollowed";
      readonly at: StackFrame;
      readonly callee: string;
      readonly reason: string;
      readonly doubted: readonly string[];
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
  // The rest come only with `SimulationOptions.timeline`.
  | { readonly kind: "begin"; readonly module: Execution; readonly stack: readonly StackFrame[] }
  | { readonly kind: "end"; readonly module: Execution }
  | {
      readonly kind: "bind" | "unbind";
      readonly module: Execution;
      readonly name: string;
      readonly at: Place;
      readonly isCertain: boolean;
    }
  /** An import gets a module that is still executing. */
  | { readonly kind: "reach"; readonly module: Execution; readonly stack: readonly StackFrame[] }
  | {
      readonly kind: "uncompiled";
      readonly module: Execution;
      readonly stack: readonly StackFrame[];
      readonly source: SourceFile;
      readonly problem: SyntaxProblem;
    };

export interface Simulation {
  readonly launch: Launch;
  /** Undefined where the launch ends before main begins. */
  readonly main: { readonly globals: MainGlobals; readonly execution: Execution } | undefined;
  /** Those that have a file, and main, in order of beginning. */
  readonly executions: readonly Execution[];
  readonly events: readonly Event[];
  readonly outcome: Outcome;
  /** Of each module in `SimulationOptions.readGlobals` that is loaded at the end. */
  readonly globals: ReadonlyMap<string, Globals>;
  /** Whether code outside the standard library went unfollowed, or may have raised. If not, `ok` is a proof. */
  readonly hasUnreadCode: boolean;
}

export interface StandardNames {
  /**
   * Of "typing.Self", "builtins.str.removeprefix", "array.array.__class_getitem__", or a keyword written as
   * "dataclasses.dataclass(slots)". Undefined where it is not known to differ between versions.
   */
  has(name: string): boolean | undefined;
  /** Whether it is a class whose metaclass has no `|` before 3.10. */
  isClass(name: string): boolean;
}

export interface SimulationOptions {
  /** Makes main the module of this name too, when an import of the name finds main's own file (PEP 499). */
  readonly shareMainAs?: string;
  /** Functions, methods and classes, by their dotted names where they are defined. Each call gives a `call` event. */
  readonly watchCalls?: ReadonlyMap<string, "follow" | "skip">;
  readonly readGlobals?: readonly string[];
  /** Gives each `import` event its stack, and records the imports within the standard library too. */
  readonly importStacks?: boolean;
  /** Records `unfollowed` events. */
  readonly unfollowedCalls?: boolean;
  /** For a Python version that is not installed: what its standard library has, in place of the source. */
  readonly standardNames?: StandardNames;
  /** Records `begin` and `end` events, and `bind` events for the project's modules. */
  readonly timeline?: boolean;
  /** Asked about a top-level module that is missing where no handler awaits it. True makes it an opaque module. */
  readonly assumeInstalled?: (name: string) => boolean;
  /** Beside `assumeInstalled`, which otherwise also takes any distribution's metadata to be there. */
  readonly requiresMetadata?: boolean;
  /** Ends as `unknown` after this many steps, where a quick answer matters more than a whole one. */
  readonly maxSteps?: number;
  /** Finds installed and standard modules but does not read them, save for main's own packages. */
  readonly skipLibraries?: boolean;
  /** Skips the search for syntax errors in the bodies of the project's functions. */
  readonly skipValidation?: boolean;
}
