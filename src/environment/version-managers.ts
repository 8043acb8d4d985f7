// A version manager's shim takes some 50 ms to choose an interpreter, and a checkout's settings can steer it to any
// program. So its choice is worked out from the same files, and the shim is not run.
import { ancestorsOf } from "../files/paths.js";
import { linesOf, readText } from "../files/text.js";
import { homeFolder, type Surroundings, variable } from "./variables.js";

interface VersionManager {
  readonly name: string;
  /** From the folder that holds `shims`. */
  readonly installs: string;
  readonly variable: string;
  readonly localFile: string;
  globalFile(root: string, surroundings: Surroundings): string;
  versionsIn(lines: readonly string[][]): string[];
}

const MANAGERS: readonly VersionManager[] = [
  {
    name: "pyenv",
    installs: "versions",
    variable: "PYENV_VERSION",
    localFile: ".python-version",
    globalFile: (root, { tree }) => tree.paths.join(root, "version"),
    versionsIn: (lines) => lines.flatMap((words) => words.slice(0, 1)),
  },
  {
    name: "asdf",
    installs: "installs/python",
    variable: "ASDF_PYTHON_VERSION",
    localFile: ".tool-versions",
    globalFile: (_, surroundings) => surroundings.tree.paths.join(homeFolder(surroundings), ".tool-versions"),
    versionsIn: (lines) => lines.flatMap(([tool, ...versions]) => (tool === "python" ? versions : [])),
  },
];

export type ShimTarget =
  | { readonly kind: "no-shim" }
  | { readonly kind: "installed"; readonly executable: string }
  /** The shim leaves it to the rest of PATH. `notice` tells of a chosen version that is not installed. */
  | { readonly kind: "system"; readonly notice: string | undefined };

export function followShim(surroundings: Surroundings, file: string, cwd: string): ShimTarget {
  const { tree } = surroundings;
  const { paths } = tree;
  const folder = paths.dirname(file);
  if (paths.basename(folder) !== "shims") return { kind: "no-shim" };
  const root = paths.dirname(folder);
  const manager = MANAGERS.find(({ installs }) => tree.kindOf(paths.join(root, installs)) === "directory");
  if (!manager) return { kind: "no-shim" };

  const installs = paths.join(root, manager.installs);
  const installed = [...(tree.list(installs)?.keys() ?? [])];
  let notice: string | undefined;
  for (const wanted of chosenVersions(surroundings, manager, root, cwd)) {
    if (wanted === "system") break;
    const version = matchVersion(installed, wanted);
    const executable = version && paths.join(installs, version, "bin", paths.basename(file));
    if (executable && tree.kindOf(executable) === "file") return { kind: "installed", executable };
    if (!version) notice ??= `${manager.name} is set to Python ${wanted}, which it has not installed`;
  }
  return { kind: "system", notice };
}

function chosenVersions(surroundings: Surroundings, manager: VersionManager, root: string, cwd: string): string[] {
  const { tree } = surroundings;
  const fromVariable = variable(surroundings, manager.variable);
  if (fromVariable) return fromVariable.split(/[: ]/);
  const local = ancestorsOf(tree.paths, cwd).map((folder) => tree.paths.join(folder, manager.localFile));
  for (const file of [...local, manager.globalFile(root, surroundings)]) {
    const lines = linesOf(readText(tree, file)?.text ?? "").map((line) => line.replace(/#.*/, "").match(/\S+/g) ?? []);
    const versions = manager.versionsIn(lines);
    if (versions.length > 0) return versions;
  }
  return [];
}

/** "3.12" stands for the latest 3.12 that is installed. Only an installed name can match, never a path. */
function matchVersion(installed: readonly string[], wanted: string): string | undefined {
  const name = wanted.replace(/^python-/, "");
  if (installed.includes(wanted)) return wanted;
  const rank = (version: string) => version.split(".").reduce((sum, part) => sum * 1000 + Number(part), 0);
  const releases = installed.filter(
    (version) => /^\d+\.\d+\.\d+$/.test(version) && `${version}.`.startsWith(`${name}.`),
  );
  return releases.sort((a, b) => rank(b) - rank(a))[0];
}
