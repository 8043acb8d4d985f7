// The remedies that change the order of a module's statements, so that a name exists by the time that it is wanted.
import type { Launch } from "../launch/launch.js";
import type { Span, Statement } from "../syntax/ast.js";
import { bindingsOf } from "../syntax/walk.js";
import { type Cycle, contains, type Edge, type Member, memberOf } from "./cycle.js";
import { hasOwnLines, isImport, linesOf, writeImport } from "./layout.js";
import { usesOf } from "./references.js";
import { lineOf, type Remedy } from "./remedy.js";
import { insertion } from "./splice.js";

/** Moves the import just below the missing name's definition, or else as far down as its uses allow. */
export function moveImportDown(edge: Edge, { cause }: Cycle): Remedy[] {
  const { module, statement } = edge;
  const { text } = module.source;
  const index = module.body.indexOf(statement);
  if (index < 0 || edge.aliases !== statement.names || !hasOwnLines(text, statement)) return [];
  const passable = passableBy(edge, statement, module.body.slice(index + 1));
  const definedAt = cause.definedAt?.source === module.source ? cause.definedAt : undefined;
  const definition = definedAt && passable.find((it) => contains(it, definedAt));
  const lines = linesOf(text, statement);
  return [...new Set([definition ?? [], passable.at(-1) ?? []].flat())].map((above) => {
    const gap = isImport(above) ? "" : "body" in above ? "\n\n" : "\n";
    const what = `\`${writeImport(statement, statement.names)}\` (line ${lineOf(edge, statement)})`;
    return {
      kind: "reorder",
      member: edge,
      instruction: `move ${what} below line ${lineOf(edge, { start: above.end })}`,
      splices: [{ ...lines, text: "" }, insertion(linesOf(text, above).end, gap + text.slice(lines.start, lines.end))],
    };
  });
}

/** Moves the missing name's definition above the statement that leads into the cycle. */
export function moveDefinitionUp(launch: Launch, { cause, frames }: Cycle): Remedy | undefined {
  const member = memberOf(launch, cause.module);
  const entry = frames.find((frame) => frame.execution === cause.module);
  if (member === undefined || entry === undefined || cause.definedAt === undefined) return undefined;
  const { body, source } = member.module;
  const from = body.findIndex((it) => it.start === cause.definedAt?.start);
  const to = body.findIndex((it) => contains(it, entry));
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
  };
}

/** The leading statements of `others` that neither use nor rebind what `moved` binds, so that it may pass them. */
function passableBy({ module }: Member, moved: Statement, others: readonly Statement[]): Statement[] {
  const { text } = module.source;
  const names = [...bindingsOf([moved]).keys()];
  const uses = names.flatMap((name) => (name === "*" ? [] : usesOf(module, name).references));
  const atImport = uses.filter(
    (it) => !it.function && !(it.annotation && (module.hasFutureAnnotations || !it.annotation.needsQuotes)),
  );
  const isUsedIn = ({ start, end }: Span) => atImport.some((use) => start <= use.start && use.start < end);
  const blocker = others.findIndex((other) => {
    const bound = bindingsOf([other]);
    // A star may bind any name, and the later binding wins.
    const clashes = names.some((name) => bound.has(name) || (name === "*" && bound.size > 0 && !isImport(other)));
    return clashes || isUsedIn(linesOf(text, other)) || !hasOwnLines(text, other) || isMainGuard(text, other);
  });
  return blocker < 0 ? [...others] : others.slice(0, blocker);
}

function isMainGuard(text: string, statement: Statement): boolean {
  return statement.kind === "If" && text.slice(statement.test.start, statement.test.end).includes("__main__");
}
