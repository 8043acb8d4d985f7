// Where a missing module really is: off the path, elsewhere in the project, or in another environment.

import { projectRoot } from "../environment/project-root.js";
import { variable } from "../environment/variables.js";
import type { FileTree } from "../files/tree.js";
import { parentName, topOf } from "../importlib/resolve.js";
import type { Launch } from "../launch/launch.js";
import { installCommands } from "../project/dependencies/install-command.js";
import { absentScriptDependencies, dependencyNamedAfter } from "../project/dependencies/lookup.js";
import { isPackage, mainFileOf, moduleNameOf, packageRootOf } from "../project/package-roots.js";
import { withFlags } from "../repair/candidates.js";
import { memoize, memoizeWeakly } from "../support/collections.js";
import { firstAnswer, shown, shownFolder } from "./compose.js";
import { entriesWithStem } from "./folders.js";
import { type Explainer, type Miss, type Missing, stemOf } from "./missing.js";
import { releaseOf } from "./releases.js";

/** How many of a project's folders are searched. */
const MAX_FOLDERS = 2000;
const NOT_SOURCE = /^(?:\.|__pycache__$|node_modules$|build$|dist$|site-packages$)/;

/** The file of a module that lies directly in the folder. A folder without code is not counted as a package. */
function offeredBy(launch: Launch, folder: string, name: string): string | undefined {
  if (entriesWithStem(launch, folder, name).length === 0) return undefined;
  const spec = launch.startup.pathFinder.findIn(folder, name);
  const [location] = spec?.submoduleSearchLocations ?? [];
  if (location === undefined) return spec?.origin;
  return spec?.origin !== undefined || holdsCode(launch.environment.tree, location, 2) ? location : undefined;
}

function holdsCode(tree: FileTree, folder: string, depth: number): boolean {
  return [...(tree.list(folder) ?? [])].some(([name, kind]) =>
    kind === "directory"
      ? depth > 0 && holdsCode(tree, tree.paths.join(folder, name), depth - 1)
      : name.endsWith(".py"),
  );
}

/** In a folder that was meant to be on the path. */
export const leftOffPath: Explainer = (launch, { name, skipped = [] }) => {
  const { environment, cwd, options, command } = launch;
  const entry = skipped.find((folder) => offeredBy(launch, environment.tree.paths.resolve(cwd, folder), name));
  if (entry !== undefined) {
    return {
      cause: `${name} is in ${entry}, but that was put on sys.path as a Path object, and the import system skips all but strings`,
      remedy: "wrap that entry in str()",
    };
  }
  const flags = command.flags.filter((flag) => /^-[IPESs]+$/.test(flag));
  const usual = flags.length > 0 ? withFlags(launch, []).sysPath.map(({ path }) => path || cwd) : [];
  const folder = usual.find((path) => offeredBy(launch, path, name));
  if (folder !== undefined) {
    const cause = `${name} is in ${shownFolder(launch, folder)}, which ${flags.join(" ")} keeps off sys.path`;
    return { cause, remedy: `drop ${flags.join(" ")}, or install the module` };
  }
  const main = options.safePath && variable(environment, "PYTHONSAFEPATH") ? mainFileOf(launch) : undefined;
  if (main === undefined || !offeredBy(launch, environment.tree.paths.dirname(main), name)) return undefined;
  return {
    cause: "it lies beside main, and PYTHONSAFEPATH keeps that folder off sys.path",
    remedy: "unset PYTHONSAFEPATH",
  };
};

export const elsewhereInProject: Explainer = (launch, missing) => {
  const { tree } = launch.environment;
  const { name, importer } = missing;
  if (missing.isThirdParty || (importer && importer.ownership !== "project")) return undefined;
  const stem = stemOf(missing);
  const home = importer?.file === undefined ? undefined : tree.paths.dirname(importer.file);
  const isInPackage = home !== undefined && (importer?.name.includes(".") || isPackage(tree, home));
  const sibling = isInPackage && name === stem && offeredBy(launch, home, stem);
  if (sibling && sibling !== importer?.file) {
    return {
      cause: `${shown(launch, sibling)} lies beside the importing file, but a bare name is looked for on sys.path only`,
      remedy: `import it through its package: 'from . import ${stem}', or 'from .${stem} import ...'`,
    };
  }
  for (const folder of new Set(rootsOf(launch, missing).flatMap(foldersBelow(tree)))) {
    const found = missing.searched.includes(folder) ? undefined : offeredBy(launch, folder, stem);
    if (found !== undefined && found !== importer?.file) return foundAt(launch, missing, folder, found);
  }
  return undefined;
};

function foundAt(launch: Launch, missing: Missing, folder: string, found: string): Miss {
  const { name, importer } = missing;
  const { tree } = launch.environment;
  const stem = stemOf(missing);
  const root = isPackage(tree, folder) ? packageRootOf(tree, found) : undefined;
  const fullName = root && moduleNameOf(tree, root, tree.paths.join(folder, `${stem}.py`));
  if (name !== stem) {
    const cause = `${parentName(name)} has no module ${stem}, but there is ${shown(launch, found)}`;
    return { cause, remedy: `if that is the one, import it${fullName ? ` as ${fullName}` : " from there"}` };
  }
  const subject = tree.kindOf(found) === "directory" ? `the package ${stem}` : tree.paths.basename(found);
  const cause = `${subject} is in ${shownFolder(launch, folder)}, which is not on sys.path`;
  if (fullName) return { cause, remedy: `if that is the one, import it as ${fullName}; if not, install ${name}` };
  const lookup = importer && launch.startup.finder.findSpec(topOf(importer.name), []);
  const isServedByHook = lookup?.kind === "found" && lookup.spec.loader === "source";
  const remedy = isServedByHook
    ? "the editable install lists only the modules that existed when it was made: install the project again"
    : `put ${shownFolder(launch, folder)} on PYTHONPATH, or install the project in editable mode`;
  return { cause, remedy };
}

function rootsOf(launch: Launch, { importer }: Missing): string[] {
  return rootsAround(launch)(importer?.ownership === "project" ? importer.file : undefined);
}

/** The project's roots and the package roots of an importing file, and those of main. */
const rootsAround = memoizeWeakly((launch: Launch) =>
  memoize((importer: string | undefined): string[] => {
    const { tree } = launch.environment;
    const starts = [importer, mainFileOf(launch)].flatMap((file) => (file === undefined ? [] : tree.realPath(file)));
    const roots = starts.flatMap((file) => packageRootOf(tree, file) ?? []);
    return [...new Set([...[...starts, launch.cwd].map((start) => projectRoot(tree, start, launch.cwd)), ...roots])];
  }),
);

/** The folders of a project by its root, shallowest first. */
const foldersBelow = memoizeWeakly((tree: FileTree) =>
  memoize((root: string): string[] => {
    const queue = [root];
    const folders: string[] = [];
    for (const folder of queue) {
      const listing = tree.list(folder);
      if (!listing || listing.has("pyvenv.cfg") || listing.has("conda-meta")) continue;
      folders.push(folder);
      for (const [name, kind] of listing) {
        if (kind === "directory" && !NOT_SOURCE.test(name) && queue.length < MAX_FOLDERS)
          queue.push(tree.paths.join(folder, name));
      }
    }
    return folders;
  }),
);

export const inOtherEnvironment: Explainer = (launch, missing) => {
  const { tree, interpreter, venv } = launch.environment;
  const has = (sites: readonly string[]) => sites.some((site) => offeredBy(launch, site, missing.name));
  const prefixes = rootsOf(launch, missing).flatMap(environmentsIn(tree));
  const other = prefixes.find((prefix) => prefix !== venv?.prefix && has(sitesOf(tree, prefix)));
  if (other !== undefined) {
    return {
      cause: `it is installed in the environment ${shown(launch, other)}, and this launch uses ${shown(launch, interpreter.executable)}`,
      remedy: `activate ${shown(launch, other)}, or name it with --python`,
    };
  }
  if (!venv || !has(interpreter.layout.sites)) return undefined;
  return {
    cause: `it is installed for ${interpreter.basePrefix}, whose packages the environment ${shown(launch, venv.prefix)} does not see`,
    remedy: "install it in the environment too",
  };
};

/** The virtual environments directly in a folder. */
const environmentsIn = memoizeWeakly((tree: FileTree) =>
  memoize((folder: string) => subfoldersOf(tree, folder).filter((prefix) => tree.list(prefix)?.has("pyvenv.cfg"))),
);

function subfoldersOf(tree: FileTree, folder: string): string[] {
  return [...(tree.list(folder) ?? [])].flatMap(([name, kind]) =>
    kind === "directory" ? tree.paths.join(folder, name) : [],
  );
}

function sitesOf(tree: FileTree, prefix: string): string[] {
  const libraries = [tree.paths.join(prefix, "Lib"), ...subfoldersOf(tree, tree.paths.join(prefix, "lib"))];
  return libraries.map((library) => tree.paths.join(library, "site-packages"));
}

/** No command is offered: a distribution that has the module's name may be a stranger's. */
export function notInstalled(launch: Launch, missing: Missing): Miss {
  const { name, importer } = missing;
  const cause = `no folder on sys.path has ${name}, and it is not installed for ${shown(launch, launch.environment.interpreter.executable)}`;
  const user = importer?.ownership === "installed" ? `, which ${releaseOf(launch, importer).title} needs` : "";
  return { cause, remedy: `install the distribution that provides ${name}${user}` };
}

export const declaredDependency: Explainer = (launch, missing) => {
  const { environment, cwd } = launch;
  const absent = absentScriptDependencies(launch);
  if (absent.length > 0) {
    const names = absent.map(({ name }) => name).join(", ");
    const [command] = installCommands(environment.tree, absent, cwd);
    return { ...notInstalled(launch, missing), remedy: `the script's header lists ${names}: run it with: ${command}` };
  }
  const dependency = firstAnswer(rootsOf(launch, missing), (root) =>
    dependencyNamedAfter(environment, root, missing.name),
  );
  if (!dependency) return undefined;
  const remedy = `${shown(launch, dependency.declaredIn.file)} lists it: install the project's dependencies`;
  return { ...notInstalled(launch, missing), remedy };
};
