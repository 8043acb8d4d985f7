import { isWindows } from "../files/paths.js";
import { linesOf, readText } from "../files/text.js";
import type { FileTree } from "../files/tree.js";
import { UsageError } from "../support/errors.js";
import type { Venv } from "./environment.js";

/** The virtual environment that an interpreter belongs to, found as `site` finds it. */
export function venvOf(tree: FileTree, executable: string): Venv | undefined {
  const { paths } = tree;
  const folder = paths.dirname(executable);
  const prefix = paths.dirname(folder);
  for (const file of [paths.join(folder, "pyvenv.cfg"), paths.join(prefix, "pyvenv.cfg")]) {
    const settings = readSettings(tree, file);
    if (!settings) continue;
    const includesSystemSites = (settings.get("include-system-site-packages") ?? "true").toLowerCase() === "true";
    return { prefix, home: settings.get("home"), includesSystemSites };
  }
  return undefined;
}

/** The interpreter of a virtual environment, a conda environment or an installation. */
export function interpreterIn(tree: FileTree, prefix: string): string | undefined {
  const places = isWindows(tree.paths) ? ["Scripts/python.exe", "python.exe"] : ["bin/python", "bin/python3"];
  return places.map((place) => tree.paths.join(prefix, place)).find((file) => tree.kindOf(file) === "file");
}

/** The real interpreter behind a virtual environment's own, which is a link to it, a copy or a launcher. */
export function baseInterpreterOf(tree: FileTree, executable: string, { prefix, home }: Venv): string | undefined {
  const { paths } = tree;
  const real = tree.realPath(executable);
  if (paths.dirname(real) !== tree.realPath(paths.dirname(executable))) return real;
  if (home === undefined || !paths.isAbsolute(home)) return undefined;
  // `home` may hold several versions. The environment's library folder is named after its own.
  const versioned = [...(tree.list(paths.join(prefix, "lib"))?.keys() ?? [])].filter((name) =>
    /^python3\.\d+/.test(name),
  );
  const names = isWindows(paths) ? ["python.exe"] : [...versioned, paths.basename(real), "python3", "python"];
  const base = names.map((name) => paths.join(home, name)).find((file) => tree.kindOf(file) === "file");
  return base && tree.realPath(base);
}

/** A byte-order mark is dropped, though Python reads it as part of the first key: that key is `home` as a rule. */
function readSettings(tree: FileTree, file: string): Map<string, string> | undefined {
  const decoded = readText(tree, file);
  if (!decoded) return undefined;
  if (decoded.encoding === "utf-16" || decoded.encoding === "legacy" || decoded.text.includes("\0")) {
    throw new UsageError(`${file} is not UTF-8, so Python cannot start in this environment: save it as UTF-8`);
  }
  const settings = new Map<string, string>();
  for (const line of linesOf(decoded.text)) {
    const equals = line.indexOf("=");
    if (equals >= 0) settings.set(line.slice(0, equals).trim().toLowerCase(), line.slice(equals + 1).trim());
  }
  return settings;
}
