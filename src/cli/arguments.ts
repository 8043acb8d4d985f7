import { Command, CommanderError, Option } from "commander";
import { packageVersion } from "../files/assets.js";
import { type Call, type CommandDefinition, type OptionDefinition, optionsOf } from "./command.js";
import { commands } from "./definitions/index.js";

const DESCRIPTION =
  "Run any Python file correctly from anywhere, and predict import failures without executing anything.";
const EXAMPLES = ["mainspring run shop/report.py", "mainspring explain shop/report.py", "mainspring check"];
const LAUNCH_HELP = `
The target is a file, a directory, an archive, -m MODULE, -c CODE, -, pkg.module:function,
or a command that is declared or installed. All that follows it belongs to the program.`;
/** Python's long flags, but for --help. */
const PYTHON_FLAG = /^--(version|help-.*|check-hash-based-pycs)$/;

/** Gives an exit code where it has answered by itself: with help, the version, or what is wrong with the call. */
export function parseArguments(words: readonly string[]): Call | number {
  const chosen = commands.find(({ name }) => name === words[0]);
  const program = programOf(chosen === undefined);
  let call: Call | undefined;
  for (const definition of chosen ? [chosen] : commands) {
    commandOf(program, definition).action((operands: string[], options) => {
      call = { definition, invocation: { options: options as never, words: operands } };
    });
  }
  try {
    program.parse(chosen ? (chosen.takesLaunch ? markLaunch : bindLaunchOption)(chosen, words) : words, {
      from: "user",
    });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    return error.exitCode === 0 ? 0 : 2;
  }
  return call ?? 2;
}

function programOf(isWhole: boolean): Command {
  const program = new Command("mainspring")
    .usage("COMMAND [OPTIONS] ...")
    .exitOverride()
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .configureOutput({
      outputError: (text, write) => write(text.replace(/^error:/, "mainspring:").replace(/[^\P{Cc}\n]/gu, "?")),
    });
  if (!isWhole) return program;
  return program
    .description(DESCRIPTION)
    .version(packageVersion(), "-V, --version", "print the version")
    .addHelpText("after", `${examplesText(EXAMPLES)}\n\nSee 'mainspring COMMAND --help' for a command's options.`);
}

function commandOf(program: Command, definition: CommandDefinition): Command {
  const { name, summary, operands, takesLaunch, examples } = definition;
  const command = program.command(name).description(summary).usage(`[OPTIONS] ${operands}`).argument("[words...]");
  for (const option of optionsOf(definition)) command.addOption(optionOf(option));
  return command.addHelpText("after", (takesLaunch ? `${LAUNCH_HELP}\n` : "") + examplesText(examples));
}

function optionOf({ flags, description, choices, repeatable }: OptionDefinition): Option {
  const option = new Option(flags, description);
  if (choices) option.choices(choices);
  if (repeatable) option.argParser((value, earlier: string[] = []) => [...earlier, value]);
  return option;
}

function examplesText(examples: readonly string[]): string {
  return `\nExamples:${examples.map((example) => `\n  ${example}`).join("")}`;
}

/** Puts "--" where the launch begins, since python's flags would pass for ours. */
function markLaunch(definition: CommandDefinition, words: readonly string[]): string[] {
  const options = optionsOf(definition);
  let index = 1;
  for (let word = words[index]; word?.startsWith("--") && !PYTHON_FLAG.test(word); word = words[index]) {
    if (word === "--") return [...words];
    index += options.some(({ flags }) => flags.startsWith(`${word} <`)) ? 2 : 1;
  }
  const isHelp = index === 1 && words.length === 2 && words[1] === "-h";
  return index > words.length || isHelp ? [...words] : [...words.slice(0, index), "--", ...words.slice(index)];
}

/** An option such as `--from <launch...>` takes all words up to our next option, python's flags among them. */
function bindLaunchOption(definition: CommandDefinition, words: readonly string[]): string[] {
  const options = optionsOf(definition);
  let open: string | undefined;
  return words.flatMap((word, index) => {
    const name = word.split("=")[0];
    const option = options.find(({ flags }) => flags.split(" ")[0] === name);
    if (!option) return open ? `${open}=${word}` : word;
    open = option.flags.endsWith("<launch...>") ? name : undefined;
    return word === open && index < words.length - 1 ? [] : word;
  });
}
