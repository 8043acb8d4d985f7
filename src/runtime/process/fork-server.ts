import { mkdtempSync, rmSync } from "node:fs";
import { createServer, type Server, type Socket } from "node:net";
import { constants, tmpdir } from "node:os";
import { join } from "node:path";
import type { Origin } from "../options.js";
import { ask } from "../scope.js";
import { unmarshal } from "../values/marshal.js";
import type { Connection } from "./connection.js";
import { FrameReader } from "./frames.js";
import { closed, ended, InterpreterError } from "./interpreter-error.js";
import { type Exit, kill, quieten, type ServerProcess } from "./server-process.js";
import { Transcript } from "./transcript.js";

/** A child connects three times, and begins each with its pid and the role: 0 for the channel, else the descriptor. */
const GREETING_SIZE = 5;
/** A socket's path must fit in about a hundred bytes. */
const LONGEST_FOLDER = 70;

interface Child {
  readonly sockets: (Socket | undefined)[];
  onExit?: (exit: Exit) => void;
}

interface Order {
  readonly resolve: (server: ServerProcess) => void;
  readonly reject: (error: Error) => void;
}

/** Gets new processes from a warm interpreter that forks. Python's half is in forking.py. */
export class ForkServer {
  readonly #listener: Server = createServer((socket) => this.#greet(quieten(socket)));
  readonly #children = new Map<number, Child>();
  readonly #orders: Order[] = [];

  /**
   * Turns an interpreter into a parent. Undefined where it cannot fork, or no folder can be made for the socket. One
   * that was itself forked keeps its socket with that of its `ancestor`, so that one process can remove them all.
   */
  static async from(parent: Connection, origin: Origin, ancestor?: ForkServer): Promise<ForkServer | undefined> {
    const folder = ancestor?.folder ?? privateFolder();
    if (folder === undefined) return undefined;
    const address = join(folder, String(parent.server.pid));
    const removeFolder = () => void (ancestor || rmSync(folder, { recursive: true, force: true }));
    void parent.server.exited.then(removeFolder);
    if (await ask(parent, origin, { transcript: new Transcript() }, "fork", address)) {
      return new this(parent, folder, address);
    }
    return removeFolder();
  }

  /** Takes over the channel. */
  private constructor(
    private readonly parent: Connection,
    private readonly folder: string,
    address: string,
  ) {
    this.#listener.on("error", (cause) => parent.abandon({ reason: "exited", message: cause.message, cause }));
    // Exclusive, or in a cluster's worker the primary would do the listening.
    this.#listener.listen({ path: address, exclusive: true }).unref();
    void parent.server.exited.then((exit) => this.#parentExited(exit));
    const reports = new FrameReader((report) => this.#childExited(...(unmarshal(report) as [number, number])));
    parent.server.channel.removeAllListeners("data").on("data", (chunk: Buffer) => reports.push(chunk));
  }

  fork(): Promise<ServerProcess> {
    return new Promise((resolve, reject) => {
      if (!this.parent.isOpen) throw new InterpreterError(closed("the pool's warm interpreter"));
      this.#orders.push({ resolve, reject });
      this.parent.server.channel.write(Buffer.of(1));
    });
  }

  #greet(socket: Socket): void {
    socket.once("readable", () => {
      const greeting: Buffer | null = socket.read(GREETING_SIZE);
      if (greeting?.length === GREETING_SIZE) this.#adopt(greeting.readUInt32LE(), greeting.readUInt8(4), socket);
      else socket.destroy();
    });
  }

  #adopt(pid: number, role: number, socket: Socket): void {
    const child = this.#children.get(pid) ?? { sockets: [] };
    this.#children.set(pid, child);
    child.sockets[role] = socket;
    const [channel, stdout, stderr] = child.sockets;
    if (!channel || !stdout || !stderr) return;
    const exited = new Promise<Exit>((resolve) => {
      child.onExit = resolve;
    });
    this.#orders.shift()?.resolve({ pid, channel, stdout, stderr, exited });
  }

  /** `status` is the exit code, or minus the signal's number. */
  #childExited(pid: number, status: number): void {
    const signal = Object.entries(constants.signals).find(([, number]) => number === -status)?.[0];
    const exit = { exitCode: status < 0 ? null : status, signal: (signal ?? null) as Exit["signal"] };
    const child = this.#children.get(pid);
    this.#children.delete(pid);
    if (child?.onExit) return void child.onExit(exit);
    for (const socket of child?.sockets ?? []) socket?.destroy();
    this.#orders.shift()?.reject(new InterpreterError(ended(exit)));
  }

  #parentExited(exit: Exit): void {
    this.#listener.close();
    for (const order of this.#orders.splice(0)) order.reject(new InterpreterError(ended(exit)));
    // Nobody is left to tell how they end.
    for (const pid of this.#children.keys()) {
      kill(pid);
      this.#childExited(pid, -constants.signals.SIGKILL);
    }
  }
}

/** Only this user can enter it. */
function privateFolder(): string | undefined {
  try {
    const temporary = Buffer.byteLength(tmpdir()) > LONGEST_FOLDER ? "/tmp" : tmpdir();
    return mkdtempSync(join(temporary, "mainspring-"));
  } catch {
    return undefined;
  }
}
