// Whether `__main__` and its real name may be one module, and whether its classes should carry that name.

import { covers } from "../facts/expressions.js";
import { guardOf, guardsOf } from "../facts/main-guard.js";
import type { Launch } from "../launch/launch.js";
import { locateMain } from "../launch/locate.js";
import { mainFileOf, moduleNameOf, packageRootOf } from "../project/package-roots.js";
import type { Event, Execution, Simulation, StackFrame } from "../simulate/result.js";
import type { Span } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { bindingsOf, importsOf } from "../syntax/walk.js";
import { findsFile } from "./candidates.js";
import { forEachEagerExpression, importAt, parsedFile } from "./imports.js";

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

/** Whether the text alone shows that a second copy is not the same as main. */
export function needsOwnCopy({ body, source }: ParsedModule): boolean {
  // A program that runs others in its own place, as a debugger does, empties main first.
  if (/\b__main__\b[^\n]*\.clear\(\)/.test(source.text)) return true;
  const guards = guardsOf(body);
  const inMain = bindingsOf(body.flatMap((statement) => guardOf(statement)?.asMain ?? statement));
  return guards.some(({ asImport }) => [...bindingsOf(asImport).keys()].some((name) => !inMain.has(name)));
}

/** The line from which main has its names. A loop or an assignment at the end may be the program's whole work. */
export function lineAfterDefinitions({ body, source }: ParsedModule): number {
  const last = body.findLast((statement) => !guardOf(statement) && bindingsOf([statement]).size > 0);
  if (last === undefined) return 0;
  const isDefinition = /^(?:Import|ImportFrom|FunctionDef|ClassDef)$/.test(last.kind);
  return isDefinition ? source.positionOf(last.end - 1).line + 1 : source.positionOf(last.start).line;
}

/** Whether a module reads a name of the shared main too early, where a second copy had its final value. */
export function takesUnfinishedNames({ launch, main, events }: Simulation): boolean {
  const module = parsedFile(launch.environment, main?.execution.file);
  if (!main || !module) return false;
  return events.some((event) => {
    if (event.kind !== "import" || event.module !== main.execution || event.name === "__main__") return false;
    const reached = frameIn(main.execution, event.at);
    if (!reached || reached === event.at) return false;
    const ahead = bindingsOf(module.body.filter((later) => later.start >= reached.end && !guardOf(later)));
    return namesReadAt(launch, event.at).some((name) => (name === "*" ? ahead.size > 0 : ahead.has(name)));
  });
}

/** What a file takes, while it is being imported, from the module that it imports here. "*" stands for any name. */
function namesReadAt({ environment }: Launch, at: StackFrame): string[] {
  const statement = importAt(environment, at);
  const names = statement?.kind === "ImportFrom" ? statement.names.map(({ name }) => name) : [];
  const aliases = statement?.names.filter((alias) => statement.kind === "Import" && covers(at, alias)) ?? [];
  const holders = aliases.map(({ name, asName }) => asName ?? name);
  const isHolder = ({ start, end }: Span) => holders.includes(at.source.text.slice(start, end));
  forEachEagerExpression(parsedFile(environment, at.source.path)?.body ?? [], (node) => {
    if (node.kind === "Attribute" && isHolder(node.value)) names.push(node.name);
    if (node.kind !== "Call" || !node.args.slice(0, 1).some(isHolder)) return;
    const key = node.args[1];
    names.push(key?.kind === "Constant" ? String(key.value) : "*");
  });
  return names;
}

/** The statement of a module's body that has led to this frame. */
function frameIn(execution: Execution, frame: StackFrame | undefined): StackFrame | undefined {
  if (frame === undefined || frame.functionName !== undefined) return undefined;
  return frame.execution === execution ? frame : frameIn(execution, frame.execution.importedAt);
}

export function hasClassesToName({ body, source }: ParsedModule): boolean {
  return guardsOf(body).length > 0 && /\bclass\s|(?:[tT]uple|Enum|Flag|_dataclass)\(\s*["']/.test(source.text);
}

/**
 * Whether main names itself for a library to import, as in `server.run("app:api")`, and if so, whether above some of
 * its definitions.
 */
export function namesItself(module: ParsedModule, realName: string): "early" | "late" | undefined {
  const { body, source } = module;
  const reference = [...source.text.matchAll(/["']([\w.]+)[:.](\w+)["']/g)].find(
    ([, owner, name = ""]) => owner === realName && bindingsOf(body).has(name),
  );
  if (!reference) return undefined;
  return source.positionOf(reference.index).line < lineAfterDefinitions(module) ? "early" : "late";
}

/** Whether the file uses one of the standard ways to send objects to another process. */
export function sendsObjects(module: ParsedModule): boolean {
  if (!/pickle|shelve|multiprocessing|ProcessPoolExecutor/.test(module.source.text)) return false;
  const imported = importsOf(module).flatMap(({ statement }) =>
    statement.kind === "Import" ? statement.names.map(({ name }) => name) : statement.module,
  );
  const isSender = (name: string) => /^(?:pickle|shelve|multiprocessing)(?:\.|$)/.test(name);
  return imported.some(isSender) || /\bProcessPoolExecutor\b/.test(module.source.text);
}

/** Whether the event starts a process that executes main again, as multiprocessing's children may. */
export function startsWorker(event: Event): boolean {
  if (event.kind !== "effect" || event.effect !== "starts-process") return false;
  return /^(?:multiprocessing|concurrent)\./.test(event.callee);
}
