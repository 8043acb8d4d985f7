import type { FileTree } from "../files/tree.js";
import type { ModuleFinder } from "../importlib/spec.js";
import type { Sources } from "../syntax/sources.js";
import type { MinorVersion } from "../syntax/version.js";

export type Constant = string | number | boolean | null;

/** A module of the standard library as the probe saw it. */
export interface ProbedModule {
  /** Every name in its `__dict__`. */
  readonly names: readonly string[];
  /** Its `__all__`. */
  readonly exported?: readonly string[];
  /** Its short strings, small ints, bools and Nones that are the same in every process, such as `sys.platform`. */
  readonly constants: Readonly<Record<string, Constant>>;
}

/** What the probe learns of a CPython. Plain data, so that it can be cached. */
export interface Interpreter {
  /** `sys.executable`: the path to start, with a virtual environment's link left unresolved. */
  readonly executable: string;
  readonly minor: MinorVersion;
  readonly versionInfo: readonly [number, number, number, string, number];
  /** `sys.platform`. */
  readonly platform: string;
  /** `platform.machine()`. */
  readonly machine: string;
  readonly prefix: string;
  readonly basePrefix: string;
  /** The folder of `os.py`. */
  readonly stdlib: string;
  readonly builtinModules: readonly string[];
  readonly frozenModules: readonly string[];
  readonly extensionSuffixes: readonly string[];
  /** The top-level names of the standard library, those of other platforms included. */
  readonly stdlibNames: readonly string[];
  /** The built-in modules, the standard library's extension modules that load, and those loaded at start-up. */
  readonly probedModules: Readonly<Record<string, ProbedModule>>;
  /** The standard library's extension modules that do not load, each with its ImportError's message. */
  readonly brokenModules: Readonly<Record<string, string>>;
  /** Each built-in exception class with the names of its bases. */
  readonly exceptionBases: Readonly<Record<string, readonly string[]>>;
}

/** An interpreter, and the world in which it would start. */
export interface Environment {
  readonly interpreter: Interpreter;
  readonly tree: FileTree;
  /** The files of `tree`, parsed for this interpreter's version. */
  readonly sources: Sources;
  readonly variables: Readonly<Record<string, string | undefined>>;
}

export type PathOrigin =
  | "script-folder"
  | "working-folder"
  /** The directory or archive that was launched. */
  | "target"
  | "pythonpath"
  | "stdlib"
  | "user-site"
  | "site-packages"
  | "pth"
  | "editable"
  | "repair";

export interface PathEntry {
  /** As it stands in `sys.path`: empty for the working folder under `-c`. */
  readonly path: string;
  readonly origin: PathOrigin;
  /** The `.pth` file that added it. */
  readonly addedBy?: string;
}

/** Code that runs at start-up and that we do not execute: a `.pth` line, or `sitecustomize`. */
export interface StartupHook {
  readonly file: string;
  readonly line: number;
  /** Whether its text, or that of the module which it imports, touches `sys.path` or the finders. */
  readonly mayAlterImports: boolean;
}

/** The state of an interpreter once `site` has run, before it turns to the target. */
export interface Startup {
  /** Without the entry that the target puts first. */
  readonly sysPath: readonly PathEntry[];
  /** With the finders of editable installs in their places. */
  readonly finder: ModuleFinder;
  /** The keys of `sys.modules`, with the standard modules that `.pth` lines are seen to import. */
  readonly loadedModules: readonly string[];
  readonly unreadHooks: readonly StartupHook[];
}
