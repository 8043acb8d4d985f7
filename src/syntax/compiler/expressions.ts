// Expressions that parse anywhere but compile only in some places.
import type { Comprehension, Expression, Keyword, Parameter, Span, Statement } from "../ast.js";
import { forEachChild, isStatement, namesOfTarget, type SyntaxNode, targetsOf } from "../walk.js";
import { describeExpression } from "../wording.js";
import { type Compilation, firstRepeated, functionOf, nameOf, Pass, type Scope } from "./context.js";

/** Where an expression stands. */
interface Place {
  readonly within: "module" | "class" | "function" | "async function";
  readonly comprehension?: OpenComprehension;
  readonly isIterable?: boolean;
}

interface OpenComprehension {
  readonly node: Comprehension;
  readonly outer: OpenComprehension | undefined;
  readonly variables: Set<string>;
  readonly walrusTargets: Set<string>;
  isAsync: boolean;
  asyncChild: Comprehension | undefined;
}

export function checkParameters(compilation: Compilation, parameters: readonly Parameter[], owner: Span): void {
  const repeated = firstRepeated(parameters, nameOf);
  if (repeated !== undefined) {
    const noun = compilation.minor >= 15 ? "parameter" : "argument";
    compilation.report(
      Pass.Symbols,
      compilation.minor >= 10 ? repeated : owner,
      `duplicate ${noun} '${repeated.name}' in function definition`,
    );
  }
  if (compilation.mentionsDebug) for (const { name } of parameters) compilation.checkBindable(name, owner);
}

export class ExpressionChecker {
  private readonly place: Place;

  constructor(
    private readonly compilation: Compilation,
    scope: Scope,
  ) {
    const definition = functionOf(scope);
    const outside = scope.owner === undefined ? "module" : "class";
    this.place = { within: definition === undefined ? outside : definition.isAsync ? "async function" : "function" };
  }

  /** The statement's own expressions, not those of its blocks. */
  checkStatement(statement: Statement): void {
    const annotations = annotationsOf(statement);
    if (statement.kind === "ClassDef") this.checkKeywords(statement.keywords, statement);
    if (statement.kind === "Delete") for (const target of statement.targets) this.checkDeleted(target);
    // A deletion has its own wording, and the compiler overlooks `x.__debug__ += 1`.
    const isExempt =
      statement.kind === "Delete" || (statement.kind === "AugAssign" && statement.target.kind !== "Name");
    const targets: readonly SyntaxNode[] = isExempt ? [] : targetsOf(statement);
    forEachChild(statement, (child) => {
      if (isStatement(child)) return;
      if (annotations.has(child)) this.checkAnnotation(child, annotations.get(child), statement);
      else if (targets.includes(child)) this.checkTarget(child, this.place);
      else if (statement.kind === "ClassDef") this.checkElement(child, this.place);
      else this.check(child, this.place);
    });
  }

  private check(node: SyntaxNode, place: Place): void {
    switch (node.kind) {
      case "Starred":
        this.report(Pass.Code, node, "can't use starred expression here");
        break;
      case "Yield":
      case "YieldFrom":
        this.checkYield(node, place);
        break;
      case "Await":
        this.checkAwait(node, place);
        break;
      case "NamedExpr":
        this.checkWalrus(node, node.target.id, node.target, place);
        break;
      case "Call":
        this.checkKeywords(node.keywords, node);
        break;
      case "Lambda":
        for (const parameter of node.parameters) if (parameter.default) this.check(parameter.default, place);
        checkParameters(this.compilation, node.parameters, node);
        this.check(node.body, { within: "function", isIterable: place.isIterable });
        return;
      case "DictComp":
      case "GeneratorExp":
      case "ListComp":
      case "SetComp":
        this.checkComprehension(node, place);
        return;
    }
    const takesStars = node.kind === "Call" || "elements" in node;
    forEachChild(node, (child) => (takesStars ? this.checkElement(child, place) : this.check(child, place)));
  }

  private checkElement(node: SyntaxNode, place: Place): void {
    this.check(node.kind === "Starred" ? node.value : node, place);
  }

  private checkTarget(target: SyntaxNode, place: Place): void {
    if (target.kind === "Name") this.compilation.checkBindable(target.id, target);
    if (target.kind === "Attribute") this.compilation.checkBindable(target.name, target);
    if (target.kind === "Starred") {
      this.report(Pass.Code, target, "starred assignment target must be in a list or tuple");
    }
    if (!("elements" in target)) {
      this.check(target, place);
      return;
    }
    if (target.elements.filter((element) => element.kind === "Starred").length > 1) {
      this.report(Pass.Code, target, "multiple starred expressions in assignment");
    }
    for (const element of target.elements)
      this.checkTarget(element.kind === "Starred" ? element.value : element, place);
  }

  private checkDeleted(target: Expression): void {
    if ("elements" in target) for (const element of target.elements) this.checkDeleted(element);
    if (target.kind !== "Name" || target.id !== "__debug__" || this.compilation.minor < 10) return;
    this.report(Pass.Code, target, "cannot delete __debug__");
  }

  private checkKeywords(keywords: readonly Keyword[], owner: Span): void {
    for (const { name } of keywords) this.compilation.checkBindable(name, owner);
    const repeated = firstRepeated(keywords, nameOf);
    if (repeated === undefined) return;
    const { text, minor } = this.compilation;
    // 3.9 takes the line from the call, and only the column from the keyword.
    const isBelow = minor < 10 && text.lastIndexOf("\n", repeated.start) > owner.start;
    this.report(Pass.Code, isBelow ? owner : repeated, `keyword argument repeated: ${repeated.name}`);
  }

  private checkYield(node: Expression, { within, comprehension }: Place): void {
    const isFrom = node.kind === "YieldFrom";
    if (comprehension !== undefined) {
      this.report(
        Pass.Symbols,
        node,
        `'yield' inside ${describeExpression(comprehension.node, this.compilation.minor)}`,
      );
    } else if (within === "module" || within === "class") {
      this.report(Pass.Code, node, `'yield${isFrom && this.compilation.minor >= 13 ? " from" : ""}' outside function`);
    } else if (isFrom && within === "async function") {
      this.report(Pass.Code, node, "'yield from' inside async function");
    }
  }

  private checkAwait(node: Expression, { within, comprehension }: Place): void {
    if (comprehension !== undefined) comprehension.isAsync = true;
    else if (within === "function") this.report(Pass.Code, node, "'await' outside async function");
    else if (within !== "async function") this.report(Pass.Code, node, "'await' outside function");
  }

  private checkWalrus(node: Span, name: string, target: Span, place: Place): void {
    this.compilation.checkBindable(name, target);
    if (place.isIterable) {
      this.report(Pass.Symbols, node, "assignment expression cannot be used in a comprehension iterable expression");
    }
    if (place.comprehension === undefined) return;
    place.comprehension.walrusTargets.add(name);
    for (let open: OpenComprehension | undefined = place.comprehension; open !== undefined; open = open.outer) {
      if (!open.variables.has(name)) continue;
      this.report(
        Pass.Symbols,
        target,
        `assignment expression cannot rebind comprehension iteration variable '${name}'`,
      );
    }
    if (place.within === "class") {
      this.report(Pass.Symbols, target, "assignment expression within a comprehension cannot be used in a class body");
    }
  }

  private checkComprehension(node: Comprehension, place: Place): void {
    const open: OpenComprehension = {
      node,
      outer: place.comprehension,
      variables: new Set(),
      walrusTargets: new Set(),
      isAsync: node.clauses.some((clause) => clause.isAsync),
      asyncChild: undefined,
    };
    const inside = { ...place, comprehension: open };
    for (const clause of node.clauses) {
      // The first iterable is evaluated outside the comprehension's scope.
      this.check(clause.iterable, { ...(clause === node.clauses[0] ? place : inside), isIterable: true });
      this.checkTarget(clause.target, inside);
      for (const name of namesOfTarget(clause.target)) this.addVariable(open, name, clause.target);
      for (const condition of clause.conditions) this.check(condition, inside);
    }
    if (node.value !== undefined) this.check(node.value, inside);
    this.checkElement(node.element, inside);
    this.checkAsynchrony(open, place);
  }

  private addVariable(open: OpenComprehension, name: string, target: Span): void {
    open.variables.add(name);
    if (!open.walrusTargets.has(name)) return;
    this.report(Pass.Symbols, target, `comprehension inner loop cannot rebind assignment expression target '${name}'`);
  }

  private checkAsynchrony({ node, outer, isAsync, asyncChild }: OpenComprehension, place: Place): void {
    const message = "asynchronous comprehension outside of an asynchronous function";
    // From 3.11 a comprehension becomes asynchronous by holding one that is.
    if (asyncChild !== undefined && !isAsync && this.compilation.minor < 11) {
      this.report(Pass.Code, asyncChild, message);
    }
    if (node.kind === "GeneratorExp" || (!isAsync && asyncChild === undefined)) return;
    if (outer !== undefined) outer.asyncChild ??= node;
    else if (place.within !== "async function") this.report(Pass.Code, node, message);
  }

  /** `lazyScope` names the scope of its own in which the expression is evaluated, if it always has one. */
  private checkAnnotation(node: SyntaxNode, lazyScope: string | undefined, statement: Statement): void {
    const { minor, hasFutureAnnotations } = this.compilation;
    const isDeferred = minor >= 14 || (minor >= 10 && hasFutureAnnotations);
    const scope = lazyScope ?? (isDeferred ? "an annotation" : undefined);
    const isOfLocal = statement.kind === "AnnAssign" && this.place.within.endsWith("function");
    if (scope !== undefined) this.checkLazyExpression(node, scope);
    else if (!hasFutureAnnotations && !isOfLocal) this.checkElement(node, this.place);
  }

  private checkLazyExpression(node: SyntaxNode, scope: string): void {
    const { minor } = this.compilation;
    if (node.kind === "Lambda" || "clauses" in node) return;
    if (node.kind === "Yield" || node.kind === "YieldFrom" || node.kind === "Await" || node.kind === "NamedExpr") {
      const what = describeExpression(node, minor);
      this.report(
        Pass.Symbols,
        node,
        `${minor >= 12 ? `${what} cannot` : `'${what}' can not`} be used within ${scope}`,
      );
    }
    forEachChild(node, (child) => this.checkLazyExpression(child, scope));
  }

  private report(pass: Pass, place: Span, message: string): void {
    this.compilation.report(pass, place, message);
  }
}

function annotationsOf(statement: Statement): Map<SyntaxNode | undefined, string | undefined> {
  const annotations = new Map<SyntaxNode | undefined, string | undefined>();
  if (statement.kind === "AnnAssign") annotations.set(statement.annotation, undefined);
  if (statement.kind === "TypeAlias") annotations.set(statement.value, "a type alias");
  if (!("typeParameters" in statement)) return annotations;
  for (const parameter of statement.typeParameters) {
    annotations.set(parameter.bound, "a TypeVar bound").set(parameter.default, "a TypeVar default");
  }
  if (statement.kind !== "FunctionDef") return annotations;
  const scope = statement.typeParameters.length > 0 ? "the definition of a generic" : undefined;
  for (const parameter of statement.parameters) annotations.set(parameter.annotation, scope);
  return annotations.set(statement.returns, scope);
}
