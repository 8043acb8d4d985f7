import type { MinorVersion } from "../syntax/version.js";

export const OLDEST_MINOR: MinorVersion = 9;
/** A later Python is taken to behave as this one does. */
export const NEWEST_MINOR: MinorVersion = 15;

/** The first version that behaves so. What differs by build, or came in a patch release, is probed instead. */
const SINCE = {
  /** "can't open file" quotes the path as `repr` does. */
  quotedScriptPath: 10,
  /** `-P` and PYTHONSAFEPATH. */
  safePath: 11,
  /** A traceback gives the line of an attribute's own name, where a chain is wrapped over several. */
  attributeLines: 10,
  /** A traceback gives a decorator's own line for its call. */
  decoratorLines: 11,
  /** An AttributeError says that it is a submodule which is still executing. */
  submoduleHint: 11,
  /** Calls of C functions no longer count towards the recursion limit. */
  countsOnlyPythonFrames: 12,
  /** Errors suggest renaming a file that hides another. */
  shadowingHint: 13,
  lazyImports: 15,
  /** `int | None`. */
  unionTypes: 10,
  /** Calling a module suggests its function of the same name. */
  callableHint: 12,
  rewordedUnboundLocal: 11,
  /** `python .` puts the working folder on the path, with no "/." at its end. */
  dotIsWorkingFolder: 11,
  /** PYTHONPATH's entries are made absolute even under `-S`. */
  absolutePythonPath: 11,
  zip64Imports: 13,
  /** The hash of a `.pyc` file's source is SipHash-1-3, and no longer SipHash-2-4. */
  sipHash13: 11,
  /** `-X frozen_modules`. */
  frozenModulesOption: 11,
  /** PYTHON_FROZEN_MODULES. */
  frozenModulesVariable: 13,
  /** `-c` imports `linecache`, to show its source in tracebacks. */
  commandLoadsLinecache: 13,
  /** zipimport finds a namespace package whose folder has no entry in the archive. */
  impliedArchiveFolders: 14,
  commandIsDedented: 14,
  deferredAnnotations: 14,
  /** multiprocessing no longer forks its workers on Linux. */
  forkserverByDefault: 14,
  /** `.start` files name functions that `site` calls. */
  startFiles: 15,
  /** `site` adds the folders of all `.pth` files before it executes a line of any, and strips each line. */
  batchedPthFiles: 15,
  noCachedGlobal: 15,
  /** The error of a wrong call names a method's class too. */
  qualifiedCallErrors: 10,
  /** "type 'X' is not subscriptable". */
  namedSubscriptError: 11,
  /** A dataclass refuses any default that cannot be hashed, not only a list, a dict or a set. */
  unhashableDefaults: 11,
  /** An enum's missing member is worded as any class's is. */
  plainEnumErrors: 12,
  rewordedAbstractError: 12,
  /** A bad escape is a SyntaxWarning, no longer a DeprecationWarning. */
  escapeSyntaxWarning: 12,
  /** The error for bases with no consistent order is one line. */
  unwrappedOrderError: 13,
  /** A dataclass's error names the default that a field follows. */
  namedFieldOrderError: 13,
  /** `with` on an object that is no context manager raises TypeError, no longer AttributeError. */
  contextManagerTypeError: 11,
  namedSetterError: 11,
  /** `int()` speaks of "a real number", and `typing` of "arguments". */
  rewordedArgumentErrors: 10,
  /** `Path(None)` has a message of its own. */
  rewordedPathError: 12,
  /** An assignment that `__slots__` refuses says that there is no `__dict__`. */
  namedDictError: 13,
  rewordedEnumExtension: 11,
  /** `in`, `with`, an unhashable key and a surplus of values say more of what was wrong. */
  rewordedTypeErrors: 14,
} as const;

export type Behaviour = keyof typeof SINCE;

export function hasBehaviour(minor: MinorVersion, behaviour: Behaviour): boolean {
  return minor >= SINCE[behaviour];
}

/** The modules that left the standard library, by the first version without them. */
const REMOVED: Readonly<Record<MinorVersion, string>> = {
  10: "formatter parser symbol",
  11: "binhex",
  12: "asynchat asyncore distutils imp smtpd",
  13: "aifc audioop cgi cgitb chunk crypt imghdr lib2to3 mailcap msilib nis nntplib ossaudiodev pipes sndhdr spwd sunau telnetlib uu xdrlib",
  15: "sre_compile sre_constants sre_parse",
};

const ADDED: Readonly<Record<MinorVersion, string>> = {
  11: "tomllib",
  14: "annotationlib compression",
  15: "profiling",
};

/** The first version whose standard library lacks this top-level module, if one does. */
export function removedIn(name: string): MinorVersion | undefined {
  return versionWith(REMOVED, name);
}

/** The first version whose standard library has this top-level module, if the oldest lacks it. */
export function addedIn(name: string): MinorVersion | undefined {
  return versionWith(ADDED, name);
}

function versionWith(table: Readonly<Record<MinorVersion, string>>, name: string): MinorVersion | undefined {
  const row = Object.entries(table).find(([, names]) => names.split(" ").includes(name));
  return row && Number(row[0]);
}
