// Tells whether an edit touched anything that has been read of a file.
import { createHash } from "node:crypto";
import type { Block, FunctionDef, Span } from "./ast.js";
import type { ParsedModule } from "./module.js";
import { forEachStatement } from "./walk.js";

/** What has been read of a module, beside all that lies outside its functions. Plain data. */
export interface Reading {
  /** The functions whose bodies were parsed, by their place among the outermost ones. */
  readonly bodies: readonly number[];
  /** The words that were looked for in the others. */
  readonly words: readonly string[];
  /** The last line whose number was used. Code below it may move. */
  readonly lastLine: number;
}

/** Ignore comments and the metadata of a script count wherever they stand. */
const DIRECTIVES = ["mainspring:", "# ///"];
const BLANK_LINES = /[^\n]*\n(?:[ \t]*(?:#[^\n]*)?\n)*/y;

export function readingOf(module: ParsedModule): Reading {
  const functions = module.bodiesRead.size > 0 ? outermostFunctions(module.body) : [];
  return {
    bodies: functions.flatMap((definition, index) => (module.bodiesRead.has(definition) ? index : [])),
    words: [...module.wordsSought],
    lastLine: module.source.lastLineUsed,
  };
}

/** A digest of the module without the bodies that were not read. Valid modules with equal outlines read the same. */
export function outlineOf({ source: { text }, body }: ParsedModule, reading: Reading): string {
  const words = [...DIRECTIVES, ...reading.words].filter((word) => text.includes(word));
  const pinnedEnd = endOfLine(text, reading.lastLine);
  const read = new Set(reading.bodies);
  const parts: string[] = [];
  let copied = 0;
  for (const [index, definition] of outermostFunctions(body).entries()) {
    const lines = read.has(index) ? undefined : linesBelowHeader(text, definition.body);
    if (!lines) continue;
    const [code, whole] = [definition.body.end, lines.end].map((end) => text.slice(definition.body.start, end));
    const found = words.filter((word) => whole?.includes(word));
    if (found.some((word) => DIRECTIVES.includes(word))) continue;
    const height = lines.start < pinnedEnd ? whole?.split("\n").length : "";
    parts.push(text.slice(copied, lines.start), `${height} ${found.map((word) => [word, code?.includes(word)])}`);
    copied = lines.end;
  }
  parts.push(text.slice(copied));
  return createHash("sha256").update(parts.join("\0")).digest("base64").slice(0, 22);
}

function outermostFunctions(block: Block, found: FunctionDef[] = []): FunctionDef[] {
  forEachStatement(block, (statement) => {
    if (statement.kind === "FunctionDef") found.push(statement);
    else if (statement.kind === "ClassDef") outermostFunctions(statement.body, found);
  });
  return found;
}

/** With the blank lines and comments that follow. The header's line stays, since a finding may quote it. */
function linesBelowHeader(text: string, body: Span): Span | undefined {
  const start = text.indexOf("\n", body.start) + 1;
  if (start > body.end) return undefined;
  BLANK_LINES.lastIndex = body.end;
  BLANK_LINES.test(text);
  return { start, end: BLANK_LINES.lastIndex };
}

function endOfLine(text: string, line: number): number {
  let end = 0;
  for (let count = 0; count < line && end < text.length; count++) end = text.indexOf("\n", end) + 1;
  return end;
}
