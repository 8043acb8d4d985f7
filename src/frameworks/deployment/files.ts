// The commands that a Procfile or a Dockerfile starts.
import { isInside } from "../../files/paths.js";
import { topOf } from "../../importlib/resolve.js";
import type { Place } from "../../simulate/result.js";
import type { SourceFile } from "../../syntax/module.js";
import type { Command, Written } from "../adapter.js";
import { filesNamed, type Survey } from "../support/survey.js";
import { commandIn, type Invocation, Shell } from "./commands.js";
import { assignmentsIn, commandsAt, jsonWordsAt } from "./shell-words.js";

const PROCFILE = /^Procfile(\.\w+)?$/;
const DOCKERFILE = /^(Docker|Container)file([.-][\w-]+)?$|\.[Dd]ockerfile$/;
const PROCESS = /^([\w-]+):((?:.*\\\n)*.*)/gm;
const INSTRUCTION = /^[ \t]*([A-Za-z]+)[ \t]+((?:.*\\[ \t]*\n)*.*)/gm;

interface Entry {
  readonly keyword: string;
  readonly rest: Place;
}

export function invocationsIn(survey: Survey, isWanted: (program: string) => boolean): Invocation[] {
  const { paths } = survey.environment.tree;
  const run = (start: Command, commands: readonly Written[][]) => {
    const shell = new Shell(survey, start, isWanted);
    for (const words of commands) shell.run(words);
    return shell.invocations;
  };
  const processes = filesNamed(survey, (name) => PROCFILE.test(name)).flatMap((source) =>
    entriesOf(source, PROCESS).flatMap(({ rest }) =>
      run(commandIn(survey, paths.dirname(source.path)), commandsAt(rest)),
    ),
  );
  const images = filesNamed(survey, (name) => DOCKERFILE.test(name)).flatMap((source) => {
    const instructions = entriesOf(source, INSTRUCTION);
    return run(commandInImage(survey, source, instructions), startCommandsOf(instructions));
  });
  return [...processes, ...images];
}

function entriesOf(source: SourceFile, pattern: RegExp): Entry[] {
  return [...source.text.matchAll(pattern)].map(({ 0: whole, 1: keyword = "", 2: rest = "", index }) => {
    const end = index + whole.length;
    return { keyword: keyword.toUpperCase(), rest: { source, start: end - rest.length, end } };
  });
}

function wordsOf({ rest }: Entry): Written[][] {
  return rest.source.text[rest.start] === "[" ? [jsonWordsAt(rest)] : commandsAt(rest);
}

/** Any stage may be the one that is built. A `CMD` is a command of its own, or arguments for the `ENTRYPOINT`. */
function startCommandsOf(instructions: readonly Entry[]): Written[][] {
  const stages: Entry[][] = [];
  for (const instruction of instructions) {
    if (instruction.keyword === "FROM") stages.push([]);
    stages.at(-1)?.push(instruction);
  }
  return stages.flatMap((stage) => {
    const [entry = [], command = []] = ["ENTRYPOINT", "CMD"].map((wanted) => {
      const last = stage.findLast(({ keyword }) => keyword === wanted);
      return last ? wordsOf(last) : [];
    });
    return [...entry.map((words) => [...words, ...command.flat()]), ...command];
  });
}

/** An image lays the files out in its own way, so a module counts in whichever folder of the checkout has it. */
function commandInImage(survey: Survey, source: SourceFile, instructions: readonly Entry[]): Command {
  const { tree } = survey.environment;
  const { paths } = tree;
  const operandsOf = (...keywords: string[]) =>
    instructions.filter(({ keyword }) => keywords.includes(keyword)).map((entry) => wordsOf(entry).flat());
  const own = paths.dirname(source.path);
  const holdsPython = (folder: string) => survey.files.some((file) => isInside(paths, folder, file));
  const folder = holdsPython(own) ? own : paths.dirname(own);
  const copies = operandsOf("COPY", "ADD").map((words) =>
    words.filter(({ text }) => !text.startsWith("--")).map(({ text }) => paths.basename(text, ".py")),
  );
  const isRenamedTo = (name: string) =>
    copies.some((names) => names.at(-1) === name && !names.slice(0, -1).some((from) => from === name || from === "."));
  // A package's files lie at the top of an image only if that folder itself is copied.
  const mayBeRoot = (each: string) =>
    each === folder ||
    !tree.kindOf(paths.join(each, "__init__.py")) ||
    copies.some((names) => names.slice(0, -1).includes(paths.basename(each)) && names.at(-1) !== paths.basename(each));

  const importerFor = (module: string) => {
    const candidates = [folder, ...survey.folders].filter(
      (each) => mayBeRoot(each) && provides(survey, each, topOf(module)),
    );
    const importers = candidates.map(survey.importerAround);
    const found = importers.find((each) => each.find(module)) ?? importers[0];
    return found ?? (isRenamedTo(topOf(module)) || copies.length === 0 ? undefined : survey.importerAround(folder));
  };
  return { args: [], variables: new Map(operandsOf("ENV").flatMap(variablesOfEnv)), folder, importerFor };
}

function provides({ environment: { tree } }: Survey, folder: string, name: string): boolean {
  const names = tree.list(folder);
  return names?.get(name) === "directory" || names?.get(`${name}.py`) === "file";
}

/** `ENV NAME=value ...`, or the older `ENV NAME value`. */
function variablesOfEnv(words: readonly Written[]): [string, Written][] {
  const [name, value] = words;
  const assignments = [...assignmentsIn(words)];
  return assignments.length === 0 && name && value ? [[name.text, value]] : assignments;
}
