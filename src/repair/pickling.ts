// Whether an object of main's classes reaches a pickler. It follows values by name, through the functions that are
// mentioned. What it misses is pickled under `__main__`, just as plain python does it.
import { dottedName, lastName } from "../facts/expressions.js";
import { MUTATORS } from "../facts/literals.js";
import { mentionsAny } from "../facts/mentions.js";
import { QualifiedNames } from "../facts/qualified-names.js";
import { topOf } from "../importlib/resolve.js";
import { memoizeWeakly } from "../support/collections.js";
import type { Block, Call, Expression, FunctionDef } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { forEachChild, type SyntaxNode } from "../syntax/walk.js";

const POOLS = ["Pool", "ProcessPoolExecutor"];
const POOL_METHODS = "apply apply_async map map_async imap imap_unordered starmap starmap_async submit".split(" ");
const COLLECTORS = "list tuple set frozenset dict sorted reversed enumerate zip map deque deepcopy".split(" ");

export function picklesInstanceOf(classes: readonly string[], modules: readonly ParsedModule[]): boolean {
  const mayPickle = (module: ParsedModule) =>
    namesIn(module).imported.some(({ target }) => ["pickle", "shelve"].includes(topOf(target))) || hasPool(module);
  return modules.some(mayPickle) && new Flow(classes, modules).reachesPickler();
}

/** A module's body, or a function's. */
interface Scope {
  readonly module: ParsedModule;
  readonly definition?: FunctionDef;
  /** The class of which the function is a method. */
  readonly owner?: string;
  readonly nodes: readonly SyntaxNode[];
}

class Flow {
  private readonly scopes: Scope[] = [];
  /** The variables and attributes that hold such an object, and the functions that return one. */
  private readonly holders = new Set<string>();

  constructor(
    private readonly classes: readonly string[],
    modules: readonly ParsedModule[],
  ) {
    for (const name of classes) this.holders.add(name);
    this.enter(modules);
  }

  reachesPickler(): boolean {
    for (let size = 0; size < this.holders.size; ) {
      size = this.holders.size;
      for (const scope of this.scopes) for (const node of scope.nodes) this.propagate(node, scope);
    }
    return this.scopes.some((scope) =>
      scope.nodes.some((node) => this.pickledBy(node, scope).some((value) => this.holds(value, scope))),
    );
  }

  /** The modules, and each function that they mention, directly or not. A decorator or Python itself may call one too. */
  private enter(modules: readonly ParsedModule[]): void {
    const mentioned = new Set<string | undefined>();
    const waiting = new Set<Omit<Scope, "nodes"> & { definition: FunctionDef }>();
    const add = (scope: Omit<Scope, "nodes">, block: Block) => {
      const nodes: SyntaxNode[] = [];
      const visit = (node: SyntaxNode, owner?: string): void => {
        nodes.push(node);
        mentioned.add(lastName(node));
        if (node.kind === "FunctionDef") waiting.add({ module: scope.module, definition: node, owner });
        forEachChild(node, (child) => visit(child, node.kind === "ClassDef" ? node.name : owner));
      };
      for (const statement of block) visit(statement);
      this.scopes.push({ ...scope, nodes });
    };
    const isCalled = ({ definition: { name, decorators }, owner }: { definition: FunctionDef; owner?: string }) =>
      mentioned.has(name) || (owner === undefined ? decorators.length > 0 : name.startsWith("__"));
    for (const module of modules) add({ module }, module.body);
    for (let next = [...waiting].find(isCalled); next; next = [...waiting].find(isCalled)) {
      waiting.delete(next);
      add(next, next.module.bodyOf(next.definition)?.statements ?? []);
    }
  }

  private propagate(node: SyntaxNode, scope: Scope): void {
    const flow = (value: Expression | undefined, ...targets: readonly Expression[]) => {
      if (value && this.holds(value, scope)) for (const target of targets) this.store(target, scope);
    };
    if (node.kind === "Assign") flow(node.value, ...node.targets);
    else if (node.kind === "AnnAssign" || node.kind === "AugAssign") flow(node.value, node.target);
    else if (node.kind === "For") flow(node.iterable, node.target);
    else if ("clauses" in node) for (const { iterable, target } of node.clauses) flow(iterable, target);
    else if (node.kind === "Return" || node.kind === "Yield") {
      if (scope.definition && node.value && this.holds(node.value, scope)) this.holders.add(scope.definition.name);
    } else if (node.kind === "Call") {
      const { callee, args } = node;
      if (callee.kind === "Attribute" && MUTATORS.includes(callee.name)) flow(args.at(-1), callee.value);
      this.pass(node, scope);
    }
  }

  private pass({ callee, args, keywords }: Call, caller: Scope): void {
    for (const scope of this.scopes.filter(({ definition }) => definition?.name === lastName(callee))) {
      const parameters = scope.definition?.parameters.slice(scope.owner === undefined ? 0 : 1) ?? [];
      for (const [index, { name }] of parameters.entries()) {
        const value = args[index] ?? keywords.find((keyword) => keyword.name === name)?.value;
        if (value && this.holds(value, caller)) this.holders.add(this.keyOf(name, scope));
      }
    }
  }

  private store(target: Expression, scope: Scope): void {
    if (target.kind === "Name") this.holders.add(this.keyOf(target.id, scope));
    else if (target.kind === "Attribute") this.holders.add(target.name);
    else if (target.kind === "Subscript") this.store(target.value, scope);
  }

  private holds(value: Expression, scope: Scope): boolean {
    const any = (values: readonly Expression[]) => values.some((each) => this.holds(each, scope));
    const isClass = (node: Expression) => this.classes.includes(dottedName(node) ?? "");
    switch (value.kind) {
      case "Name":
        return this.holders.has(this.keyOf(value.id, scope)) || this.isSelf(value.id, scope);
      case "Attribute":
        // An enum's member, by the convention of capitals.
        return this.holders.has(value.name) || (isClass(value.value) && value.name === value.name.toUpperCase());
      case "Call":
        return any(COLLECTORS.includes(lastName(value.callee) ?? "") ? value.args : [value.callee]);
      case "Starred":
      case "Subscript":
        return any([value.value]);
      case "Dict":
        return any(value.values);
      default:
        if ("element" in value) return any([value.value ?? value.element]);
        return "elements" in value && any(value.elements);
    }
  }

  private isSelf(name: string, { definition, owner = "" }: Scope): boolean {
    return definition?.parameters[0]?.name === name && this.classes.includes(owner);
  }

  private keyOf(name: string, { module, definition }: Scope): string {
    const isLocal = definition && module.bodyOf(definition)?.locals.has(name);
    return isLocal ? `${module.source.path}:${definition.start}:${name}` : name;
  }

  private pickledBy(node: SyntaxNode, { module, nodes }: Scope): readonly Expression[] {
    if (node.kind === "Assign" && node.targets[0]?.kind === "Subscript") {
      const shelf = dottedName(node.targets[0].value);
      return nodes.some((other) => opensShelf(other, shelf)) ? [node.value] : [];
    }
    if (node.kind !== "Call") return [];
    const { callee, args } = node;
    const name = lastName(callee) ?? "";
    if (POOL_METHODS.includes(name) && callee.kind === "Attribute" && hasPool(module)) return args;
    // In `Pickler(file).dump`, the call stands for its class.
    const maker = callee.kind === "Attribute" && callee.value.kind === "Call" && name === "dump" && callee.value.callee;
    return isOneOf(maker ? ["pickle.Pickler"] : ["pickle.dump", "pickle.dumps"], maker || callee, module)
      ? args.slice(0, 1)
      : [];
  }
}

const namesIn = memoizeWeakly((module: ParsedModule) => new QualifiedNames(module, ""));

function isOneOf(functions: readonly string[], callee: Expression, module: ParsedModule): boolean {
  return namesIn(module)
    .of(callee)
    .some((name) => functions.includes(name));
}

function opensShelf(node: SyntaxNode, name: string | undefined): boolean {
  const binds = (target: Expression | undefined, value: Expression) =>
    target && dottedName(target) === name && value.kind === "Call" && dottedName(value.callee) === "shelve.open";
  if (node.kind === "With") return node.items.some(({ target, context }) => binds(target, context));
  return node.kind === "Assign" && node.targets.some((target) => binds(target, node.value));
}

function hasPool(module: ParsedModule): boolean {
  return mentionsAny(module, POOLS);
}
