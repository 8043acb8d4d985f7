// The smallest change that would break a cycle, as far as the text shows it.

import { covers } from "../facts/expressions.js";
import { modulesOf } from "../facts/imports.js";
import type { Launch } from "../launch/launch.js";
import { forEachEagerExpression, importAt, parsedFile } from "../repair/imports.js";
import { packageOf } from "../repair/survey.js";
import type { StackFrame } from "../simulate/result.js";
import type { Block, FunctionDef, Import, ImportFrom } from "../syntax/ast.js";
import { forEachStatement, nameBoundByAlias } from "../syntax/walk.js";
import type { NameMissing } from "./circular-import.js";
import { called, firstAnswer, lineOf, shownPlace } from "./compose.js";

export function remedyForCycle(launch: Launch, cause: NameMissing, cycle: readonly StackFrame[]): string {
  const [first] = cycle;
  const deferral = firstAnswer(cycle.toReversed(), (frame) => deferralOf(launch, frame));
  const remedy = fromDefiningModule(launch, cause, cycle) ?? deferral ?? (first && reordering(launch, cause, first));
  if (remedy !== undefined) return remedy;
  const isOneFile = cycle.every(({ execution }) => execution === cause.module);
  if (isOneFile || first === undefined || !importAt(launch.environment, first)) {
    return `define ${cause.name} before it is looked up, or look it up later, inside a function`;
  }
  return `move ${cause.name} to a module that does not import ${called(launch, cause.module)}, and import it from there`;
}

/** Where the half-built module only passes the name on. */
function fromDefiningModule(launch: Launch, { name, module, definedAt }: NameMissing, cycle: readonly StackFrame[]) {
  const statement = definedAt && importAt(launch.environment, definedAt);
  if (statement?.kind !== "ImportFrom") return undefined;
  const [origin] = modulesOf(statement, module.spec ? packageOf(module.spec) : "") ?? [];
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
  const module = parsedFile(launch.environment, frame.source.path);
  const statement = importAt(launch.environment, frame);
  if (!module || !statement || frame.functionName !== undefined || frame.execution.ownership !== "project") {
    return undefined;
  }
  const names = namesOf(statement);
  if (isUsedAtImport(module.body, names)) return undefined;
  const mentions = ({ body }: FunctionDef) => {
    const words = module.source.text.slice(body.start, body.end).split(/[^\p{XID_Continue}]+/u);
    return names.some((name) => words.includes(name));
  };
  const [user, ...others] = functionsOf(module.body).filter(mentions);
  if (!user) return undefined;
  const place = `${user.name}() (line ${module.source.positionOf(user.start).line})`;
  const users = others.length === 0 ? place : `functions, such as ${place}`;
  return `${names.join(", ")}, imported at ${shownPlace(launch, frame)}, ${names.length > 1 ? "are" : "is"} used only inside ${users}: import there instead`;
}

/** Where nothing up to the definition needs the import that begins the cycle. */
function reordering(launch: Launch, { name, module, definedAt }: NameMissing, first: StackFrame): string | undefined {
  const parsed = parsedFile(launch.environment, module.file);
  const statement = importAt(launch.environment, first);
  if (!parsed || !statement || !definedAt || first.execution !== module || covers(definedAt, first)) return undefined;
  const upToDefinition = parsed.body.filter(({ start }) => start <= definedAt.start);
  if (isUsedAtImport(upToDefinition, namesOf(statement))) return undefined;
  return `move the import at ${shownPlace(launch, first)} below the definition of ${name} on line ${lineOf(definedAt)}`;
}

function namesOf(statement: Import | ImportFrom): string[] {
  return statement.names.map(nameBoundByAlias);
}

function isUsedAtImport(block: Block, names: readonly string[]): boolean {
  let isUsed = false;
  forEachEagerExpression(block, (node) => {
    isUsed ||= node.kind === "Name" && names.includes(node.id);
  });
  return isUsed;
}

function functionsOf(block: Block): FunctionDef[] {
  const functions: FunctionDef[] = [];
  forEachStatement(block, (statement) => {
    if (statement.kind === "FunctionDef") functions.push(statement);
    else if (statement.kind === "ClassDef") functions.push(...functionsOf(statement.body));
  });
  return functions;
}
