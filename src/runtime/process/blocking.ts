// Reading a pipe while the event loop stands still, which a property that is fetched on first use has to do.
import { readSync } from "node:fs";
import type { Socket } from "node:net";

const scratch = Buffer.allocUnsafe(1 << 16);
const neverSignalled = new Int32Array(new SharedArrayBuffer(4));

/** Node has no public way to ask, and on Windows there is none to be had. */
function descriptorOf(socket: Socket): number | undefined {
  const descriptor = (socket as { _handle?: { fd?: unknown } })._handle?.fd;
  return typeof descriptor === "number" && descriptor >= 0 ? descriptor : undefined;
}

export function canReadNow(socket: Socket): boolean {
  return descriptorOf(socket) !== undefined;
}

/** Gives whatever has arrived to the socket's `data` listeners. */
export function readNow(socket: Socket): "data" | "nothing" | "ended" {
  if (socket.readableLength > 0 && socket.read() !== null) return "data";
  const descriptor = descriptorOf(socket);
  try {
    const size = descriptor === undefined ? 0 : readSync(descriptor, scratch);
    if (size === 0) return "ended";
    socket.emit("data", Buffer.from(scratch.subarray(0, size)));
    return "data";
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return code === "EAGAIN" || code === "EINTR" ? "nothing" : "ended";
  }
}

export function pause(milliseconds: number): void {
  Atomics.wait(neverSignalled, 0, 0, milliseconds);
}
