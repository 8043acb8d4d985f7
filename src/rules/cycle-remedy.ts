// The smallest change that would break a cycle, as far as the syntax shows it.

import { covers } from "../facts/expressions.js";
import { modulesOf } from "../facts/imports.js";
import { importStatementAt } from "../facts/places.js";
import { isAtImport, type Reference, referencesTo } from "../facts/references.js";
import { parentName } from "../importlib/resolve.js";
import type { Launch } from "../launch/launch.js";
import type { StackFrame } from "../simulate/result.js";
import type { Import, ImportFrom } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { nameBoundByAlias } from "../syntax/walk.js";
import type { NameMissing } from "./circular-import.js";
import { called, firstAnswer, lineOf, shownPlace } from "./compose.js";
import { moduleIn } from "./syntax-at.js";

export function remedyForCycle(launch: Launch, cause: NameMissing, cycle: readonly StackFrame[]): string {
  const [first] = cycle;
  const deferral = firstAnswer(cycle.toReversed(), (frame) => deferralOf(launch, frame));
  const remedy = fromDefiningModule(launch, cause, cycle) ?? deferral ?? (first && reordering(launch, cause, first));
  if (remedy !== undefined) return remedy;
  const isOneFile = cycle.every(({ execution }) => execution === cause.module);
  if (isOneFile || first === undefined || !importStatementAt(launch.environment.sources, first)) {
    return `define ${cause.name} before it is looked up, or look it up later, inside a function`;
  }
  return `move ${cause.name} to a module that does not import ${called(launch, cause.module)}, and import it from there`;
}

/** Where the half-built module only passes the name on. */
function fromDefiningModule(launch: Launch, { name, module, definedAt }: NameMissing, cycle: readonly StackFrame[]) {
  const statement = definedAt && importStatementAt(launch.environment.sources, definedAt);
  if (statement?.kind !== "ImportFrom") return undefined;
  const home = module.spec?.submoduleSearchLocations ? module.name : parentName(module.spec?.name ?? "");
  const [origin] = modulesOf(statement, home) ?? [];
  const original = statement.names.find((alias) => (alias.asName ?? alias.name) === name)?.name;
  if (origin === undefined || original === undefined) return undefined;
  const line = (from: string) => `from ${from} import ${original}${original === name ? "" : ` as ${name}`}`;
  if (origin !== module.name) {
    const isInCycle = cycle.some(({ execution }) => execution.name === origin);
    return isInCycle ? undefined : `import it from the module that defines it: ${line(origin)}`;
  }
  const offers = (child: string) =>
    launch.startup.finder.findSpec(`${origin}.${child}`, module.spec?.submoduleSearchLocations ?? []).kind === "found";
  if (offers(original)) return `import the submodule itself: ${line(origin)}`;
  const namesake = origin.split(".").at(-1) ?? origin;
  return offers(namesake) ? `the package imports itself; for its submodule, write: ${line(`.${namesake}`)}` : undefined;
}

/** Where an import of the cycle serves only functions. */
function deferralOf(launch: Launch, frame: StackFrame): string | undefined {
  const module = moduleIn(launch, frame.source.path);
  const statement = importStatementAt(launch.environment.sources, frame);
  if (!module || !statement || frame.functionName !== undefined || frame.execution.ownership !== "project") {
    return undefined;
  }
  const names = namesOf(statement);
  const uses = usesOf(module, statement);
  if (uses.some((use) => isAtImport(module, use))) return undefined;
  const [user, ...others] = new Set(uses.flatMap((use) => use.function ?? []));
  if (!user) return undefined;
  const place = `${user.name}() (line ${module.source.positionOf(user.start).line})`;
  const users = others.length === 0 ? place : `functions, such as ${place}`;
  return `${names.join(", ")}, imported at ${shownPlace(launch, frame)}, ${names.length > 1 ? "are" : "is"} used only inside ${users}: import there instead`;
}

/** Where nothing up to the definition needs the import that begins the cycle. */
function reordering(launch: Launch, { name, module, definedAt }: NameMissing, first: StackFrame): string | undefined {
  const parsed = moduleIn(launch, module.file);
  const statement = importStatementAt(launch.environment.sources, first);
  if (!parsed || !statement || !definedAt || first.execution !== module || covers(definedAt, first)) return undefined;
  const isEarly = (use: Reference) => isAtImport(parsed, use) && use.start < definedAt.end;
  if (usesOf(parsed, statement).some(isEarly)) return undefined;
  return `move the import at ${shownPlace(launch, first)} below the definition of ${name} on line ${lineOf(definedAt)}`;
}

function namesOf(statement: Import | ImportFrom): string[] {
  return statement.names.map(nameBoundByAlias);
}

function usesOf(module: ParsedModule, statement: Import | ImportFrom): Reference[] {
  return namesOf(statement)
    .flatMap((name) => referencesTo(module, name).uses)
    .sort((a, b) => a.start - b.start);
}
