// The stack that faulthandler writes as a process dies.
import { sep } from "node:path";
import { assetPath } from "../../files/assets.js";
import type { ObservedFrame } from "./steps.js";

const HEADING = "(most recent call first):\n";
const FRAME = /^ {2}File "(.*)", line (\d+) in (.*)$/gm;
const ESCAPE = /\\(?:x([\da-f]{2})|u([\da-f]{4})|U([\da-f]{8}))/g;

/** Outermost first, and without the agent's frames. Empty if there was no dump. */
export function framesInDump(stderr: string): ObservedFrame[] {
  const start = stderr.lastIndexOf(HEADING);
  const frames = [...(start < 0 ? "" : stderr.slice(start)).matchAll(FRAME)].map(([, file = "", line, name]) => ({
    file: file.replace(ESCAPE, (_, ...digits) => String.fromCodePoint(Number.parseInt(digits.find(Boolean), 16))),
    line: Number(line),
    function: name === "<module>" ? null : (name ?? null),
    module: null,
  }));
  return frames.filter(({ file }) => !file.startsWith(assetPath("python") + sep)).reverse();
}
