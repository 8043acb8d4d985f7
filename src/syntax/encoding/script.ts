// `python FILE` reads its file line by line, with other rules and other wording than an import.
import { isUtf8 } from "node:buffer";
import { guarded } from "../first-error.js";
import { MAX_FILE_BYTES } from "../limits.js";
import type { ParseResult } from "../module.js";
import { Refusal } from "../refusal.js";
import type { SourceText } from "../source-text.js";
import type { MinorVersion } from "../version.js";
import { type Declaration, declarationOf, wideEncodingOf } from "./declaration.js";
import { decodeSource, SAVE_UTF_16_AS_UTF_8 } from "./decode.js";
import { byteAt, decodeKeepingStrays, SAVE_AS_UTF_8, STRAY_BYTE } from "./stray-bytes.js";

/** The result for a script, where it is not that of an import. */
export function refusalOfScript(path: string, contents: Uint8Array, minor: MinorVersion): ParseResult | undefined {
  const declaration = declarationOf(contents);
  const isPlain = (declaration.encoding ?? "utf-8") === "utf-8" && isUtf8(contents) && !contents.includes(0);
  const decoded =
    isPlain || contents.length > MAX_FILE_BYTES ? undefined : guarded(() => decodeSource(path, contents, minor));
  if (decoded === undefined || decoded instanceof Error) return undefined;
  const { source, refusal } = decoded;
  const invalid = (found: Refusal): ParseResult => ({ kind: "invalid", source, problem: found.toProblem(source) });
  const undeclared = refusalOfUndeclared(source, declaration, minor);
  if (undeclared !== undefined) return invalid(undeclared);
  if (refusal === undefined) return undefined;
  const { offset, details } = refusal;
  if (contents.includes(0)) {
    if (minor < 11)
      return {
        kind: "unread",
        reason: `Python 3.${minor} drops part of each line that has a NUL byte; ${details.help}`,
      };
    return invalid(new Refusal("token", offset, "source code cannot contain null bytes", { help: details.help }));
  }
  const { encoding = "utf-8", hasBom } = declaration;
  if (encoding === "utf-8" || hasBom) return undefined;
  return invalid(new Refusal("token", offset, `encoding problem: ${encoding}`, details));
}

/** Until a coding line or a byte-order mark says otherwise, every byte must be UTF-8, in comments too. */
function refusalOfUndeclared(source: SourceText, declaration: Declaration, minor: MinorVersion): Refusal | undefined {
  const { bytes, encoding, hasBom, lineStart } = declaration;
  const text = decodeKeepingStrays(encoding === undefined ? bytes : bytes.subarray(0, lineStart)).replace(
    /\r\n/g,
    "\n",
  );
  const offset = text.search(STRAY_BYTE);
  if (hasBom || offset < 0) return undefined;
  const { line } = source.positionOf(offset);
  const address = minor >= 11 ? "https://peps.python.org/pep-0263/" : "https://python.org/dev/peps/pep-0263/";
  const found = `Non-UTF-8 code starting with '\\x${byteAt(text, offset)}' in file ${source.path} on line ${line}`;
  const help = wideEncodingOf(bytes) === undefined ? SAVE_AS_UTF_8 : SAVE_UTF_16_AS_UTF_8;
  return new Refusal("token", offset, `${found}, but no encoding declared; see ${address} for details`, { help });
}
