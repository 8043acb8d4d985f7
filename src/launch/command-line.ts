import { UsageError } from "../support/errors.js";
import type { PythonCommand, Target } from "./launch.js";

const PLAIN_FLAGS = "bBdEhiIOPqRsStuvVx?";
const FLAGS_WITH_VALUE = "WX";
const LONG_FLAGS = ["--help", "--help-all", "--help-env", "--help-xoptions", "--version"];
const HASH_CHECK_FLAG = "--check-hash-based-pycs";

/** Reads what follows `python` as CPython does. Clusters are split: `-um mod` gives the flag `-u` and a module. */
export function parseCommand(words: readonly string[]): PythonCommand {
  const rest = withoutPython(words);
  const flags: string[] = [];
  for (let word = rest[0]; word?.startsWith("-") && word !== "-"; word = rest[0]) {
    rest.shift();
    if (word === "--") break;
    if (word.startsWith("--")) {
      flags.push(...longFlag(word, rest));
      continue;
    }
    const target = readCluster(word, rest, flags);
    if (target) return { flags, target, args: rest };
  }
  const [first, ...args] = rest;
  if (first === undefined) return { flags, target: { kind: "repl" }, args };
  return { flags, target: first === "-" ? { kind: "stdin" } : { kind: "path", path: first }, args };
}

/** A command is often pasted whole. A script of that name is `./python`. */
export function withoutPython(words: readonly string[]): string[] {
  return words.slice(words[0] === "python" || words[0] === "python3" ? 1 : 0);
}

/** The words that name a target on a command line. */
function targetWords(target: Target): string[] {
  switch (target.kind) {
    case "path":
      return target.path.startsWith("-") ? ["--", target.path] : [target.path];
    case "module":
      return ["-m", target.name];
    case "code":
      return ["-c", target.code];
    case "stdin":
      return ["-"];
    case "repl":
      return [];
  }
}

/** The reverse of `parseCommand`. */
export function commandWords({ flags, target, args }: PythonCommand): string[] {
  return [...flags, ...targetWords(target), ...args];
}

function longFlag(word: string, rest: string[]): string[] {
  if (LONG_FLAGS.includes(word)) return [word];
  if (word === HASH_CHECK_FLAG) return [word, valueFor(word, rest)];
  throw new UsageError(`unknown option ${word}; mainspring's own options go before python's flags`);
}

function readCluster(word: string, rest: string[], flags: string[]): Target | undefined {
  const letters = [...word.slice(1)];
  for (const [index, letter] of letters.entries()) {
    const value = () => letters.slice(index + 1).join("") || valueFor(`-${letter}`, rest);
    if (letter === "m") return { kind: "module", name: value() };
    if (letter === "c") return { kind: "code", code: value() };
    if (FLAGS_WITH_VALUE.includes(letter)) {
      flags.push(`-${letter}`, value());
      break;
    }
    if (!PLAIN_FLAGS.includes(letter)) throw new UsageError(`Unknown option: -${letter}`);
    flags.push(`-${letter}`);
  }
  return undefined;
}

function valueFor(flag: string, rest: string[]): string {
  const value = rest.shift();
  if (value === undefined) throw new UsageError(`Argument expected for the ${flag} option`);
  return value;
}
