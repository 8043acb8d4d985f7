// A version manager's shim takes some 50 ms to choose an interpreter, and a checkout's settings can steer it to any
// program. So its choice is worked out from the same files, and the shim is not run.
import { ancestorsOf } from "../files/paths.js";
import { linesOf, readText } from "../files/text.js";
import { globalMiseFiles, miseFilesIn, miseFolder, miseVersionsIn } from "./tools/mise.js";
import { byNewest } from "./tools/tool.js";
import { homeFolder, type Surroundings, variable } from "./variables.js";

interface VersionManager {
  readonly name: string;
  /** From its root, the folder that holds `shims`. */
  readonly installs: string;
  readonly variable: string;
  usualRoot(surroundings: Surroundings): string;
  /** The files that may choose a version, best first. */
  localFiles(surroundings: Surroundings, cwd: string): string[];
  globalFiles(surroundings: Surroundings, root: string): string[];
}

const inHome = (surroundings: Surroundings, name: string) =>
  surroundings.tree.paths.join(homeFolder(surroundings), name);
const upFrom = ({ tree: { paths } }: Surroundings, start: string, name: string) =>
  ancestorsOf(paths, start).map((folder) => paths.join(folder, name));

const pyenv: VersionManager = {
  name: "pyenv",
  installs: "versions",
  variable: "PYENV_VERSION",
  usualRoot: (surroundings) => variable(surroundings, "PYENV_ROOT") ?? inHome(surroundings, ".pyenv"),
  localFiles: (surroundings, cwd) =>
    [variable(surroundings, "PYENV_DIR") ?? cwd, cwd].flatMap((start) =>
      upFrom(surroundings, surroundings.tree.paths.resolve(cwd, start), ".python-version"),
    ),
  globalFiles: ({ tree }, root) => [tree.paths.join(root, "version")],
};

const asdf: VersionManager = {
  name: "asdf",
  installs: "installs/python",
  variable: "ASDF_PYTHON_VERSION",
  usualRoot: (surroundings) => variable(surroundings, "ASDF_DATA_DIR") ?? inHome(surroundings, ".asdf"),
  localFiles: (surroundings, cwd) => upFrom(surroundings, cwd, ".tool-versions"),
  globalFiles: (surroundings) => [inHome(surroundings, ".tool-versions")],
};

const mise: VersionManager = {
  name: "mise",
  installs: "installs/python",
  variable: "MISE_PYTHON_VERSION",
  usualRoot: miseFolder,
  localFiles(surroundings, cwd) {
    const { paths } = surroundings.tree;
    const global = globalMiseFiles(surroundings);
    return ancestorsOf(paths, cwd)
      .flatMap((folder) => [...miseFilesIn(surroundings, folder), paths.join(folder, ".tool-versions")])
      .filter((file) => !global.includes(file));
  },
  globalFiles: globalMiseFiles,
};

export type ShimTarget =
  | { readonly kind: "no-shim" }
  /** `isDefault` where only the user's global setting chose the version. */
  | { readonly kind: "installed"; readonly executable: string; readonly why: string; readonly isDefault: boolean }
  /** The shim leaves it to the rest of PATH. `notice` tells of a chosen version that is not installed. */
  | { readonly kind: "system"; readonly notice: string | undefined };

export function followShim(surroundings: Surroundings, file: string, cwd: string): ShimTarget {
  const { tree } = surroundings;
  const { paths } = tree;
  const root = paths.dirname(paths.dirname(file));
  const manager = paths.basename(paths.dirname(file)) === "shims" ? managerOf(surroundings, file, root) : undefined;
  if (!manager) return { kind: "no-shim" };

  const installs = paths.join(root, manager.installs);
  const installed = [...(tree.list(installs)?.keys() ?? [])];
  const { versions, source, isDefault } = chosenVersions(surroundings, manager, root, cwd);
  const why = `${manager.name}'s choice, by ${source}`;
  let notice: string | undefined;
  for (const wanted of versions) {
    if (wanted === "system") break;
    const version = matchVersion(installed, wanted);
    const executable = version && paths.join(installs, version, "bin", paths.basename(file));
    if (executable && tree.kindOf(executable) === "file") return { kind: "installed", executable, why, isDefault };
    if (!version) notice ??= `${manager.name} is set to Python ${wanted}, which it has not installed`;
  }
  return { kind: "system", notice };
}

/** Each version manager's folder of interpreters, whether its shims are on PATH or not. */
export function managedInstalls(surroundings: Surroundings): string[] {
  return [pyenv, mise, asdf].map((manager) =>
    surroundings.tree.paths.resolve(manager.usualRoot(surroundings), manager.installs),
  );
}

/** mise lays its folder out as asdf does, but its shims are links to itself. */
function managerOf(surroundings: Surroundings, shim: string, root: string): VersionManager | undefined {
  const { tree } = surroundings;
  const isMise = root === miseFolder(surroundings) || tree.paths.basename(tree.realPath(shim)) === "mise";
  return isMise
    ? mise
    : [pyenv, asdf].find(({ installs }) => tree.kindOf(tree.paths.join(root, installs)) === "directory");
}

function chosenVersions(surroundings: Surroundings, manager: VersionManager, root: string, cwd: string) {
  const fromVariable = variable(surroundings, manager.variable);
  if (fromVariable)
    return { versions: fromVariable.split(manager === pyenv ? ":" : " "), source: manager.variable, isDefault: false };
  const global = manager.globalFiles(surroundings, root);
  for (const file of [...manager.localFiles(surroundings, cwd), ...global]) {
    const versions = versionsIn(surroundings, file);
    const isDefault = global.includes(file);
    if (versions.length > 0)
      return { versions, source: isDefault ? "its global setting" : surroundings.tree.paths.basename(file), isDefault };
  }
  return { versions: [], source: "", isDefault: true };
}

/** The Pythons that a `.python-version`, a `.tool-versions` or a file of mise's asks for. */
export function versionsIn(surroundings: Surroundings, file: string): string[] {
  if (file.endsWith(".toml")) return miseVersionsIn(surroundings, file);
  const text = readText(surroundings.tree, file)?.text ?? "";
  const lines = linesOf(text).map((line): string[] => line.replace(/#.*/, "").match(/\S+/g) ?? []);
  if (!file.endsWith(".tool-versions")) return lines.flatMap((words) => words.slice(0, 1));
  return lines.flatMap(([tool, ...versions]) => (tool === "python" ? versions : []));
}

/**
 * A prefix, such as "3.12", "3.13t" or "miniforge3", stands for the latest release that is installed and begins so.
 * Only an installed name can match, never a path.
 */
export function matchVersion(installed: readonly string[], wanted: string): string | undefined {
  const name = wanted.replace(/^(python-|prefix:)/, "");
  const exact = [wanted, name].find((it) => installed.includes(it));
  if (exact) return exact;
  const isFreeThreaded = (version: string) => /\dt$/.test(version);
  const prefix = name === "latest" ? "3" : name.replace(/(?<=\d)t$/, "");
  const releases = installed.filter(
    (version) =>
      [".", "-"].some((mark) => version.startsWith(prefix + mark)) &&
      isFreeThreaded(version) === isFreeThreaded(name) &&
      !/(-dev|-src|-latest|(a|b|rc)\d+)$/.test(version),
  );
  return releases.sort(byNewest)[0];
}
