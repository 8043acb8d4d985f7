// The embedded Python's process: `node embedded-python.js DESCRIPTORS EXECUTABLE [python's arguments]`.
// Python runs in a worker, so that this thread stays free for signals.
import { writeSync } from "node:fs";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { messageOf } from "../../support/errors.js";
import { type Invocation, runPython } from "./cpython.js";

const SIGINT = 2;
/** Python notices a signal only between bytecodes, and so never while it sleeps or waits for input. */
const INTERRUPT_LIMIT = 500;
const PARENT_CHECK_INTERVAL = 100;
const STACK_MEGABYTES = 64;

if (isMainThread) supervise();
else parentPort?.postMessage(await runPython(workerData));

function supervise(): void {
  const [descriptors = "", ...argv] = process.argv.slice(2);
  const pendingSignal = new Int32Array(new SharedArrayBuffer(4));
  const invocation: Invocation = { argv, descriptors: [...descriptors].map(Number), pendingSignal };
  const worker = new Worker(new URL(import.meta.url), {
    workerData: invocation,
    resourceLimits: { stackSizeMb: STACK_MEGABYTES },
    // Or Node would open its own streams on them, and make them non-blocking for everyone.
    stdout: true,
    stderr: true,
  });
  worker.on("message", (exitCode: number) => process.exit(exitCode));
  worker.on("error", (error) => {
    writeSync(2, `the embedded Python crashed: ${messageOf(error)}\n`);
    process.exit(1);
  });
  process.on("SIGINT", () => {
    pendingSignal[0] = SIGINT;
    setTimeout(() => pendingSignal[0] === SIGINT && dieOf("SIGINT"), INTERRUPT_LIMIT);
  });
  const parent = process.ppid;
  setInterval(() => process.ppid !== parent && dieOf("SIGKILL"), PARENT_CHECK_INTERVAL);
}

function dieOf(signal: NodeJS.Signals): void {
  process.removeAllListeners(signal).kill(process.pid, signal);
}
