// What one module may import, read from its syntax alone.
import { bindingsIn } from "../facts/bindings.js";
import { nodesAround } from "../facts/enclosing.js";
import { dottedName } from "../facts/expressions.js";
import { type ImportFact, importsIn, modulesOf } from "../facts/imports.js";
import { isLazyImport } from "../facts/lazy-imports.js";
import { literalOf } from "../facts/literals.js";
import { absoluteNameIn, QualifiedNames } from "../facts/qualified-names.js";
import { isAtOrBelow } from "../facts/references.js";
import { findNodes } from "../facts/reflection.js";
import { parentName } from "../importlib/resolve.js";
import type { Call, Expression, Span } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import type { SyntaxNode } from "../syntax/walk.js";
import { type KnownText, type ModuleNames, textOf } from "./text.js";
import { isInFunction, type Timing, timingAt } from "./timing.js";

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
const IMPORTERS: ReadonlyMap<string, "name" | "probe" | "anchor" | "other"> = new Map(
  Object.entries({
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
  } as const),
);

/** `hasLazyImports` is whether the interpreter honours `__lazy_modules__`. */
export function referencesOf(module: ParsedModule, names: ModuleNames, hasLazyImports: boolean): References {
  const reader = new Reader(module, names, hasLazyImports);
  const { imports, dynamicCalls } = reader.found;
  return { imports: imports.sort((a, b) => a.start - b.start), dynamicCalls, fileUses: reader.fileUses() };
}

/** The names that a star import takes from a package, where they are spelled out. Each may be a submodule. */
export function starNamesOf(module: ParsedModule): string[] {
  return (bindingsIn(module.body).get("__all__") ?? []).flatMap((it) => ("value" in it ? stringsIn(it.value) : []));
}

class Reader {
  readonly found: Omit<References, "fileUses"> = { imports: [], dynamicCalls: [] };
  private readonly qualified: QualifiedNames;

  constructor(
    private readonly module: ParsedModule,
    private readonly names: ModuleNames,
    private readonly hasLazyImports: boolean,
  ) {
    this.qualified = new QualifiedNames(module, names.package);
    for (const fact of importsIn(module)) this.readImport(fact);
    const leadsToImporter = (target: string) => [...IMPORTERS.keys()].some((it) => isAtOrBelow(it, target));
    const words = this.qualified.imported.flatMap(({ name, target }) => (leadsToImporter(target) ? name : []));
    for (const node of findNodes(module, ["__import__", ...words], ({ kind }) => kind === "Call")) {
      if (node.kind === "Call") this.readCall(node);
    }
  }

  fileUses(): Span[] {
    const extendsPath = (node: SyntaxNode) => node.kind === "Call" && dottedName(node.callee)?.startsWith("sys.path.");
    const uses = findNodes(this.module, ["__file__"], (node) => dottedName(node) === "__file__");
    return uses.filter((use) => this.timingOf(use) && !nodesAround(this.module, use).some(extendsPath));
  }

  private readImport(fact: ImportFact): void {
    const { statement } = fact;
    const timing = this.timingOf(statement);
    if (timing === undefined) return;
    const names = statement.kind === "ImportFrom" ? statement.names.map(({ name }) => name) : [];
    for (const name of modulesOf(statement, this.names.package) ?? []) {
      const isLazy = timing === "always" && this.hasLazyImports && isLazyImport(this.module, fact, name);
      this.add(statement, name, names, isLazy ? "sometimes" : timing);
    }
  }

  private readCall(call: Call): void {
    const spellings = [...this.qualified.of(call.callee), dottedName(call.callee) ?? ""];
    const callee = spellings.find((name) => IMPORTERS.has(name));
    const role = callee === undefined ? undefined : IMPORTERS.get(callee);
    const timing = role && this.timingOf(call);
    if (timing === undefined) return;
    const { text, isWhole } = role === "other" ? { text: "", isWhole: false } : this.nameIn(call);
    if (isWhole) {
      const names = callee === "runpy.run_module" ? ["__main__"] : stringsIn(argument(call, 3, "fromlist"));
      this.add(call, text.replace(/:.*/, ""), names, role === "probe" ? "tried" : timing);
    } else if (role === "name" || role === "other") {
      const { start, end } = call;
      const known = parentName(text) || undefined;
      this.found.dynamicCalls.push({ start, end, isInFunction: isInFunction(this.module, call), package: known });
    }
  }

  /** As much of the absolute name as is known. */
  private nameIn(call: Call): KnownText {
    const name = textOf(argument(call, 0, "name"), this.names);
    if (!name.text.startsWith(".")) return name;
    const anchor = textOf(argument(call, 1, "package"), this.names);
    const text = anchor.isWhole ? absoluteNameIn(name.text, anchor.text) : undefined;
    if (text === undefined) return { text: "", isWhole: false };
    return { text: !name.isWhole && /^\.+$/.test(name.text) ? `${text}.` : text, isWhole: name.isWhole };
  }

  private add({ start, end }: Span, module: string, names: readonly string[], timing: Timing): void {
    if (module !== "") this.found.imports.push({ start, end, module, names, timing });
  }

  private timingOf(place: Span): Timing | undefined {
    return timingAt(this.module, place, this.names.name === "__main__");
  }
}

function argument({ args, keywords }: Call, index: number, keyword: string): Expression | undefined {
  return args[index] ?? keywords.find(({ name }) => name === keyword)?.value;
}

function stringsIn(node: Expression | undefined): string[] {
  return [literalOf(node)].flat().filter((item) => typeof item === "string");
}
