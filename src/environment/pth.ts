import { isInside, isWindows } from "../files/paths.js";
import { linesOf, readText } from "../files/text.js";
import { UsageError } from "../support/errors.js";
import { readHook } from "./hooks.js";
import type { StartupState } from "./startup-state.js";
import { type Surroundings, variable } from "./variables.js";
import { hasBehaviour } from "./versions.js";

/** Applies a site folder's `.pth` files as `site.addsitedir` does, but reads their code instead of executing it. */
export function readPthFiles(state: StartupState, site: string): void {
  const { tree, interpreter } = state.environment;
  const names = [...(tree.list(site)?.keys() ?? [])];
  const filesEndingIn = (suffix: string) =>
    names
      .filter((name) => name.endsWith(suffix) && !(interpreter.layout.skipsHiddenPth && name.startsWith(".")))
      .sort()
      .map((name) => tree.paths.join(site, name));
  for (const file of filesEndingIn(".pth")) readPthFile(state, site, file);
  if (!hasBehaviour(interpreter.minor, "startFiles")) return;
  for (const file of filesEndingIn(".start")) {
    for (const [index, line] of pthLines(state, file).entries()) {
      const module = /^\s*([\w.]+):/.exec(line)?.[1];
      if (module) readHook(state, { file, line: index + 1, code: `import ${module}` });
    }
  }
}

function readPthFile(state: StartupState, site: string, file: string): void {
  const { tree } = state.environment;
  for (const [index, line] of pthLines(state, file).entries()) {
    if (line.startsWith("#") || line.trim() === "") continue;
    if (/^import[ \t]/.test(line)) {
      readHook(state, { file, line: index + 1, code: line });
      continue;
    }
    // Not `trimEnd`, which would take a byte-order mark for a space.
    const path = tree.paths.resolve(site, line.replace(/[ \t\f\v]+$/, ""));
    if (!tree.kindOf(path)) continue;
    const isEditable = !isInside(tree.paths, site, path) && isInstalledEditable(state, site, file);
    state.addPath({ path, origin: isEditable ? "editable" : "pth", addedBy: file });
  }
}

/** Installers name the file in their own ways, but each after the distribution, whose metadata says how it came. */
function isInstalledEditable({ environment: { tree } }: StartupState, site: string, file: string): boolean {
  const stem = tree.paths.basename(file, ".pth");
  if (stem.includes("editable") || stem === "easy-install") return true;
  const normal = (name: string) =>
    name
      .toLowerCase()
      .replace(/[-_.]+/g, "_")
      .replace(/^_/, "");
  const metadata = [...(tree.list(site)?.keys() ?? [])].find(
    (name) => name.endsWith(".dist-info") && normal(name.slice(0, name.indexOf("-"))) === normal(stem),
  );
  const origin = metadata && readText(tree, tree.paths.join(site, metadata, "direct_url.json"));
  return origin ? /"editable"\s*:\s*true/.test(origin.text) : false;
}

/** The lines as this interpreter sees them, which for some encodings is not as they were meant. */
function pthLines({ environment, notices }: StartupState, file: string): string[] {
  const { tree, interpreter } = environment;
  const decoded = readText(tree, file);
  if (!decoded) return [];
  const { text, encoding } = decoded;
  if (encoding === "utf-8" && text.includes("\0")) {
    notices.push(`Python ignores ${file}, which looks like UTF-16: save it as UTF-8`);
    return [];
  }
  if (encoding === "utf-8-sig" && !interpreter.layout.acceptsPthMark) {
    notices.push(`this Python ignores the first line of ${file}, which has a byte-order mark: save it without one`);
    return ["", ...linesOf(text).slice(1)];
  }
  if (encoding === "utf-8" || encoding === "utf-8-sig") return linesOf(text);
  if (!hasLegacyLocale(environment))
    throw new UsageError(`${file} is not UTF-8, so Python cannot start: save it as UTF-8`);
  if (encoding === "legacy") return linesOf(text);
  notices.push(`Python ignores ${file}, which is UTF-16: save it as UTF-8`);
  return [];
}

/** Python reads a `.pth` file in the locale's encoding: a code page on Windows, and UTF-8 nearly everywhere else. */
function hasLegacyLocale(surroundings: Surroundings): boolean {
  const locale = ["LC_ALL", "LC_CTYPE", "LANG"].map((name) => variable(surroundings, name)).find(Boolean);
  return isWindows(surroundings.tree.paths) || /\.(?!utf-?8)/i.test(locale ?? "");
}
