import type { Socket } from "node:net";
import { Readable } from "node:stream";
import { messageOf } from "../support/errors.js";
import type { Globals, NamespaceUse } from "./globals.js";
import {
  checkOptions,
  isStream,
  moduleName,
  type Origin,
  originOf,
  pathOf,
  runOptionNames,
  type StandaloneRunOptions,
} from "./options.js";
import type { Connection } from "./process/connection.js";
import { type Run, runIn } from "./run.js";
import type { RunTarget } from "./run-request.js";
import { Session } from "./session.js";

/** `runpy.run_module`, in a new interpreter. A package runs its `__main__`. */
export async function runModule<G = Globals>(name: string, options: StandaloneRunOptions = {}): Promise<Run<G>> {
  checkOptions(options, [...runOptionNames, "python"]);
  return runAlone({ kind: "module", target: moduleName(name) }, await originOf(options), options);
}

/** `runpy.run_path`, in a new interpreter: a script, a `.pyc` file, or a directory or archive with a `__main__`. */
export async function runPath<G = Globals>(path: string | URL, options: StandaloneRunOptions = {}): Promise<Run<G>> {
  checkOptions(options, [...runOptionNames, "python"]);
  const target = pathOf(path);
  return runAlone({ kind: "path", target }, await originOf(options, { near: [target] }), options);
}

/** `origin` has the folder and the variables of `options` in it already. */
export function runAlone<G>(
  target: RunTarget,
  origin: Origin,
  { stdin, cwd: _cwd, env: _env, ...options }: StandaloneRunOptions,
  namespace?: NamespaceUse,
): Promise<Run<G>> {
  const session = Session.spawn(origin, stdin !== undefined);
  const stopFeeding = stdin === undefined ? undefined : feed(session.connection, stdin);
  return runIn<G>(session, target, options, namespace).finally(stopFeeding);
}

/** Gives the way to stop: input that the script has left unread would keep Node alive. */
function feed(connection: Connection, input: NonNullable<StandaloneRunOptions["stdin"]>): () => void {
  const pipe = connection.server.stdin as Socket;
  const source = input instanceof Readable ? input : Readable.from(isStream(input) ? input : [input]);
  // A source that fails must not look like the end of the input.
  const onError = (cause: unknown) =>
    connection.abandon({ reason: "aborted", message: `reading 'stdin' failed: ${messageOf(cause)}`, cause });
  source.on("error", onError).pipe(pipe);
  return () => {
    source.unpipe(pipe);
    pipe.destroy();
  };
}
