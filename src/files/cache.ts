import { isAbsolute, join, resolve } from "node:path";
import { builtin } from "./builtins.js";

/** Where mainspring keeps what it can work out again. The folder may not exist yet. */
export function cacheFolder(
  variables: Readonly<Record<string, string | undefined>> = process.env,
  platform: string = process.platform,
): string {
  if (variables.MAINSPRING_CACHE_DIR) return resolve(variables.MAINSPRING_CACHE_DIR);
  const home = () => variables.HOME || builtin("node:os").homedir();
  if (platform === "win32") return join(variables.LOCALAPPDATA || join(home(), "AppData", "Local"), "mainspring");
  if (platform === "darwin") return join(home(), "Library", "Caches", "mainspring");
  // The XDG specification has a relative path ignored.
  const { XDG_CACHE_HOME = "" } = variables;
  return join(isAbsolute(XDG_CACHE_HOME) ? XDG_CACHE_HOME : join(home(), ".cache"), "mainspring");
}

/** A short file name for a key (FNV-1a). Keys may collide, so the file must hold its key too. */
export function cacheName(key: string): string {
  let hash = 0x811c9dc5;
  for (let index = 0; index < key.length; index++) hash = Math.imul(hash ^ key.charCodeAt(index), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

/** A cache file holds its contents twice. Comparing the halves finds damage sooner than any checksum can be loaded. */
export function withCopy(contents: Uint8Array): Buffer {
  return Buffer.concat([contents, contents]);
}

/** What `withCopy` was given, or undefined if the file is damaged. */
export function undamaged(file: Uint8Array): Buffer | undefined {
  const contents = Buffer.from(file.buffer, file.byteOffset, file.length >> 1);
  return contents.equals(file.subarray(contents.length)) ? contents : undefined;
}
