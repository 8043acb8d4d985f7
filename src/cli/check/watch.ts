import { setTimeout as sleep } from "node:timers/promises";
import { pauseAfter } from "../../check/session/polling.js";
import type { Session } from "../../check/session/session.js";
import type { DiskEnvironment } from "../../environment/open.js";
import { recordHolds, recordOf, type TreeRecord } from "../../files/record.js";
import { UsageError } from "../../support/errors.js";
import { say } from "../say.js";

const POLL_MS = 250;
/** On a large project, looking for changes takes at most one part in this many of a processor. */
const IDLE_SHARE = 20;
const CLEAR_SCREEN = "\x1b[2J\x1b[3J\x1b[H";

/**
 * Checks until it is interrupted. It polls the cache's kind of record, which covers all that the answer hangs on,
 * newly installed packages too, and needs no watcher for each of thousands of folders.
 */
export async function watch(
  open: () => Promise<DiskEnvironment>,
  check: (environment: DiskEnvironment) => Promise<unknown>,
): Promise<never> {
  for (;;) {
    const environment = await open();
    if (process.stdout.isTTY) process.stdout.write(CLEAR_SCREEN);
    await check(environment).catch((error: unknown) => {
      if (!(error instanceof UsageError)) throw error;
      return say(error.message);
    });
    const record = recordOf(environment.tree);
    await say("watching for changes; Ctrl-C stops");
    await changeOf(record);
  }
}

async function changeOf(record: TreeRecord): Promise<void> {
  for (let pause = POLL_MS; ; ) {
    await sleep(pause);
    const start = performance.now();
    if (!recordHolds(record)) return;
    pause = Math.max(POLL_MS, (performance.now() - start) * IDLE_SHARE);
  }
}

/** Checks until it is interrupted. */
export async function keepChecking(session: Session, check: () => Promise<unknown>): Promise<never> {
  let complaint: string | undefined;
  const complain = async (error: unknown) => {
    if (!(error instanceof UsageError)) throw error;
    if (error.message !== complaint) await say(error.message);
    complaint = error.message;
  };
  for (;;) {
    if (process.stdout.isTTY) process.stdout.write(CLEAR_SCREEN);
    complaint = undefined;
    await check().catch(complain);
    await say("watching for changes; Ctrl-C stops");
    for (let pause = POLL_MS; ; ) {
      await sleep(pause);
      const began = performance.now();
      if (await session.refresh().catch(complain)) break;
      pause = pauseAfter(began, POLL_MS);
    }
  }
}
