import type { FileTree } from "../files/tree.js";

/** Installers reach an interpreter whose path has a space, or is too long for the kernel, through the shell. */
const SHEBANG = /^#!(?:.*\b(?:python(?!2)|uv run\b)|\/bin\/sh\r?\n'''exec' .*python(?!2))/;
const LONGEST = 4096;

/** Whether the system would hand the file to a Python 3. */
export function hasPythonShebang(tree: FileTree, file: string): boolean {
  const contents = tree.kindOf(file) === "file" ? tree.read(file) : undefined;
  return contents?.kind === "bytes" && SHEBANG.test(Buffer.from(contents.bytes.subarray(0, LONGEST)).toString());
}
