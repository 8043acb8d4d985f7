// The edits that carry out several deferrals, each made upon the last.
import type { Environment } from "../environment/environment.js";
import { importsIn, modulesOf } from "../facts/imports.js";
import { isLazyImport } from "../facts/lazy-imports.js";
import { editOf, environmentWith } from "../fix/edit.js";
import type { FileEdit } from "../fix/fix.js";
import { writeImport } from "../fix/layout.js";
import { type Edge, memberOf, packageOf } from "../fix/member.js";
import { UsageError } from "../support/errors.js";
import { changeOf, type Form } from "./deferral.js";
import type { Deferral } from "./judge.js";
import type { Startup } from "./startup.js";

export function editsFor(startup: Startup, deferrals: readonly Deferral[]): FileEdit[] {
  const edits: FileEdit[] = [];
  let { environment } = startup.launch;
  for (const { edge: original, form } of deferrals.flatMap(({ edit }) => edit ?? [])) {
    const edge = pendingEdge(environment, original, form);
    if (edge === undefined) continue;
    const change = changeOf(startup, edge, form);
    const edit = "obstacle" in change ? undefined : editOf(environment, change);
    if (edit === undefined) {
      const what = `\`${writeImport(edge.statement, edge.aliases)}\` in ${edge.module.source.path}`;
      throw new UsageError(`cannot defer ${what} together with the other imports. No file was changed`);
    }
    edits.push(edit);
    environment = environmentWith(environment, [edit]);
  }
  return edits;
}

/** The same import in the file as the edits so far have left it. Undefined if one of them has deferred it too. */
function pendingEdge(environment: Environment, { execution, statement, aliases }: Edge, form: Form): Edge | undefined {
  const member = memberOf(environment, execution);
  if (member === undefined) return undefined;
  const written = aliases.map((alias) => writeImport(statement, [alias]));
  for (const fact of importsIn(member.module)) {
    const same = fact.statement.names.filter((alias) => written.includes(writeImport(fact.statement, [alias])));
    const isForCheckers = fact.guards.some(({ kind }) => kind === "type-checking");
    if (fact.function || isForCheckers || same.length < aliases.length) continue;
    const modules = modulesOf({ ...fact.statement, names: same }, packageOf(execution)) ?? [];
    if (form === "lazy-modules" && modules.every((name) => isLazyImport(member.module, fact, name))) continue;
    return { ...member, statement: fact.statement, aliases: same };
  }
  return undefined;
}
