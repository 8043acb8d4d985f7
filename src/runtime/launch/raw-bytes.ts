// Node decodes arguments and variables as UTF-8, and can hand on nothing else. Python takes any bytes.
import { readFileSync } from "node:fs";
import type { Start } from "./start.js";

const REPLACEMENT = "\ufffd";
const RELAY = `
import os, sys
args, variables = ([bytes.fromhex(word) for word in words.split(",")] for words in sys.argv[1:])
os.execve(args[0], args, dict(variable.split(b"=", 1) for variable in variables if variable))
`;

/** Where a word has lost bytes, starts the program through an interpreter that restores them. Only Linux keeps them. */
export function withRawBytes(start: Start): Start {
  const words = [start.executable, ...start.args];
  const variables = Object.entries(start.variables).map(([name, value]) => `${name}=${value}`);
  const isDamaged = (word: string) => word.includes(REPLACEMENT);
  if (process.platform !== "linux" || !(words.some(isDamaged) || variables.some(isDamaged))) return start;
  const args = ["-ISc", RELAY, restored(words, "/proc/self/cmdline"), restored(variables, "/proc/self/environ")];
  return { ...start, args };
}

/** In hexadecimal, with commas between. */
function restored(words: readonly string[], record: string): string {
  const originals = readFileSync(record, "latin1")
    .split("\0")
    .map((word) => Buffer.from(word, "latin1"));
  const bytesOf = (word: string) => {
    const index = originals.findIndex((original) => original.toString() === word);
    return (index < 0 ? undefined : originals.splice(index, 1)[0]) ?? Buffer.from(word);
  };
  return words.map((word) => bytesOf(word).toString("hex")).join(",");
}
