import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { displayPath } from "../report/terminal.js";
import { withScratchFolder } from "../tools/scratch.js";
import { ImportWatcher } from "../tools/watch.js";
import type { Invocation } from "./command.js";
import type { RepairOptions } from "./definitions/run.js";
import { endLike, launchToRun, planFor, runPlan } from "./running.js";
import { say } from "./say.js";

/** Long enough for an editor, or git, to finish writing. */
const SETTLING_MS = 100;

/** `run --watch`: runs the launch again at each change, until a signal asks it to end. */
export async function runWatching(invocation: Invocation<RepairOptions>): Promise<number> {
  // Opened now, since that makes a pipe non-blocking: each start of the program undoes it.
  void process.stderr;
  const quit = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => quit.abort(signal));
  await withScratchFolder(async (folder) => {
    while (!quit.signal.aborted) await runUntilChange(invocation, join(folder, "imports"), quit.signal);
  });
  return endLike({ kind: "killed", signal: quit.signal.reason });
}

async function runUntilChange(
  invocation: Invocation<RepairOptions>,
  importLog: string,
  quit: AbortSignal,
): Promise<void> {
  const { options } = invocation;
  const tell = (text: string) => (options.quiet ? undefined : say(text));
  const plan = await planFor(await launchToRun(invocation), options);
  const watcher = new ImportWatcher(plan.launch, importLog);
  const stop = new AbortController();
  watcher.changed.then(() => stop.abort());
  try {
    const exit = quit.aborted ? undefined : await runPlan(plan, options, { importLog, stop: stop.signal });
    if (exit && !stop.signal.aborted && !quit.aborted) {
      watcher.wantsNewFiles = exit.kind === "killed" || exit.code !== 0;
      await tell(
        `${exit.kind === "killed" ? `killed by ${exit.signal}` : `exited with ${exit.code}`}; waiting for a change`,
      );
    }
    const file = quit.aborted ? undefined : await Promise.race([watcher.changed, aborted(quit, stop.signal)]);
    if (file === undefined) return;
    await tell(`${displayPath(file, plan.launch.cwd)} changed; starting again`);
    await sleep(SETTLING_MS);
  } finally {
    await watcher.close();
  }
}

function aborted(signal: AbortSignal, giveUp: AbortSignal): Promise<undefined> {
  return new Promise((resolve) => signal.addEventListener("abort", () => resolve(undefined), { signal: giveUp }));
}
