// Whether code may read an annotation at run time, and so need the names in it to exist.
import { lastName } from "../../facts/expressions.js";
import { type Annotation, referencesTo } from "../../facts/references.js";
import { findNodes } from "../../facts/reflection.js";
import type { ClassDef, Expression, FunctionDef } from "../../syntax/ast.js";
import type { ParsedModule } from "../../syntax/module.js";
import type { SyntaxNode } from "../../syntax/walk.js";
import type { Member } from "../member.js";
import { namesIn, type ProjectFiles } from "../project-files.js";
import { mayBreak, type Objection } from "./objection.js";

/** The decorators and bases of the standard library that neither read annotations nor offer them to other code. */
const IGNORES_ANNOTATIONS: ReadonlySet<string> = new Set(
  `property setter getter deleter staticmethod classmethod abstractmethod overload override final cached_property cache
  lru_cache wraps contextmanager asynccontextmanager total_ordering runtime_checkable
  object Exception ABC Generic Protocol`.split(/\s+/),
);
const READERS = ["get_type_hints", "get_annotations", "__annotations__", "signature"];
const TAKES_ANY_CLASS = ["isinstance", "issubclass", "super", "cast"];

export function* readersOfAnnotations(
  project: ProjectFiles,
  member: Member,
  annotations: readonly Annotation[],
): Generator<Objection> {
  if (annotations.length === 0) return;
  const { module } = member;
  for (const reader of findNodes(module, READERS, (node) => READERS.includes(lastName(node) ?? ""))) {
    yield mayBreak(`${project.placeOf(module, reader)} reads annotations at run time`);
  }
  for (const owner of new Set(annotations.flatMap((it) => it.owner ?? []))) {
    const reader = readerAround(module, owner);
    const whose = `the annotations of ${owner.name}`;
    if (reader) yield mayBreak(`\`${reader}\` may read ${whose} (${project.placeOf(module, owner)})`);
    for (const place of receiversOf(project, member, owner)) yield mayBreak(`${place} may read ${whose}`);
  }
}

/** The places that pass a function or a class to other code, or take its `__annotations__`. */
function* receiversOf(project: ProjectFiles, { module, execution }: Member, definition: FunctionDef | ClassDef) {
  const holder = classOf(module, definition);
  const isMethod = holder !== undefined && definition.name !== "__init__";
  const { name } = isMethod ? definition : (holder ?? definition);
  const globalUses = new Set(referencesTo(module, name).uses.map(({ start }) => start));
  for (const file of project.python) {
    const isOwn = file.module.source.path === execution.file;
    const isIt = (node: SyntaxNode) => {
      if (lastName(node) !== name) return false;
      if (!isMethod) return isOwn ? globalUses.has(node.start) : namesIn(file).of(node).length > 0;
      const through = node.kind === "Attribute" ? lastName(node.value) : undefined;
      return through === holder.name || (isOwn && (through === "self" || through === "cls"));
    };
    const [receiver] = findNodes(file.module, [name], (node) => valuesHandedOnBy(node).some(isIt));
    if (receiver) yield project.placeOf(file.module, receiver);
  }
}

/** Validators, serialisers and dispatchers come as decorators, bases and metaclasses. */
function readerAround(module: ParsedModule, definition: FunctionDef | ClassDef): string | undefined {
  const ancestors =
    definition.kind === "ClassDef" ? [...definition.bases, ...definition.keywords.map(({ value }) => value)] : [];
  for (const name of [...definition.decorators, ...ancestors].map(headOf)) {
    const base = module.body.find((it) => it.kind === "ClassDef" && it.name === name && it.end <= definition.start);
    const reader = base?.kind === "ClassDef" ? readerAround(module, base) : IGNORES_ANNOTATIONS.has(name) ? "" : name;
    if (reader) return reader;
  }
  return undefined;
}

function headOf(expression: Expression): string {
  if (expression.kind === "Call") return headOf(expression.callee);
  return expression.kind === "Subscript" ? headOf(expression.value) : (lastName(expression) ?? "an expression");
}

function classOf({ body }: ParsedModule, method: FunctionDef | ClassDef): ClassDef | undefined {
  return body.filter((it) => it.kind === "ClassDef").find((it) => it.body.includes(method));
}

/** `run(main)`, `[main]`, or `main.__annotations__`. */
function valuesHandedOnBy(node: SyntaxNode): readonly Expression[] {
  if (node.kind === "Attribute") return node.name === "__annotations__" ? [node.value] : [];
  if ("elements" in node) return node.elements;
  if (node.kind === "Dict") return node.values;
  if (node.kind !== "Call" || TAKES_ANY_CLASS.includes(lastName(node.callee) ?? "")) return [];
  return [...node.args, ...node.keywords.map(({ value }) => value)];
}
