import { spawn } from "node:child_process";
import type { Socket } from "node:net";
import { join } from "node:path";
import type { Environment } from "../../environment/environment.js";
import { assetPath } from "../../files/assets.js";
import { cacheFolder } from "../../files/cache.js";
import { mark } from "./marks.js";

export interface Exit {
  readonly exitCode: number | null;
  readonly signal: NodeJS.Signals | null;
  /** Why the process never started. */
  readonly error?: Error;
}

/** A Python process that runs the server, whether it was spawned or forked. It leads a process group of its own. */
export interface ServerProcess {
  readonly pid: number | undefined;
  readonly channel: Socket;
  readonly stdout: Socket;
  readonly stderr: Socket;
  /** Only where it was asked for. */
  readonly stdin?: Socket;
  readonly exited: Promise<Exit>;
}

const hasProcessGroups = process.platform !== "win32";

export function spawnServer({ interpreter, variables }: Environment, cwd: string, pipesInput = false): ServerProcess {
  const args = ["-u", assetPath("python", "serve.py"), join(cacheFolder(), "agent"), mark.toString("hex")];
  const child = spawn(interpreter.executable, args, {
    cwd,
    env: variables,
    // Descriptor 3 is the channel, and 4 is the lifeline that ends the process with this one.
    stdio: [pipesInput ? "pipe" : "ignore", "pipe", "pipe", "pipe", "pipe"],
    detached: hasProcessGroups,
    windowsHide: true,
  });
  child.unref();
  const exited = new Promise<Exit>((resolve) => {
    child.on("error", (error) => resolve({ exitCode: null, signal: null, error }));
    child.on("exit", (exitCode, signal) => {
      if (hasProcessGroups) kill(child.pid);
      resolve({ exitCode, signal });
    });
  });
  // With no descriptors left, Node makes no pipes at all.
  if (!child.stdio) throw new Error(`cannot start ${interpreter.executable}: too many open files`);
  const [stdin, stdout, stderr, channel, lifeline] = child.stdio as unknown as [Socket | null, ...Sockets];
  for (const socket of [stdin, stdout, stderr, channel, lifeline]) if (socket) quieten(socket);
  void exited.then(() => lifeline.destroy());
  return { pid: child.pid, channel, stdout, stderr, stdin: stdin ?? undefined, exited };
}

type Sockets = [Socket, Socket, Socket, Socket];

/** A broken pipe says nothing that the process's exit will not say better. */
export function quieten(socket: Socket): Socket {
  return socket.unref().on("error", () => {});
}

/** Signals the process, and all that it has started. On Windows, any signal kills it. */
export function kill(pid: number | undefined, signal: NodeJS.Signals = "SIGKILL"): void {
  try {
    if (pid !== undefined) process.kill(hasProcessGroups ? -pid : pid, signal);
  } catch {
    // They have all ended.
  }
}
