import { Command, CommanderError, Option } from "commander";
import { messageOf, UsageError } from "../files/errors.js";
import type { CommandDefinition, OptionDefinition } from "./command.js";
import { commands } from "./definitions/index.js";

const pythonOption: OptionDefinition = { flags: "--python <path>", description: "the interpreter to use" };

function optionOf({ flags, description, choices, repeatable }: OptionDefinition): Option {
  const option = new Option(flags, description);
  if (choices) option.choices(choices);
  if (repeatable) option.argParser((value, earlier: string[] = []) => [...earlier, value]);
  return option;
}

/** Puts "--" where the launch begins, since python's flags would pass for ours. */
function markLaunch(definition: CommandDefinition, words: readonly string[]): string[] {
  const options = [...definition.options, pythonOption];
  let index = 1;
  for (let word = words[index]; word?.startsWith("--"); word = words[index]) {
    if (word === "--") return [...words];
    index += options.some(({ flags }) => flags.startsWith(`${word} <`)) ? 2 : 1;
  }
  return index > words.length ? [...words] : [...words.slice(0, index), "--", ...words.slice(index)];
}

async function main(words: readonly string[]): Promise<void> {
  const program = new Command("mainspring").exitOverride();
  for (const definition of commands) {
    const command = program.command(definition.name).description(definition.summary).argument("[words...]");
    for (const option of [...definition.options, pythonOption]) command.addOption(optionOf(option));
    command.action(async (operands: string[], options) => {
      const { action } = await definition.load();
      process.exitCode = await action({ options: options as never, words: operands });
    });
  }
  const chosen = commands.find(({ name }) => name === words[0]);
  await program.parseAsync(chosen?.takesLaunch ? markLaunch(chosen, words) : words, { from: "user" });
}

main(process.argv.slice(2)).catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
    return;
  }
  if (process.env.MAINSPRING_DEBUG) console.error(error);
  console.error(`mainspring: ${error instanceof UsageError ? "" : "internal error: "}${messageOf(error)}`);
  process.exitCode = 2;
});
