import { existsSync } from "node:fs";
import type { Environment } from "../environment/environment.js";
import { openEnvironment } from "../environment/open.js";
import { parseCommand } from "../launch/command-line.js";
import { createLaunch } from "../launch/create.js";
import type { Launch, PythonCommand } from "../launch/launch.js";
import { splitWords } from "../launch/shell.js";
import { refuseSealed } from "../runtime/sealed/signature.js";
import { UsageError } from "../support/errors.js";
import type { Invocation } from "./command.js";
import { say } from "./say.js";

export interface LaunchSettings {
  /** For commands that execute the program anyway: lets an interpreter inside its project be started. */
  readonly trustsProject?: boolean;
  /** Drops the notices about the environment. */
  readonly isQuiet?: boolean | undefined;
  /** Without this, a sealed archive is refused: all that can be read of one is a notice. */
  readonly takesSealed?: boolean;
  /** Called as soon as the interpreter is known. */
  readonly onEnvironment?: (environment: Environment, command: PythonCommand) => void;
}

/** The launch that a command's words describe, started from the working folder. Standard input is left unread. */
export async function launchFrom(
  { options, words }: Invocation<unknown>,
  { trustsProject, isQuiet, takesSealed, onEnvironment }: LaunchSettings = {},
): Promise<Launch> {
  const command = parseCommand(words);
  const cwd = workingFolder();
  const near = command.target.kind === "path" ? [command.target.path] : [];
  const environment = await openEnvironment({ python: options.python, cwd, near, trustsProject });
  onEnvironment?.(environment, command);
  const launch = createLaunch(environment, command, cwd);
  if (!takesSealed) refuseSealed(launch);
  for (const notice of isQuiet ? [] : [...(environment.notices ?? []), ...launch.startup.notices]) await say(notice);
  return launch;
}

/** A launch comes as words, or as one quoted string. A file's name may hold spaces too, so a file wins. */
export function launchWords(from: readonly string[]): readonly string[] {
  const [only] = from;
  if (only === undefined || from.length > 1 || existsSync(only)) return from;
  const words = splitWords(only);
  if (!words) throw new UsageError(`--from has a quote that is not closed: ${only}`);
  return words;
}

/** Python also runs from a folder that has been deleted. */
export function workingFolder(): string {
  try {
    return process.cwd();
  } catch {
    return process.env.PWD ?? "/";
  }
}
