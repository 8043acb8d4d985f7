// Starts an interpreter to ask it about itself. `-I -S` keeps it from the project, PYTHONPATH and all start-up hooks.
import { dirname } from "node:path";
import { assetPath } from "../files/assets.js";
import { builtin } from "../files/builtins.js";
import { UsageError } from "../support/errors.js";
import type { Interpreter } from "./environment.js";
import type { Variables } from "./variables.js";
import { OLDEST_MINOR } from "./versions.js";

const TIME_LIMIT_MS = 60_000;

const IDENTIFY = `import sys
print("\\n" + sys.implementation.name, sys.version_info.minor, sys.executable.encode(errors="replace").hex())`;

function probeScript(): string {
  return assetPath("python", "probe.py");
}

/** `sys.executable`, which is another file where `program` only passes on to an interpreter. */
export async function identify(program: string, variables: Variables): Promise<string> {
  const answer = await lastLineOf(program, ["-I", "-S", "-c", IDENTIFY], variables);
  const [, name, minor, path = ""] = /^(\w+) (\d+) ?([\da-f]*)$/.exec(answer) ?? [];
  if (name === undefined) throw new UsageError(`${program} is not a Python interpreter`);
  if (name !== "cpython") throw unsupported(program, name);
  if (Number(minor) < OLDEST_MINOR) throw unsupported(program, `Python 3.${minor}`);
  return Buffer.from(path, "hex").toString() || program;
}

export async function probe(executable: string, variables: Variables): Promise<Interpreter> {
  return JSON.parse(await lastLineOf(executable, ["-I", "-S", "-B", probeScript()], variables));
}

function unsupported(program: string, found: string): UsageError {
  return new UsageError(`${program} is ${found}; choose a CPython 3.${OLDEST_MINOR} or later with --python`);
}

function lastLineOf(program: string, args: readonly string[], variables: Variables): Promise<string> {
  // Not in the working folder: the project's files could steer a launcher, or be loaded as libraries.
  const options = {
    cwd: dirname(program),
    env: variables,
    timeout: TIME_LIMIT_MS,
    maxBuffer: 2 ** 26,
    windowsHide: true,
  };
  return new Promise((resolve, reject) => {
    const child = builtin("node:child_process").execFile(program, args, options, (error, stdout, stderr) => {
      if (!error) return resolve(lastLine(stdout));
      if (stderr.startsWith("Unknown option: -I")) return reject(unsupported(program, "Python 2"));
      const ending = error.killed ? "it gave no answer in time" : `it ended with ${error.signal ?? error.code}`;
      const cause = error.code === "EACCES" ? "permission denied" : lastLine(stderr) || ending;
      reject(new UsageError(`cannot use ${program} as a Python interpreter: ${cause}`));
    });
    child.stdin?.end();
  });
}

function lastLine(text: string): string {
  return text.trim().split("\n").at(-1) ?? "";
}
