import { type ChildProcess, spawn } from "node:child_process";
import type { Duplex } from "node:stream";
import { messageOf, UsageError } from "../../support/errors.js";
import { marshal } from "../values/marshal.js";
import { channelTo } from "./channel.js";
import { inheritedDescriptors } from "./descriptors.js";
import { withInheritance } from "./inheritance.js";
import { withRawBytes } from "./raw-bytes.js";
import type { Start } from "./start.js";
import { Supervisor } from "./supervisor.js";

export interface Ending {
  readonly code: number;
  readonly signal: NodeJS.Signals | null;
}

const GRACE_MS = 3000;
/** The exit code of an agent that gets no instructions. */
const DISMISSED = 125;

/** An interpreter that stands in for this process: it has the terminal, the descriptors and the signals. */
export class InterpreterProcess {
  readonly ended: Promise<Ending>;
  private readonly child: ChildProcess;
  private socket: Duplex | undefined;

  constructor(
    readonly start: Start,
    discardsOutput = false,
  ) {
    const { executable, args, variables, channel } = withRawBytes(withInheritance(start));
    const supervisor = new Supervisor();
    this.child = spawn(executable, args, { stdio: stdioWith(channel, discardsOutput), env: variables });
    supervisor.watch(this.child);
    this.socket = channel === undefined ? undefined : channelTo(this.child, channel);
    this.ended = new Promise<Ending>((resolve, reject) => {
      this.child.on("exit", (code, signal) => resolve({ code: code ?? 1, signal }));
      this.child.on("error", (error) => reject(new UsageError(`cannot start ${executable}: ${messageOf(error)}`)));
    }).finally(() => supervisor.release());
    this.ended.catch(() => {}); // It may fail before anyone waits for it.
  }

  /** The agent waits for this. */
  instruct(instructions: object): void {
    this.socket?.write(marshal(instructions));
    this.socket = undefined;
  }

  /** Gives an ending only if it had another cause: a signal, or a start-up hook that kept the agent out. */
  async dismiss(): Promise<Ending | undefined> {
    this.socket?.destroy();
    const ending = await this.ended;
    return ending.code === DISMISSED ? undefined : ending;
  }

  /** By SIGTERM, and by SIGKILL if that has not done it soon. */
  terminate(): void {
    if (this.child.kill("SIGTERM")) setTimeout(() => this.child.kill("SIGKILL"), GRACE_MS).unref();
  }
}

/** Each inherited descriptor keeps its number. */
function stdioWith(channel: number | undefined, discardsOutput: boolean): (number | "ignore" | "pipe")[] {
  const open = [0, ...(discardsOutput ? [] : [1]), 2, ...inheritedDescriptors()];
  return Array.from({ length: Math.max(...open, channel ?? 0) + 1 }, (_, number) =>
    number === channel ? "pipe" : open.includes(number) ? number : "ignore",
  );
}
