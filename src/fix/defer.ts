// The remedies that take an import out of import time: into functions, under TYPE_CHECKING, or both.
import { bindingsIn } from "../facts/bindings.js";
import { covers } from "../facts/expressions.js";
import { importsIn, namesAskedBy } from "../facts/imports.js";
import { guardsOf } from "../facts/main-guard.js";
import { isAtOrBelow, type Reference, referencesTo } from "../facts/references.js";
import type { Alias, FunctionDef, Span, Statement } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import type { MinorVersion } from "../syntax/version.js";
import { nameBoundByAlias } from "../syntax/walk.js";
import { hasOwnLines, removeAliases, writeImport } from "./layout.js";
import { absoluteImportOf, type Edge, importNameOf, packageOf, sourceModuleOf } from "./member.js";
import { atHeadOf, beforeFirstUses } from "./placement.js";
import type { ProjectFiles } from "./project-files.js";
import { lineOf, listOf, type Obstacle, type Remedy } from "./remedy.js";
import { readersOfAnnotations } from "./safety/annotations.js";
import { changedFunctions, finalizersAmong, rebindingsOf } from "./safety/late-import.js";
import type { Objection } from "./safety/objection.js";
import { usesInOtherFiles } from "./safety/other-files.js";
import { usesInOwnModule } from "./safety/own-module.js";
import type { Splice } from "./splice.js";
import { addUnderTypeChecking, isTypeCheckingBlock, quoteAnnotations } from "./type-checking.js";

/** Where in each function the import goes. */
export type Placement = "head" | "first-use";

interface Movable {
  readonly alias: Alias;
  readonly references: readonly Reference[];
  /** Whether another import still binds the name: `import a.b` beside `import a.c`. */
  readonly staysBound: boolean;
  readonly isKnownToCheckers: boolean;
}

/** `minor` is the oldest Python that the file must suit. */
export function deferImport(edge: Edge, minor: MinorVersion, placement: Placement = "head"): Remedy | Obstacle {
  const { module, statement, aliases } = edge;
  if (!module.body.includes(statement)) return { obstacle: "it stands inside another statement" };
  if (!hasOwnLines(module.source.text, statement)) return { obstacle: "it shares its line with another statement" };
  const names: Movable[] = [];
  for (const alias of aliases) {
    const found = movable(edge, alias);
    if ("obstacle" in found) return found;
    names.push(found);
  }
  const quotes = quoteAnnotations(module, annotationsOf(names), minor);
  if (!quotes) return { obstacle: "an annotation that uses it cannot be quoted" };

  const users = usersOf(names);
  const forCheckers = names.filter(needsCheckerImport).map(({ alias }) => alias);
  return {
    kind: forCheckers.length > 0 ? "type-checking" : "into-functions",
    member: edge,
    instruction:
      instructionFor(edge, [...users.keys()], forCheckers.length > 0, quotes.length > 0) +
      (placement === "head" ? "" : ", just before it is used"),
    splices: [...moveImport(edge, users, forCheckers, placement), ...quotes],
    objections: (project) => objectionsTo(project, edge, names, [...users.keys()]),
    deferredImport: users.size + forCheckers.length > 0 ? writeImport(absoluteImportOf(edge), aliases) : undefined,
  };
}

function movable(edge: Edge, alias: Alias): Movable | Obstacle {
  const { module, statement } = edge;
  const name = nameBoundByAlias(alias);
  if (name === "*") return { obstacle: "it is a star import" };
  if (alias.asName === alias.name) return { obstacle: `\`${name} as ${name}\` marks a re-export` };
  if ([name, alias.name].some(isMangledInClass)) return { obstacle: `a class would rename \`${name}\`` };
  const blocks = module.body.filter(isTypeCheckingBlock);
  const isForCheckers = (other: Statement) => blocks.some(({ body }) => body.includes(other));
  const repeats = repeatsUnderGuard(edge, alias);
  const others = (bindingsIn(module.body).get(name) ?? []).filter(
    (other) => other !== statement && !repeats.some(({ start }) => start === other.start),
  );
  const atRunTime = others.filter((other) => !isForCheckers(other));
  const isDotted = alias.asName === undefined && alias.name !== name;
  const rival = atRunTime.find((other) => !isDotted || other.kind !== "Import");
  if (rival) return { obstacle: `line ${lineOf(edge, rival)} binds \`${name}\` too` };

  const staysBound = atRunTime.length > 0;
  const { uses, localUses, importers, globalOnly } = referencesTo(module, name);
  const isOfAlias = ({ path }: Reference) => isAtOrBelow(path, alias.name);
  // A function that has `import a.c` of its own still relies on this `import a.b` for `a.b`.
  const relying = isDotted ? localUses.filter((use) => isOfAlias(use) && !importsItself(module, use, alias)) : [];
  const served = uses.filter((use) => !repeats.some((repeat) => covers(repeat, use)));
  const references = [...served.filter((use) => !staysBound || isOfAlias(use)), ...relying];
  const early = references.find((it) => it.function === undefined && it.annotation === undefined);
  if (early) return { obstacle: `line ${lineOf(edge, early)} uses \`${name}\` outside any function` };
  if (globalOnly[0]) return { obstacle: `line ${lineOf(edge, globalOnly[0])} needs \`${name}\` to be a global` };
  if (references.length + importers.length + repeats.length === 0) {
    return { obstacle: `the module does not use \`${name}\`, so it imports it for a side effect or for other modules` };
  }
  return { alias, references, staysBound, isKnownToCheckers: others.some(isForCheckers) };
}

/** Each part of a main guard that begins with the same import, and so does not need this one. */
function repeatsUnderGuard(edge: Edge, alias: Alias): Span[] {
  const written = writeImport(absoluteImportOf(edge), [alias]);
  const isRepeat = (statement: Statement) =>
    (statement.kind === "Import" || statement.kind === "ImportFrom") &&
    statement.names.some((other) => writeImport(absoluteImportOf({ ...edge, statement }), [other]) === written);
  return guardsOf(edge.module.body).flatMap(({ asMain }) => {
    const [repeat, last] = [asMain.find(isRepeat), asMain.at(-1)];
    return repeat && last ? [{ start: repeat.start, end: last.end }] : [];
  });
}

function importsItself(module: ParsedModule, use: Reference, { name }: Alias): boolean {
  const around = importsIn(module).filter(({ function: owner }) => owner && covers(owner.body, use));
  return around.some(({ statement }) => namesAskedBy(statement).some((asked) => isAtOrBelow(asked, name)));
}

function everyUseOf(module: ParsedModule, name: string): Reference[] {
  const { uses, localUses } = referencesTo(module, name);
  return [...uses, ...localUses];
}

function isMangledInClass(name: string): boolean {
  return name.startsWith("__") && !name.endsWith("__");
}

function annotationsOf(names: readonly Movable[]) {
  return names.flatMap(({ references }) => references.flatMap(({ annotation }) => annotation ?? []));
}

function* objectionsTo(
  project: ProjectFiles,
  edge: Edge,
  names: readonly Movable[],
  users: readonly FunctionDef[],
): Generator<Objection> {
  const { module, statement, execution } = edge;
  for (const { alias } of names.filter((it) => !it.staysBound)) {
    yield* usesInOwnModule(project, edge, nameBoundByAlias(alias));
    yield* usesInOtherFiles(project, importNameOf(execution), module, nameBoundByAlias(alias));
    if (statement.kind === "ImportFrom" && users.length > 0) {
      yield* rebindingsOf(project, sourceModuleOf(statement, packageOf(execution)), alias.name);
    }
  }
  yield* readersOfAnnotations(project, edge, annotationsOf(names));
  yield* finalizersAmong(project, module, users);
  yield* changedFunctions(project, module, users);
}

/** Each function that needs some of the names. One that lies within another such function takes them from there. */
function usersOf(names: readonly Movable[]): Map<FunctionDef, Alias[]> {
  const users = new Map<FunctionDef, Alias[]>();
  for (const { alias, references } of names) {
    const definitions = [...new Set(references.flatMap((it) => (it.annotation ? [] : (it.function ?? []))))];
    for (const definition of definitions) {
      if (definitions.some((outer) => covers(outer.body, definition))) continue;
      users.set(definition, [...(users.get(definition) ?? []), alias]);
    }
  }
  return users;
}

function needsCheckerImport({ isKnownToCheckers, references }: Movable): boolean {
  return !isKnownToCheckers && references.some(({ annotation }) => annotation);
}

/** The import's comments go with its first copy, or stay behind if there is none. */
function moveImport(
  edge: Edge,
  users: ReadonlyMap<FunctionDef, Alias[]>,
  forCheckers: readonly Alias[],
  placement: Placement,
): Splice[] {
  const { module, statement, aliases } = edge;
  const { splice, comments } = removeAliases(module.source.text, statement, aliases);
  const added = [...users].flatMap(([definition, imported], index) => {
    const [line, comment] = [writeImport(statement, imported), index === 0 ? comments : ""];
    // The name becomes a local, so even a use that another import served must come after it.
    const uses = () => imported.flatMap((alias) => everyUseOf(module, nameBoundByAlias(alias)));
    const body = placement === "head" ? undefined : module.bodyOf(definition)?.statements;
    return (
      (body && beforeFirstUses(module, body, uses(), line + comment)) ?? atHeadOf(module, definition, line, comment)
    );
  });
  if (forCheckers.length > 0) {
    const line = writeImport(statement, forCheckers) + (added.length === 0 ? comments : "");
    added.push(...addUnderTypeChecking(module, statement, line));
  }
  return added.length === 0 && comments !== "" ? [{ ...splice, text: `${comments.trim()}\n` }] : [splice, ...added];
}

function instructionFor(
  edge: Edge,
  users: readonly FunctionDef[],
  isForCheckers: boolean,
  addsQuotes: boolean,
): string {
  const what = `\`${writeImport(edge.statement, edge.aliases)}\` (line ${lineOf(edge, edge.statement)})`;
  const places = [
    ...(isForCheckers ? ["under `if TYPE_CHECKING:`"] : []),
    ...(users.length > 0 ? [`into ${listOf(users.map(({ name }) => `${name}()`))}`] : []),
  ];
  const quoting = addsQuotes ? ", and quote the annotations that use it" : "";
  if (places.length === 0) return `remove ${what}, which is imported again where it is needed${quoting}`;
  return `move ${what} ${places.join(" and ")}${quoting}`;
}
