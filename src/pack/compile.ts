import { spawnSync } from "node:child_process";
import type { Interpreter } from "../environment/environment.js";
import { assetPath } from "../files/assets.js";
import { UsageError } from "../support/errors.js";
import type { Members } from "./zip.js";

/** Bytecode for each source, beside it, where zipimport looks. Another version of Python uses the source. */
export function compileSources(members: Members, interpreter: Interpreter): Members {
  const sources = [...members].filter(([name]) => name.endsWith(".py")).sort(([a], [b]) => (a < b ? -1 : 1));
  // zipimport keeps the compiled file name. A bare relative one would make tracebacks quote the working folder's files.
  const input = sources.flatMap(([name, source]) => [...frame(Buffer.from(`<archive>/${name}`)), ...frame(source)]);
  const output = runCompiler(Buffer.concat(input), interpreter);
  const compiled = new Map<string, Uint8Array>();
  let offset = 0;
  for (const [name] of sources) {
    const start = offset + 4;
    offset = start + output.readUInt32BE(offset);
    if (offset > start) compiled.set(`${name}c`, output.subarray(start, offset));
  }
  return compiled;
}

function frame(bytes: Uint8Array): Uint8Array[] {
  const length = Buffer.alloc(4);
  length.writeUInt32BE(bytes.length);
  return [length, bytes];
}

function runCompiler(input: Buffer, { baseExecutable: executable }: Interpreter): Buffer {
  // Isolated by hand, since -I would ignore PYTHONHASHSEED, which fixes the order of the bytecode's sets.
  const inherited = Object.entries(process.env).filter(([name]) => !/^PYTHON/i.test(name));
  const env = { ...Object.fromEntries(inherited), PYTHONHASHSEED: "0" };
  const args = ["-S", "-B", "-Wignore", assetPath("python", "compile_sources.py")];
  const { status, stdout, stderr, error } = spawnSync(executable, args, { input, env, maxBuffer: Infinity });
  if (status === 0) return stdout;
  throw new UsageError(`${executable} could not compile the archive: ${error?.message ?? stderr.toString().trim()}`);
}
