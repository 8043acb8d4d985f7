import type { FileTree } from "../files/tree.js";
import type { MetaPathEntry } from "../importlib/meta-path.js";
import type { PathFinder } from "../importlib/path-finder.js";
import type { ModuleFinder } from "../importlib/spec.js";
import type { Sources } from "../syntax/sources.js";
import type { MinorVersion } from "../syntax/version.js";

export type Constant = string | number | boolean | null | readonly number[];

/** A module of the standard library as the probe saw it. */
export interface ProbedModule {
  /** Every name in its `__dict__`. */
  readonly names: readonly string[];
  /** Its `__all__`. */
  readonly exported?: readonly string[];
  /** Its short strings, small ints, bools, Nones and version tuples that are the same in every process, such as `sys.platform`. */
  readonly constants: Readonly<Record<string, Constant>>;
  /** Each class with its attributes, and the other names that can be called. Read them through `probed.ts`. */
  readonly classes: Readonly<Record<string, string>>;
  readonly callables: string;
  /** What it puts into `sys.modules` as it loads, such as `pyexpat.errors`. Each is a probed module too. */
  readonly submodules?: readonly string[];
}

/** What an installation does at start-up. Distributions patch `site`, so its folders are asked for, not assumed. */
export interface Layout {
  /** `sys.path` before PYTHONPATH and `site`. */
  readonly stdlibPath: readonly string[];
  /** The site folders, whether they exist or not. */
  readonly sites: readonly string[];
  /** The same, as a virtual environment that includes them sees them. */
  readonly sitesFromVenv: readonly string[];
  /** A virtual environment's own site folders, from its prefix. */
  readonly venvSites: readonly string[];
  /** The user's site folder, from the user base. */
  readonly userSite: string;
  /** `sys._framework`: empty but for a macOS framework build. */
  readonly framework: string;
  /** The keys of `sys.modules` before `site` is imported. */
  readonly coreModules: readonly string[];
  /** For `site`, `runpy` and the standard modules that `.pth` lines tend to import: all that importing it loads. */
  readonly loadedBy: Readonly<Record<string, readonly string[]>>;
  /** Which `.pth` rules `site` has. They came in patch releases, so the version does not tell. */
  readonly skipsHiddenPth: boolean;
  readonly acceptsPthMark: boolean;
  /** Conda's builds add the folder in `conda-site.pth` even where it does not exist. */
  readonly trustsCondaPth: boolean;
}

/** A virtual environment, as its `pyvenv.cfg` describes it. */
export interface Venv {
  readonly prefix: string;
  /** The folder of the interpreter that it was made from. */
  readonly home: string | undefined;
  readonly includesSystemSites: boolean;
}

/** What the probe learns of a CPython. Plain data, so that it can be cached. */
export interface Interpreter {
  /** `sys.executable`: the path to start, with a virtual environment's link left unresolved. */
  readonly executable: string;
  /** The real interpreter behind it. A command that executes nothing of the project's may start only this, with `-I -S`. */
  readonly baseExecutable: string;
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
  /** The frozen modules that have a source, with its path from `stdlib`. */
  readonly frozenSources: Readonly<Record<string, string>>;
  readonly extensionSuffixes: readonly string[];
  /** `sys.implementation.cache_tag`. */
  readonly cacheTag: string;
  /** The four bytes with which its `.pyc` files begin. */
  readonly bytecodeMagic: readonly number[];
  readonly layout: Layout;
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
  readonly venv?: Venv | undefined;
  /** Why this interpreter was chosen, as in "the project's .venv". */
  readonly why?: string;
  /** What the user should be told of the choice of interpreter, such as a `.venv` that was passed over. */
  readonly notices?: readonly string[];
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
  /** Whether it, or a module that it imports, writes to `sys.path` or the finders. */
  readonly mayAlterImports: boolean;
}

/** The state of an interpreter once `site` has run, before it turns to the target. */
export interface Startup {
  /** Without the entry that the target puts first. */
  readonly sysPath: readonly PathEntry[];
  /** With the finders of editable installs in their places. */
  readonly finder: ModuleFinder;
  /** The same finders, one by one. */
  readonly metaPath: readonly MetaPathEntry[];
  /** The one among them that searches a path. */
  readonly pathFinder: PathFinder;
  /** The keys of `sys.modules`, with the standard modules that `.pth` lines are seen to import. */
  readonly loadedModules: readonly string[];
  readonly unreadHooks: readonly StartupHook[];
  /** Each `.pth` file that Python does not read as its author meant, with the cause. */
  readonly notices: readonly string[];
}
