// Why no finder has a module: the likeliest of the ways in which something just falls short of being it.
import { addedIn, removedIn } from "../environment/versions.js";
import { namesTakenFrom } from "../facts/search.js";
import { parentName } from "../importlib/resolve.js";
import type { Launch } from "../launch/launch.js";
import { ownershipOf } from "../simulate/state/ownership.js";
import { offersName } from "./candidates.js";
import { firstAnswer, shown } from "./compose.js";
import { moduleNamesIn } from "./folders.js";
import {
  declaredDependency,
  elsewhereInProject,
  inOtherEnvironment,
  leftOffPath,
  notInstalled,
} from "./found-elsewhere.js";
import { type Explainer, type Miss, type Missing, stemOf } from "./missing.js";
import { brokenLink, onlyCached, otherSpelling, unbuilt, uncopiedTemplate, unlistedInArchive } from "./near-files.js";
import { lackOfRelease } from "./releases.js";
import { closestName } from "./spelling.js";
import { moduleIn } from "./syntax-at.js";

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

const NEAR_FILES = [unlistedInArchive, brokenLink, otherSpelling, unbuilt, uncopiedTemplate];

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
  return firstAnswer([unbuilt, unlistedInArchive, uncopiedTemplate], (explain) => explain(launch, missing));
}

function notInPackage(launch: Launch, missing: Missing): Miss {
  const { name, searched, importer } = missing;
  const parent = parentName(name);
  const ownership = ownershipOf(launch, searched[0]);
  if (ownership === "installed" && searched[0] !== undefined) {
    const file = launch.environment.tree.paths.join(searched[0], "__init__.py");
    return lackOfRelease(launch, { name: parent, file }, `module ${name}`, importer);
  }
  const folders = searched.map((folder) => shown(launch, folder)).join(", ");
  const remedy =
    ownership === "stdlib"
      ? "look in its documentation for where the module is now, or for which versions have it"
      : "correct the import, or add the file if it is one that a build generates";
  return { cause: `the package ${parent} (${folders}) has no module ${stemOf(missing)}`, remedy };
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

/** A name one slip away, unless the importer wants something of it that it does not have. */
const misspelt: Explainer = (launch, missing) => {
  const stem = stemOf(missing);
  const isTop = stem === missing.name;
  if (missing.importer?.ownership === "installed") return undefined;
  if (!isTop) {
    const close = closestName(stem, moduleNamesIn(launch, missing.searched));
    return close === undefined ? undefined : { ...notInPackage(launch, missing), remedy: `did you mean ${close}?` };
  }
  const names = [...moduleNamesIn(launch, missing.searched), ...launch.environment.interpreter.builtinModules];
  const close = closestName(stem, names);
  if (close === undefined || isOtherPackage(stem, close) || !servesImporter(launch, missing, close)) return undefined;
  const { cause, remedy } = notInstalled(launch, missing);
  return { cause, remedy: `did you mean ${close}? If not, ${remedy}` };
};

/** Many a package is named after another module, with a letter or a digit added, or with another initial. */
function isOtherPackage(name: string, close: string): boolean {
  return (name.includes(close) && name !== `${close}s`) || (name[0] !== close[0] && name.slice(1) === close.slice(1));
}

function servesImporter(launch: Launch, { name, searched, importer }: Missing, other: string): boolean {
  const module = moduleIn(launch, importer?.file);
  const lookup = launch.startup.finder.findSpec(other, searched);
  if (!module || lookup.kind !== "found") return true;
  // A standard module's star import or `__getattr__` serves no stranger's names.
  const isStandardSource = ownershipOf(launch, lookup.spec) === "stdlib" && lookup.spec.origin?.endsWith(".py");
  const enough = isStandardSource ? ["yes"] : ["yes", "perhaps"];
  return namesTakenFrom(module, name).every((wanted) => enough.includes(offersName(launch, lookup.spec, wanted)));
}
