// The edits that the benchmarks make to real projects. Each takes a number, so that no two give the same text.

import type { Block, FunctionDef } from "../src/syntax/ast.js";
import { parseSource } from "../src/syntax/parse.js";
import { forEachStatement } from "../src/syntax/walk.js";

export type Edit = (text: string, serial: number) => string | undefined;

const STANDARD_MODULES = ["csv", "glob", "shlex", "bisect", "heapq", "textwrap", "colorsys", "getopt"];

/** Adds a line at the start of one of the functions, whichever the number picks. */
function inBody(line: (serial: number) => string): Edit {
  return (text, serial) => {
    const parsed = parseSource("edited.py", text, 13);
    if (parsed.kind !== "parsed") return undefined;
    const functions = functionsIn(parsed.module.body);
    const chosen = functions[serial % functions.length];
    const start = chosen && parsed.module.bodyOf(chosen)?.statements[0]?.start;
    const indent = text.slice(text.lastIndexOf("\n", start) + 1, start);
    if (start === undefined || indent.trim() !== "") return undefined;
    return `${text.slice(0, start)}${line(serial)}\n${indent}${text.slice(start)}`;
  };
}

function functionsIn(block: Block, found: FunctionDef[] = []): FunctionDef[] {
  forEachStatement(block, (statement) => {
    if (statement.kind === "FunctionDef") found.push(statement);
    if (statement.kind === "ClassDef") functionsIn(statement.body, found);
  });
  return found;
}

export const edits = {
  "a statement in a function": inBody((serial) => `edited = ${serial}`),
  "half a statement in a function": inBody((serial) => `edited = max(${serial},`),
  "a new function": (text, serial) => `${text}\n\ndef added_${serial}():\n    return ${serial}\n`,
  "a new import": (text, serial) =>
    `${text}import ${STANDARD_MODULES[serial % STANDARD_MODULES.length]} as added_${serial}\n`,
} satisfies Record<string, Edit>;
