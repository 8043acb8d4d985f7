// Code that runs at start-up. What packaging tools write is understood; the rest is only looked over.
import { callsIn, importedName } from "../facts/calls.js";
import { dottedName, stringOf } from "../facts/expressions.js";
import { parsedModule } from "../facts/files.js";
import { altersImports } from "../facts/import-system.js";
import { importsIn, modulesOf } from "../facts/imports.js";
import type { Statement } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { parseSource } from "../syntax/parse.js";
import { readEditable } from "./editable.js";
import { readKnownHook } from "./known-hooks.js";
import type { StartupState } from "./startup-state.js";

/** A line of a `.pth` file that Python would execute. */
export interface Hook {
  readonly file: string;
  readonly line: number;
  readonly code: string;
}

/** Their finders serve nothing of their own: they only patch build tools as those load. */
const HARMLESS_MODULES = ["_virtualenv"];

interface HookModule {
  readonly name: string;
  /** Undefined where it is compiled, or has a syntax error. */
  readonly parsed: ParsedModule | undefined;
}

export function readHook(state: StartupState, { file, line, code }: Hook): void {
  const parsed = parseCode(state, file, code);
  if (parsed) readCode(state, parsed, line);
}

/** `sitecustomize` or `usercustomize`, if there is one. */
export function readCustomization(state: StartupState, name: string): void {
  const parsed = moduleNamed(state, name)?.parsed;
  if (parsed) readCode(state, parsed, 1);
}

function readCode(state: StartupState, code: ParsedModule, line: number): void {
  const file = code.source.path;
  const surelyImported = sureImportsOf(code);
  for (const name of surelyImported) state.noteImport(name);
  if (readKnownHook(state, code)) return;

  const modules = ownModules(state, surelyImported);
  for (const { parsed } of modules) for (const name of parsed ? sureImportsOf(parsed) : []) state.noteImport(name);
  const known = modules
    .filter(
      ({ name, parsed }) => HARMLESS_MODULES.includes(name) || (parsed && readEditable(state, name, parsed, file)),
    )
    .map(({ name }) => name);
  if (known.length === modules.length && code.body.every((statement) => onlyLoads(statement, known))) return;
  let answer: boolean | undefined;
  state.unreadHooks.push({
    file,
    line,
    // Asked only when a module is missing, so most launches are spared the reading.
    get mayAlterImports() {
      answer ??= reachesImportSystem(state, code, known);
      return answer;
    },
  });
}

function sureImportsOf({ body }: ParsedModule): string[] {
  return body.flatMap((it) => ((it.kind === "Import" || it.kind === "ImportFrom") && modulesOf(it, "")) || []);
}

/** An import, or a call without arguments into one of these modules. */
function onlyLoads(statement: Statement, modules: readonly string[]): boolean {
  if (statement.kind !== "Expr" || statement.value.kind !== "Call") return statement.kind === "Import";
  const { callee, args } = statement.value;
  return callee.kind === "Attribute" && args.length === 0 && modules.includes(dottedName(callee.value) ?? "");
}

/** Looks at the code, at the strings that it executes, and at the modules that any of these may import. */
function reachesImportSystem(state: StartupState, code: ParsedModule, known: readonly string[]): boolean {
  const calls = callsIn(code.body);
  const executed = calls
    .filter(({ callee }) => dottedName(callee) === "exec")
    .flatMap(({ args }) => parseCode(state, code.source.path, stringOf(args[0]) ?? "") ?? []);
  const imported = [
    ...importsIn(code).flatMap(({ statement }) => modulesOf(statement, "") ?? []),
    ...calls.flatMap((call) => importedName(call) ?? []),
  ].filter((name) => !known.includes(name));
  return (
    altersImports(code) ||
    executed.some((inner) => reachesImportSystem(state, inner, known)) ||
    ownModules(state, imported).some(({ parsed }) => parsed && altersImports(parsed))
  );
}

/** Those that exist and are not of the standard library. */
function ownModules(state: StartupState, names: readonly string[]): HookModule[] {
  return [...new Set(names)].flatMap((name) => (state.isStandard(name) ? [] : (moduleNamed(state, name) ?? [])));
}

function moduleNamed(state: StartupState, name: string): HookModule | undefined {
  const file = state.find(name)?.origin;
  return file === undefined ? undefined : { name, parsed: parsedModule(state.environment.sources, file) };
}

/** Code with a syntax error does nothing. */
function parseCode({ environment }: StartupState, file: string, code: string): ParsedModule | undefined {
  const result = parseSource(file, code, environment.interpreter.minor);
  return result.kind === "parsed" ? result.module : undefined;
}
