// Whether `__main__` and its real name may be one module.

import { bindingsIn } from "../facts/bindings.js";
import { covers, dottedName, mentions, someNode, stringOf } from "../facts/expressions.js";
import { parsedModule } from "../facts/files.js";
import { guardOf, guardsOf } from "../facts/main-guard.js";
import { importStatementAt } from "../facts/places.js";
import { someNodeIn } from "../facts/search.js";
import type { Launch } from "../launch/launch.js";
import { locateMain } from "../launch/locate.js";
import { mainFileOf, moduleNameOf, packageRootOf } from "../project/package-roots.js";
import type { Execution, Simulation, StackFrame } from "../simulate/result.js";
import type { ParsedModule } from "../syntax/module.js";
import { forEachChild, type SyntaxNode } from "../syntax/walk.js";
import { findsFile } from "./candidates.js";

/** The name under which an import finds main's own file, the one with its package before the bare one. */
export function realNameOf(launch: Launch): string | undefined {
  const location = locateMain(launch);
  if (location.kind === "module" && location.spec.name !== "__main__") return location.spec.name;
  const { tree } = launch.environment;
  const typedFile = mainFileOf(launch);
  if (typedFile === undefined) return undefined;
  const file = tree.realPath(typedFile);
  return [packageRootOf(tree, file), tree.paths.dirname(file)]
    .map((root) => root && moduleNameOf(tree, root, file))
    .find((name) => name && name !== "__main__" && findsFile(launch, name, file));
}

/** The first import that executes main's file again while main runs. A package cannot be main, for want of `__path__`. */
export function secondCopyOf({ launch, main, executions }: Simulation): Execution | undefined {
  const { tree } = launch.environment;
  const own = main?.execution.file;
  if (!main || own === undefined) return undefined;
  return executions
    .slice(executions.indexOf(main.execution) + 1)
    .find(
      ({ file, spec, ownership }) =>
        ownership === main.execution.ownership &&
        file !== undefined &&
        spec?.submoduleSearchLocations === undefined &&
        tree.realPath(file) === tree.realPath(own),
    );
}

/** Whether the file alone shows that a second copy is not the same as main. */
export function needsOwnCopy(module: ParsedModule): boolean {
  const { body } = module;
  // A program that runs others in its own place, as a debugger does, empties main first.
  const namesMain = (node: SyntaxNode) => mentions(node, "__main__") || stringOf(node) === "__main__";
  const emptiesMain = (node: SyntaxNode) =>
    node.kind === "Attribute" && node.name === "clear" && someNode(node, namesMain);
  if (someNodeIn(module, "__main__", emptiesMain)) return true;
  const guards = guardsOf(body);
  const inMain = bindingsIn(body.flatMap((statement) => guardOf(statement)?.asMain ?? statement));
  return guards.some(({ asImport }) => [...bindingsIn(asImport).keys()].some((name) => !inMain.has(name)));
}

/** The line from which main has its names. A loop or an assignment at the end may be the program's whole work. */
export function lineAfterDefinitions({ body, source }: ParsedModule): number {
  const last = body.findLast((statement) => !guardOf(statement) && bindingsIn([statement]).size > 0);
  if (last === undefined) return 0;
  const isDefinition = ["Import", "ImportFrom", "FunctionDef", "ClassDef"].includes(last.kind);
  return isDefinition ? source.positionOf(last.end - 1).line + 1 : source.positionOf(last.start).line;
}

/** Whether a module reads a name of the shared main too early, where a second copy had its final value. */
export function takesUnfinishedNames({ launch, main, events }: Simulation): boolean {
  const module = parsedModule(launch.environment.sources, main?.execution.file);
  if (!main || !module) return false;
  return events.some((event) => {
    if (event.kind !== "import" || event.module !== main.execution || event.name === "__main__") return false;
    const reached = frameIn(main.execution, event.at);
    if (!reached || reached === event.at) return false;
    const ahead = bindingsIn(module.body.filter((later) => later.start >= reached.end && !guardOf(later)));
    return namesReadAt(launch, event.at).some((name) => (name === "*" ? ahead.size > 0 : ahead.has(name)));
  });
}

/** What a file takes, while it is being imported, from the module that it imports here. "*" stands for any name. */
function namesReadAt({ environment }: Launch, at: StackFrame): string[] {
  const statement = importStatementAt(environment.sources, at);
  const names = statement?.kind === "ImportFrom" ? statement.names.map(({ name }) => name) : [];
  const aliases = statement?.names.filter((alias) => statement.kind === "Import" && covers(at, alias)) ?? [];
  const holders = aliases.map(({ name, asName }) => asName ?? name);
  const isHolder = (node: SyntaxNode | undefined) => node !== undefined && holders.includes(dottedName(node) ?? "");
  const visit = (node: SyntaxNode): void => {
    if (node.kind === "Attribute" && isHolder(node.value)) names.push(node.name);
    if (node.kind === "Call" && isHolder(node.args[0])) names.push(stringOf(node.args[1]) ?? "*");
    if (node.kind !== "Lambda") forEachChild(node, visit);
  };
  parsedModule(environment.sources, at.source.path)?.body.forEach(visit);
  return names;
}

/** The statement of a module's body that has led to this frame. */
function frameIn(execution: Execution, frame: StackFrame | undefined): StackFrame | undefined {
  if (frame === undefined || frame.functionName !== undefined) return undefined;
  return frame.execution === execution ? frame : frameIn(execution, frame.execution.importedAt);
}
