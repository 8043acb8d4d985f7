import type { Block, ClassDef, FunctionDef, Import, ImportFrom, Statement, Try, TypeParameter } from "../ast.js";
import { namesBoundBy } from "../walk.js";
import { type Compilation, firstRepeated, functionOf, nameOf, Pass, type Scope } from "./context.js";
import { checkDeclarations, namesOf } from "./declarations.js";
import { checkParameters, ExpressionChecker } from "./expressions.js";
import { checkFutureImport, isFutureImport, leadingFutures } from "./futures.js";
import { checkPatterns } from "./patterns.js";

/** What lies around a statement within its scope. */
enum Around {
  Nothing = 0,
  Loop = 1,
  Try = 2,
  StarHandler = 4,
}

const IN_STAR_HANDLER = "'break', 'continue' and 'return' cannot appear in an except* block";

/** Gives the scope of a function, or nothing if its body is past our limits. */
type EnterFunction = (definition: FunctionDef, outer: Scope) => Scope | undefined;

/** Finds what CPython refuses after parsing, in one scope and those within it. */
export class ScopeChecker {
  private hasCheckedDeclarations = false;
  private futures: ReadonlySet<Statement> | undefined;

  constructor(
    private readonly compilation: Compilation,
    private readonly scope: Scope,
    private readonly enterFunction: EnterFunction,
  ) {}

  check(): void {
    this.checkBlock(this.scope.block, Around.Nothing);
  }

  private checkBlock(block: Block, around: number): void {
    for (const statement of block) {
      if (this.compilation.mentionsDebug || this.scope.restricted.liesIn(statement)) this.checkExpressions(statement);
      this.checkStatement(statement, around);
    }
  }

  private checkExpressions(statement: Statement): void {
    new ExpressionChecker(this.compilation, this.scope).checkStatement(statement);
    if (!this.compilation.mentionsDebug || statement.kind === "Delete") return;
    for (const name of namesBoundBy(statement)) this.compilation.checkBindable(name, statement);
  }

  private checkStatement(statement: Statement, around: number): void {
    switch (statement.kind) {
      case "If":
        this.checkBlock(statement.body, around);
        this.checkBlock(statement.orElse, around);
        break;
      case "Return":
        this.checkReturn(statement, statement.value !== undefined, around);
        break;
      case "FunctionDef":
      case "ClassDef":
        this.checkDefinition(statement);
        break;
      case "For":
      case "While":
        if (statement.kind === "For" && statement.isAsync) this.checkAsync(statement, "for");
        this.checkBlock(statement.body, around | Around.Loop);
        this.checkBlock(statement.orElse, around);
        break;
      case "Import":
      case "ImportFrom":
        this.checkImport(statement, around);
        break;
      case "Try":
        this.checkTry(statement, around | Around.Try);
        break;
      case "With":
        if (statement.isAsync) this.checkAsync(statement, "with");
        this.checkBlock(statement.body, around);
        break;
      case "Break":
      case "Continue":
        if (!(around & Around.Loop)) this.refuseJump(statement, around);
        break;
      case "Global":
      case "Nonlocal":
        if (!this.hasCheckedDeclarations) checkDeclarations(this.compilation, this.scope);
        this.hasCheckedDeclarations = true;
        break;
      case "Match":
        checkPatterns(this.compilation, statement);
        for (const { body } of statement.cases) this.checkBlock(body, around);
        break;
      case "TypeAlias":
        this.checkTypeParameters(statement.typeParameters);
    }
  }

  private checkDefinition(owner: FunctionDef | ClassDef): void {
    const { compilation, scope: outer } = this;
    if (owner.typeParameters.length > 0) this.checkTypeParameters(owner.typeParameters);
    if (owner.kind === "FunctionDef") checkParameters(compilation, owner.parameters, owner);
    const scope =
      owner.kind === "FunctionDef"
        ? this.enterFunction(owner, outer)
        : { owner, block: owner.body, outer, restricted: outer.restricted };
    if (scope !== undefined) new ScopeChecker(compilation, scope, this.enterFunction).check();
  }

  private checkTypeParameters(parameters: readonly TypeParameter[]): void {
    const repeated = firstRepeated(parameters, nameOf);
    if (repeated) this.compilation.report(Pass.Symbols, repeated, `duplicate type parameter '${repeated.name}'`);
    const late = parameters.find((it, index) => it.default === undefined && parameters[index - 1]?.default);
    if (late === undefined) return;
    this.compilation.report(
      Pass.Code,
      late,
      `non-default type parameter '${late.name}' follows default type parameter`,
    );
  }

  private checkReturn(statement: Statement, hasValue: boolean, around: number): void {
    const definition = functionOf(this.scope);
    if (definition === undefined) {
      this.compilation.report(Pass.Code, statement, "'return' outside function");
    } else if (hasValue && definition.isAsync && namesOf(this.scope)?.isGenerator) {
      this.compilation.report(Pass.Code, statement, "'return' with value in async generator");
    } else if (around & Around.StarHandler) {
      this.compilation.report(Pass.Code, statement, IN_STAR_HANDLER);
    }
  }

  private refuseJump(statement: Statement, around: number): void {
    const outside = statement.kind === "Break" ? "'break' outside loop" : "'continue' not properly in loop";
    this.compilation.report(Pass.Code, statement, around & Around.StarHandler ? IN_STAR_HANDLER : outside);
  }

  private checkAsync(statement: Statement, keyword: string): void {
    if (functionOf(this.scope)?.isAsync) return;
    this.compilation.report(Pass.Code, statement, `'async ${keyword}' outside async function`);
  }

  private checkTry(statement: Try, around: number): void {
    this.checkBlock(statement.body, around);
    for (const handler of statement.handlers) {
      if (handler.type === undefined && handler !== statement.handlers.at(-1)) {
        // 3.9 points at the last statement that it compiled.
        const above = statement.handlers[statement.handlers.indexOf(handler) - 1] ?? statement;
        const place = this.compilation.minor < 10 ? (above.body.at(-1) ?? handler) : handler;
        this.compilation.report(Pass.Code, place, "default 'except:' must be last");
      }
      this.checkBlock(handler.body, statement.isStar ? Around.Try | Around.StarHandler : around);
    }
    this.checkBlock(statement.orElse, around);
    this.checkBlock(statement.finalBody, around);
  }

  private checkImport(statement: Import | ImportFrom, around: number): void {
    const { compilation, scope } = this;
    const first = statement.names[0];
    if (first?.name === "*" && scope.owner !== undefined) {
      compilation.report(
        Pass.Symbols,
        compilation.minor >= 10 ? first : scope.owner,
        "import * only allowed at module level",
      );
    }
    if (statement.isLazy) this.checkLazyImport(statement, around);
    if (!isFutureImport(statement)) return;
    this.futures ??= new Set(scope.owner === undefined ? leadingFutures(scope.block) : []);
    checkFutureImport(compilation, statement, this.futures.has(statement));
  }

  private checkLazyImport(statement: Import | ImportFrom, around: number): void {
    const form = statement.kind === "Import" ? "lazy import" : "lazy from ... import";
    const refuse = (rest: string) => this.compilation.report(Pass.Symbols, statement, `${form} ${rest}`);
    if (around & Around.Try) refuse("not allowed inside try/except blocks");
    if (this.scope.owner) refuse(`not allowed inside ${functionOf(this.scope) ? "functions" : "classes"}`);
    if (statement.names[0]?.name === "*") refuse("* is not allowed");
  }
}
