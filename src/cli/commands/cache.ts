import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { cacheFolder } from "../../files/cache.js";
import { reasonOf, statOf } from "../../files/disk.js";
import { printable } from "../../report/terminal.js";
import { UsageError } from "../../support/errors.js";
import type { Action } from "../command.js";
import { say } from "../say.js";

/** MAINSPRING_CACHE_DIR may name a folder that holds the user's files too, even in a subfolder such as `code`. */
const OWN_FILES: readonly (readonly [folder: RegExp, entry: RegExp])[] = [
  [/^checks$/, /^[0-9a-f]{8}\.json$/],
  [/^code$/, /^agent-[0-9a-f]{8}|-\d+\.\d+\.\d+-\w+$/],
  [/^(interpreters|embedded)-\d+$/, /^/],
  [/^(agent|bytecode)$/, /^/],
];
const DRAFT = /^\.mainspring-.*\.tmp$/;

export const action: Action<object> = async ({ words }) => {
  const folder = cacheFolder();
  if (words.length !== 1 || (words[0] !== "clean" && words[0] !== "dir")) {
    throw new UsageError("say `cache clean` to empty the cache, or `cache dir` to print its folder");
  }
  if (words[0] === "dir") console.log(printable(folder));
  else await say(clean(folder) ? `emptied the cache in ${folder}` : `there is no cache in ${folder}`);
  return 0;
};

/** Whether there was anything to remove. */
function clean(cache: string): boolean {
  try {
    const parts = namesIn(cache).flatMap((name) => {
      const own = OWN_FILES.find(([folder]) => folder.test(name))?.[1];
      if (!own) return [];
      const [folder, entries] = [join(cache, name), namesIn(join(cache, name))];
      const ours = entries.filter((entry) => own.test(entry) || DRAFT.test(entry));
      return ours.length > 0 && ours.length === entries.length ? [folder] : ours.map((entry) => join(folder, entry));
    });
    for (const path of parts) rmSync(path, { recursive: true, force: true });
    return parts.length > 0;
  } catch (error) {
    throw new UsageError(`cannot empty the cache in ${cache}: ${reasonOf(error)}`);
  }
}

function namesIn(folder: string): string[] {
  return statOf(folder)?.isDirectory() ? readdirSync(folder) : [];
}
