// Reads `--env-file`. Node's own `parseEnv` is missing before 20.12, and takes a stray line for part of the next name.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { messageOf, UsageError } from "../../support/errors.js";

const ASSIGNMENT =
  /(?:export[ \t]+)?([A-Za-z_][\w.]*)[ \t]*=[ \t]*(?:"((?:\\.|[^"\\\0])*)"|'([^'\0]*)'|(?!["'])([^\n\0]*?))/;
/** An assignment or none, then perhaps a comment. */
const ENTRY = new RegExp(`[ \\t]*(?:${ASSIGNMENT.source})?[ \\t]*(?:(?<!\\S)#.*)?(?:\\n|$)`, "y");

export function variablesIn(envFile: string, cwd: string): Record<string, string> {
  const text = contentsOf(envFile, cwd);
  const variables = new Map<string, string>();
  for (let offset = 0; offset < text.length; offset = ENTRY.lastIndex) {
    ENTRY.lastIndex = offset;
    const [entry, name, double, single, bare = ""] = ENTRY.exec(text) ?? [];
    if (entry === undefined) {
      throw new UsageError(`${envFile}:${text.slice(0, offset).split("\n").length}: expected NAME=value`);
    }
    if (name !== undefined) variables.set(name, double === undefined ? (single ?? bare) : unescaped(double));
  }
  return Object.fromEntries(variables);
}

function contentsOf(envFile: string, cwd: string): string {
  try {
    return readFileSync(resolve(cwd, envFile), "utf8").replace(/^\uFEFF|\r(?=\n)/g, "");
  } catch (error) {
    throw new UsageError(`cannot read the --env-file ${envFile}: ${messageOf(error)}`);
  }
}

function unescaped(text: string): string {
  return text.replace(/\\([n"\\])/g, (_, character) => (character === "n" ? "\n" : character));
}
