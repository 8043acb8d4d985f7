import { type Call, optionsOf } from "./command.js";
import { commands } from "./definitions/index.js";

/**
 * Reads an everyday `run` without the parser, whose loading is a tenth of what `run` adds to a start (the `run`
 * benchmark). Undefined for all else: help, mistakes, and every less common way to spell an option.
 */
export function quickCall([name, ...words]: readonly string[]): Call | undefined {
  const definition = commands.find((command) => command.name === name);
  if (definition?.name !== "run") return undefined;
  const options: Record<string, string | true> = {};
  for (let word = words[0]; word?.startsWith("--") || word === "-h"; word = words[0]) {
    const flags = optionsOf(definition).find((option) => option.flags.split(" ")[0] === word)?.flags;
    if (flags === undefined || !/^--[a-z]+$/.test(word)) return undefined;
    const [, value = flags === word] = words.splice(0, flags === word ? 1 : 2);
    if (value === false) return undefined;
    options[word.slice("--".length)] = value;
  }
  return { definition, invocation: { options: options as never, words } };
}
