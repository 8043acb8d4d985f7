import { relative, sep } from "node:path";
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import { latin1 } from "../syntax/encoding/codecs.js";
import type { FileEdit } from "./fix.js";

/** A patch for `git apply` or `patch -p1` in `cwd`. It holds the files' own bytes, whatever their encoding. */
export function unifiedDiff(edits: readonly FileEdit[], cwd: string): Uint8Array {
  const patches = edits
    .toSorted((a, b) => (a.path < b.path ? -1 : 1))
    .map(({ path, before, after }) => {
      const name = relative(cwd, path).replaceAll(sep, "/");
      const options = { context: 3, headerOptions: FILE_HEADERS_ONLY };
      // A tab ends a name that has a space in it.
      const stamp = name.includes(" ") ? "" : undefined;
      return createTwoFilesPatch(`a/${name}`, `b/${name}`, latin1(before), latin1(after), stamp, stamp, options);
    });
  return Buffer.from(patches.join(""), "latin1");
}
