// dist/mainspring.cjs: runs the bundled CLI with V8's compiled code from an earlier run of the same command.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { cacheFolder } from "../files/cache.js";

/** A hash of the bundle, set by scripts/build.mjs. V8 itself compares only the length of the source. */
declare const BUNDLE_HASH: string;

const bundle = join(__dirname, "cli.cjs");
const command = /^[a-z]{1,16}$/.exec(process.argv[2] ?? "")?.[0] ?? "help";
const cacheFile = join(cacheFolder(), "code", `${command}-${process.versions.node}-${process.arch}`);

/** The file holds the hash, then the code twice: V8 would crash on damaged code, and comparing beats any checksum. */
function cachedCode(): Buffer | undefined {
  try {
    const contents = readFileSync(cacheFile);
    const both = contents.subarray(BUNDLE_HASH.length);
    const code = both.subarray(0, both.length / 2);
    const isCurrent = contents.toString("latin1", 0, BUNDLE_HASH.length) === BUNDLE_HASH;
    return isCurrent && code.equals(both.subarray(code.length)) ? code : undefined;
  } catch {
    return undefined;
  }
}

/** At the end of a run the code includes every function that was called, which a cache made at the start would not. */
function storeCode(script: Script): void {
  try {
    const { writeAtomically } = require("../files/write.js") as typeof import("../files/write.js");
    const code = script.createCachedData();
    writeAtomically(cacheFile, Buffer.concat([Buffer.from(BUNDLE_HASH), code, code]));
  } catch {
    // The cache is a convenience.
  }
}

const cachedData = cachedCode();
const script = new Script(readFileSync(bundle, "latin1"), { filename: bundle, cachedData });
if (!cachedData || script.cachedDataRejected) process.on("exit", (code) => code < 2 && storeCode(script));
script.runInThisContext()(require, bundle, __dirname);
