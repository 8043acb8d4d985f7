// The changes that leave an import where it is, and have Python 3.15 carry it out at its first use (PEP 810).
import { bindingsIn } from "../facts/bindings.js";
import { type ImportFact, importAt, importsIn, modulesOf } from "../facts/imports.js";
import { isLazyImport } from "../facts/lazy-imports.js";
import { referencesTo } from "../facts/references.js";
import { namespaceReadsIn } from "../facts/reflection.js";
import { isDocstring, leadingFutures } from "../syntax/compiler/futures.js";
import { nameBoundByAlias } from "../syntax/walk.js";
import { hasOwnLines, indentationOf, isImport, linesOf, removeAliases, writeImport } from "./layout.js";
import { absoluteImportOf, type Edge, packageOf, sourceModuleOf } from "./member.js";
import type { ProjectFiles } from "./project-files.js";
import { type Change, lineOf, type Obstacle } from "./remedy.js";
import { finalizersAmong, rebindingsOf } from "./safety/late-import.js";
import { mayBreak, type Objection } from "./safety/objection.js";
import { insertion, type Splice } from "./splice.js";

export function addLazyKeyword(edge: Edge): Change | Obstacle {
  const { module, statement, aliases } = edge;
  const { text } = module.source;
  if (aliases.some(({ name }) => name === "*")) return { obstacle: "it is a star import" };
  const line = writeImport({ ...statement, isLazy: true }, aliases);
  const instruction = `write \`${line}\` (line ${lineOf(edge, statement)})`;
  if (aliases.length === statement.names.length)
    return changeOf(edge, instruction, insertion(statement.start, "lazy "));
  if (!hasOwnLines(text, statement)) return { obstacle: "it shares its line with another statement" };
  const { splice } = removeAliases(text, statement, aliases);
  return changeOf(edge, instruction, { ...splice, text: `${splice.text}${indentationOf(text, statement)}${line}\n` });
}

/** An older Python ignores the list. `isModule` tells a submodule from any other name that is imported from a package. */
export function listInLazyModules(edge: Edge, isModule: (name: string) => boolean): Change | Obstacle {
  const { module, statement, aliases, execution } = edge;
  const inPackage = packageOf(execution);
  const names = statement.kind === "Import" ? aliases.map(({ name }) => name) : (modulesOf(statement, inPackage) ?? []);
  const fact = importAt(module, statement) as ImportFact;
  if (!isLazyImport(module, fact, "", true)) return { obstacle: "it stands where no import can be lazy" };
  if (names.every((name) => isLazyImport(module, fact, name)))
    return { obstacle: "`__lazy_modules__` lists it already" };
  for (const { statement: other, function: owner } of importsIn(module)) {
    const from = !owner && other.kind === "ImportFrom" ? sourceModuleOf(other, inPackage) : "";
    const bystander = other.names.find((it) => !aliases.includes(it) && isModule(`${from}.${it.name}`));
    if (names.includes(from) && bystander) {
      return { obstacle: `listing ${from} in \`__lazy_modules__\` would defer ${from}.${bystander.name} too` };
    }
  }
  const listed = names.map((name) => JSON.stringify(name)).join(", ");
  const splice = listing(edge, listed);
  if (splice === undefined) return { obstacle: "`__lazy_modules__` is not a plain list above it" };
  return changeOf(edge, `add ${listed} to \`__lazy_modules__\``, splice);
}

function listing({ module, statement }: Edge, listed: string): Splice | undefined {
  const { body, source } = module;
  const [only, ...others] = bindingsIn(body).get("__lazy_modules__") ?? [];
  if (only === undefined) {
    const head = [...body.slice(0, isDocstring(body[0]) ? 1 : 0), ...leadingFutures(body)];
    const first = body.slice(head.length).find((it) => isImport(it) || it.end > statement.start) ?? statement;
    return insertion(linesOf(source.text, first).start, `__lazy_modules__ = [${listed}]\n\n`);
  }
  const list = others.length === 0 && only.end < statement.start && "value" in only ? only.value : undefined;
  if (list === undefined || !("elements" in list)) return undefined;
  const last = list.elements.at(-1);
  if (last) return insertion(last.end, `, ${listed}`);
  return { start: list.start, end: list.end, text: `[${listed}]` };
}

function changeOf(edge: Edge, instruction: string, splice: Splice): Change {
  return {
    member: edge,
    instruction,
    splices: [splice],
    objections: (project) => objectionsTo(project, edge),
    deferredImport: writeImport(absoluteImportOf(edge), edge.aliases),
  };
}

function* objectionsTo(project: ProjectFiles, { module, statement, aliases, execution }: Edge): Generator<Objection> {
  for (const alias of aliases) {
    const name = nameBoundByAlias(alias);
    const read = namespaceReadsIn(module).find((it) => it.names?.includes(name) ?? true);
    if (read)
      yield mayBreak(`${project.placeOf(module, read)} may get a placeholder for \`${name}\` through ${read.through}`);
    const users = referencesTo(module, name).uses.flatMap((use) => use.function ?? []);
    yield* finalizersAmong(project, module, users);
    if (statement.kind === "ImportFrom") {
      yield* rebindingsOf(project, sourceModuleOf(statement, packageOf(execution)), alias.name);
    }
  }
}
