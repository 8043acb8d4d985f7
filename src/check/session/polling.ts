import { setTimeout as sleep } from "node:timers/promises";

/** On a large project, looking for changes takes at most one part in this many of a processor. */
const IDLE_SHARE = 20;

/** Polling sees all that a result depends on, newly installed packages too, with no watcher for each folder. */
export async function pollUntil(look: () => Promise<unknown>, shortestPause: number): Promise<void> {
  for (let pause = shortestPause; ; ) {
    await sleep(pause);
    const start = performance.now();
    if (await look()) return;
    pause = Math.max(shortestPause, (performance.now() - start) * IDLE_SHARE);
  }
}
