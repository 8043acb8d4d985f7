import { diffLines } from "diff";
import type { TextEdit } from "vscode-languageserver";
import { safeFixesFor } from "../check/fixes.js";
import { ignoreCommentsIn } from "../check/ignore-comments.js";
import type { CheckFinding } from "../check/report.js";
import type { Session } from "../check/session/session.js";
import type { Environment } from "../environment/environment.js";
import { parsedModule } from "../facts/files.js";
import { importAt } from "../facts/imports.js";
import type { FileEdit } from "../fix/fix.js";
import { commentsWith } from "../syntax/comments.js";
import { decodeSource } from "../syntax/encoding/decode.js";
import { SourceText } from "../syntax/source-text.js";
import type { MinorVersion } from "../syntax/version.js";
import { offsetAt, positionAt } from "./positions.js";

export interface QuickFix {
  readonly title: string;
  readonly isPreferred: boolean;
  /** By real path. */
  readonly edits: ReadonlyMap<string, TextEdit[]>;
}

/** The edits that `check --fix` would choose from. Each has been tried on a copy. */
export async function remedyFixes(session: Session, finding: CheckFinding): Promise<QuickFix[]> {
  if (finding.rule !== "circular-import") return [];
  const analysis = await session.analysis();
  const { minor } = analysis.environment.interpreter;
  return safeFixesFor(analysis, finding, session.request.cwd).map(({ description, edits }, index) => ({
    title: description,
    isPreferred: index === 0,
    edits: new Map(edits.map((edit) => [edit.path, changedLines(edit, minor)])),
  }));
}

/** Only the lines that differ are replaced, so that the editor keeps its cursor and marks. */
function changedLines({ path, before, after }: FileEdit, minor: MinorVersion): TextEdit[] {
  const textOf = (bytes: Uint8Array) => decodeSource(path, bytes, minor).source.text;
  const lineEnd = Buffer.from(before).includes("\r\n") ? "\r\n" : "\n";
  const edits: TextEdit[] = [];
  let line = 0;
  for (const { added, removed, count, value } of diffLines(textOf(before), textOf(after))) {
    const start = { line, character: 0 };
    if (!added) line += count;
    if (!added && !removed) continue;
    const previous = edits.at(-1)?.range.end.line === start.line ? edits.pop() : undefined;
    const newText = (previous?.newText ?? "") + (added ? value.replaceAll("\n", lineEnd) : "");
    edits.push({ range: { start: previous?.range.start ?? start, end: { line, character: 0 } }, newText });
  }
  return edits;
}

/** None where no comment can stand on the finding's line. */
export function ignoreFix(environment: Environment, finding: CheckFinding): QuickFix[] {
  const { file, rule } = finding;
  const edit = rule === "unused-ignore" ? undefined : ignoreEdit(environment, finding);
  if (!edit || file === null) return [];
  return [{ title: `ignore ${rule} on this line`, isPreferred: false, edits: new Map([[file, [edit]]]) }];
}

function ignoreEdit(environment: Environment, { file, line, column = 1, rule }: CheckFinding): TextEdit | undefined {
  const module = file?.endsWith(".py") ? parsedModule(environment.sources, file) : undefined;
  if (!module || line === null) return undefined;
  const { source } = module;
  const { path, text } = source;
  const insert = (offset: number, newText: string) => {
    const position = positionAt(source, offset);
    return { range: { start: position, end: position }, newText };
  };
  const existing = ignoreCommentsIn(environment, path).find((it) => it.firstLine <= line && line <= it.lastLine);
  if (existing) {
    const bracket = text.slice(existing.place.start, existing.place.end).indexOf("[");
    return bracket < 0 ? undefined : insert(existing.place.start + bracket + 1, `${rule}, `);
  }
  const comment = `  # mainspring: ignore[${rule}]`;
  const takesComment = (end: number) => {
    const tried = new SourceText(path, text.slice(0, end) + comment + text.slice(end));
    const comments = commentsWith("mainspring:", tried, environment.interpreter.minor);
    return text[end - 1] !== "\\" && comments.some((it) => it.end === end + comment.length);
  };
  const start = offsetAt(source, { line: line - 1, character: column - 1 });
  // In an import the comment counts on any line, and the last one cannot end in a backslash.
  const endOfImport = importAt(module, { start, end: start })?.statement.end ?? start;
  const end = [start, endOfImport].map((offset) => text.indexOf("\n", offset)).find(takesComment);
  return end === undefined ? undefined : insert(end, comment);
}
