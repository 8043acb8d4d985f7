// Why no finder has a module: the likeliest of the ways in which something just falls short of being it.
import { addedIn, removedIn } from "../environment/versions.js";
import { parentName } from "../importlib/resolve.js";
import type { Launch } from "../launch/launch.js";
import type { Execution } from "../simulate/result.js";
import { ownershipOf } from "../simulate/state/ownership.js";
import { firstAnswer, shown } from "./compose.js";
import {
  declaredDependency,
  elsewhereInProject,
  inOtherEnvironment,
  leftOffPath,
  notInstalled,
} from "./found-elsewhere.js";
import { closestName } from "./spelling.js";

export interface Missing {
  /** Dotted, as far as the part that was not found. */
  readonly name: string;
  /** `sys.path`, or the parent's `__path__`. */
  readonly searched: readonly string[];
  /** Entries of `sys.path` that are not strings. */
  readonly skipped?: readonly string[];
  readonly importer?: Pick<Execution, "name" | "file" | "ownership"> | undefined;
  /** Whether the caller knows that no file of the project is meant, whatever its name. */
  readonly isThirdParty?: boolean;
}

export interface Miss {
  readonly cause: string;
  readonly remedy: string;
}

export type Explainer = (launch: Launch, missing: Missing) => Miss | undefined;

const PYTHON_2_NAMES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    __builtin__: "builtins",
    BaseHTTPServer: "http.server",
    ConfigParser: "configparser",
    Cookie: "http.cookies",
    cookielib: "http.cookiejar",
    cPickle: "pickle",
    cStringIO: "io",
    HTMLParser: "html.parser",
    httplib: "http.client",
    Queue: "queue",
    SimpleHTTPServer: "http.server",
    SocketServer: "socketserver",
    StringIO: "io",
    Tkinter: "tkinter",
    urllib2: "urllib.request",
    urlparse: "urllib.parse",
    xmlrpclib: "xmlrpc.client",
  }),
);

export function whyMissing(launch: Launch, missing: Missing): Miss {
  const first = (...explainers: Explainer[]) => firstAnswer(explainers, (explain) => explain(launch, missing));
  if (missing.name.includes(".")) {
    return first(...NEAR_FILES, misspelt, elsewhereInProject, onlyCached) ?? notInPackage(launch, missing);
  }
  const nearby = first(leftOffPath, leftStandardLibrary, ...NEAR_FILES, inOtherEnvironment, outsideThisBuild);
  return nearby ?? first(declaredDependency, elsewhereInProject, onlyCached, misspelt) ?? notInstalled(launch, missing);
}

/** Only what a file in the package's own folder shows. */
export function whySubmoduleIsMissing(launch: Launch, missing: Missing): Miss | undefined {
  return unbuilt(launch, missing) ?? unlistedInArchive(launch, missing);
}

function notInPackage(launch: Launch, missing: Missing): Miss {
  const parent = parentName(missing.name);
  const folders = missing.searched.map((folder) => shown(launch, folder)).join(", ");
  const remedies = {
    project: "correct the import, or add the file if it is one that a build generates",
    installed: `install a release of ${parent} that has it`,
    stdlib: "look in its documentation for where the module is now, or for which versions have it",
  };
  const cause = `the package ${parent} (${folders}) has no module ${stemOf(missing)}`;
  return { cause, remedy: remedies[ownershipOf(launch, missing.searched[0])] };
}

/** The names that these folders offer to an import. */
export function moduleNamesIn({ environment }: Launch, folders: readonly string[]): string[] {
  const entries = folders.flatMap((folder) => [...(environment.tree.list(folder) ?? [])]);
  const names = entries.flatMap(([entry, kind]) =>
    kind === "directory" ? entry : (/^([^.]+)\.(?:py|pyc|(?:.+\.)?(?:so|pyd))$/.exec(entry)?.[1] ?? []),
  );
  return [...new Set(names)].filter((name) => !name.includes(".") && name !== "__pycache__").sort();
}

function stemOf({ name }: Missing): string {
  return name.slice(name.lastIndexOf(".") + 1);
}

/** The first entry of the searched folders that passes the test. */
function entryWhere(launch: Launch, folders: readonly string[], test: (entry: string) => boolean): string | undefined {
  const { tree } = launch.environment;
  for (const folder of folders) {
    const entry = [...(tree.list(folder)?.keys() ?? [])].find(test);
    if (entry !== undefined) return shown(launch, tree.paths.join(folder, entry));
  }
  return undefined;
}

const leftStandardLibrary: Explainer = ({ environment }, { name }) => {
  const { minor } = environment.interpreter;
  const [removed, added, successor] = [removedIn(name), addedIn(name), PYTHON_2_NAMES.get(name)];
  if (removed !== undefined && removed <= minor) {
    return {
      cause: `${name} left the standard library in Python 3.${removed}, and this is 3.${minor}`,
      remedy: `use its replacement (see "What's New In Python 3.${removed}"), a package that carries it on, or Python 3.${removed - 1}`,
    };
  }
  if (added !== undefined && added > minor) {
    return {
      cause: `${name} joined the standard library in Python 3.${added}, and this is 3.${minor}`,
      remedy: `use Python 3.${added} or later, or fall back on a backport`,
    };
  }
  if (successor === undefined) return undefined;
  return { cause: `${name} is a name from Python 2`, remedy: `import ${successor}` };
};

const outsideThisBuild: Explainer = ({ environment: { interpreter } }, { name }) => {
  if (!interpreter.stdlibNames.includes(name)) return undefined;
  return {
    cause: `${name} belongs to the standard library, but not on this platform (${interpreter.platform}) or in this build of Python`,
    remedy: "import it only where it exists, or install the part of Python that holds it",
  };
};

const otherSpelling: Explainer = (launch, missing) => {
  const stem = stemOf(missing);
  const folded = (name: string) => name.normalize("NFKC").toLowerCase().replaceAll("-", "_");
  const wanted = [stem, `${stem}.py`].map(folded);
  const isNear = (entry: string) => entry !== stem && wanted.includes(folded(entry));
  const file = entryWhere(launch, missing.searched, isNear);
  if (file === undefined) return undefined;
  const actual = launch.environment.tree.paths.basename(file).replace(/\.py$/, "");
  if (actual.toLowerCase() !== stem.toLowerCase() || /\.py$/i.test(actual)) {
    return {
      cause: `there is ${file}, but no import statement can spell that name`,
      remedy: `rename it to ${stem}${/\.py$/i.test(file) ? ".py" : ""}`,
    };
  }
  return {
    cause: `there is ${file}, and letter case counts in an import, even where the file system ignores it`,
    remedy: `write ${actual} in the import, or rename the file`,
  };
};

const unbuilt: Explainer = (launch, missing) => {
  const stem = stemOf(missing);
  const withSuffix = (base: string, suffix: RegExp) =>
    entryWhere(launch, missing.searched, (entry) => entry.startsWith(`${base}.`) && suffix.test(entry));
  const foreign = withSuffix(stem, /\.(?:so|pyd)$/);
  if (foreign) {
    return {
      cause: `${foreign} was built for another Python or platform: this one loads ${stem}${launch.environment.interpreter.extensionSuffixes[0]}`,
      remedy: "build or install it again with this interpreter",
    };
  }
  const source =
    withSuffix(stem, /\.(?:pyx|c|cc|cpp|rs|f90|i|py\.in|pyi)$/) ??
    (/_pb2(?:_grpc)?$/.test(stem) ? withSuffix(stem.replace(/_pb2(?:_grpc)?$/, ""), /\.proto$/) : undefined);
  if (source === undefined) return undefined;
  return {
    cause: `there is ${source}, but the module that a build makes to go with it is missing`,
    remedy: "build the project, as an editable install does",
  };
};

const onlyCached: Explainer = (launch, missing) => {
  const { paths } = launch.environment.tree;
  const caches = missing.searched.map((folder) => paths.join(folder, "__pycache__"));
  const file = entryWhere(launch, caches, (entry) => entry.startsWith(`${stemOf(missing)}.`));
  if (file === undefined) return undefined;
  return {
    cause: `its source is gone, and Python does not use ${file} without it`,
    remedy: `restore ${stemOf(missing)}.py, or follow it to where it has moved`,
  };
};

const unlistedInArchive: Explainer = (launch, missing) => {
  const { tree } = launch.environment;
  const folders = missing.searched.map((folder) => tree.paths.join(folder, stemOf(missing)));
  const folder = folders.find((path) => tree.kindOf(path) === "directory" && tree.archiveOf(path));
  if (folder === undefined) return undefined;
  return {
    cause: `${shown(launch, folder)} has no __init__.py, and in an archive such a folder counts only if it has an entry of its own`,
    remedy: "add an __init__.py to it, or make the archive with entries for its folders",
  };
};

const danglingLink: Explainer = (launch, missing) => {
  const { tree } = launch.environment;
  const stem = stemOf(missing);
  const links = missing.searched.flatMap((folder) => [stem, `${stem}.py`].map((name) => tree.paths.join(folder, name)));
  const link = links.find((path) => tree.kindOf(path) === undefined && tree.linkTarget?.(path) !== undefined);
  if (link === undefined) return undefined;
  return {
    cause: `${shown(launch, link)} is a link to ${tree.linkTarget?.(link)}, which leads nowhere`,
    remedy: "mend the link: a relative one starts from the folder that holds it",
  };
};

const NEAR_FILES = [unlistedInArchive, danglingLink, otherSpelling, unbuilt];

const misspelt: Explainer = (launch, missing) => {
  const stem = stemOf(missing);
  const isTop = stem === missing.name;
  const builtIn = isTop ? launch.environment.interpreter.builtinModules : [];
  const close = closestName(stem, [...moduleNamesIn(launch, missing.searched), ...builtIn]);
  if (close === undefined || missing.importer?.ownership === "installed") return undefined;
  if (!isTop) return { ...notInPackage(launch, missing), remedy: `did you mean ${close}?` };
  // Many a package is named after another module, with a letter or a digit added.
  if (stem.includes(close) && stem !== `${close}s`) return undefined;
  const { cause, remedy } = notInstalled(launch, missing);
  return { cause, remedy: `did you mean ${close}? If not, ${remedy}` };
};
