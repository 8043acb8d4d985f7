import type { ChildProcess } from "node:child_process";
import type { Duplex } from "node:stream";

const TIDY_UP_MS = 100;

/**
 * Our end of a socket that a child has at `descriptor`. It stays open until after the child has ended: closing any
 * socket makes Node open `process.stderr`, which turns a pipe non-blocking for the program that shares it.
 */
export function channelTo(child: ChildProcess, descriptor: number): Duplex | undefined {
  const socket = child.stdio?.[descriptor] as Duplex | undefined;
  if (!socket) return undefined;
  socket.allowHalfOpen = true;
  child.on("exit", () => setTimeout(() => socket.destroy(), TIDY_UP_MS).unref());
  // A child need not read: an interpreter may only print its version, or refuse a flag.
  return socket.on("error", () => {});
}
