// A function's effect summary: what a call of it may do, whatever its arguments. Its nested functions count as called.

import { memoizeWeakly } from "../support/collections.js";
import type { Call, Expression, FunctionDef, Import, ImportFrom, Lambda } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import {
  forEachChild,
  isStatement,
  nameBoundByAlias,
  namesOfTarget,
  type SyntaxNode,
  targetsOf,
} from "../syntax/walk.js";
import type { AccessPath } from "./access-paths.js";
import { extended, ITEM, pathsOf } from "./access-paths.js";
import { lastName, stringOf } from "./expressions.js";

export interface Write {
  readonly target: AccessPath;
  /** A method such as `append` or `update` writes items. */
  readonly kind: "attribute" | "item";
  /** Undefined if it is computed. */
  readonly key: string | undefined;
}

/** Each operand is listed as all that it may refer to. */
export interface CallFact {
  readonly callee: readonly AccessPath[];
  readonly args: readonly (readonly AccessPath[])[];
  readonly keywords: readonly (readonly [string | undefined, readonly AccessPath[]])[];
}

export interface EffectSummary {
  /** The names that it declares `global`. */
  readonly globals: ReadonlySet<string>;
  readonly nonlocals: ReadonlySet<string>;
  readonly writes: readonly Write[];
  readonly calls: readonly CallFact[];
  /** Whether it has an import statement, or imports by name. */
  readonly imports: boolean;
  readonly importsByName: boolean;
  readonly writesFiles: boolean;
  /** Whether it stores into an object of its own making. */
  readonly writesLocals: boolean;
}

const MUTATING_METHODS = new Set(
  "append appendleft extend insert add update setdefault pop popleft popitem remove discard clear sort reverse __setitem__".split(
    " ",
  ),
);
const FILE_WRITERS = new Set(["write_text", "write_bytes", "touch", "copyfile", "urlretrieve", "extractall"]);
/** How many locals a path is traced through, as in `frame = sys._getframe(); names = frame.f_globals`. */
const ALIAS_DEPTH = 3;

const summaries = memoizeWeakly((_: ParsedModule) => new Map<FunctionDef | Lambda, EffectSummary>());

export function summaryOf(module: ParsedModule, definition: FunctionDef | Lambda): EffectSummary {
  const known = summaries(module);
  const summary = known.get(definition) ?? new Summarizer(module).summarize(definition);
  known.set(definition, summary);
  return summary;
}

/** What a local may stand for: an expression, its items, or what an import binds. */
type Alias = { readonly value: Expression; readonly isItem: boolean } | AccessPath;

class Summarizer {
  private readonly globals = new Set<string>();
  private readonly nonlocals = new Set<string>();
  private readonly locals = new Set<string>();
  private readonly aliases = new Map<string, Alias[]>();
  private readonly targets: { node: Expression; isAugmented: boolean }[] = [];
  private readonly callNodes: Call[] = [];
  private readonly writes: Write[] = [];
  private hasImport = false;
  private hasLocalWrite = false;

  constructor(private readonly module: ParsedModule) {}

  summarize(definition: FunctionDef | Lambda): EffectSummary {
    this.enter(definition);
    for (const { name } of definition.parameters) this.locals.delete(name);
    for (const { node, isAugmented } of this.targets) this.noteStore(node, isAugmented);
    for (const call of this.callNodes) this.noteWritingCall(call);
    const importsByName = this.callNodes.some(({ callee }) =>
      ["import_module", "__import__"].includes(lastName(callee) ?? ""),
    );
    return {
      globals: this.globals,
      nonlocals: this.nonlocals,
      writes: this.writes,
      calls: this.callNodes.map((call) => this.factOf(call)),
      imports: this.hasImport || importsByName,
      importsByName,
      writesLocals: this.hasLocalWrite,
      writesFiles: this.callNodes.some(writesFile),
    };
  }

  private enter(definition: FunctionDef | Lambda): void {
    for (const { name } of definition.parameters) this.locals.add(name);
    if (definition.kind === "Lambda") {
      this.visit(definition.body);
      return;
    }
    const body = this.module.bodyOf(definition);
    for (const name of body?.globals ?? []) this.globals.add(name);
    for (const name of body?.nonlocals ?? []) if (!this.locals.has(name)) this.nonlocals.add(name);
    for (const name of body?.locals ?? []) this.locals.add(name);
    body?.statements.forEach(this.visit);
  }

  private readonly visit = (node: SyntaxNode): void => {
    if (node.kind === "Name" || node.kind === "Constant") return;
    if (node.kind === "Call") this.callNodes.push(node);
    else if (node.kind === "FunctionDef" || node.kind === "Lambda") this.enter(node);
    else if (node.kind === "Import" || node.kind === "ImportFrom") this.noteImport(node);
    else if (node.kind === "NamedExpr") this.alias(node.target.id, { value: node.value, isItem: false });
    else if ("clauses" in node) for (const { target, iterable } of node.clauses) this.noteLoop(target, iterable);
    else if (node.kind === "For") this.noteLoop(node.target, node.iterable);
    else if (isStatement(node)) {
      const isAugmented = node.kind === "AugAssign";
      const value = node.kind === "Assign" || node.kind === "AnnAssign" ? node.value : undefined;
      for (const target of targetsOf(node)) {
        if (value && target.kind === "Name") this.alias(target.id, { value, isItem: false });
        else this.targets.push({ node: target, isAugmented });
      }
    }
    if (node.kind !== "Lambda") forEachChild(node, this.visit);
  };

  private alias(name: string, alias: Alias): void {
    const earlier = this.aliases.get(name);
    if (earlier) earlier.push(alias);
    else this.aliases.set(name, [alias]);
  }

  private noteLoop(target: Expression, iterable: Expression): void {
    for (const name of namesOfTarget(target)) {
      if (!this.globals.has(name)) this.locals.add(name);
      this.alias(name, { value: iterable, isItem: true });
    }
  }

  private noteImport(node: Import | ImportFrom): void {
    this.hasImport = true;
    for (const alias of node.names) {
      const bound = nameBoundByAlias(alias);
      this.alias(
        bound,
        node.kind === "Import"
          ? { root: { kind: "import", module: alias.asName ? alias.name : bound, level: 0 }, steps: [] }
          : { root: { kind: "import", module: node.module, level: node.level }, steps: [alias.name] },
      );
    }
  }

  private pathsOf(node: Expression, depth = 0): readonly AccessPath[] {
    return pathsOf(node, (id) => {
      const itself: AccessPath[] = this.locals.has(id) ? [] : [{ root: { kind: "name", id }, steps: [] }];
      const aliases = depth < ALIAS_DEPTH ? this.aliases.get(id) : undefined;
      // A name that is assigned again and again would multiply the paths at each level.
      return aliases ? [...itself, ...aliases.slice(0, 4).flatMap((alias) => this.expand(alias, depth + 1))] : itself;
    });
  }

  private expand(alias: Alias, depth: number): readonly AccessPath[] {
    if ("root" in alias) return [alias];
    const paths = this.pathsOf(alias.value, depth);
    return alias.isItem ? extended(paths, ITEM) : paths;
  }

  private write(owner: Expression, kind: Write["kind"], key: string | undefined): void {
    const targets = this.pathsOf(owner);
    this.hasLocalWrite ||= targets.length === 0;
    for (const target of targets) this.writes.push({ target, kind, key });
  }

  private noteStore(node: Expression, isAugmented: boolean): void {
    // `paths += [folder]` changes the list in place.
    if (isAugmented) this.write(node, "item", undefined);
    if (node.kind === "Attribute") this.write(node.value, "attribute", node.name);
    else if (node.kind === "Subscript") this.write(node.value, "item", stringOf(node.index));
    else if (node.kind === "Starred") this.noteStore(node.value, false);
    else if ("elements" in node) for (const element of node.elements) this.noteStore(element, false);
  }

  private noteWritingCall({ callee, args }: Call): void {
    const [first, second] = args;
    const name = lastName(callee) ?? "";
    if (first && (name === "setattr" || name === "delattr" || (name === "__setattr__" && args.length === 3))) {
      this.write(first, "attribute", stringOf(second));
    } else if (name === "exec" && second) this.write(args[2] ?? second, "item", undefined);
    else if (name === "addsitedir") {
      const target: AccessPath = { root: { kind: "import", module: "sys", level: 0 }, steps: ["path"] };
      this.writes.push({ target, kind: "item", key: undefined });
    } else if (callee.kind === "Attribute" && MUTATING_METHODS.has(name)) {
      this.write(callee.value, "item", name === "setdefault" || name === "pop" ? stringOf(first) : undefined);
    }
  }

  private factOf({ callee, args, keywords }: Call): CallFact {
    return {
      callee: this.pathsOf(callee),
      args: args.map((argument) => this.pathsOf(argument)),
      keywords: keywords.map(({ name, value }) => [name, this.pathsOf(value)]),
    };
  }
}

function writesFile({ callee, args, keywords }: Call): boolean {
  const name = lastName(callee) ?? "";
  if (name !== "open") return FILE_WRITERS.has(name);
  const modes = [...args, ...keywords.map(({ value }) => value)].map(stringOf);
  return modes.some((mode) => mode !== undefined && mode.length <= 3 && "wax".includes(mode.charAt(0)));
}
