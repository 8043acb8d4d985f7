// Node cannot replace itself with Python, so it stays, and has to make the two behave as one process.
import { type ChildProcess, spawn } from "node:child_process";
import type { Duplex } from "node:stream";
import { channelTo } from "./channel.js";

const RELAYED: readonly NodeJS.Signals[] =
  process.platform === "win32"
    ? ["SIGINT", "SIGBREAK"]
    : ["SIGHUP", "SIGINT", "SIGQUIT", "SIGTERM", "SIGUSR1", "SIGUSR2", "SIGALRM", "SIGWINCH"];

/**
 * A shell in our process group, with two jobs. It names each signal that it gets, and answers each line with an empty
 * one: a signal that it has not named by then was sent to us alone. And if its input ends, we were killed.
 */
const WITNESS = `
exec <&3 >&3
trap '' PIPE
for name do trap "woken=1; echo SIG$name" "$name"; done
while woken=; do
  if read -r line; then echo; elif [ -z "$woken" ]; then break; fi
done
kill -9 "$0"
`;

/** Gives a child each signal once, and does not let it outlive this process. */
export class Supervisor {
  private child: ChildProcess | undefined;
  private witness: ChildProcess | undefined;
  private socket: Duplex | undefined;
  private readonly undecided: NodeJS.Signals[] = [];
  private readonly sentToGroup: string[] = [];

  /** Made before the child starts, so that no signal can end this process and leave the child. */
  constructor() {
    for (const signal of RELAYED) process.on(signal, this.onSignal);
  }

  watch(child: ChildProcess): void {
    // On Windows the console tells every process of Ctrl-C, and Node's job object ends the child.
    if (process.platform === "win32" || child.pid === undefined) return;
    this.child = child;
    const args = ["-c", WITNESS, String(child.pid), ...RELAYED.map((signal) => signal.slice("SIG".length))];
    const witness = spawn("/bin/sh", args, { stdio: ["ignore", "ignore", "ignore", "pipe"], env: {} });
    this.socket = channelTo(witness, 3)?.on("data", (lines: Buffer) =>
      this.hear(lines.toString().split("\n").slice(0, -1)),
    );
    witness.on("error", () => this.loseWitness(null)).on("exit", (_, signal) => this.loseWitness(signal));
    this.witness = witness;
  }

  /** Call this once the child has ended. */
  async release(): Promise<void> {
    const { witness } = this;
    this.child = undefined;
    if (witness?.pid && witness.kill("SIGKILL")) await new Promise((resolve) => witness.on("exit", resolve));
    for (const signal of RELAYED) process.off(signal, this.onSignal);
  }

  private readonly onSignal = (signal: NodeJS.Signals): void => {
    this.undecided.push(signal);
    if (this.witness) this.socket?.write("\n");
    else this.decide();
  };

  private hear(lines: readonly string[]): void {
    for (const line of lines) {
      if (line === "") this.decide();
      else this.sentToGroup.push(line);
    }
  }

  private decide(): void {
    const signal = this.undecided.shift();
    if (signal === undefined) return;
    const index = this.sentToGroup.indexOf(signal);
    if (index < 0) this.child?.kill(signal);
    else this.sentToGroup.splice(index, 1);
  }

  /** A signal can reach the witness before it has set its traps. */
  private loseWitness(signal: NodeJS.Signals | null): void {
    this.witness = undefined;
    if (signal) this.sentToGroup.push(signal);
    while (this.undecided.length > 0) this.decide();
    if (signal && this.child) this.watch(this.child);
  }
}
