import { isInside, isWindows } from "../files/paths.js";
import { linesOf, readText } from "../files/text.js";
import { UsageError } from "../support/errors.js";
import type { PathEntry } from "./environment.js";
import { type Hook, readHook } from "./hooks.js";
import { parseEntryPoint } from "./pyproject.js";
import type { StartupState } from "./startup-state.js";
import { type Surroundings, variable } from "./variables.js";
import { hasBehaviour } from "./versions.js";

/** Does what `site` does with these folders, but reads the code of their `.pth` files instead of executing it. */
export function addSites(state: StartupState, sites: readonly PathEntry[]): void {
  const { minor } = state.environment.interpreter;
  const hooks: Hook[] = [];
  const startFiles: string[] = [];
  const onHook = (hook: Hook) => (hasBehaviour(minor, "batchedPthFiles") ? hooks.push(hook) : readHook(state, hook));
  for (const site of sites) {
    if (!state.enterSite(site)) continue;
    for (const file of filesIn(state, site.path, ".pth")) readPthFile(state, file, onHook);
    if (hasBehaviour(minor, "startFiles")) startFiles.push(...filesIn(state, site.path, ".start"));
  }
  const calls = new Map(startFiles.map((file) => [file, startCalls(state, file)]));
  // NAME.start switches off the code of NAME.pth, even where it is empty.
  const kept = hooks.filter(({ file }) => calls.get(file.replace(/\.pth$/, ".start")) === undefined);
  for (const hook of [...kept, ...[...calls.values()].flatMap((each) => each ?? [])]) readHook(state, hook);
}

function filesIn({ environment: { tree, interpreter } }: StartupState, site: string, suffix: string): string[] {
  return [...(tree.list(site)?.keys() ?? [])]
    .filter((name) => name.endsWith(suffix) && !(interpreter.layout.skipsHiddenPth && name.startsWith(".")))
    .sort()
    .map((name) => tree.paths.join(site, name));
}

/** Each `pkg.mod:function` as the code that `site` would execute for it. Undefined for a file that it cannot read. */
function startCalls(state: StartupState, file: string): Hook[] | undefined {
  const decoded = readText(state.environment.tree, file);
  if (!decoded?.encoding.startsWith("utf-8")) {
    if (decoded) state.notices.push(`Python ignores ${file}, which is not UTF-8: save it as UTF-8`);
    return undefined;
  }
  return linesOf(decoded.text).flatMap((text, index) => {
    const { module, attribute } = parseEntryPoint(text) ?? {};
    return module ? [{ file, line: index + 1, code: `import pkgutil, ${module}; ${module}.${attribute}()` }] : [];
  });
}

function readPthFile(state: StartupState, file: string, onHook: (hook: Hook) => void): void {
  const { tree, interpreter } = state.environment;
  const site = tree.paths.dirname(file);
  const mayBeAbsent = interpreter.layout.trustsCondaPth && tree.paths.basename(file) === "conda-site.pth";
  for (const [index, text] of pthLines(state, file).entries()) {
    const line = hasBehaviour(interpreter.minor, "batchedPthFiles") ? text.trim() : text;
    if (line.startsWith("#") || line.trim() === "") continue;
    if (/^import[ \t]/.test(line)) {
      onHook({ file, line: index + 1, code: line });
      continue;
    }
    // Not `trimEnd`, which would take a byte-order mark for a space.
    const path = tree.paths.resolve(site, line.replace(/[ \t\f\v]+$/, ""));
    if (!mayBeAbsent && !tree.kindOf(path)) continue;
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
