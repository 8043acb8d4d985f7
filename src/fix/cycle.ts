// The imports of a crashing cycle that a remedy could change.
import { parentName } from "../importlib/resolve.js";
import type { Launch } from "../launch/launch.js";
import type { Cause, Execution, Failure, StackFrame } from "../simulate/result.js";
import type { Alias, ImportFrom, Span } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { forEachStatement, nameBoundByAlias } from "../syntax/walk.js";
import { type ImportStatement, isImport } from "./layout.js";

export interface Cycle {
  readonly cause: Extract<Cause, { kind: "name-missing" }>;
  /** From the module that was not ready down to the crash. */
  readonly frames: readonly StackFrame[];
}

/** A source file of the project, and the module that it was executed as. */
export interface Member {
  readonly execution: Execution;
  readonly module: ParsedModule;
}

/** Some of the names of one import statement. */
export interface Edge extends Member {
  readonly statement: ImportStatement;
  readonly aliases: readonly Alias[];
}

/** Undefined for a failure that no cycle caused. */
export function cycleOf(failure: Failure | undefined): Cycle | undefined {
  if (failure === undefined) return undefined;
  const { cause, stack } = failure;
  if (cause.kind !== "name-missing" || !(cause.isHalfBuilt || cause.runningSubmodule || cause.earlyStar)) {
    return cycleOf(failure.context);
  }
  const unready = cause.runningSubmodule ?? cause.module;
  const first = stack.findIndex(({ execution }) => execution === unready);
  const frames = stack.slice(Math.max(first, 0));
  const star = cause.earlyStar && { ...cause.earlyStar.at, execution: cause.module, functionName: undefined };
  const closer = cause.earlyStar && cause.module.importedAt;
  return { cause, frames: [closer ?? [], star ?? [], frames].flat() };
}

/** Undefined for code that is not the user's to edit. */
export function memberOf(launch: Launch, execution: Execution): Member | undefined {
  if (execution.ownership !== "project" || execution.file === undefined || execution.spec?.archive) return undefined;
  const result = launch.environment.sources.load(execution.file);
  return result.kind === "parsed" ? { execution, module: result.module } : undefined;
}

/** Innermost first. Where one name of a statement is to blame, it comes before the whole statement. */
export function edgesOf(launch: Launch, { cause, frames }: Cycle): Edge[] {
  const edgesByFrame = frames.map((frame, index) => {
    const member = frame.functionName === undefined ? memberOf(launch, frame.execution) : undefined;
    const wanted = frames[index + 1]?.execution.name ?? cause.name;
    return member === undefined ? [] : edgesAt(member, frame, wanted);
  });
  return edgesByFrame.reverse().flat();
}

function edgesAt(member: Member, place: Span, wanted: string): Edge[] {
  const imports: ImportStatement[] = [];
  forEachStatement(member.module.body, (statement) => isImport(statement) && imports.push(statement));
  const statement = imports.find((it) => contains(it, place));
  if (statement === undefined) return edgesBehindUse(member, imports, place);
  const blamed = statement.names.filter(({ name }) => `.${wanted}.`.includes(`.${name}.`));
  const choices =
    blamed.length > 0 && blamed.length < statement.names.length ? [blamed, statement.names] : [statement.names];
  return choices.map((aliases) => ({ ...member, statement, aliases }));
}

/** The crash is in `module.name`: the edge is the import that bound `module`. */
function edgesBehindUse(member: Member, imports: readonly ImportStatement[], use: Span): Edge[] {
  const used = member.module.source.text.slice(use.start, use.end);
  return imports.flatMap((statement) => {
    const aliases = statement.names.filter((alias) => used.startsWith(`${nameBoundByAlias(alias)}.`));
    return aliases.length === 0 ? [] : [{ ...member, statement, aliases }];
  });
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/** The name by which it is imported, also when it runs as main. */
export function importNameOf({ spec, file, name }: Execution): string {
  return spec?.name ?? /([^\\/]+)\.py$/.exec(file ?? "")?.[1] ?? name;
}

export function packageOf({ spec }: Pick<Execution, "spec">): string {
  return spec === undefined ? "" : spec.submoduleSearchLocations ? spec.name : parentName(spec.name);
}

/** The module that a statement in this package imports from. */
export function sourceModuleOf({ level, module }: ImportFrom, inPackage: string): string {
  const parts = inPackage.split(".");
  const base = level === 0 ? [] : parts.slice(0, parts.length - level + 1);
  return [...base, module].filter((part) => part !== "").join(".");
}
