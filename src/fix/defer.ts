// The remedies that take an import out of import time: into functions, under TYPE_CHECKING, or both.
import type { Alias, FunctionDef, Statement } from "../syntax/ast.js";
import { isDocstring } from "../syntax/compiler/futures.js";
import type { ParsedModule } from "../syntax/module.js";
import type { MinorVersion } from "../syntax/version.js";
import { bindingsOf, nameBoundByAlias } from "../syntax/walk.js";
import { contains, type Edge, packageOf, sourceModuleOf } from "./cycle.js";
import { hasOwnLines, indentationOf, removeAliases, writeImport } from "./layout.js";
import { type Uses, usesOf } from "./references.js";
import { lineOf, listOf, type Remedy } from "./remedy.js";
import { insertion, nextLineOf, type Splice } from "./splice.js";
import { addUnderTypeChecking, isTypeCheckingBlock, mayBeEvaluated, quoteAnnotations } from "./type-checking.js";

interface Movable extends Uses {
  readonly alias: Alias;
  /** Whether another import still binds the name: `import a.b` beside `import a.c`. */
  readonly staysBound: boolean;
  readonly isKnownToCheckers: boolean;
}

export function deferImport(edge: Edge, minor: MinorVersion): Remedy | undefined {
  const { module, statement, aliases } = edge;
  if (!module.body.includes(statement) || !hasOwnLines(module.source.text, statement)) return undefined;
  const names = aliases.flatMap((alias) => movable(edge, alias) ?? []);
  const annotations = names.flatMap(({ references }) => references.flatMap(({ annotation }) => annotation ?? []));
  const quotes = quoteAnnotations(module, annotations, minor);
  if (names.length < aliases.length || !quotes || annotations.some((it) => mayBeEvaluated(module, it))) {
    return undefined;
  }

  const users = usersOf(names);
  const forCheckers = names.filter(needsCheckerImport).map(({ alias }) => alias);
  const isMoved = users.size + forCheckers.length > 0;
  return {
    kind: forCheckers.length > 0 ? "type-checking" : "into-functions",
    member: edge,
    instruction: instructionFor(edge, [...users.keys()], forCheckers.length > 0, quotes.length > 0),
    splices: [...moveImport(edge, users, forCheckers), ...quotes],
    lostNames: names.filter((it) => !it.staysBound).map((it) => nameBoundByAlias(it.alias)),
    deferredImport: isMoved ? absoluteImportOf(edge) : undefined,
  };
}

/** Undefined if the name is needed at import time, or if the import is there for some other reason than its uses. */
function movable({ module, statement, execution }: Edge, alias: Alias): Movable | undefined {
  const name = nameBoundByAlias(alias);
  // `import x as x` is how a re-export is spelled.
  if (name === "*" || alias.asName === alias.name) return undefined;
  const blocks = module.body.filter(isTypeCheckingBlock);
  const isForCheckers = (other: Statement) => blocks.some(({ body }) => body.includes(other));
  const others = (bindingsOf(module.body).get(name) ?? []).filter((other) => other !== statement);
  const atRunTime = others.filter((other) => !isForCheckers(other));
  const isDotted = alias.asName === undefined && alias.name !== name;
  if (atRunTime.some((other) => !isDotted || other.kind !== "Import")) return undefined;

  const staysBound = atRunTime.length > 0;
  const uses = usesOf(module, name);
  const references = uses.references.filter(
    ({ start }) => !staysBound || module.source.text.startsWith(alias.name, start),
  );
  if (uses.isOpaque || references.some((it) => it.function === undefined && it.annotation === undefined)) {
    return undefined;
  }
  // A package's public names are its interface, for users whose code we cannot see.
  const isInterface =
    execution.spec?.submoduleSearchLocations && !name.startsWith("_") && !bindingsOf(module.body).has("__all__");
  if (uses.importers.length === 0 && (references.length === 0 || isInterface)) return undefined;
  return { ...uses, references, alias, staysBound, isKnownToCheckers: others.some(isForCheckers) };
}

/** Each function that needs some of the names. One that lies within another such function takes them from there. */
function usersOf(names: readonly Movable[]): Map<FunctionDef, Alias[]> {
  const users = new Map<FunctionDef, Alias[]>();
  for (const { alias, references } of names) {
    const definitions = [...new Set(references.flatMap((it) => (it.annotation ? [] : (it.function ?? []))))];
    for (const definition of definitions) {
      if (definitions.some((outer) => contains(outer.body, definition))) continue;
      users.set(definition, [...(users.get(definition) ?? []), alias]);
    }
  }
  return users;
}

function needsCheckerImport({ isKnownToCheckers, references }: Movable): boolean {
  return !isKnownToCheckers && references.some(({ annotation }) => annotation);
}

/** The import's comments go with its first copy, or stay behind if there is none. */
function moveImport(edge: Edge, users: ReadonlyMap<FunctionDef, Alias[]>, forCheckers: readonly Alias[]): Splice[] {
  const { module, statement, aliases } = edge;
  const { splice, comments } = removeAliases(module.source.text, statement, aliases);
  const added = [...users].map(([definition, imported], index) =>
    addToFunction(module, definition, writeImport(statement, imported), index === 0 ? comments : ""),
  );
  if (forCheckers.length > 0) {
    const line = writeImport(statement, forCheckers) + (added.length === 0 ? comments : "");
    added.push(...addUnderTypeChecking(module, statement, line));
  }
  return added.length === 0 && comments !== "" ? [{ ...splice, text: `${comments.trim()}\n` }] : [splice, ...added];
}

function addToFunction(module: ParsedModule, definition: FunctionDef, line: string, comments: string): Splice {
  const { text } = module.source;
  const [first, second] = module.bodyOf(definition)?.statements ?? [];
  const docstring = isDocstring(first) ? first : undefined;
  const next = (docstring ? second : first) ?? definition;
  const indentation = indentationOf(text, next);
  if (indentation === undefined) {
    // The body shares a line with its header or its docstring.
    const { start } = next;
    const end = text.indexOf("\n", definition.end);
    return comments === ""
      ? insertion(start, `${line}; `)
      : { start, end, text: `${line}; ${text.slice(start, end)}${comments}` };
  }
  const offset = nextLineOf(text, docstring?.end ?? definition.body.start);
  return insertion(offset, `${indentation}${line}${comments}\n${text[offset] === "\n" ? "" : "\n"}`);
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

function absoluteImportOf({ statement, aliases, execution }: Edge): string {
  if (statement.kind === "Import") return writeImport(statement, aliases);
  return writeImport({ ...statement, level: 0, module: sourceModuleOf(statement, packageOf(execution)) }, aliases);
}
