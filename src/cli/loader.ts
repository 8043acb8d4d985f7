// dist/mainspring.cjs: runs the bundled CLI with V8's compiled code from an earlier run of the same command.
import { existsSync, readFileSync, statSync, utimesSync } from "node:fs";
import { dirname } from "node:path";
import { Script } from "node:vm";
import { cacheFolder } from "../files/cache.js";
import { keepIgnoringSignals } from "../runtime/launch/inheritance.js";

/**
 * A hash of the bundle, set by scripts/build.mjs, which the cache file has as its time of modification. V8 checks only
 * the length of the source, and crashes on damaged code. This catches both at the cost of one `stat`.
 */
declare const BUNDLE_STAMP: number;

const WRONG_CALL = 2;

const command = /^[a-z]{1,16}$/.exec(process.argv[2] ?? "")?.[0] ?? "help";
// A file in a package needs the simulator, and a lone script does not. A cache for each saves the former about 40 ms.
const target = process.argv.find((word) => word.endsWith(".py"));
const isInPackage = command === "run" && target !== undefined && existsSync(`${dirname(target)}/__init__.py`);
const cacheFile = `${cacheFolder()}/code/${command}${isInPackage ? "-package" : ""}-${process.versions.node}-${process.arch}`;

function cachedCode(): Buffer | undefined {
  try {
    return statSync(cacheFile).mtimeMs === BUNDLE_STAMP * 1000 ? readFileSync(cacheFile) : undefined;
  } catch {
    return undefined;
  }
}

/** At the end of a run the code includes every function that was called, which a cache made at the start would not. */
function storeCode(script: Script): void {
  try {
    const { writeAtomically } = require("../files/write.js") as typeof import("../files/write.js");
    writeAtomically(cacheFile, script.createCachedData());
    utimesSync(cacheFile, BUNDLE_STAMP, BUNDLE_STAMP);
  } catch {
    // The cache is a convenience.
  }
}

keepIgnoringSignals();
const isDebugging = Boolean(process.env.MAINSPRING_DEBUG);
const bundle = `${__dirname}/${isDebugging ? "cli.debug.cjs" : command === "run" ? "cli.run.cjs" : "cli.cjs"}`;
const cachedData = isDebugging ? undefined : cachedCode();
const script = new Script(readFileSync(bundle, "utf8"), { filename: bundle, cachedData });
const mayStore = !isDebugging && command !== "cache" && !(command === "check" && process.argv.includes("--no-cache"));
if (mayStore && (!cachedData || script.cachedDataRejected)) {
  process.on("exit", (code) => code !== WRONG_CALL && storeCode(script));
}
script.runInThisContext()(require, bundle, __dirname);
