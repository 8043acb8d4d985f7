import { decodeSource } from "./encoding/decode.js";
import { firstParseError, guarded } from "./first-error.js";
import { MAX_FILE_BYTES, PastLimit, tooLarge } from "./limits.js";
import type { ParseResult } from "./module.js";
import { LazyModule } from "./parsed-module.js";
import { Refusal } from "./refusal.js";
import type { MinorVersion } from "./version.js";

/** Reads a file as `import` does, and parses what then runs. Function bodies wait for `bodyOf` or `validate`. */
export function parseSource(path: string, contents: Uint8Array | string, minor: MinorVersion): ParseResult {
  if (contents.length > MAX_FILE_BYTES) return { kind: "unread", reason: tooLarge().message };
  const decoded = guarded(() => decodeSource(path, contents, minor));
  if (decoded instanceof Error) return { kind: "unread", reason: decoded.message };
  const { source } = decoded;
  if (decoded.refusal !== undefined) return { kind: "invalid", source, problem: decoded.refusal.toProblem(source) };
  const module = guarded(() => new LazyModule(source, minor));
  if (module instanceof PastLimit) return { kind: "unread", reason: module.message };
  if (!(module instanceof Refusal)) return { kind: "parsed", module };
  // An earlier error may hide in a body that was skipped.
  return { kind: "invalid", source, problem: (firstParseError(source.text, minor) ?? module).toProblem(source) };
}
