// What one module may import, read from its syntax alone.
import { dottedNameOf, stringsOf } from "../environment/literals.js";
import type { Call, Expression, FunctionDef, Import, ImportFrom, Span, Statement } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { bindingsOf, forEachChild, importsOf, nameBoundByAlias, type SyntaxNode } from "../syntax/walk.js";
import { type ModuleNames, textOf } from "./text.js";

/** `sometimes` is in a branch or a function. `tried` is in a `try` that is ready for an ImportError. */
export type Timing = "always" | "sometimes" | "tried";

export interface Reference extends Span {
  /** Absolute. */
  readonly module: string;
  /** What follows `from module import`: each may be a submodule. */
  readonly names: readonly string[];
  readonly timing: Timing;
}

/** A call that loads code by a name or a path which is computed. */
export interface DynamicCall extends Span {
  readonly isInFunction: boolean;
  /** The package that the name surely lies in. */
  readonly package: string | undefined;
}

export interface References {
  readonly imports: Reference[];
  readonly dynamicCalls: DynamicCall[];
  /** Where a path is made from `__file__`, other than for `sys.path`. */
  readonly fileUses: Span[];
}

/** How each function of the standard library that imports takes its first argument. */
const IMPORTERS: Readonly<Record<string, "name" | "probe" | "anchor" | "other">> = {
  __import__: "name",
  "builtins.__import__": "name",
  "importlib.__import__": "name",
  "importlib.import_module": "name",
  "pkgutil.resolve_name": "name",
  "runpy.run_module": "name",
  "importlib.util.find_spec": "probe",
  "importlib.resources.files": "anchor",
  "importlib.resources.open_binary": "anchor",
  "importlib.resources.open_text": "anchor",
  "importlib.resources.path": "anchor",
  "importlib.resources.read_binary": "anchor",
  "importlib.resources.read_text": "anchor",
  "pkgutil.get_data": "anchor",
  "importlib.machinery.SourceFileLoader": "other",
  "importlib.metadata.entry_points": "other",
  "importlib.util.module_from_spec": "other",
  "runpy.run_path": "other",
};
const IMPORTING_MODULES = /^(importlib|pkgutil|runpy|builtins)\b/;
const CATCHES_IMPORT_ERRORS = /\b(ImportError|ModuleNotFoundError)\b/;
const CATCHES_ALL = /\b(Base)?Exception\b/;

interface Context {
  readonly timing: Timing;
  readonly isInFunction: boolean;
}

export function referencesOf(module: ParsedModule, names: ModuleNames): References {
  const reader = new Reader(module, names);
  reader.readAll(module.body, { timing: "always", isInFunction: false });
  return reader.found;
}

/** The names that a star import takes from a package, where they are spelled out. Each may be a submodule. */
export function starNamesOf(module: ParsedModule): string[] {
  return (bindingsOf(module.body).get("__all__") ?? []).flatMap((it) => ("value" in it && stringsOf(it.value)) || []);
}

class Reader {
  readonly found: References = { imports: [], dynamicCalls: [], fileUses: [] };
  /** What each imported name stands for, as in "import_module" for "importlib.import_module". */
  private readonly aliases = new Map<string, string>();

  constructor(
    private readonly module: ParsedModule,
    private readonly names: ModuleNames,
  ) {
    for (const { statement } of importsOf(module)) {
      for (const alias of statement.names) {
        const whole =
          statement.kind === "ImportFrom" ? `${statement.module}.${alias.name}` : alias.asName && alias.name;
        if (whole && IMPORTING_MODULES.test(whole)) this.aliases.set(nameBoundByAlias(alias), whole);
      }
    }
  }

  readAll(nodes: readonly SyntaxNode[], context: Context): void {
    for (const node of nodes) this.read(node, context);
  }

  private read(node: SyntaxNode, context: Context): void {
    if (node.kind === "Import" || node.kind === "ImportFrom") this.readImport(node, context);
    else if (node.kind === "If") this.readIf(node, context);
    else if (node.kind === "Try") this.readTry(node, context);
    else if (node.kind === "Name" && node.id === "__file__") this.found.fileUses.push(node);
    else if (node.kind === "FunctionDef") this.readFunction(node, context);
    else if (node.kind === "Call") this.readCall(node, context);
    else {
      const inner = this.contextInside(node, context);
      forEachChild(node, (child) => this.read(child, inner));
    }
  }

  private contextInside(node: SyntaxNode, context: Context): Context {
    if (node.kind === "Lambda") return { timing: "sometimes", isInFunction: true };
    const isSuppressed =
      node.kind === "With" && node.items.some((it) => CATCHES_IMPORT_ERRORS.test(this.text(it.context)));
    if (isSuppressed) return { ...context, timing: "tried" };
    return ["For", "While", "Match", "IfExp"].includes(node.kind) ? inBranch(context) : context;
  }

  private readImport(statement: Import | ImportFrom, context: Context): void {
    const { timing } = statement.isLazy ? inBranch(context) : context;
    const names = statement.names.map(({ name }) => name);
    if (statement.kind === "Import") for (const name of names) this.add(statement, name, [], timing);
    else this.add(statement, ".".repeat(statement.level) + statement.module, names, timing);
  }

  private readIf({ test, body, orElse }: Extract<Statement, { kind: "If" }>, context: Context): void {
    const text = this.text(test);
    const isMainGuard = /^(__name__\s*==\s*["']__main__["']|["']__main__["']\s*==\s*__name__)$/.test(text);
    const isNeverTrue = /^(\w+\.)?TYPE_CHECKING$|^False$/.test(text) || (isMainGuard && this.names.name !== "__main__");
    this.read(test, context);
    if (!isNeverTrue) this.readAll(body, inBranch(context));
    this.readAll(orElse, isNeverTrue ? context : inBranch(context));
  }

  private readTry({ body, handlers, orElse, finalBody }: Extract<Statement, { kind: "Try" }>, context: Context): void {
    const isReady = handlers.some(({ type, body: handling }) => {
      const caught = type ? this.text(type) : "Exception";
      return (CATCHES_IMPORT_ERRORS.test(caught) || CATCHES_ALL.test(caught)) && !handling.some(this.givesUp);
    });
    const tried: Context = { ...context, timing: "tried" };
    this.readAll([...body, ...orElse], isReady ? tried : context);
    for (const handler of handlers) this.readAll(handler.body, tried);
    this.readAll(finalBody, context);
  }

  /** A handler that only words the failure better makes nothing optional. */
  private readonly givesUp = (statement: Statement): boolean =>
    statement.kind === "Raise" || /^(sys\.)?exit\(/.test(this.text(statement));

  private readFunction(definition: FunctionDef, context: Context): void {
    forEachChild(definition, (child) => this.read(child, context));
    // Only a body that holds one of these words is worth parsing.
    const body = this.text(definition.body);
    if (!["import", "__file__", "pkgutil", "runpy", ...this.aliases.keys()].some((word) => body.includes(word))) return;
    this.readAll(this.module.bodyOf(definition)?.statements ?? [], { ...inBranch(context), isInFunction: true });
  }

  private readCall(call: Call, context: Context): void {
    const callee = dottedNameOf(call.callee).replace(/^[^.]+/, (first) => this.aliases.get(first) ?? first);
    if (callee.startsWith("sys.path.")) return;
    forEachChild(call, (child) => this.read(child, context));
    const role = Object.hasOwn(IMPORTERS, callee) ? IMPORTERS[callee] : undefined;
    if (role === undefined) return;
    const { text, isWhole } = role === "other" ? { text: "", isWhole: false } : this.nameIn(call);
    if (isWhole) {
      const fromList = stringsOf(argument(call, 3, "fromlist")) ?? [];
      const names = callee === "runpy.run_module" ? ["__main__"] : fromList;
      this.add(call, text.replace(/:.*/, ""), names, role === "probe" ? "tried" : context.timing);
    } else if (role === "name" || role === "other") {
      const known = text.slice(0, Math.max(text.lastIndexOf("."), 0)) || undefined;
      this.found.dynamicCalls.push({ ...spanOf(call), isInFunction: context.isInFunction, package: known });
    }
  }

  /** As much of the absolute name as is known. */
  private nameIn(call: Call): { text: string; isWhole: boolean } {
    const name = textOf(argument(call, 0, "name"), this.names);
    if (!name.text.startsWith(".")) return name;
    const anchor = textOf(argument(call, 1, "package"), this.names);
    const text = anchor.isWhole ? absoluteName(name.text, anchor.text) : undefined;
    if (text === undefined) return { text: "", isWhole: false };
    return { text: !name.isWhole && /^\.+$/.test(name.text) ? `${text}.` : text, isWhole: name.isWhole };
  }

  private add(at: Span, name: string, names: readonly string[], timing: Timing): void {
    const module = absoluteName(name, this.names.package);
    if (module) this.found.imports.push({ ...spanOf(at), module, names, timing });
  }

  private text({ start, end }: Span): string {
    return this.module.source.text.slice(start, end);
  }
}

function inBranch(context: Context): Context {
  return context.timing === "always" ? { ...context, timing: "sometimes" } : context;
}

function argument({ args, keywords }: Call, index: number, keyword: string): Expression | undefined {
  return args[index] ?? keywords.find(({ name }) => name === keyword)?.value;
}

function spanOf({ start, end }: Span): Span {
  return { start, end };
}

/** Undefined where there are more dots than packages. */
function absoluteName(name: string, packageName: string): string | undefined {
  const rest = name.replace(/^\.+/, "");
  const level = name.length - rest.length;
  if (level === 0) return name;
  const parts = packageName ? packageName.split(".") : [];
  if (level > parts.length) return undefined;
  return [...parts.slice(0, parts.length - level + 1), ...(rest ? [rest] : [])].join(".");
}
