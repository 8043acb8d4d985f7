// Names of the standard library that a function uses and some version lacks. No import meets them, so no simulation does.
import { minorsWith } from "../../../environment/other-versions/tables.js";
import { bindingsIn } from "../../../facts/bindings.js";
import { asks, isVersionQuery, wordsOf } from "../../../facts/conditions.js";
import { nodesAround, statementsBefore } from "../../../facts/enclosing.js";
import { covers, dottedName, lastName, someNode } from "../../../facts/expressions.js";
import { parsedModule } from "../../../facts/files.js";
import { guardAround } from "../../../facts/imports.js";
import { holdsOn } from "../../../facts/version-tests.js";
import { topOf } from "../../../importlib/resolve.js";
import { locate } from "../../../rules/compose.js";
import type { Expression, FunctionDef, Span } from "../../../syntax/ast.js";
import type { ParsedModule } from "../../../syntax/module.js";
import type { MinorVersion } from "../../../syntax/version.js";
import type { SyntaxNode } from "../../../syntax/walk.js";
import { type CheckFinding, plainFinding } from "../../report.js";
import type { Packages } from "../../third-party.js";
import { onVersions, spelt, VERSION_REMEDY, type VersionSelection } from "./selection.js";
import { type VaryingUse, varyingUsesIn } from "./varying-uses.js";

const EXPECTED = ["AttributeError", "NameError", "TypeError", "Exception", "BaseException"];

export function namesInFunctions({ environment, inventory }: Packages, selection: VersionSelection): CheckFinding[] {
  return (selection.minors.length > 0 ? inventory.files : []).flatMap((file) => {
    const module = parsedModule(environment.sources, file);
    const minors = selection.of(file);
    return module
      ? varyingUsesIn(module)
          .filter(({ isQuestion }) => !isQuestion)
          .flatMap((use) => findingOf(module, use, minors) ?? [])
      : [];
  });
}

function findingOf(module: ParsedModule, use: VaryingUse, minors: readonly MinorVersion[]): CheckFinding | undefined {
  const lacking = minors.filter((minor) => minorsWith(use.name)?.includes(minor) === false);
  const around = lacking.length > 0 ? nodesAround(module, use) : [];
  const functions = around.filter((node): node is FunctionDef => node.kind === "FunctionDef" && covers(node.body, use));
  const owner = functions.at(-1);
  if (!owner || isLocal(module, functions, around.at(-1)) || around.some((node) => isExcused(node, use)))
    return undefined;
  const exits = functions.flatMap((it) => statementsBefore(module, it, use));
  const failing = lacking.filter(
    (minor) =>
      around.every((node) => leadsTo(module, node, use, minor)) && exits.every((it) => goesOn(module, it, minor)),
  );
  if (failing.length === 0) return undefined;
  const [, name, keyword] = /^(?:builtins\.)?([^(]+)(?:\((\w+)\))?$/.exec(use.name) ?? [];
  const finding = plainFinding({
    rule: "name-not-found",
    severity: "warning",
    ...locate({ source: module.source, start: use.start, end: use.end }),
    message: keyword ? `${name}() has no keyword argument '${keyword}'` : `the standard library has no ${name}`,
    cause: `it is there only in Python ${spelt(minorsWith(use.name) ?? [])}`,
    notes: [`this fails only when ${owner.name}() reaches it`],
    remedy: VERSION_REMEDY,
  });
  return onVersions(finding, failing);
}

/** A parameter or a variable may have the name of a module. One that the function imports is the module. */
function isLocal(module: ParsedModule, functions: readonly FunctionDef[], node: SyntaxNode | undefined): boolean {
  const root = topOf((node && dottedName(node.kind === "Call" ? node.callee : node)) ?? "");
  return functions.some((owner) => {
    const body = module.bodyOf(owner);
    const isImported =
      body &&
      bindingsIn(body.statements)
        .get(root)
        ?.every(({ kind }) => kind.startsWith("Import"));
    return body?.locals.has(root) && !isImported;
  });
}

/** A handler awaits the error, the name is being assigned, or it stands in an annotation that is never evaluated. */
function isExcused(node: SyntaxNode, use: Span): boolean {
  if (node.kind === "AnnAssign") return covers(node.annotation, use);
  if (node.kind === "Assign") return node.targets.some((target) => covers(target, use));
  if (node.kind === "FunctionDef") return !covers(node.body, use);
  const guard = node.kind === "Try" || node.kind === "With" ? guardAround(node, node.body) : undefined;
  return (
    guard?.kind === "catches" && guard.exceptions.some((name) => EXPECTED.includes(name) || name === "ImportError")
  );
}

/** False if the node has a test that keeps this version from the use, or may. */
function leadsTo(module: ParsedModule, node: SyntaxNode, use: Span, minor: MinorVersion): boolean {
  if (node.kind === "BoolOp") return !node.values.some((it) => it.end <= use.start && mayAskVersion(module, it));
  if ((node.kind !== "If" && node.kind !== "IfExp") || covers(node.test, use)) return true;
  const holds = holdsOn(node.test, minor);
  if (holds === undefined) return !mayAskVersion(module, node.test);
  return holds === [node.body].flat().some((part) => covers(part, use));
}

/** False if an earlier statement may end the function on this version. */
function goesOn(module: ParsedModule, statement: SyntaxNode, minor: MinorVersion): boolean {
  if (statement.kind === "Assert") return !mayAskVersion(module, statement.test);
  if (statement.kind !== "If" || !["Return", "Raise", "Continue"].includes(statement.body.at(-1)?.kind ?? ""))
    return true;
  return !(holdsOn(statement.test, minor) ?? mayAskVersion(module, statement.test));
}

/** By the version itself, by `hasattr`, or by a flag such as `PY311`. */
function mayAskVersion(module: ParsedModule, test: Expression): boolean {
  const isFeatureTest = (node: SyntaxNode) =>
    ["hasattr", "getattr", "TYPE_CHECKING"].includes(lastName(node) ?? "") ||
    wordsOf(lastName(node)).some((word) => /^(py(thon)?\d*|has|have|supports?)$/.test(word));
  return someNode(test, isFeatureTest) || asks(module, test, (node) => isVersionQuery(node) || isFeatureTest(node));
}
