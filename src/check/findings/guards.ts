// Whether the author of an import inside a function expects it to succeed.
import { asks, isPlatformQuery, isVersionQuery, wordsOf } from "../../facts/conditions.js";
import { statementsAround, statementsBefore } from "../../facts/enclosing.js";
import { covers, lastName, someNode } from "../../facts/expressions.js";
import { catchesImportError, guardAround, type ImportFact } from "../../facts/imports.js";
import { someNodeIn } from "../../facts/search.js";
import { usesName } from "../../facts/uses.js";
import type { Block, Expression, FunctionDef, Statement, Try, With } from "../../syntax/ast.js";
import type { ParsedModule } from "../../syntax/module.js";
import { blocksOf, type SyntaxNode } from "../../syntax/walk.js";

/** `conditional` is under a test that may be asking what is installed. */
export type Protection = "none" | "conditional" | "guarded";

/** The decorators of tests that are skipped, or given stand-ins, where an import would fail. */
const TEST_DECORATOR_WORDS = ["skip", "skipif", "require", "requires", "patch", "xfail"];
/** A function that uses one of these changes, or tests, what an import finds. */
const IMPORT_STATE = ["sys.path", "sys.modules", "sys.meta_path"];
const IMPORT_HELPERS = ["addsitedir", "syspath_prepend", "importorskip"];

export function protectionOf(module: ParsedModule, { statement }: ImportFact): Protection {
  const around = statementsAround(module, statement);
  const functions = around.filter((it) => it.kind === "FunctionDef");
  if (functions.some((owner) => preparesForImports(module, owner))) return "guarded";
  const ownerOf = (inner: Statement) => functions.findLast(({ body }) => covers(body, inner));
  const exits = functions.flatMap((owner) => statementsBefore(module, owner, statement)).filter(mayLeave);
  const protections = [
    ...around.map((outer) => protectionBy(module, outer, ownerOf(outer))),
    ...exits.map((exit) => {
      const protection = protectionBy(module, exit, ownerOf(exit));
      return protection === "guarded" && exit.kind === "Try" ? "conditional" : protection;
    }),
  ];
  return (["guarded", "conditional"] as const).find((level) => protections.includes(level)) ?? "none";
}

function preparesForImports(module: ParsedModule, owner: FunctionDef): boolean {
  const body = module.bodyOf(owner)?.statements ?? [];
  const isOfTests = (node: SyntaxNode) => wordsOf(lastName(node)).some((word) => TEST_DECORATOR_WORDS.includes(word));
  return (
    owner.decorators.some((decorator) => someNode(decorator, isOfTests)) ||
    IMPORT_STATE.some((name) => usesName(module, name, body)) ||
    IMPORT_HELPERS.some((name) => someNodeIn(module, name, (node) => lastName(node) === name, body))
  );
}

function protectionBy(module: ParsedModule, statement: Statement, owner: FunctionDef | undefined): Protection {
  if (statement.kind === "If" || statement.kind === "Assert") return protectionByTest(module, statement.test, owner);
  if (statement.kind === "Match") return protectionByTest(module, statement.subject, owner);
  return (statement.kind === "Try" || statement.kind === "With") && mayCatch(statement) ? "guarded" : "none";
}

/** A name such as `OPTIONAL_ERRORS` may stand for ImportError. */
function mayCatch(statement: Try | With): boolean {
  const guard = guardAround(statement, statement.body);
  const isClassName = (name: string) => name.endsWith("Error") || name.endsWith("Interrupt");
  return guard?.kind === "catches" && (catchesImportError(guard) || !guard.exceptions.every(isClassName));
}

function protectionByTest(module: ParsedModule, test: Expression, owner: FunctionDef | undefined): Protection {
  if (test.kind === "Constant" && !test.value) return "guarded";
  if (asks(module, test, isAboutInstallation) || readsConstant(test)) return "guarded";
  if (!owner) return "conditional";
  const isParameter = (name: string) => owner.parameters.some((parameter) => parameter.name === name);
  if (!someNode(test, (node) => node.kind === "Name" && !isParameter(node.id))) return "none";
  const isAnswered = statementsBefore(module, owner, test).some((earlier) => someNode(earlier, isAboutInstallation));
  return isAnswered ? "guarded" : "conditional";
}

function isAboutInstallation(node: SyntaxNode): boolean {
  return isPlatformQuery(node) || isVersionQuery(node) || ["TYPE_CHECKING", "find_spec"].includes(lastName(node) ?? "");
}

/** Such as `HAS_YAML`. `CACHE is None` asks only whether something was done before. */
function readsConstant(test: Expression): boolean {
  if (test.kind === "BoolOp") return test.values.some(readsConstant);
  const isNone = (side: Expression) => side.kind === "Constant" && side.value === null;
  if (test.kind === "Compare" && test.comparators.every(isNone)) return false;
  return someNode(test, (node) => node.kind === "Name" && /^_*[A-Z][A-Z\d_]+$/.test(node.id));
}

/** Whether what follows the statement is reached only if its test, or its `try`, came out one way. */
function mayLeave(statement: Statement): boolean {
  const leaves = (block: Block) => ["Return", "Raise", "Continue"].includes(block.at(-1)?.kind ?? "");
  return statement.kind === "Assert" || blocksOf(statement).some(leaves);
}
