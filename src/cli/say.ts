import { writeSync } from "node:fs";

/** One line of ours on stderr. `process.stderr` would make a pipe non-blocking, for a program that shares it too. */
export async function say(text: string): Promise<void> {
  const { printable } = await import("../report/terminal.js");
  try {
    writeSync(2, `mainspring: ${printable(text)}\n`);
  } catch {
    // Nobody is listening.
  }
}
