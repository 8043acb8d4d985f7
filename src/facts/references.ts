// Where a module uses one of its global names.
import type { ClassDef, Expression, FunctionDef, Span } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { forEachChild, type SyntaxNode } from "../syntax/walk.js";
import { bindingsIn } from "./bindings.js";
import { dottedName } from "./expressions.js";
import { mayMention } from "./uses.js";

export interface Annotation {
  readonly expression: Expression;
  /** Whose annotation it is; undefined for a variable of a module or a function. */
  readonly owner: FunctionDef | ClassDef | undefined;
  /** False where it is never evaluated, or where the name is already within a string. */
  readonly needsQuotes: boolean;
}

export interface Reference extends Span {
  /** The name with the attributes that follow it, as in "os.path.join". */
  readonly path: string;
  /** The innermost function whose body holds it. */
  readonly function: FunctionDef | undefined;
  readonly annotation: Annotation | undefined;
}

export interface References {
  readonly uses: Reference[];
  /** The functions that import the name for themselves. */
  readonly importers: FunctionDef[];
  /** The uses of the name in those functions. */
  readonly localUses: Reference[];
  /** Where only the global will do: a `global` statement, or a class body that binds the name and also reads it. */
  readonly globalOnly: Span[];
}

interface Context {
  readonly function?: FunctionDef;
  readonly class?: ClassDef;
  readonly annotation?: Annotation;
  /** Whether a function around it imports the name for itself. */
  readonly isLocal?: boolean;
}

export function referencesTo(module: ParsedModule, name: string): References {
  return new ReferenceFinder(module, name).find();
}

/** Whether the module's own body evaluates it, on a Python that evaluates annotations. */
export function isAtImport(
  { hasFutureAnnotations }: ParsedModule,
  { function: owner, annotation }: Reference,
): boolean {
  return owner === undefined && (annotation === undefined || (annotation.needsQuotes && !hasFutureAnnotations));
}

/** The dotted names in the value of a string: an annotation, a doctest, or a setting. */
export function dottedNamesIn(value: string): string[] {
  return value.match(/\p{XID_Continue}+(?:\.\p{XID_Continue}+)*/gu) ?? [];
}

export function isAtOrBelow(name: string, ancestor: string): boolean {
  return name === ancestor || name.startsWith(`${ancestor}.`);
}

class ReferenceFinder {
  private readonly found: References = { uses: [], importers: [], localUses: [], globalOnly: [] };

  constructor(
    private readonly module: ParsedModule,
    private readonly name: string,
  ) {}

  find(): References {
    this.visitAll(this.module.body, {});
    return this.found;
  }

  private visitAll(nodes: readonly (SyntaxNode | undefined)[], context: Context): void {
    for (const node of nodes) if (node !== undefined) this.visit(node, context);
  }

  private visit(node: SyntaxNode, context: Context): void {
    const path = dottedName(node);
    if (path !== undefined) {
      this.note(node, path, context);
    } else if (node.kind === "Constant") {
      if (typeof node.value !== "string" || !context.annotation) return;
      const annotation = { ...context.annotation, needsQuotes: false };
      for (const quoted of dottedNamesIn(node.value)) this.note(node, quoted, { ...context, annotation });
    } else if (node.kind === "FunctionDef") {
      this.visitFunction(node, context);
    } else if (node.kind === "AnnAssign") {
      this.visitAll([node.target, node.value], context);
      const needsQuotes = context.function === undefined;
      if (!needsQuotes && context.class) this.visit(node.annotation, context);
      else this.visitAnnotation({ expression: node.annotation, owner: context.class, needsQuotes }, context);
    } else {
      const inner = node.kind === "ClassDef" ? { ...context, class: node } : context;
      forEachChild(node, (child) => this.visit(child, inner));
    }
  }

  private visitFunction(definition: FunctionDef, context: Context): void {
    const { decorators, parameters, returns, typeParameters } = definition;
    const bounds = typeParameters.flatMap((it) => [it.bound, it.default]);
    this.visitAll([...decorators, ...bounds, ...parameters.map((it) => it.default)], context);
    for (const expression of [...parameters.map((it) => it.annotation), returns]) {
      if (expression === undefined) continue;
      // A nested function's signature is evaluated by the function around it.
      if (context.function !== undefined) this.visit(expression, context);
      else this.visitAnnotation({ expression, owner: definition, needsQuotes: true }, context);
    }
    // Python normalises names, so one beyond ASCII may be spelled otherwise in the text.
    if (/^\w+$/.test(this.name) && !mayMention(this.module, this.name, definition.body)) return;
    const body = this.module.bodyOf(definition);
    if (body === undefined || body.globals.has(this.name)) {
      this.found.globalOnly.push(definition);
    } else if (!body.locals.has(this.name)) {
      this.visitAll(body.statements, { function: definition, isLocal: context.isLocal === true });
    } else if (bindingsIn(body.statements).get(this.name)?.some(isImport)) {
      this.found.importers.push(definition);
      this.visitAll(body.statements, { function: definition, isLocal: true });
    }
  }

  private visitAnnotation(annotation: Annotation, context: Context): void {
    this.visit(annotation.expression, { ...context, annotation });
  }

  private note({ start, end }: Span, path: string, context: Context): void {
    if (!isAtOrBelow(path, this.name)) return;
    (context.isLocal ? this.found.localUses : this.found.uses).push({
      start,
      end,
      path,
      function: context.function,
      annotation: context.annotation,
    });
    // In `class Meta: Cart = Cart`, Python looks past the locals of the function around the class.
    const isClassLocal = context.class !== undefined && bindingsIn(context.class.body).has(this.name);
    if (isClassLocal && context.function) this.found.globalOnly.push({ start, end });
  }
}

function isImport({ kind }: SyntaxNode): boolean {
  return kind === "Import" || kind === "ImportFrom";
}
