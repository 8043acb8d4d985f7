// The start-up code that installers write, and what it does.
import { callsIn, importedName } from "../facts/calls.js";
import { stringOf } from "../facts/expressions.js";
import { literalOf } from "../facts/literals.js";
import { lookupOf } from "../importlib/meta-path.js";
import { namespaceSpec } from "../importlib/path-finder.js";
import type { Lookup } from "../importlib/spec.js";
import type { Expression, Statement } from "../syntax/ast.js";
import { bytesOf } from "../syntax/bytes.js";
import type { ParsedModule } from "../syntax/module.js";
import type { StartupState } from "./startup-state.js";
import { variable } from "./variables.js";

/** Does what the code would do. False where it is of no known kind. */
export function readKnownHook(state: StartupState, code: ParsedModule): boolean {
  return readDistutilsShim(state, code) || readNamespaceDeclaration(state, code) || readPathEdits(state, code);
}

/** One argument of the first call of a function, if that is a string. */
function argumentOf({ body }: ParsedModule, callee: string, index: number): string | undefined {
  return stringOf(callsIn(body).find((call) => importedName(call.callee) === callee)?.args[index]);
}

/** setuptools' `distutils-precedence.pth`, which serves its own copy of `distutils` before any other. */
function readDistutilsShim(state: StartupState, code: ParsedModule): boolean {
  if (argumentOf(code, "__import__", 0) !== "_distutils_hack") return false;
  const byDefault = argumentOf(code, "os.environ.get", 1);
  if ((variable(state.environment, "SETUPTOOLS_USE_DISTUTILS") ?? byDefault) !== "local") return true;
  const findSpec = (name: string, path: readonly string[]): Lookup => {
    const owner = name === "distutils" ? state.pathFinder.findSpec("setuptools", path) : undefined;
    const folder = owner?.kind === "found" ? owner.spec.submoduleSearchLocations?.[0] : undefined;
    return lookupOf(folder === undefined ? undefined : state.pathFinder.findIn(folder, name, "_distutils"));
  };
  state.metaPath.unshift({ kind: "hook", addedBy: code.source.path, findSpec });
  return true;
}

/** A line of `*-nspkg.pth` puts a namespace package into `sys.modules`, so that no module of its name is found. */
function readNamespaceDeclaration(state: StartupState, code: ParsedModule): boolean {
  const file = code.source.path;
  const declared = file.endsWith("-nspkg.pth") && argumentOf(code, "sys.modules.setdefault", 0);
  if (!declared) return false;
  const { paths } = state.environment.tree;
  // A development install names its checkout; any other means the folder of the `.pth` file.
  const folder = paths.join(argumentOf(code, "os.path.join", 0) ?? paths.dirname(file), ...declared.split("."));
  const findSpec = (name: string, path: readonly string[]): Lookup => {
    if (name !== declared) return lookupOf(undefined);
    const lookup = state.pathFinder.findSpec(name, path);
    const others =
      lookup.kind === "found" && lookup.spec.loader === "namespace" ? lookup.spec.submoduleSearchLocations : [];
    return lookupOf(namespaceSpec(name, [...new Set([...(others ?? []), folder])]));
  };
  state.metaPath.unshift({ kind: "hook", addedBy: file, findSpec });
  for (const name of ["types", "importlib.util"]) state.noteImport(name);
  return true;
}

/** Code that does nothing but add literal folders to the path, as uv and Nix write it. */
function readPathEdits(state: StartupState, code: ParsedModule): boolean {
  const edits = code.body.map((statement) => pathEditOf(state, code, statement));
  if (!edits.every((edit) => edit !== undefined)) return false;
  for (const edit of edits) edit();
  return true;
}

function pathEditOf(state: StartupState, code: ParsedModule, statement: Statement): (() => void) | undefined {
  if (statement.kind === "Import")
    return statement.names.every(({ name }) => state.isStandard(name)) ? () => {} : undefined;
  if (statement.kind !== "Expr" || statement.value.kind !== "Call") return undefined;
  const { callee, args } = statement.value;
  const path = pathIn(state, code, args.at(-1));
  if (path === undefined || !state.environment.tree.paths.isAbsolute(path)) return undefined;
  const entry = { path, origin: "pth", addedBy: code.source.path } as const;
  const called = importedName(callee);
  if (called === "site.addsitedir") return () => state.addSite({ ...entry, origin: "site-packages" });
  if (called === "sys.path.append") return () => state.sysPath.push(entry);
  const index = literalOf(args[0]);
  return called === "sys.path.insert" && typeof index === "number"
    ? () => state.sysPath.splice(index, 0, entry)
    : undefined;
}

/** A string, or `os.fsdecode` of bytes. */
function pathIn({ environment }: StartupState, code: ParsedModule, node: Expression | undefined): string | undefined {
  if (node?.kind !== "Call" || importedName(node.callee) !== "os.fsdecode") return stringOf(node);
  return stringOf(node.args[0]) ?? bytesOf(code, node.args[0], environment.interpreter.minor)?.toString();
}
