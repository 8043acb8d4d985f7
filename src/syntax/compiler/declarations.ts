// `global` and `nonlocal`.
import type { Expression, Statement } from "../ast.js";
import type { FunctionBody } from "../module.js";
import { describeBody } from "../scope.js";
import { forEachChild, forEachStatement, isStatement, namesBoundBy, type SyntaxNode, targetsOf } from "../walk.js";
import { type Compilation, functionOf, Pass, type Scope } from "./context.js";

type Declaration = Extract<Statement, { kind: "Global" | "Nonlocal" }>;

/** What the statements so far have done with each name. */
interface History {
  readonly used: Set<string>;
  readonly assigned: Set<string>;
  readonly annotated: Set<string>;
  readonly declared: Map<string, Declaration>;
}

/** Checks all the declarations of a scope. */
export function checkDeclarations(compilation: Compilation, scope: Scope): void {
  const history: History = { used: new Set(), assigned: new Set(), annotated: new Set(), declared: new Map() };
  forEachStatement(scope.block, (statement) => {
    if (statement.kind === "Global" || statement.kind === "Nonlocal") {
      for (const name of statement.names) checkDeclared(compilation, scope, history, statement, name);
      return;
    }
    if (
      statement.kind === "AnnAssign" &&
      statement.target.kind === "Name" &&
      statement.target.start === statement.start
    ) {
      const name = statement.target.id;
      const kind = scope.owner && history.declared.get(name)?.kind.toLowerCase();
      if (kind) compilation.report(Pass.Symbols, statement, `annotated name '${name}' can't be ${kind}`);
      history.annotated.add(name);
    }
    record(statement, history);
  });
}

function checkDeclared(
  compilation: Compilation,
  scope: Scope,
  history: History,
  statement: Declaration,
  name: string,
): void {
  const conflict = conflictOf(scope, history, name, statement.kind.toLowerCase());
  if (conflict !== undefined) compilation.report(Pass.Symbols, statement, conflict);
  const first = history.declared.get(name) ?? statement;
  history.declared.set(name, first);
  if (first.kind !== statement.kind) {
    compilation.report(Pass.Resolution, first, `name '${name}' is nonlocal and global`);
  }
  const fault = statement.kind === "Nonlocal" ? faultOfNonlocal(scope, name) : undefined;
  if (fault !== undefined) compilation.report(Pass.Resolution, first, fault);
}

function conflictOf(scope: Scope, history: History, name: string, kind: string): string | undefined {
  if (functionOf(scope)?.parameters.some((it) => it.name === name)) return `name '${name}' is parameter and ${kind}`;
  if (history.used.has(name)) return `name '${name}' is used prior to ${kind} declaration`;
  if (history.annotated.has(name)) return `annotated name '${name}' can't be ${kind}`;
  return history.assigned.has(name) ? `name '${name}' is assigned to before ${kind} declaration` : undefined;
}

function faultOfNonlocal(scope: Scope, name: string): string | undefined {
  if (scope.owner === undefined) return "nonlocal declaration not allowed at module level";
  for (let inner = scope; inner.outer !== undefined; inner = inner.outer) {
    if (inner.owner?.typeParameters.some((it) => it.name === name)) {
      return `nonlocal binding not allowed for type parameter '${name}'`;
    }
    const names = namesOf(inner.outer);
    if (names?.globals.has(name)) break;
    if (names?.locals.has(name) || names?.nonlocals.has(name)) return undefined;
    // A class lends `__class__`, and renames the private names within it.
    if (inner.outer.owner?.kind === "ClassDef" && name.includes("__")) return undefined;
  }
  return `no binding for nonlocal '${name}' found`;
}

const knownNames = new WeakMap<Scope, FunctionBody>();

/** Undefined for a scope that is no function. */
export function namesOf(scope: Scope): FunctionBody | undefined {
  const definition = functionOf(scope);
  if (definition === undefined) return undefined;
  const names = knownNames.get(scope) ?? describeBody(definition, scope.block, scope.restricted);
  knownNames.set(scope, names);
  return names;
}

function record(statement: Statement, history: History): void {
  // The symbol table keeps imports apart from assignments. A handler's or a case's names are bound further down.
  if (["Import", "ImportFrom", "Try", "Match"].includes(statement.kind)) return;
  for (const name of namesBoundBy(statement)) history.assigned.add(name);
  if (statement.kind === "TypeAlias") return;
  if (statement.kind === "FunctionDef" || statement.kind === "ClassDef") {
    const defaults = statement.kind === "FunctionDef" ? statement.parameters.map((it) => it.default) : [];
    const bases = statement.kind === "ClassDef" && statement.typeParameters.length === 0 ? statement.bases : [];
    for (const expression of [...statement.decorators, ...defaults, ...bases]) recordUses(expression, history);
    return;
  }
  const targets: readonly SyntaxNode[] = targetsOf(statement);
  forEachChild(statement, (child) => {
    if (isStatement(child) || (statement.kind === "AnnAssign" && child === statement.annotation)) return;
    if (targets.includes(child)) recordUsesInTarget(child, history);
    else recordUses(child, history);
  });
}

function recordUsesInTarget(target: SyntaxNode, history: History): void {
  if (target.kind === "Attribute" || target.kind === "Subscript") recordUses(target, history);
  else forEachChild(target, (child) => recordUsesInTarget(child, history));
}

function recordUses(node: SyntaxNode | undefined, history: History): void {
  if (node === undefined) return;
  if (node.kind === "Name") history.used.add(node.id);
  if (node.kind === "NamedExpr") history.assigned.add(node.target.id);
  const parts = partsInSameScope(node);
  if (parts === undefined) forEachChild(node, (child) => recordUses(child, history));
  else for (const part of parts) recordUses(part, history);
}

function partsInSameScope(node: SyntaxNode): readonly (Expression | undefined)[] | undefined {
  if (node.kind === "NamedExpr") return [node.value];
  if (node.kind === "Lambda") return node.parameters.map((parameter) => parameter.default);
  return "clauses" in node ? [node.clauses[0]?.iterable] : undefined;
}
