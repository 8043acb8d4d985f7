// The remedies that change the order of a module's statements, so that a name exists by the time that it is wanted.
import { covers, dottedName, mentions, someNode } from "../facts/expressions.js";
import { guardOf } from "../facts/main-guard.js";
import { QualifiedNames } from "../facts/qualified-names.js";
import { isAtImport, type Reference, referencesTo } from "../facts/references.js";
import { namespaceReadsIn } from "../facts/reflection.js";
import type { Launch } from "../launch/launch.js";
import type { Span, Statement } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { bindingsOf, namesBoundBy, type SyntaxNode } from "../syntax/walk.js";
import type { Cycle } from "./cycle.js";
import { hasOwnLines, isImport, linesOf, writeImport } from "./layout.js";
import { type Edge, type Member, memberOf, packageOf } from "./member.js";
import type { ProjectFiles } from "./project-files.js";
import { lineOf, type Remedy } from "./remedy.js";
import { mayBreak, type Objection } from "./safety/objection.js";
import { insertion } from "./splice.js";

/** Moves the import just below the missing name's definition, or else as far down as its uses allow. */
export function moveImportDown(edge: Edge, { cause }: Cycle): Remedy[] {
  const { module, statement } = edge;
  const { text } = module.source;
  const index = module.body.indexOf(statement);
  if (index < 0 || edge.aliases !== statement.names || !hasOwnLines(text, statement)) return [];
  const passable = passableBy(edge, statement, module.body.slice(index + 1));
  const definedAt = cause.definedAt?.source === module.source ? cause.definedAt : undefined;
  const definition = definedAt && passable.find((it) => covers(it, definedAt));
  const lines = linesOf(text, statement);
  return [...new Set([definition ?? [], passable.at(-1) ?? []].flat())].map((above) => {
    const gap = isImport(above) ? "" : "body" in above ? "\n\n" : "\n";
    const what = `\`${writeImport(statement, statement.names)}\` (line ${lineOf(edge, statement)})`;
    const where =
      above === definition ? `the definition of \`${cause.name}\`` : `line ${lineOf(edge, { start: above.end })}`;
    return {
      kind: "reorder",
      member: edge,
      instruction: `move ${what} below ${where}`,
      splices: [{ ...lines, text: "" }, insertion(linesOf(text, above).end, gap + text.slice(lines.start, lines.end))],
      objections: (project) =>
        objectionsToPassing(project, edge, statement, passable.slice(0, passable.indexOf(above) + 1)),
    };
  });
}

/** Moves the missing name's definition above the statement that leads into the cycle. */
export function moveDefinitionUp(launch: Launch, { cause, frames }: Cycle): Remedy | undefined {
  const member = memberOf(launch.environment, cause.module);
  const entry = frames.find((frame) => frame.execution === cause.module);
  if (member === undefined || entry === undefined || cause.definedAt === undefined) return undefined;
  const { body, source } = member.module;
  const from = body.findIndex((it) => it.start === cause.definedAt?.start);
  const to = body.findIndex((it) => covers(it, entry));
  const [definition, first] = [body[from], body[to]];
  if (definition === undefined || first === undefined || from <= to) return undefined;
  const passed = body.slice(to, from);
  const isFree = passed.every((it) => passableBy(member, it, [definition]).length > 0 && hasOwnLines(source.text, it));
  if (
    !isFree ||
    !hasOwnLines(source.text, definition) ||
    passableBy(member, definition, passed).length < passed.length
  ) {
    return undefined;
  }
  const lines = linesOf(source.text, definition);
  const what = `the definition of \`${cause.name}\` (line ${lineOf(member, definition)})`;
  const moved = source.text.slice(lines.start, lines.end) + (isImport(definition) ? "" : "\n");
  return {
    kind: "reorder",
    member,
    instruction: `move ${what} above line ${lineOf(member, first)}`,
    splices: [insertion(linesOf(source.text, first).start, moved), { ...lines, text: "" }],
    objections: (project) => passed.flatMap((it) => [...objectionsToPassing(project, member, it, [definition])]),
  };
}

/** The leading statements of `others` that neither use nor rebind what `moved` binds, so that it may pass them. */
function passableBy({ module }: Member, moved: Statement, others: readonly Statement[]): Statement[] {
  const { text } = module.source;
  const names = [...bindingsOf([moved]).keys()];
  const uses = names.flatMap((name) => (name === "*" ? [] : referencesTo(module, name).uses));
  const atImport = uses.filter((it) => isAtImport(module, it));
  const isUsedIn = ({ start, end }: Span) => atImport.some((use) => start <= use.start && use.start < end);
  const blocker = others.findIndex((other) => {
    const bound = bindingsOf([other]);
    // A star may bind any name, and the later binding wins.
    const clashes = names.some((name) => bound.has(name) || (name === "*" && bound.size > 0 && !isImport(other)));
    return clashes || isUsedIn(linesOf(text, other)) || !hasOwnLines(text, other) || guardOf(other) !== undefined;
  });
  return blocker < 0 ? [...others] : others.slice(0, blocker);
}

/** What the passed statements may do with the names of `moved`, or to it, out of the simulator's sight. */
function* objectionsToPassing(
  project: ProjectFiles,
  { module, execution }: Member,
  moved: Statement,
  passed: readonly Statement[],
): Generator<Objection> {
  const names = namesBoundBy(moved);
  const dependents = dependentsOf(module, names);
  const imported = new QualifiedNames(module, packageOf(execution));
  const runsDependent = (node: SyntaxNode) => {
    if (node.kind === "Call") return mentions(node, ...dependents);
    return "decorators" in node && node.decorators.some((it) => mentions(it, ...dependents));
  };
  for (const statement of passed) {
    const place = project.placeOf(module, statement);
    const call = statement.kind === "Expr" && statement.value.kind === "Call" ? statement.value : undefined;
    const readsNamespace = namespaceReadsIn(module).some((read) => !("body" in statement) && covers(statement, read));
    if (readsNamespace || someNode(statement, runsDependent)) {
      yield mayBreak(`${place} may need \`${names.join(", ")}\` before it is bound`);
    } else if (call && imported.of(call.callee).length > 0) {
      yield mayBreak(
        `line ${module.source.positionOf(moved.start).line} would run after ${dottedName(call.callee)}() (${place})`,
      );
    }
  }
}

/** The module's functions and classes whose code uses one of the names, directly or through each other. */
function dependentsOf(module: ParsedModule, names: readonly string[]): string[] {
  const needed = new Set(names);
  const holderOf = (use: Reference) => module.body.find((it) => use.function !== undefined && covers(it, use));
  const computedReaders = module.body.filter((it) => namespaceReadsIn(module).some((read) => covers(it, read)));
  for (const name of computedReaders.flatMap(namesBoundBy)) needed.add(name);
  for (const name of needed) {
    const holders = referencesTo(module, name).uses.flatMap((use) => holderOf(use) ?? []);
    for (const dependent of holders.flatMap(namesBoundBy)) needed.add(dependent);
  }
  return [...needed].filter((name) => !names.includes(name));
}
