// Where a module uses one of its global names.
import type { Block, ClassDef, Expression, FunctionDef } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { bindingsOf, forEachChild, type SyntaxNode } from "../syntax/walk.js";
import { isImport } from "./layout.js";

export interface Annotation {
  readonly expression: Expression;
  /** Whose annotation it is; undefined for a variable of a module or a function. */
  readonly owner: FunctionDef | ClassDef | undefined;
  /** False where it is never evaluated, or where the name is already within a string. */
  readonly needsQuotes: boolean;
}

export interface Reference {
  readonly start: number;
  /** The innermost function whose body holds it. */
  readonly function: FunctionDef | undefined;
  readonly annotation: Annotation | undefined;
}

export interface Uses {
  readonly references: Reference[];
  /** The functions that import the name for themselves. */
  readonly importers: FunctionDef[];
  /** Whether some use is one that we cannot follow or move. */
  isOpaque: boolean;
}

interface Context {
  readonly function: FunctionDef | undefined;
  readonly class: ClassDef | undefined;
  readonly annotation: Annotation | undefined;
}

export function usesOf(module: ParsedModule, name: string): Uses {
  return new UseFinder(module, name).find();
}

export function mentions(text: string, name: string): boolean {
  return text.includes(name) && new RegExp(`(?<!\\p{XID_Continue})${name}(?!\\p{XID_Continue})`, "u").test(text);
}

class UseFinder {
  private readonly uses: Uses = { references: [], importers: [], isOpaque: false };

  constructor(
    private readonly module: ParsedModule,
    private readonly name: string,
  ) {}

  find(): Uses {
    this.visitAll(this.module.body, { function: undefined, class: undefined, annotation: undefined });
    return this.uses;
  }

  private visitAll(nodes: readonly (SyntaxNode | undefined)[], context: Context): void {
    for (const node of nodes) if (node !== undefined) this.visit(node, context);
  }

  private visit(node: SyntaxNode, context: Context): void {
    if (node.kind === "Name") {
      if (node.id === this.name) this.add(node.start, context);
    } else if (node.kind === "Constant") {
      if (typeof node.value === "string") this.visitString(node.start, node.value, context);
    } else if (node.kind === "FunctionDef") {
      this.visitFunction(node, context);
    } else if (node.kind === "AnnAssign") {
      this.visitAll([node.target, node.value], context);
      const needsQuotes = context.function === undefined;
      this.visitAnnotation({ expression: node.annotation, owner: context.class, needsQuotes }, context);
    } else {
      forEachChild(node, (child) =>
        this.visit(child, node.kind === "ClassDef" ? { ...context, class: node } : context),
      );
    }
  }

  private visitString(start: number, value: string, context: Context): void {
    if (context.annotation !== undefined) {
      if (mentions(value, this.name)) {
        this.add(start, { ...context, annotation: { ...context.annotation, needsQuotes: false } });
      }
    } else if (value === this.name && /\b(?:globals|vars|eval)\(|modules\[__name__\]/.test(this.module.source.text)) {
      this.uses.isOpaque = true;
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
    if (
      !mentions(this.module.source.text.slice(definition.body.start, definition.body.end).normalize("NFKC"), this.name)
    )
      return;
    const body = this.module.bodyOf(definition);
    if (body === undefined || body.globals.has(this.name)) this.uses.isOpaque = true;
    else if (!body.locals.has(this.name))
      this.visitAll(body.statements, { ...context, function: definition, class: undefined });
    else if (importsName(body.statements, this.name)) this.uses.importers.push(definition);
  }

  private visitAnnotation(annotation: Annotation, context: Context): void {
    this.visit(annotation.expression, { ...context, annotation });
  }

  private add(start: number, context: Context): void {
    this.uses.references.push({ start, function: context.function, annotation: context.annotation });
  }
}

function importsName(block: Block, name: string): boolean {
  return (bindingsOf(block).get(name) ?? []).some(isImport);
}
