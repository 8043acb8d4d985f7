// The imports of a crashing cycle that a remedy could change.
import { covers } from "../facts/expressions.js";
import { importsIn } from "../facts/imports.js";
import { isAtOrBelow, referencesTo } from "../facts/references.js";
import type { Launch } from "../launch/launch.js";
import type { Cause, Failure, Simulation, StackFrame } from "../simulate/result.js";
import { groupBy } from "../support/collections.js";
import { componentsOf } from "../support/components.js";
import type { Span } from "../syntax/ast.js";
import { nameBoundByAlias } from "../syntax/walk.js";
import { type Edge, type ImportStatement, type Member, memberOf } from "./member.js";

export interface Cycle {
  readonly cause: Extract<Cause, { kind: "name-missing" }>;
  /** From the module that was not ready down to the crash. */
  readonly frames: readonly StackFrame[];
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

/** Innermost first. Where one name of a statement is to blame, it comes before the whole statement. */
export function edgesOf(launch: Launch, { cause, frames }: Cycle): Edge[] {
  const edgesByFrame = frames.map((frame, index) => {
    const member = frame.functionName === undefined ? memberOf(launch.environment, frame.execution) : undefined;
    const wanted = frames[index + 1]?.execution.name ?? cause.name;
    return member === undefined ? [] : edgesAt(member, frame, wanted);
  });
  return edgesByFrame.reverse().flat();
}

function edgesAt(member: Member, place: Span, wanted: string): Edge[] {
  const imports = importsIn(member.module).flatMap((fact) => (fact.function ? [] : fact.statement));
  const statement = imports.find((it) => covers(it, place));
  if (statement === undefined) return edgesBehindUse(member, imports, place);
  const blamed = statement.names.filter(({ name }) => `.${wanted}.`.includes(`.${name}.`));
  const choices =
    blamed.length > 0 && blamed.length < statement.names.length ? [blamed, statement.names] : [statement.names];
  return choices.map((aliases) => ({ ...member, statement, aliases }));
}

/** The crash is in `module.name`: the edge is the import that bound `module`. */
function edgesBehindUse(member: Member, imports: readonly ImportStatement[], use: Span): Edge[] {
  const isUsed = (name: string) => referencesTo(member.module, name).uses.some(({ start }) => start === use.start);
  return imports.flatMap((statement) => {
    const aliases = statement.names.filter((alias) => isUsed(nameBoundByAlias(alias)));
    return aliases.length === 0 ? [] : [{ ...member, statement, aliases }];
  });
}

/** The project's modules that both import a module and are imported by it, but for its packages, which always go first. */
export function modulesInCycleWith({ events }: Simulation, module: string): string[] {
  const imports = events.flatMap((it) => (it.kind === "import" && it.module.ownership === "project" ? it : []));
  const byImporter = groupBy(imports, ({ at }) => at.execution.name);
  const targetsOf = (name: string) => byImporter.get(name)?.map((it) => it.name) ?? [];
  const component = [...componentsOf([module], targetsOf)].find((members) => members.includes(module)) ?? [];
  return component.filter((name) => !isAtOrBelow(module, name));
}
