// What every rule is given, and the pieces from which it builds a finding.
import { isInside } from "../files/paths.js";
import type { Launch } from "../launch/launch.js";
import type { RuleName } from "../project/rule-names.js";
import type { Execution, Failure, Place, Simulation, StackFrame } from "../simulate/result.js";
import { ownershipOf } from "../simulate/state/ownership.js";
import type { ChainLink, Finding } from "./finding.js";

/** A simulation, or the work that many of them shared. */
export type Evidence = Pick<Simulation, "launch" | "main" | "executions" | "events">;

/** What a rule makes of a failure. The place, the chain and by default the message come from the failure itself. */
export interface Diagnosis extends Partial<Pick<Finding, "message" | "notes" | "remedy" | "cycle" | "isDeliberate">> {
  readonly rule: RuleName;
  readonly cause: string;
  /** Launches that may have been meant. `run` does not go so far as to choose them. */
  readonly guesses?: readonly Launch[];
}

export type Reason = Omit<Diagnosis, "rule">;

/** Gives undefined for a failure that is not of its kind. */
export type FailureRule = (evidence: Evidence, failure: Failure) => Diagnosis | undefined;

export type Location = Pick<Finding, "file" | "line" | "column" | "endColumn" | "excerpt">;

export function locate(place: Place | undefined): Location {
  if (!place) return { file: null, line: null };
  const { source } = place;
  const { line, column } = source.positionOf(place.start);
  const end = source.positionOf(place.end);
  const excerpt = source.lineText(line);
  return {
    file: source.path,
    line,
    column,
    endColumn: end.line === line ? end.column : [...excerpt].length + 1,
    excerpt,
  };
}

/** The frame itself, or if it is in a library the project's line that leads there. */
export function locateInProject(
  stack: readonly StackFrame[],
  frame: StackFrame | undefined,
): Location & Pick<Finding, "raisedAt"> {
  const own = frame?.execution.ownership === "installed" ? projectFrame(stack) : undefined;
  if (!frame || !own) return locate(frame);
  const line = lineOf(frame);
  return { ...locate(own), raisedAt: { file: frame.source.path, line, excerpt: frame.source.lineText(line) } };
}

/** The deepest frame in a file that the user can change. */
export function projectFrame(stack: readonly StackFrame[]): StackFrame | undefined {
  return stack.findLast(({ execution, source }) => execution.ownership === "project" && isFile(source.path));
}

/** Code without a file has a name such as `<string>`. */
export function isFile(path: string | null): boolean {
  return path !== null && !path.startsWith("<");
}

export function isProjectFile(launch: Launch, path: string | null): boolean {
  return isFile(path) && ownershipOf(launch, path ?? "") === "project";
}

export function lineOf({ source, start }: Place): number {
  return source.positionOf(start).line;
}

export function chainOf(stack: readonly StackFrame[]): ChainLink[] {
  return stack.map((frame) => ({ module: frame.execution.name, file: frame.source.path, line: lineOf(frame) }));
}

/** The imports that lead to a frame, and then the frame itself. */
export function framesTo(frame: StackFrame | undefined): StackFrame[] {
  const frames: StackFrame[] = [];
  for (let at = frame; at !== undefined; at = at.execution.importedAt) frames.unshift(at);
  return frames;
}

/** A path as a sentence gives it: from the working folder, if it lies there. */
export function shown({ environment, cwd }: Launch, path: string): string {
  const { paths } = environment.tree;
  return paths.isAbsolute(path) && isInside(paths, cwd, path) ? paths.relative(cwd, path) || "." : path;
}

export function shownFolder(launch: Launch, folder: string): string {
  const path = shown(launch, folder);
  return path === "." ? "the working folder" : path;
}

export function shownPlace(launch: Launch, place: Place): string {
  return `${shown(launch, place.source.path)}:${lineOf(place)}`;
}

/** A module as a sentence names it. Main is better known by its file. */
export function called(launch: Launch, { name, file }: Execution): string {
  return name === "__main__" && file !== undefined ? shown(launch, file) : name;
}

/** As the last line of a traceback has it. */
export function errorLine({ exception, message }: Failure): string {
  return [exception, message.trim().split("\n")[0]].filter(Boolean).join(": ");
}

/** Errors and warnings before notes, and otherwise in the same order. */
export function gravestFirst<Item extends Pick<Finding, "severity">>(items: readonly Item[]): Item[] {
  return items.toSorted((a, b) => Number(a.severity === "note") - Number(b.severity === "note"));
}

/** The first answer that is not undefined. The later items are not asked. */
export function firstAnswer<Item, Answer>(
  items: Iterable<Item>,
  ask: (item: Item) => Answer | undefined,
): Answer | undefined {
  for (const item of items) {
    const answer = ask(item);
    if (answer !== undefined) return answer;
  }
  return undefined;
}

/** The first item with each key, in order. */
export function distinctBy<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[] {
  const seen = new Set<unknown>();
  return items.filter((item) => seen.size < seen.add(keyOf(item)).size);
}
