// The remedy of importing a name from where it is defined, and not from a module that passes it on.
import { bindingsIn } from "../facts/bindings.js";
import { dottedName } from "../facts/expressions.js";
import { parsedModule } from "../facts/files.js";
import { referencesTo } from "../facts/references.js";
import { resolveName, topOf } from "../importlib/resolve.js";
import { searchPathOf } from "../launch/create.js";
import type { Launch } from "../launch/launch.js";
import type { Alias, ImportFrom, Span } from "../syntax/ast.js";
import { forEachChild, nameBoundByAlias, type SyntaxNode } from "../syntax/walk.js";
import type { Cycle } from "./cycle.js";
import { hasOwnLines, indentationOf, isImport, linesOf, removeAliases, writeAlias } from "./layout.js";
import { type Edge, type Member, memberOf, packageOf, sourceModuleOf } from "./member.js";
import { lineOf, listOf, type Remedy } from "./remedy.js";
import { rebindingsOf } from "./safety/late-import.js";
import { insertion } from "./splice.js";

/** A name, and a module that it can be imported from. */
interface Origin {
  readonly module: string;
  readonly name: string;
}

const MAX_REEXPORTS = 8;

function lookUp(launch: Launch, name: string) {
  const { lookup } = resolveName(launch.startup.finder, name, searchPathOf(launch));
  const spec = lookup.kind === "found" ? lookup.spec : undefined;
  const module = parsedModule(launch.environment.sources, spec?.loader === "source" ? spec.origin : undefined);
  return { spec, bindings: bindingsIn(module?.body ?? []) };
}

/** Where the module takes the name from, if that is all that it does with it. */
function stepBack(launch: Launch, { module, name }: Origin, depth: number): Origin | undefined {
  const { spec, bindings } = lookUp(launch, module);
  const sourceOf = (statement: ImportFrom) => sourceModuleOf(statement, packageOf({ spec }));
  const [only, ...others] = bindings.get(name) ?? [];
  if (only === undefined) {
    const stars = (bindings.get("*") ?? []).flatMap((it) =>
      it.kind === "ImportFrom" ? { module: sourceOf(it), name } : [],
    );
    const has = (star: Origin) => lookUp(launch, star.module).bindings.has(name) || stepBack(launch, star, depth + 1);
    return depth < 2 ? stars.findLast(has) : undefined;
  }
  if (only.kind !== "ImportFrom" || others.length > 0) return undefined;
  const alias = only.names.find((it) => nameBoundByAlias(it) === name);
  return alias && sourceOf(only) !== module ? { module: sourceOf(only), name: alias.name } : undefined;
}

function definitionOf(launch: Launch, start: Origin): Origin {
  let origin = start;
  for (let steps = 0; steps < MAX_REEXPORTS; steps++) {
    const earlier = stepBack(launch, origin, 0);
    // Another distribution's inner modules are not its interface.
    if (earlier === undefined || (steps > 0 && topOf(origin.module) !== topOf(start.module))) break;
    origin = earlier;
  }
  return origin;
}

/** `from package import Name` becomes `from package.module import Name`. */
export function importFromDefiningModule(launch: Launch, edge: Edge): Remedy | undefined {
  const { statement, module, execution } = edge;
  const { text } = module.source;
  if (statement.kind !== "ImportFrom" || !hasOwnLines(text, statement)) return undefined;
  const from = sourceModuleOf(statement, packageOf(execution));
  const moved = new Map<string, Alias[]>();
  const aliases: Alias[] = [];
  const sources: Origin[] = [];
  for (const alias of edge.aliases) {
    const origin = alias.name === "*" ? undefined : definitionOf(launch, { module: from, name: alias.name });
    if (origin === undefined || origin.module === from || origin.module === execution.name) continue;
    const written = statement.level > 0 ? relativeName(origin.module, packageOf(execution)) : origin.module;
    moved.set(written, [...(moved.get(written) ?? []), renamed(alias, origin.name)]);
    aliases.push(alias);
    sources.push(origin, { module: from, name: alias.name });
  }
  if (aliases.length === 0) return undefined;
  const imports = [...moved].map(([name, names]) => `from ${name} import ${names.map(writeAlias).join(", ")}`);
  const shown = listOf(imports.map((line) => `\`${line}\``));
  const { splice, comments } = removeAliases(text, statement, aliases);
  const lines = imports.map(
    (line, index) => `${indentationOf(text, statement)}${line}${index === 0 ? comments : ""}\n`,
  );
  return {
    kind: "defining-module",
    member: edge,
    instruction: `import from the defining module (line ${lineOf(edge, statement)}): ${shown}`,
    splices: [{ ...splice, text: splice.text + lines.join("") }],
    objections: (project) => sources.flatMap((it) => [...rebindingsOf(project, it.module, it.name)]),
  };
}

function renamed(alias: Alias, name: string): Alias {
  return name === alias.name ? alias : { ...alias, name, asName: nameBoundByAlias(alias) };
}

function relativeName(module: string, inPackage: string): string {
  const target = module.split(".");
  const base = inPackage.split(".");
  const differs = base.findIndex((part, index) => part !== target[index]);
  const shared = differs < 0 ? base.length : differs;
  return shared === 0 ? module : ".".repeat(base.length - shared + 1) + target.slice(shared).join(".");
}

/** `package.Name` becomes `Name`, imported from where it is defined. That serves a submodule too. */
export function importAttribute(launch: Launch, { cause, frames }: Cycle): Remedy | undefined {
  const use = frames.at(-1);
  if (use === undefined || cause.access !== "attribute" || use.functionName) return undefined;
  const member = memberOf(launch.environment, use.execution);
  if (member === undefined) return undefined;
  const { text } = member.module.source;
  const { name } = cause;
  const written = dottedNameAt(member, use);
  const isTaken = bindingsIn(member.module.body).has(name) || referencesTo(member.module, name).uses.length > 0;
  if (!written?.endsWith(`.${name}`) || isTaken) return undefined;
  const origin = definitionOf(launch, { module: cause.module.name, name });
  if (origin.module === cause.module.name && !lookUp(launch, `${origin.module}.${name}`).spec) return undefined;
  const above = member.module.body.findLast((it) => isImport(it) && it.end < use.start);
  if (above === undefined) return undefined;
  const line = `from ${origin.module} import ${origin.name}${origin.name === name ? "" : ` as ${name}`}`;
  return {
    kind: "defining-module",
    member,
    instruction: `add \`${line}\`, and write \`${name}\` for \`${written}\``,
    splices: [
      insertion(linesOf(text, above).end, `${line}\n`),
      ...occurrencesOf(member, written, above.end).map((span) => ({ ...span, text: name })),
    ],
  };
}

function dottedNameAt(member: Member, { start, end }: Span): string | undefined {
  return chainsIn(member).find((it) => it.start === start && it.end === end)?.name;
}

/** Those that run at import time, below an offset. */
function occurrencesOf(member: Member, name: string, from: number): Span[] {
  return chainsIn(member).flatMap(({ start, end, ...chain }) =>
    chain.name === name && start > from ? { start, end } : [],
  );
}

/** Each `a.b` and `a.b.c` outside the bodies of functions. */
function chainsIn({ module }: Member): (Span & { name: string })[] {
  const chains: (Span & { name: string })[] = [];
  const note = (node: SyntaxNode): void => {
    const name = node.kind === "Attribute" ? dottedName(node) : undefined;
    if (name !== undefined) chains.push({ start: node.start, end: node.end, name });
    forEachChild(node, note);
  };
  module.body.forEach(note);
  return chains;
}
