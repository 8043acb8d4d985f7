import { type Globals, type GlobalsData, type NamespaceUse, showGlobals, useNamespace } from "./globals.js";
import type { RunOptions } from "./options.js";
import { aborted } from "./process/interpreter-error.js";
import { type Output, Transcript } from "./process/transcript.js";
import { onAbort } from "./process/waiting.js";
import { type ExceptionData, PythonError } from "./python-error.js";
import { type RunTarget, runRequest } from "./run-request.js";
import { Scope } from "./scope.js";
import type { Session } from "./session.js";

/** A script that ran to its end, or to `sys.exit`. Its handles work until it is closed. */
export interface Run<G = Globals> extends Output, AsyncDisposable {
  /** What `python` would have exited with. */
  readonly exitCode: number;
  readonly globals: G;
  /** Ends the run's interpreter in good order. In one that lasts, drops the run's objects. */
  close(): Promise<void>;
}

interface RunReply extends GlobalsData {
  readonly exitCode: number;
  readonly errors: ExceptionData[] | null;
}

/** Few callers close an error, and some keep them all. Only this many of the latest hold on to a process. */
const FAILURES_KEPT_OPEN = 16;
const openFailures: WeakRef<Scope>[] = [];

/** Runs a target. A session that nothing else is using becomes the run's own, and ends with it. */
export async function runIn<G>(
  session: Session,
  target: RunTarget,
  options: RunOptions,
  namespace: NamespaceUse = useNamespace(),
): Promise<Run<G>> {
  const { connection, origin } = session;
  const isShared = session.users > 0;
  const transcript = new Transcript(options);
  const { timeout, signal } = options;
  const scope = new Scope(session, { name: "the run", transcript: () => transcript, timeout, signal });
  if (!isShared) dedicate(connection, transcript, signal);

  let reply: RunReply;
  try {
    const request = { ...runRequest(target, options, origin, namespace), defersLarge: connection.canBlock };
    reply = (await scope.request("run", request, isShared)) as RunReply;
  } catch (error) {
    const closing = scope.close();
    if (!isShared) await closing;
    throw error;
  }
  const globals = showGlobals(namespace.globals, reply, scope);
  if (!reply.errors) return new Result(reply.exitCode, globals as G, transcript, scope);

  if (!isShared && openFailures.push(new WeakRef(scope)) > FAILURES_KEPT_OPEN)
    void openFailures.shift()?.deref()?.close();
  const { minor } = origin.environment.interpreter;
  throw PythonError.from(reply.errors, { transcript, minor, globals, close: () => scope.close() });
}

/** Apart from `runIn`, so that these closures do not keep a forgotten run from the collector. */
function dedicate(connection: Session["connection"], transcript: Transcript, signal: AbortSignal | undefined): void {
  connection.background = transcript;
  void connection.finished.then(onAbort(signal, () => connection.abandon(aborted(signal))));
}

class Result<G> implements Run<G> {
  readonly #transcript: Transcript;
  readonly #scope: Scope;

  constructor(
    readonly exitCode: number,
    readonly globals: G,
    transcript: Transcript,
    scope: Scope,
  ) {
    this.#transcript = transcript;
    this.#scope = scope;
  }

  get stdout(): string {
    return this.#transcript.stdout.text;
  }

  get stderr(): string {
    return this.#transcript.stderr.text;
  }

  get stdoutBytes(): Uint8Array {
    return this.#transcript.stdout.bytes;
  }

  get isTruncated(): boolean {
    return this.#transcript.isTruncated;
  }

  close(): Promise<void> {
    return this.#scope.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
