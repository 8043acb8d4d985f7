// How a function could tell that its import runs when it is called, and not when its module is imported.
import { dottedName, lastName } from "../../facts/expressions.js";
import { findNodes, scopeListingIn } from "../../facts/reflection.js";
import { collectIn } from "../../facts/search.js";
import { forEachNode, mayMention } from "../../facts/uses.js";
import { memoizeWeakly } from "../../support/collections.js";
import type { FunctionDef } from "../../syntax/ast.js";
import type { ParsedModule } from "../../syntax/module.js";
import { isStatement, type SyntaxNode, targetsOf } from "../../syntax/walk.js";
import { namesIn, type ProjectFiles } from "../project-files.js";
import { mayBreak, type Objection } from "./objection.js";

/** A finalizer may run while the interpreter shuts down, when no import works any more. */
export function* finalizersAmong(
  project: ProjectFiles,
  module: ParsedModule,
  functions: readonly FunctionDef[],
): Generator<Objection> {
  if (functions.length === 0) return;
  const reached = withCallees(module, namesInFinalizers(project));
  for (const definition of functions.filter(({ name }) => reached.has(name))) {
    const what = `${definition.name}() (${project.placeOf(module, definition)})`;
    yield mayBreak(`${what} may run in a finalizer as Python shuts down, when imports fail`);
  }
}

/** The functions that any `__del__` of the project may call, by their names alone. */
const namesInFinalizers = memoizeWeakly((project: ProjectFiles): string[] => {
  const files = project.python.filter(({ module }) => mayMention(module, "__del__"));
  return files.flatMap(({ module }) => {
    const aliased = collectIn(module, "__del__", (node) => {
      return node.kind === "Assign" && node.targets.some((it) => lastName(it) === "__del__")
        ? lastName(node.value)
        : undefined;
    });
    return [...withCallees(module, ["__del__", ...aliased])];
  });
});

/** These names, and those of all that the module's functions of these names call, at any depth. */
function withCallees(module: ParsedModule, names: readonly string[]): Set<string> {
  const reached = new Set(names);
  const noteCallee = (node: SyntaxNode) => node.kind === "Call" && reached.add(lastName(node.callee) ?? "__call__");
  for (const name of reached) {
    const isNamed = (node: SyntaxNode) => node.kind === "FunctionDef" && node.name === name;
    const definitions = findNodes(module, [`def ${name}`], isNamed).filter(isStatement);
    forEachNode(module, definitions, noteCallee);
  }
  return reached;
}

/** An import in a function makes a local, and is a statement that a compiler of Python functions refuses. */
export function* changedFunctions(
  project: ProjectFiles,
  module: ParsedModule,
  functions: readonly FunctionDef[],
): Generator<Objection> {
  for (const definition of functions) {
    const listing = scopeListingIn(module.bodyOf(definition)?.statements ?? []);
    if (listing) yield mayBreak(`${listing.through} at ${project.placeOf(module, listing)} would gain a name`);
    const compiler = definition.decorators.find((it) => {
      return /(?:^|\.)n?jit(?:\.|$)/.test(dottedName(it.kind === "Call" ? it.callee : it) ?? "");
    });
    if (compiler) yield mayBreak(`the decorator at ${project.placeOf(module, compiler)} compiles ${definition.name}()`);
  }
}

/** `from config import LEVEL` takes the value that it has now. A later import may find another. */
export function* rebindingsOf(project: ProjectFiles, source: string, name: string): Generator<Objection> {
  for (const file of project.python) {
    const isTarget = (node: SyntaxNode) => namesIn(file).of(node).includes(`${source}.${name}`);
    const rebinds = (node: SyntaxNode) => {
      if (node.kind === "Global") return file.name === source && node.names.includes(name);
      return isStatement(node) && targetsOf(node).some((it) => it.kind === "Attribute" && isTarget(it));
    };
    for (const node of findNodes(file.module, [name], rebinds)) {
      const place = project.placeOf(file.module, node);
      yield mayBreak(`${place} rebinds \`${source}.${name}\`, so a later import may get another value`);
    }
  }
}
