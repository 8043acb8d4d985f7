import type {
  Block,
  Expression,
  FormattedValue,
  FunctionDef,
  Import,
  ImportFrom,
  Parameter,
  Pattern,
  Statement,
  TypeParameter,
} from "./ast.js";
import type { ParsedModule } from "./module.js";

export type SyntaxNode = Statement | Expression | Pattern;

type Children = readonly (SyntaxNode | undefined)[];

/** Visits a node's direct children. A function's body is none of them: ask `ParsedModule.bodyOf`. */
export function forEachChild(node: SyntaxNode, visit: (child: SyntaxNode) => void): void {
  for (const child of childrenOf(node)) if (child !== undefined) visit(child);
}

function childrenOf(node: SyntaxNode): Children {
  switch (node.kind) {
    case "Attribute":
    case "Await":
    case "Expr":
    case "MatchValue":
    case "Return":
    case "Starred":
    case "Yield":
    case "YieldFrom":
      return [node.value];
    case "Call":
      return [node.callee, ...node.args, ...node.keywords.map((keyword) => keyword.value)];
    case "List":
    case "Set":
    case "Tuple":
      return node.elements;
    case "Dict":
      return node.values.flatMap((value, index) => [node.keys[index], value]);
    case "Subscript":
      return [node.value, node.index];
    case "Slice":
      return [node.lower, node.upper, node.step];
    case "BoolOp":
      return node.values;
    case "BinOp":
      return [node.left, node.right];
    case "UnaryOp":
      return [node.operand];
    case "Compare":
      return [node.left, ...node.comparators];
    case "IfExp":
      return [node.test, node.body, node.orElse];
    case "AugAssign":
    case "NamedExpr":
      return [node.target, node.value];
    case "Lambda":
      return [...node.parameters.flatMap(partsOfParameter), node.body];
    case "DictComp":
    case "GeneratorExp":
    case "ListComp":
    case "SetComp":
      return [...node.clauses.flatMap((it) => [it.iterable, it.target, ...it.conditions]), node.element, node.value];
    case "JoinedStr":
      return node.parts.flatMap(expressionsOfPart);
    case "Assign":
      return [...node.targets, node.value];
    case "AnnAssign":
      return [node.target, node.annotation, node.value];
    case "TypeAlias":
      return [...node.typeParameters.flatMap(partsOfTypeParameter), node.value];
    case "Delete":
      return node.targets;
    case "Assert":
      return [node.test, node.message];
    case "Raise":
      return [node.exception, node.cause];
    case "FunctionDef":
      return [
        ...node.decorators,
        ...node.typeParameters.flatMap(partsOfTypeParameter),
        ...node.parameters.flatMap(partsOfParameter),
        node.returns,
      ];
    case "ClassDef":
      return [
        ...node.decorators,
        ...node.typeParameters.flatMap(partsOfTypeParameter),
        ...node.bases,
        ...node.keywords.map((keyword) => keyword.value),
        ...node.body,
      ];
    case "If":
    case "While":
      return [node.test, ...node.body, ...node.orElse];
    case "For":
      return [node.target, node.iterable, ...node.body, ...node.orElse];
    case "Try":
      return [...node.body, ...node.handlers.flatMap((it) => [it.type, ...it.body]), ...node.orElse, ...node.finalBody];
    case "With":
      return [...node.items.flatMap((item) => [item.context, item.target]), ...node.body];
    case "Match":
      return [node.subject, ...node.cases.flatMap((it) => [it.pattern, it.guard, ...it.body])];
    case "MatchOr":
    case "MatchSequence":
      return node.patterns;
    case "MatchMapping":
      return [...node.keys, ...node.patterns];
    case "MatchClass":
      return [node.class, ...node.patterns];
    case "MatchAs":
      return [node.pattern];
    default:
      return [];
  }
}

function partsOfParameter(parameter: Parameter): Children {
  return [parameter.annotation, parameter.default];
}

function partsOfTypeParameter(parameter: TypeParameter): Children {
  return [parameter.bound, parameter.default];
}

function expressionsOfPart(part: string | FormattedValue): Children {
  return typeof part === "string" ? [] : [part.value, ...(part.format ?? []).flatMap(expressionsOfPart)];
}

const NO_BLOCKS: readonly Block[] = [];

/** The blocks of a statement that run in the statement's own scope, so neither a class's nor a function's. */
export function blocksOf(statement: Statement): readonly Block[] {
  switch (statement.kind) {
    case "If":
    case "For":
    case "While":
      return [statement.body, statement.orElse];
    case "Try":
      return [statement.body, ...statement.handlers.map((it) => it.body), statement.orElse, statement.finalBody];
    case "With":
      return [statement.body];
    case "Match":
      return statement.cases.map((it) => it.body);
    default:
      return NO_BLOCKS;
  }
}

/** Visits every statement of one scope, in order, through `if`, `try` and their kin. */
export function forEachStatement(block: Block, visit: (statement: Statement) => void): void {
  for (const statement of block) {
    visit(statement);
    for (const inner of blocksOf(statement)) forEachStatement(inner, visit);
  }
}

export interface ImportSite {
  readonly statement: Import | ImportFrom;
  /** The innermost function around the statement. */
  readonly function: FunctionDef | undefined;
}

/** Every import of a module, in order. Only the bodies that hold the word `import` are parsed. */
export function importsOf(module: ParsedModule): ImportSite[] {
  const sites: ImportSite[] = [];
  const search = (block: Block, owner: FunctionDef | undefined): void =>
    forEachStatement(block, (statement) => {
      if (statement.kind === "Import" || statement.kind === "ImportFrom") sites.push({ statement, function: owner });
      else if (statement.kind === "ClassDef") search(statement.body, owner);
      else if (statement.kind === "FunctionDef" && mentionsImport(module, statement)) {
        search(module.bodyOf(statement)?.statements ?? [], statement);
      }
    });
  search(module.body, undefined);
  return sites;
}

function mentionsImport(module: ParsedModule, { body }: FunctionDef): boolean {
  return /\bimport\b/.test(module.source.text.slice(body.start, body.end));
}

/**
 * The statements that bind each name of a scope, in order. As for the compiler, `del x` and a bare `x: int` count.
 * A star import is listed under `*`.
 */
export function bindingsOf(block: Block): Map<string, Statement[]> {
  const bindings = new Map<string, Statement[]>();
  forEachStatement(block, (statement) => {
    for (const name of [...namesBoundBy(statement), ...walrusTargetsOf(statement)]) {
      const earlier = bindings.get(name);
      if (earlier === undefined) bindings.set(name, [statement]);
      else if (earlier.at(-1) !== statement) earlier.push(statement);
    }
  });
  return bindings;
}

/** The names that a statement itself binds, apart from its blocks and any `:=`. */
export function namesBoundBy(statement: Statement): string[] {
  switch (statement.kind) {
    case "ClassDef":
    case "FunctionDef":
    case "TypeAlias":
      return [statement.name];
    case "Import":
    case "ImportFrom":
      return statement.names.map(nameBoundByAlias);
    case "Try":
      return statement.handlers.flatMap((handler) => handler.name ?? []);
    case "Match":
      return statement.cases.flatMap((it) => namesOfPattern(it.pattern));
    default:
      return targetsOf(statement).flatMap(namesOfTarget);
  }
}

/** What a statement assigns to, or deletes. */
export function targetsOf(statement: Statement): readonly Expression[] {
  if (statement.kind === "With") return statement.items.flatMap((item) => item.target ?? []);
  return "targets" in statement ? statement.targets : "target" in statement ? [statement.target] : [];
}

/** `import a.b` binds `a`. */
export function nameBoundByAlias({ name, asName }: Import["names"][number]): string {
  const dot = name.indexOf(".");
  return asName ?? (dot < 0 ? name : name.slice(0, dot));
}

export function namesOfTarget(target: Expression | undefined): string[] {
  if (target?.kind === "Name") return [target.id];
  if (target?.kind === "Starred") return namesOfTarget(target.value);
  return target?.kind === "Tuple" || target?.kind === "List" ? target.elements.flatMap(namesOfTarget) : [];
}

export function namesOfPattern(pattern: Pattern | undefined): string[] {
  if (pattern === undefined || pattern.kind === "MatchValue") return [];
  if (pattern.kind === "MatchStar") return pattern.name === undefined ? [] : [pattern.name];
  if (pattern.kind === "MatchAs") return namesOfPattern(pattern.pattern).concat(pattern.name ?? []);
  if (pattern.kind === "MatchOr") return namesOfPattern(pattern.patterns[0]);
  const names = pattern.patterns.flatMap(namesOfPattern);
  return pattern.kind === "MatchMapping" ? names.concat(pattern.rest ?? []) : names;
}

function walrusTargetsOf(statement: Statement): string[] {
  const names: string[] = [];
  forEachOwnExpression(statement, (expression) => {
    if (expression.kind === "NamedExpr") names.push(expression.target.id);
  });
  return names;
}

const STATEMENT_KINDS: ReadonlySet<string> = new Set<Statement["kind"]>([
  ...(["AnnAssign", "Assert", "Assign", "AugAssign", "Break", "ClassDef", "Continue", "Delete", "Expr"] as const),
  ...(["For", "FunctionDef", "Global", "If", "Import", "ImportFrom", "Match", "Nonlocal", "Pass", "Raise"] as const),
  ...(["Return", "Try", "TypeAlias", "While", "With"] as const),
]);

export function isStatement(node: SyntaxNode): node is Statement {
  return STATEMENT_KINDS.has(node.kind);
}

/** Visits a statement's expressions and patterns at every depth, but not those of its blocks or of a lambda's body. */
export function forEachOwnExpression(statement: Statement, visit: (node: Expression | Pattern) => void): void {
  const descend = (node: SyntaxNode): void => {
    if (isStatement(node)) return;
    visit(node);
    forEachChild(node, (child) => {
      if (node.kind !== "Lambda" || child !== node.body) descend(child);
    });
  };
  forEachChild(statement, descend);
}
