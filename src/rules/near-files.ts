// A file in the searched folders that just falls short of being the missing module.
import type { Launch } from "../launch/launch.js";
import { firstAnswer, isProjectFile, shown } from "./compose.js";
import { entriesWithStem, folded, templateOf } from "./folders.js";
import { type Explainer, type Missing, stemOf } from "./missing.js";
import { textLink } from "./text-link.js";

/** The first entry of the folders that has the stem and passes the test, as a sentence gives it. */
function entryWhere(launch: Launch, folders: readonly string[], stem: string, test: (entry: string) => boolean) {
  return firstAnswer(folders, (folder) => {
    const entry = entriesWithStem(launch, folder, stem).find(test);
    return entry && shown(launch, launch.environment.tree.paths.join(folder, entry));
  });
}

/** Where a file or a folder of the module's name would be. */
function pathsOf({ environment }: Launch, missing: Missing, suffix: string): string[] {
  return missing.searched.map((folder) => environment.tree.paths.join(folder, stemOf(missing) + suffix));
}

function projectPathsOf(launch: Launch, missing: Missing, suffix: string): string[] {
  return pathsOf(launch, missing, suffix).filter((path) => isProjectFile(launch, path));
}

export const otherSpelling: Explainer = (launch, missing) => {
  const stem = stemOf(missing);
  const wanted = [stem, `${stem}.py`].map(folded);
  const file = entryWhere(launch, missing.searched, stem, (entry) => entry !== stem && wanted.includes(folded(entry)));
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

export const unbuilt: Explainer = (launch, missing) => {
  const stem = stemOf(missing);
  const withSuffix = (base: string, suffix: RegExp) =>
    entryWhere(launch, missing.searched, base, (entry) => entry.startsWith(`${base}.`) && suffix.test(entry));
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

export const uncopiedTemplate: Explainer = (launch, missing) => {
  return firstAnswer(projectPathsOf(launch, missing, ".py"), (file) => {
    const template = templateOf(launch, file);
    if (template === undefined) return undefined;
    return {
      cause: `there is no ${shown(launch, file)}, only its template ${shown(launch, template)}`,
      remedy: `copy ${shown(launch, template)} to ${shown(launch, file)}, and fill it in`,
    };
  });
};

export const onlyCached: Explainer = (launch, missing) => {
  const stem = stemOf(missing);
  const caches = missing.searched.map((folder) => launch.environment.tree.paths.join(folder, "__pycache__"));
  const file = entryWhere(launch, caches, stem, (entry) => entry.startsWith(`${stem}.`));
  if (file === undefined) return undefined;
  return {
    cause: `its source is gone, and Python does not use ${file} without it`,
    remedy: `restore ${stem}.py, or follow it to where it has moved`,
  };
};

export const unlistedInArchive: Explainer = (launch, missing) => {
  const { tree } = launch.environment;
  const folder = pathsOf(launch, missing, "").find(
    (path) => tree.archiveOf(tree.paths.dirname(path)) && tree.kindOf(path) === "directory",
  );
  if (folder === undefined) return undefined;
  return {
    cause: `${shown(launch, folder)} has no __init__.py, and in an archive such a folder counts only if it has an entry of its own`,
    remedy: "add an __init__.py to it, or make the archive with entries for its folders",
  };
};

export const brokenLink: Explainer = (launch, missing) => {
  const { tree } = launch.environment;
  const [folders, files] = [projectPathsOf(launch, missing, ""), projectPathsOf(launch, missing, ".py")];
  const link = [...folders, ...files].find((path) => !tree.kindOf(path) && tree.linkTarget?.(path) !== undefined);
  if (link === undefined) return firstAnswer(folders, (path) => textLink(launch, path));
  return {
    cause: `${shown(launch, link)} is a link to ${tree.linkTarget?.(link)}, which leads nowhere`,
    remedy: "mend the link: a relative one starts from the folder that holds it",
  };
};
