import { openEnvironment } from "../environment/open.js";
import { parseCommand } from "../launch/command-line.js";
import { createLaunch } from "../launch/create.js";
import type { Launch } from "../launch/launch.js";
import type { Invocation } from "./command.js";

/** The launch that a command's words describe, started from the working folder. Standard input is left unread. */
export async function launchFrom({ options, words }: Invocation<unknown>): Promise<Launch> {
  const command = parseCommand(words);
  const cwd = process.cwd();
  return createLaunch(await openEnvironment({ python: options.python, cwd }), command, cwd);
}
