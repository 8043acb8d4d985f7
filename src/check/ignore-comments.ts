// `# mainspring: ignore[rule]` comments.
import type { Environment } from "../environment/environment.js";
import { importsInFile } from "../facts/files.js";
import type { ImportFact } from "../facts/imports.js";
import { checkRuleNames, isRuleName } from "../project/rule-names.js";
import { closestName } from "../rules/spelling.js";
import type { Place } from "../simulate/result.js";
import { type Comment, commentsWith } from "../syntax/comments.js";
import type { SourceFile } from "../syntax/module.js";
import type { CheckFinding } from "./report.js";

export interface IgnoreComment {
  readonly place: Place;
  /** As they are written. Undefined for a comment that silences every rule. */
  readonly rules: readonly string[] | undefined;
  /** The import that it stands in, on any line of which it counts. */
  readonly import: ImportFact | undefined;
  readonly firstLine: number;
  readonly lastLine: number;
}

export type Excusable = Pick<CheckFinding, "rule" | "file" | "line" | "cycle">;

const MARK = "mainspring:";
const DIRECTIVE = /(?<=#|\s)mainspring: *ignore(?![\w-])/;
const IN_BRACKETS = /^\s*\[([^\]#]*)|^\(([^)#]*)/;
/** As in `ignore (a-b)`, `ignore: a-b, c-d` and `ignore a-b`, where a reason in prose could stand as well. */
const LOOSE_LIST = /^\s*[(:=]?\s*([a-z_-]+(?:\s*,\s*[a-z_-]+)*)/;

const commentsByFile = new WeakMap<SourceFile, readonly IgnoreComment[]>();

export function ignoreCommentsIn({ sources, interpreter }: Environment, file: string): readonly IgnoreComment[] {
  const result = sources.load(file);
  if (result.kind === "unread") return [];
  const source = result.kind === "parsed" ? result.module.source : result.source;
  const comments =
    commentsByFile.get(source) ??
    commentsWith(MARK, source, interpreter.minor).flatMap(
      (comment) => readComment(source, comment, importsInFile(sources, file)) ?? [],
    );
  commentsByFile.set(source, comments);
  return comments;
}

/** A comment counts on the line of the finding, or in any import of its cycle. */
export function commentsExcusing(environment: Environment, finding: Excusable): IgnoreComment[] {
  return [finding, ...(finding.cycle ?? [])].flatMap(({ file, line }) => {
    if (file === null || line === null) return [];
    return ignoreCommentsIn(environment, file).filter(
      (comment) => comment.firstLine <= line && line <= comment.lastLine && silences(comment, finding.rule),
    );
  });
}

export function silences({ rules }: IgnoreComment, rule: string): boolean {
  return rules?.includes(rule) ?? true;
}

function readComment(source: SourceFile, comment: Comment, imports: readonly ImportFact[]): IgnoreComment | undefined {
  const directive = DIRECTIVE.exec(comment.text);
  if (!directive) return undefined;
  const lineAt = (offset: number) => source.positionOf(offset).line;
  const line = lineAt(comment.start);
  const around = imports.find(({ statement }) => lineAt(statement.start) <= line && line <= lineAt(statement.end));
  const { start, end } = around?.statement ?? comment;
  return {
    place: { source, start: comment.start + directive.index, end: comment.end },
    rules: rulesIn(comment.text.slice(directive.index + directive[0].length)),
    import: around,
    firstLine: lineAt(start),
    lastLine: lineAt(end),
  };
}

function rulesIn(text: string): string[] | undefined {
  const namesIn = (list = "") => list.split(/[\s,]+/).filter(Boolean);
  const bracketed = IN_BRACKETS.exec(text);
  if (bracketed) return namesIn(bracketed[1] ?? bracketed[2]);
  const loose = namesIn(LOOSE_LIST.exec(text)?.[1]);
  return loose.some((name) => closestName(name, checkRuleNames) ?? isRuleName(name)) ? loose : undefined;
}
