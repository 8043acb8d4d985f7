import { setTimeout as sleep } from "node:timers/promises";
import { pauseAfter } from "../../check/session/polling.js";
import type { Session } from "../../check/session/session.js";
import { UsageError } from "../../support/errors.js";
import { say } from "../say.js";

const POLL_MS = 250;
const CLEAR_SCREEN = "\x1b[2J\x1b[3J\x1b[H";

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
