// What a function or a file may do, judged from its text alone. Erring towards "may" costs only certainty.
import type { FunctionDef, Lambda } from "../../syntax/ast.js";
import type { SourceFile } from "../../syntax/module.js";
import type { Place } from "../result.js";
import type { FunctionValue } from "../state/values.js";

export interface FileHabits {
  readonly declaredGlobals: ReadonlySet<string>;
  readonly writesGlobals: boolean;
}

export interface Habits extends FileHabits {
  /** Names on which it calls a method that adds or removes, or to whose items it assigns. */
  readonly mutatedNames: ReadonlySet<string>;
  readonly declaredNonlocals: ReadonlySet<string>;
  /** Each `name.attribute` to which it assigns, but for those of `self` and `cls`. */
  readonly assignedAttributes: ReadonlySet<string>;
  /** Whether it writes to a module that it finds in `sys.modules`. */
  readonly writesModules: boolean;
  /** Whether it writes to the globals of a frame. */
  readonly writesCaller: boolean;
  readonly altersPath: boolean;
  readonly imports: boolean;
  readonly importsByName: boolean;
}

const GLOBAL_STATEMENT = /\bglobal[ \t]+((?:[^\n#;\\]|\\\n)+)/g;
const NONLOCAL_STATEMENT = /\bnonlocal[ \t]+((?:[^\n#;\\]|\\\n)+)/g;
const ATTRIBUTE_WRITE = /(?:^|[;:])[ \t]*(?!self\.|cls\.)(\w+\.\w+) *[-+|]?=(?!=)/gm;
const GLOBALS_WRITE =
  /\bglobals\(\)(?:\[[^\n]*\]\s*=[^=]|\.(?:update|setdefault)\b)|=\s*globals\(\)\s*$|\bexec\([^\n]*globals\(\)|\bsetattr\(\s*sys\.modules\[__name__\]/m;
const NAMESPACE_WRITE = /\bsetattr\(|(?:__dict__|f_globals|f_locals)(?:\[[^\n]*\]\s*=[^=]|\.update\b|\s*$)|\bvars\(/m;
const MUTATION =
  /\b(\w+)(?:\.(?:append|extend|insert|add|update|setdefault|pop|remove|discard|clear)\(|\[[^\n=]*\] =[^=]| \+= )/g;
const PATH_WRITE = /\bsys\.path(?:\.(?:insert|append|extend)\b|(?:\[[^\n]*\])? \+?= )|\baddsitedir\(/;
const IMPORT_STATEMENT = /^[ \t]*(?:from [\w.]+ )?import [\w(]/m;
const NO_NAMES: ReadonlySet<string> = new Set();

function capturesOf(text: string, pattern: RegExp): ReadonlySet<string> {
  const names = [...text.matchAll(pattern)].flatMap(([, captured = ""]) => captured.split(/[\s,\\]+/));
  return names.length === 0 ? NO_NAMES : new Set(names);
}

function fileHabitsIn(text: string): FileHabits {
  return {
    declaredGlobals: text.includes("global ") ? capturesOf(text, GLOBAL_STATEMENT) : NO_NAMES,
    writesGlobals: (text.includes("globals()") || text.includes("[__name__]")) && GLOBALS_WRITE.test(text),
  };
}

function habitsIn(text: string): Habits {
  const { declaredGlobals, writesGlobals } = fileHabitsIn(text);
  const usesSys = text.includes("sys");
  const importsByName = text.includes("import_module(") || text.includes("__import__(");
  return {
    declaredGlobals,
    writesGlobals,
    mutatedNames: capturesOf(text, MUTATION),
    declaredNonlocals: text.includes("nonlocal ") ? capturesOf(text, NONLOCAL_STATEMENT) : NO_NAMES,
    assignedAttributes: capturesOf(text, ATTRIBUTE_WRITE),
    writesModules: usesSys && text.includes("sys.modules") && NAMESPACE_WRITE.test(text),
    writesCaller: (text.includes("f_globals") || text.includes("f_locals")) && NAMESPACE_WRITE.test(text),
    altersPath: (usesSys || text.includes("addsitedir")) && PATH_WRITE.test(text),
    imports: importsByName || (text.includes("import ") && IMPORT_STATEMENT.test(text)),
    importsByName,
  };
}

const files = new WeakMap<SourceFile, FileHabits>();
const functions = new WeakMap<FunctionDef | Lambda, Habits>();

export function habitsOf(source: SourceFile): FileHabits {
  if (!files.has(source)) files.set(source, fileHabitsIn(source.text));
  return files.get(source) as FileHabits;
}

/** A module that imports itself to call `setattr` on it, as one does that a compiled extension fills. */
export function setsOwnAttributes({ path, text }: SourceFile): boolean {
  const stem = /(\w+)(?:[\\/]__init__)?\.py$/.exec(path)?.[1];
  return stem !== undefined && text.includes(`setattr(${stem},`);
}

export function habitsOfFunction({ node, code }: FunctionValue): Habits {
  if (!functions.has(node))
    functions.set(node, habitsIn(code.parsed.source.text.slice(node.body.start, node.body.end)));
  return functions.get(node) as Habits;
}

const ATTRIBUTE_ASSIGNMENT = /\.(?<!\b(?:self|cls)\.)(?<=\w\.)(\w+) *=(?!=)|setattr\([\w.]+, *["'](\w+)["']/g;
const assignments = new WeakMap<SourceFile, Map<string, Place>>();

/** For each name, the first statement such as `thing.name = ...`, where the thing may be a module. */
export function attributeAssignmentsIn(source: SourceFile): ReadonlyMap<string, Place> {
  let places = assignments.get(source);
  if (!places) {
    places = new Map();
    for (const { 0: text, 1: assigned, 2: named, index } of source.text.matchAll(ATTRIBUTE_ASSIGNMENT)) {
      const name = assigned ?? named ?? "";
      if (!places.has(name)) places.set(name, { source, start: index, end: index + text.length });
    }
    assignments.set(source, places);
  }
  return places;
}
