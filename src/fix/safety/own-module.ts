// How a module's own code could tell that one of its names is gone.
import { bindingsIn } from "../../facts/bindings.js";
import { covers, lastName, mentions, someNode, stringOf } from "../../facts/expressions.js";
import { QualifiedNames } from "../../facts/qualified-names.js";
import { dottedNamesIn, isAtOrBelow } from "../../facts/references.js";
import { doctestNamesIn, findNodes, foreignNamespaceReadsIn, namespaceReadsIn } from "../../facts/reflection.js";
import { forEachNode } from "../../facts/uses.js";
import { parentName } from "../../importlib/resolve.js";
import type { Statement } from "../../syntax/ast.js";
import type { ParsedModule } from "../../syntax/module.js";
import type { SyntaxNode } from "../../syntax/walk.js";
import { type Member, packageOf } from "../member.js";
import type { ProjectFiles } from "../project-files.js";
import { breaks, mayBreak, type Objection } from "./objection.js";

export function* usesInOwnModule(project: ProjectFiles, member: Member, name: string): Generator<Objection> {
  const { module, execution } = member;
  const at = (node: { start: number }) => project.placeOf(module, node);
  yield* listingsInAll(project, module, name);
  yield* readsOfNamespace(project, module, name);
  yield* readsByHelpers(project, member, name);
  const isName = (dotted: string) => isAtOrBelow(dotted, name);
  for (const docstring of findNodes(module, [">>>"], (node) => doctestNamesIn(stringOf(node) ?? "").some(isName))) {
    yield mayBreak(`the doctest at ${at(docstring)} uses \`${name}\``);
  }
  const quotesName = (node: SyntaxNode) => dottedNamesIn(stringOf(node) ?? "").some(isName);
  for (const statement of module.body.filter((it) => isTypeAlias(it) && someNode(it, quotesName))) {
    yield mayBreak(`the type at ${at(statement)} names \`${name}\` in a string, which may be looked up later`);
  }
  if (execution.spec?.submoduleSearchLocations && !name.startsWith("_") && !hasExportList(module)) {
    yield mayBreak(`\`${name}\` is a public name of a package that has no \`__all__\``);
  }
}

export function* readsOfNamespace(project: ProjectFiles, module: ParsedModule, name: string): Generator<Objection> {
  for (const read of namespaceReadsIn(module)) {
    const place = project.placeOf(module, read);
    if (read.names === undefined) yield mayBreak(`${place} may read \`${name}\` through ${read.through}`);
    else if (read.names.includes(name)) yield breaks(`${place} reads \`${name}\` through ${read.through}`);
  }
}

/** A function or a base class from another file can reach into the module that uses it. */
function* readsByHelpers(project: ProjectFiles, { module, execution }: Member, name: string): Generator<Objection> {
  const { imported } = new QualifiedNames(module, packageOf(execution));
  const sources = new Set(imported.flatMap(({ target }) => [target, parentName(target)]));
  for (const helper of project.python.filter((file) => sources.has(file.name))) {
    const reads = foreignNamespaceReadsIn(helper.module).filter(({ names }) => names?.includes(name) ?? true);
    const taken = imported.flatMap(({ target }) =>
      target === helper.name ? "*" : parentName(target) === helper.name ? target.slice(helper.name.length + 1) : [],
    );
    const used =
      reads.length === 0 || taken.includes("*") ? helper.module.body : statementsBehind(helper.module, taken);
    const read = reads.find((it) => used.some((statement) => covers(statement, it)));
    if (read) yield mayBreak(`${project.placeOf(helper.module, read)} may read \`${name}\` through ${read.through}`);
  }
}

/** The statements that define these names, and those that define the names which they use in turn. */
function statementsBehind(module: ParsedModule, names: readonly string[]): Statement[] {
  const bindings = bindingsIn(module.body);
  const wanted = new Set([...names, "__getattr__"]);
  const statements = new Set<Statement>();
  for (const name of wanted) {
    for (const statement of bindings.get(name) ?? []) statements.add(statement);
    forEachNode(module, bindings.get(name) ?? [], (node) => node.kind === "Name" && wanted.add(node.id));
  }
  // Any other statement may change what those define, as `Base.hook = hook` does.
  const others = module.body.filter(({ kind }) => kind !== "FunctionDef" && kind !== "ClassDef");
  const more = others.filter((it) => !statements.has(it) && mentions(it, ...wanted));
  const unseen = [...bindings.keys()].filter((name) => !wanted.has(name) && more.some((it) => mentions(it, name)));
  return unseen.length > 0 ? statementsBehind(module, [...wanted, ...unseen]) : [...statements, ...more];
}

export function hasExportList({ body }: ParsedModule): boolean {
  return bindingsIn(body).has("__all__");
}

export function* listingsInAll(project: ProjectFiles, module: ParsedModule, name: string): Generator<Objection> {
  for (const statement of module.body) {
    if (statement.kind === "FunctionDef" || statement.kind === "ClassDef" || !mentions(statement, "__all__")) continue;
    const place = project.placeOf(module, statement);
    if (
      someNode(
        statement,
        (node) =>
          stringOf(node)
            ?.split(/[\s,]+/)
            .includes(name) ?? false,
      )
    ) {
      yield breaks(`\`__all__\` lists \`${name}\` (${place})`);
    } else if (mentions(statement, "dir", "globals", "locals", "vars")) {
      yield mayBreak(`\`__all__\` is computed from the module's names (${place})`);
    }
  }
}

/** `Carts = list["Cart"]` or `T = TypeVar("T", bound="Cart")`. */
function isTypeAlias(statement: Statement): boolean {
  const value = statement.kind === "Assign" || statement.kind === "AnnAssign" ? statement.value : undefined;
  if (value?.kind === "Call") return ["TypeVar", "ForwardRef"].includes(lastName(value.callee) ?? "");
  return (
    value?.kind === "Subscript" && /^(?:[A-Z][a-z]|(?:list|dict|set|tuple|type)$)/.test(lastName(value.value) ?? "")
  );
}
