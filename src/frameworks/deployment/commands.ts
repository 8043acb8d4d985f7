// Follows shell commands to the programs that they start.
import { isInside } from "../../files/paths.js";
import type { SourceFile } from "../../syntax/module.js";
import type { Command, Written } from "../adapter.js";
import { readSource, type Survey } from "../support/survey.js";
import { assignmentIn, assignmentsIn, commandsAt } from "./shell-words.js";

export interface Invocation extends Command {
  /** Without its folder. */
  readonly program: string;
}

/** Each of these starts the command that follows its own arguments. */
const WRAPPERS = new Set([
  ...["exec", "env", "nohup", "then", "else", "do", "tini", "dumb-init", "gosu", "su-exec"],
  ...["ddtrace-run", "newrelic-admin", "opentelemetry-instrument"],
]);
/** Each of these does so with `run`. */
const RUNNERS = new Set(["uv", "poetry", "pipenv", "pdm", "hatch", "pixi", "conda"]);
const SHELLS = new Set(["sh", "bash", "dash", "ash"]);

/** A command without arguments or variables, typed in a folder of the checkout. */
export function commandIn(survey: Survey, folder: string): Command {
  const { tree } = survey.environment;
  const importerFor = (_: string, other = "") => {
    const first = tree.paths.resolve(folder, other);
    return tree.paths.isAbsolute(other) || other.includes("$") ? undefined : survey.importerIn(first);
  };
  return { args: [], variables: new Map(), folder, importerFor };
}

/** Those that a file of `NAME=value` lines sets. */
export function variablesIn(source: SourceFile): Map<string, Written> {
  return assignmentsIn(commandsIn(source).flat());
}

function commandsIn(source: SourceFile): Written[][] {
  return commandsAt({ source, start: 0, end: source.text.length });
}

/** One shell, whose variables and working folder last from one command to the next. */
export class Shell {
  readonly invocations: Invocation[] = [];
  private readonly variables = new Map<string, Written>();
  private readonly scripts = new Set<string>();
  /** From the first working folder. Undefined once it is not known. */
  private folder: string | undefined = "";

  constructor(
    private readonly survey: Survey,
    private readonly start: Command,
    private readonly isWanted: (program: string) => boolean,
  ) {}

  run(words: readonly Written[]): void {
    const { paths } = this.survey.environment.tree;
    for (const [variable, value] of assignmentsIn(words)) this.variables.set(variable, value);
    const command = words.filter((word) => !assignmentIn(word));
    const [name = "", second] = command.map(({ text }, index) => (index === 0 ? paths.basename(text) : text));
    if (name === "cd") this.folder = this.folder === undefined ? undefined : second && paths.join(this.folder, second);
    else if (SHELLS.has(name)) this.runShell(command.slice(1));
    else if (name.endsWith(".sh")) this.runShell(command);
    else if (this.isWanted(name)) this.invoke(name, command.slice(1));
    else if (/^python[\d.]*$/.test(name)) this.runModule(command);
    else if (WRAPPERS.has(name) || (RUNNERS.has(name) && second === "run")) this.runWrapped(command.slice(1));
  }

  private runModule(words: readonly Written[]): void {
    const index = words.findIndex(({ text }) => text === "-m");
    if (index > 0) this.run(words.slice(index + 1));
  }

  private runWrapped(words: readonly Written[]): void {
    const { paths } = this.survey.environment.tree;
    const isKnown = (name: string) => this.isWanted(name) || SHELLS.has(name) || name.endsWith(".sh");
    const index = words.findIndex(({ text }, at) => isKnown(paths.basename(text)) && words[at - 1]?.text !== "--with");
    if (index >= 0 && !words.slice(0, index).some(({ text }) => text === "install")) this.run(words.slice(index));
  }

  private runShell(args: readonly Written[]): void {
    const operand = args.find(({ text }) => !text.startsWith("-"));
    const isInline = args.some(({ text }) => /^-\w*c$/.test(text));
    const commands = isInline ? insideQuotes(operand) : this.commandsOfScript(operand?.text ?? "");
    for (const words of commands) this.run(words);
  }

  /** An image has the script under a path of its own, so its name alone must find it. */
  private commandsOfScript(path: string): Written[][] {
    const { tree } = this.survey.environment;
    const { paths } = tree;
    const folders = this.survey.folders.filter((folder) => isInside(paths, this.start.folder, folder));
    const near = [
      paths.join(this.start.folder, path),
      ...folders.map((each) => paths.join(each, paths.basename(path))),
    ];
    const file = near.find((each) => tree.kindOf(each) === "file");
    if (file === undefined || this.scripts.has(file)) return [];
    this.scripts.add(file);
    const source = readSource(tree, file);
    return source ? commandsIn(source) : [];
  }

  private invoke(program: string, args: readonly Written[]): void {
    const { paths } = this.survey.environment.tree;
    const { folder, start } = this;
    if (folder === undefined) return;
    const assigned = new Map(this.variables);
    const variables = { get: (name: string) => assigned.get(name) ?? start.variables.get(name) };
    const added = variables.get("PYTHONPATH")?.text.split(":") ?? [];
    const importerFor = (module: string, other = "") => {
      const own = start.importerFor(module, paths.isAbsolute(other) ? other : paths.join(folder, other));
      if (added.length === 0 || !own) return own;
      const importers = [own, ...added.map((entry) => start.importerFor(module, entry))];
      const finder = importers.find((each) => each?.finds(module));
      return finder ? this.survey.importerAround(finder.path.first) : importers.includes(undefined) ? undefined : own;
    };
    const working = paths.isAbsolute(folder) ? start.folder : paths.join(start.folder, folder);
    this.invocations.push({ program, args, variables, folder: working, importerFor });
  }
}

function insideQuotes(word: Written | undefined): Written[][] {
  return word ? commandsAt({ ...word.at, start: word.at.start + 1, end: word.at.end - 1 }) : [];
}
