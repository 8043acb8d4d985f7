// Why an import must stay at start-up, in whatever form it were deferred.
import { bindingsIn } from "../facts/bindings.js";
import { catchesImportError, importAt, importsIn, modulesOf, namesAskedBy } from "../facts/imports.js";
import { isAtOrBelow, referencesTo } from "../facts/references.js";
import { type Edge, importNameOf } from "../fix/member.js";
import type { ProjectFiles } from "../fix/project-files.js";
import { lossesWithout } from "../fix/safety/lost-modules.js";
import { breaks, mayBreak, type Objection } from "../fix/safety/objection.js";
import type { SideEffect } from "../fix/safety/side-effects.js";
import { topOf } from "../importlib/resolve.js";
import { nameBoundByAlias } from "../syntax/walk.js";
import type { Link } from "./graph.js";
import type { Startup } from "./startup.js";

/** An import, the links that deferring it takes away, and the modules that then do not load. */
export interface Removal {
  readonly edge: Edge;
  readonly links: readonly Link[];
  readonly lost: ReadonlySet<string>;
}

export function* hazardsOf(startup: Startup, project: ProjectFiles, removal: Removal): Generator<Objection> {
  const { edge, lost } = removal;
  yield* handlersAwaiting(startup, project, edge);
  const executions = new Set([...lost].flatMap((name) => startup.graph.executions.get(name) ?? []));
  const matters = (effect: SideEffect) => effect.kind !== "prints" && !isPrivate(startup, project, removal, effect);
  yield* lossesWithout(project, startup, executions, matters);
  yield* unusedNames(edge);
  const missing = [...lost].find((name) => startup.assumedInstalled.has(topOf(name)));
  if (missing) yield mayBreak(`${topOf(missing)} is not installed, so what importing it does is not known`);
}

/** A deferred import fails at its first use, far from any `try` around it or around an import that leads to it. */
function* handlersAwaiting({ graph }: Startup, project: ProjectFiles, edge: Edge): Generator<Objection> {
  const { module, statement, execution } = edge;
  const guard = importAt(module, statement)?.guards.find(({ kind }) => kind === "catches" || kind === "fallback");
  if (guard) {
    const role = guard.kind === "catches" ? "awaits its failure" : "has it as a fallback";
    yield breaks(
      `the \`${guard.statement.kind.toLowerCase()}\` at ${project.placeOf(module, guard.statement)} ${role}`,
    );
  }
  const loaders = graph.loadersOf(execution.name).add(importNameOf(execution));
  for (const file of project.python) {
    for (const { statement: other, guards } of importsIn(file.module)) {
      const handler = guards.find(catchesImportError);
      const asked = handler ? [...(modulesOf(other, file.package) ?? []), ...namesAskedBy(other, file.package)] : [];
      const leading = asked.find((name) => loaders.has(name) && !isAtOrBelow(file.name, name));
      if (handler && leading !== undefined) {
        const place = project.placeOf(file.module, handler.statement);
        yield mayBreak(`the \`try\` at ${place} imports ${leading}, and awaits its failure`);
      }
    }
  }
}

/** Whether no code can come to the changed object without also importing the module that changes it. */
function isPrivate({ graph }: Startup, project: ProjectFiles, { links, lost }: Removal, effect: SideEffect): boolean {
  const owner = effect.owner?.name;
  // Any library may come to import a standard module.
  if (owner === undefined || !lost.has(owner) || effect.owner?.ownership === "stdlib") return false;
  if (graph.loadedBy([owner]).has(effect.at.execution.name)) return true;
  const isImportedElsewhere = project.python.some((file) => {
    const imports = importsIn(file.module).filter(({ statement }) => !links.some((it) => it.statement === statement));
    const asked = imports.flatMap(({ statement }) => namesAskedBy(statement, file.package));
    return !lost.has(file.name) && asked.some((name) => isAtOrBelow(name, owner));
  });
  return !isImportedElsewhere && graph.linksTo(owner).every((link) => lost.has(link.from) || links.includes(link));
}

/** A lazy name that nothing reads is never imported at all. */
function* unusedNames({ module, aliases, execution }: Edge): Generator<Objection> {
  const reexports = execution.spec?.submoduleSearchLocations !== undefined || bindingsIn(module.body).has("__all__");
  for (const alias of aliases) {
    const path = alias.asName ?? alias.name;
    const { uses, importers } = referencesTo(module, nameBoundByAlias(alias));
    const isUsed = importers.length > 0 || uses.some((use) => isAtOrBelow(use.path, path));
    if (!isUsed && !reexports && path !== "*" && alias.asName !== alias.name) {
      yield mayBreak(`the module does not use \`${path}\`, so it imports it for a side effect or for other modules`);
    }
  }
}
