import type { Uncaught } from "../tools/examples/attempt.js";
import type { ExampleResult } from "../tools/examples/suite.js";
import { counted } from "./table.js";
import { type Colors, displayPath, printable } from "./terminal.js";

const MAX_DIFF_LINES = 100;
const MAX_LINE_LENGTH = 500;
const MAX_FRAMES = 5;

export function renderExample(result: ExampleResult, cwd: string, color: Colors): string {
  const label = { passed: color.green("ok     "), written: color.yellow("written"), failed: color.red("FAILED ") };
  const reason = result.reason ? `: ${printable(result.reason)}` : "";
  const details = detailsOf(result, cwd, color).map((line) => `    ${line}\n`);
  return `${label[result.status]} ${displayPath(result.script, cwd)}${reason}\n${details.join("")}`;
}

/** The exception with its true lines, then the diff. */
export function detailsOf({ uncaught, diff = [] }: ExampleResult, cwd: string, color: Colors): string[] {
  const paints: Record<string, (text: string) => string> = { "-": color.red, "+": color.green, "@": color.dim };
  const shown = diff.slice(0, MAX_DIFF_LINES).map((line) => (paints[line.charAt(0)] ?? String)(clipped(line)));
  const rest = diff.length > shown.length ? [`and ${counted(diff.length - shown.length, "more line")}`] : [];
  return [...(uncaught ? exceptionLines(uncaught, cwd) : []), ...shown, ...rest];
}

function exceptionLines({ type, message, frames }: Uncaught, cwd: string): string[] {
  const places = frames
    .slice(-MAX_FRAMES)
    .reverse()
    .map(({ file, line, text }) => `  at ${displayPath(file, cwd)}:${line}${text ? `: ${clipped(text)}` : ""}`);
  return [clipped(`raised ${type}${message ? `: ${message}` : ""}`), ...places];
}

function clipped(line: string): string {
  return printable(line.length > MAX_LINE_LENGTH ? `${line.slice(0, MAX_LINE_LENGTH)}...` : line);
}

export function renderTally(results: readonly ExampleResult[], total: number): string {
  const count = (status: string) => results.filter((result) => result.status === status).length;
  const counts = Object.entries({
    passed: count("passed"),
    written: count("written"),
    failed: count("failed"),
    "not run": total - results.length,
  });
  const parts = counts.filter(([, number]) => number > 0).map(([word, number]) => `${number} ${word}`);
  return `\n${counted(total, "example")}: ${parts.join(", ")}\n`;
}
