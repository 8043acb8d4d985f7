// The side effects that a statement shows by its form, where the simulator may not follow it to the end.
import type { Environment } from "../../environment/environment.js";
import { bindingsIn } from "../../facts/bindings.js";
import { statementsAround } from "../../facts/enclosing.js";
import { dottedName, lastName, mentions } from "../../facts/expressions.js";
import { parsedModule } from "../../facts/files.js";
import { guardOf } from "../../facts/main-guard.js";
import { QualifiedNames } from "../../facts/qualified-names.js";
import { parentName } from "../../importlib/resolve.js";
import type { Execution, Place } from "../../simulate/result.js";
import type { Block, Expression, Statement } from "../../syntax/ast.js";
import { blocksOf, targetsOf } from "../../syntax/walk.js";
import { type Member, packageOf } from "../member.js";
import type { SideEffect } from "./side-effects.js";
import { effectOfCalling } from "./standard-calls.js";

/** The innermost statement that holds a place or has it as a decorator. */
export function statementAt({ sources }: Environment, place: Place): Statement | undefined {
  const module = parsedModule(sources, place.source.path);
  return module && statementsAround(module, place).at(-1);
}

export function quoteStatement({ source, start }: Place): string {
  const line = source.lineText(source.positionOf(start).line).trim();
  return line.length > 60 ? `${line.slice(0, 57)}...` : line;
}

function executedOnImport(block: Block): Statement[] {
  return block.flatMap((statement) => {
    const guard = guardOf(statement);
    const blocks = guard ? [guard.asImport] : statement.kind === "ClassDef" ? [statement.body] : blocksOf(statement);
    return [statement, ...blocks.flatMap(executedOnImport)];
  });
}

/** `modules` has those that are loaded, by name. */
export function apparentEffectsOf(member: Member, modules: ReadonlyMap<string, Execution>): SideEffect[] {
  const { module, execution } = member;
  const names = new QualifiedNames(module, packageOf(execution));
  /** The module that an expression begins in, and whether it names an object below that module's own names. */
  const homeOf = (expression: Expression) => {
    const [qualified = ""] = names.of(rootOf(expression));
    let home = qualified;
    while (home !== "" && !modules.has(home)) home = parentName(home);
    const owner = modules.get(home);
    const isForeign = owner !== undefined && owner !== execution && owner.ownership !== "stdlib";
    return isForeign ? { owner, isMember: qualified.split(".").length > home.split(".").length + 1 } : undefined;
  };
  return executedOnImport(module.body).flatMap((statement): SideEffect[] => {
    const effect = (node: Expression, kind: SideEffect["kind"], owner: Execution | undefined): SideEffect[] => {
      const at = { source: module.source, start: node.start, end: node.end, execution, functionName: undefined };
      return [{ at, kind, owner, action: `${kind} something with \`${quoteStatement(at)}\`` }];
    };
    if (statement.kind === "Expr" && statement.value.kind === "Call") {
      const { value } = statement;
      const home = homeOf(value);
      if (home?.owner.ownership === "installed") return effect(value, "configures", undefined);
      if (home && (home.isMember || isRegistering(value))) return effect(value, "registers", home.owner);
      const isKnownToConfigure = names.of(value.callee).some((callee) => effectOfCalling(callee) === "configures");
      return isKnownToConfigure || configuresLogger(value) ? effect(value, "configures", undefined) : [];
    }
    if (statement.kind === "Assign" && hasFinalizer(module.body, statement.value)) {
      return effect(statement.value, "registers", undefined);
    }
    const decorators = "decorators" in statement ? statement.decorators : [];
    const stores = targetsOf(statement).filter(({ kind }) => kind === "Attribute" || kind === "Subscript");
    return [...decorators, ...stores].flatMap((node) => {
      const home = homeOf(node);
      if (home && stores.includes(node)) return effect(node, "patches", home.owner);
      return home && (home.isMember || isRegistering(node)) ? effect(node, "registers", home.owner) : [];
    });
  });
}

/** `app.route` of `app.route("/")`, and `table` of `table["key"].append(item)`. */
function rootOf(expression: Expression): Expression {
  if (dottedName(expression) !== undefined) return expression;
  if (expression.kind === "Call") return rootOf(expression.callee);
  return expression.kind === "Attribute" || expression.kind === "Subscript" ? rootOf(expression.value) : expression;
}

function isRegistering(expression: Expression): boolean {
  return /register|subscribe|listen|receiver|task/.test(lastName(rootOf(expression)) ?? "");
}

/** A global with a `__del__` does its work as Python shuts down, just as a function given to `atexit` does. */
function hasFinalizer(scope: Block, value: Expression): boolean {
  const bindings = value.kind === "Call" ? bindingsIn(scope).get(dottedName(value.callee) ?? "") : undefined;
  return bindings?.some((it) => it.kind === "ClassDef" && bindingsIn(it.body).has("__del__")) ?? false;
}

/** Loggers are shared by name, so one that is not the module's own belongs to the process. */
function configuresLogger(call: Expression): boolean {
  const method = call.kind === "Call" ? lastName(call.callee) : undefined;
  return ["addHandler", "addFilter", "setLevel"].includes(method ?? "") && !mentions(call, "NullHandler", "__name__");
}
