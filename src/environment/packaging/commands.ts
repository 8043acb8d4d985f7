// The commands that a project has its installer make.
import { linesOf, readText } from "../../files/text.js";
import type { FileTree } from "../../files/tree.js";
import { listIn, pairIn, parseIni } from "../ini.js";
import { type EntryPoint, parseEntryPoint } from "../pyproject.js";
import { entriesOf, isTable, stringsOf, type Table, valueAt } from "../tables.js";
import { type Manifests, type SetupCall, setupOption } from "./manifests.js";

export type CommandTarget =
  | ({ readonly kind: "function" } & EntryPoint)
  /** A script that is installed as it is. */
  | { readonly kind: "file"; readonly path: string }
  /** No installer would make this command. `problem` is a sentence that names it. */
  | { readonly kind: "invalid"; readonly problem: string; readonly remedy: string };

export interface DeclaredCommand {
  readonly name: string;
  /** As it is written. */
  readonly reference: string;
  readonly target: CommandTarget;
  readonly declaredAt: { readonly file: string; readonly line: number; readonly excerpt: string };
}

type Declaration = Omit<DeclaredCommand, "declaredAt">;
type ScriptFile = (reference: string) => Declaration;

const GROUPS = ["console_scripts", "gui_scripts"];

/** Where two files declare one name, `pyproject.toml` wins over `setup.py`, and that over `setup.cfg`. */
export function declaredCommands(tree: FileTree, manifests: Manifests): DeclaredCommand[] {
  const { folder, pyproject, setupCfg, setupCall } = manifests;
  const scriptFile: ScriptFile = (reference) => {
    const name = tree.paths.basename(reference);
    const path = tree.paths.resolve(folder, reference);
    return tree.kindOf(path) === "file"
      ? { name, reference, target: { kind: "file", path } }
      : invalid(
          name,
          reference,
          "is a file that does not exist",
          "correct the path: it starts from the project's folder",
        );
  };
  const commands = [
    ...(setupCfg ? ofSetupCfg(tree, manifests, scriptFile).map((it) => placedInText(setupCfg, it)) : []),
    ...(setupCall ? ofSetupCall(setupCall.keywords, scriptFile).map((it) => placedInCode(setupCall, it)) : []),
    ...(pyproject ? ofPyproject(pyproject.data, scriptFile).map((it) => placedInText(pyproject, it)) : []),
  ];
  return [...new Map(commands.map((command) => [command.name, command])).values()];
}

function ofPyproject(data: unknown, scriptFile: ScriptFile): Declaration[] {
  const standard = entriesOf(valueAt(data, "project", "scripts"));
  const ofPoetry = entriesOf(valueAt(data, "tool", "poetry", "scripts")).flatMap(([name, value]) => {
    const { reference, type } = isTable(value) ? value : { reference: value, type: "console" };
    if (type === "file") return stringsOf(reference).map(scriptFile);
    return type === "console" && standard.length === 0 ? entryPoint([name, reference]) : [];
  });
  const misplaced = GROUPS.flatMap((group) =>
    entriesOf(valueAt(data, "project", "entry-points", group)).map(([name, value]) => {
      const table = group === "gui_scripts" ? "gui-scripts" : "scripts";
      return invalid(name, String(value), `stands in [project.entry-points.${group}]`, `move it to [project.${table}]`);
    }),
  );
  return [
    ...misplaced,
    ...stringsOf(valueAt(data, "tool", "setuptools", "script-files")).map(scriptFile),
    ...ofPoetry,
    ...[...entriesOf(valueAt(data, "project", "gui-scripts")), ...standard].map(entryPoint),
  ];
}

function ofSetupCfg(tree: FileTree, { folder, setupCfg }: Manifests, scriptFile: ScriptFile): Declaration[] {
  const included = /^file:(.*)/s.exec(setupOption(setupCfg, "options", "entry_points") ?? "")?.[1];
  const texts = listIn(included).map((name) => readText(tree, tree.paths.resolve(folder, name))?.text ?? "");
  // The second section is pbr's.
  const values = ["options.entry_points", "entry_points"].flatMap((section) =>
    GROUPS.map((group) => setupOption(setupCfg, section, group)),
  );
  return [
    ...listIn(setupOption(setupCfg, "options", "scripts")).map(scriptFile),
    ...ofIni(texts.join("\n")),
    ...ofLines(values.flatMap((value) => listIn(value))),
  ];
}

function ofSetupCall({ scripts, entry_points: groups }: Table, scriptFile: ScriptFile): Declaration[] {
  // The code may make a script before it calls `setup()`.
  const present = stringsOf(scripts)
    .map(scriptFile)
    .filter(({ target }) => target.kind === "file");
  return [
    ...present,
    ...(typeof groups === "string" ? ofIni(groups) : []),
    ...ofLines(GROUPS.flatMap((group) => stringsOf(valueAt(groups, group))).flatMap(linesOf)),
  ];
}

/** As in `entry_points.txt`. setuptools strips each line, so none continues another. */
function ofIni(text: string): Declaration[] {
  const sections = parseIni(linesOf(text).map(withoutComment).join("\n"));
  return GROUPS.flatMap((group) => [...(sections.get(group) ?? [])].map(entryPoint));
}

function ofLines(lines: readonly string[]): Declaration[] {
  return lines.map(withoutComment).filter(Boolean).map(pairIn).map(entryPoint);
}

function withoutComment(line: string): string {
  return line.replace(/(^|\s)#.*/, "").trim();
}

function entryPoint([name, value]: readonly [string, unknown]): Declaration {
  const reference = typeof value === "string" ? value : "";
  const target = parseEntryPoint(reference);
  if (!target) {
    const fault = reference ? `is '${reference}', not 'pkg.module:function'` : "is no 'pkg.module:function' string";
    return invalid(name, reference, fault, "name the function that it calls, after its module and a colon");
  }
  if (/^$|^\[|=|^\s|\s$/.test(name)) {
    return invalid(name, reference, "has a name that no entry point may have", "rename it");
  }
  return { name, reference, target: { kind: "function", ...target } };
}

function invalid(name: string, reference: string, fault: string, remedy: string): Declaration {
  return { name, reference, target: { kind: "invalid", problem: `the script '${name}' ${fault}`, remedy } };
}

function placedInText({ file, text }: { file: string; text: string }, declaration: Declaration): DeclaredCommand {
  const lines = text.split("\n");
  const index = indexOf(declaration, lines);
  return { ...declaration, declaredAt: { file, line: index + 1, excerpt: lines[index] ?? "" } };
}

function placedInCode({ source, strings }: SetupCall, declaration: Declaration): DeclaredCommand {
  const texts = strings.map(({ text }) => text);
  const line = strings[indexOf(declaration, texts)]?.line ?? 1;
  return { ...declaration, declaredAt: { file: source.path, line, excerpt: source.lineText(line) } };
}

/** Which of these lines or strings is best to quote for it. */
function indexOf({ name, reference }: Declaration, texts: readonly string[]): number {
  const declares = (text: string) => pairIn(text)[0].replace(/["']/g, "") === name;
  const quotes = (text: string) => text.includes(reference);
  const tests = [(text: string) => declares(text) && quotes(text), quotes, declares];
  return tests.map((test) => texts.findIndex(test)).find((index) => index >= 0) ?? 0;
}
