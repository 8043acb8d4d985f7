import type { Environment } from "../environment/environment.js";
import { openEnvironment } from "../environment/open.js";
import { parseCommand } from "../launch/command-line.js";
import { createLaunch } from "../launch/create.js";
import type { Launch, PythonCommand } from "../launch/launch.js";
import { refuseSealed } from "../runtime/sealed/signature.js";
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

/** Python also runs from a folder that has been deleted. */
export function workingFolder(): string {
  try {
    return process.cwd();
  } catch {
    return process.env.PWD ?? "/";
  }
}
