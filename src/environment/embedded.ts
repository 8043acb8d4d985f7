// The embedded Python is Pyodide's CPython, laid out in the cache like any installed one: a standard library, and a
// `python` that starts it. So the probe, the finders, `run` and the API need to know nothing of it.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { assetPath } from "../files/assets.js";
import { cacheName } from "../files/cache.js";
import { writeAtomically } from "../files/write.js";
import { messageOf, UsageError } from "../support/errors.js";

/** Raise it with any change to the layout. */
const FORMAT = 1;

export interface EmbeddedPython {
  readonly executable: string;
  /** As in "3.14". */
  readonly version: string;
}

/** Unpacks it if that has not been done. A string says why it cannot be had. */
export async function installEmbedded(cacheFolder: string): Promise<EmbeddedPython | string> {
  if (process.platform === "win32") return "the embedded Python does not run on Windows";
  const manifest = findPyodide();
  if (!manifest) return "the embedded Python needs the optional package 'pyodide': npm install pyodide";
  const release: string = JSON.parse(readFileSync(manifest, "utf8")).version;
  // Pyodide's release 314 is Python 3.14.
  const version = `3.${Number.parseInt(release.slice(1), 10)}`;
  const prefix = join(cacheFolder, `embedded-${FORMAT}`, release);
  try {
    const stdlib = join(prefix, "lib", `python${version}`);
    if (!isWhole(stdlib)) await unpack(join(dirname(manifest), "python_stdlib.zip"), stdlib);
    return { executable: writeLauncher(prefix), version };
  } catch (error) {
    const remedy = "set MAINSPRING_CACHE_DIR to a folder that can be written";
    throw new UsageError(`cannot unpack the embedded Python (${messageOf(error)}): ${remedy}`);
  }
}

function findPyodide(): string | undefined {
  try {
    return createRequire(assetPath("package.json")).resolve("pyodide/package.json");
  } catch {
    return undefined;
  }
}

/** A cleaner that goes by age may have taken any of the files. */
function isWhole(stdlib: string): boolean {
  const list = join(stdlib, ".files");
  const names = existsSync(list) ? readFileSync(list, "utf8").split("\n") : [];
  return names.length > 1 && names.every((name) => existsSync(join(stdlib, name)));
}

/** Beside its place and then into it, since another process may be doing the same. */
async function unpack(archive: string, stdlib: string): Promise<void> {
  const { unzipSync } = await import("fflate");
  const files = Object.entries(unzipSync(readFileSync(archive))).filter(([name]) => !name.endsWith("/"));
  mkdirSync(dirname(stdlib), { recursive: true });
  const draft = mkdtempSync(`${stdlib}-`);
  try {
    for (const [name, bytes] of files) {
      mkdirSync(dirname(join(draft, name)), { recursive: true });
      writeFileSync(join(draft, name), bytes);
    }
    const folders = ["lib-dynload", "site-packages"];
    for (const folder of folders) mkdirSync(join(draft, folder), { recursive: true });
    writeFileSync(join(draft, ".files"), [...folders, ...files.map(([name]) => name)].join("\n"));
    if (existsSync(stdlib) && !isWhole(stdlib)) rmSync(stdlib, { recursive: true, force: true });
    renameSync(draft, stdlib);
  } catch (error) {
    rmSync(draft, { recursive: true, force: true });
    if (!isWhole(stdlib)) throw error;
  }
}

function writeLauncher(prefix: string): string {
  const quote = (word: string) => `'${word.replaceAll("'", "'\\''")}'`;
  const host = [process.execPath, assetPath("dist", "embedded-python.js")].map(quote).join(" ");
  // The shell lists the inherited descriptors, because Node's own would be among them a moment later.
  const script = `#!/bin/sh
open=
for number in 0 1 2 3 4 5 6 7 8 9; do [ -e /dev/fd/$number ] && open=$open$number; done
exec ${host} "$open" "$0" "$@"
`;
  const launcher = join(prefix, "bin", `python-${cacheName(script)}`);
  if (!existsSync(launcher) || readFileSync(launcher, "utf8") !== script) writeAtomically(launcher, script, 0o755);
  return launcher;
}
