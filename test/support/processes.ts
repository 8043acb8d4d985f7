import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { onTestFinished, vi } from "vitest";
import { cleanEnv, cliPath, type ExecuteOptions, execute } from "./cli.js";
import { newestPython } from "./pythons.js";

export const isPosix = process.platform !== "win32";

/** Runs the CLI in a real terminal, typing each text once the one before it shows. Death by signal N is status -N. */
export function inTerminal(
  args: readonly string[],
  steps: [awaited: string, typed: string][],
  options: ExecuteOptions,
) {
  const driver = fileURLToPath(new URL("terminal.py", import.meta.url));
  const words = [driver, JSON.stringify(steps), process.execPath, cliPath, ...args];
  const { stdout, stderr, status } = execute(newestPython.path, words, {
    ...options,
    env: { TERM: "dumb", ...options.env },
  });
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout) as { screen: string; status: number };
}

/** Starts the CLI in a process group of its own, which is ended with the test. */
export function startMainspring(args: readonly string[], { cwd, env }: ExecuteOptions) {
  const child = spawn(process.execPath, [cliPath, ...args], { cwd, env: cleanEnv(env), detached: true });
  const pid = child.pid as number;
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (chunk) => {
      output += chunk;
    });
  }
  onTestFinished(() => {
    if (child.exitCode === null && child.signalCode === null) process.kill(-pid, "SIGKILL");
  });
  const check = (text: string) => {
    if (!output.includes(text)) throw new Error(`no ${JSON.stringify(text)} in:\n${output}`);
  };
  return {
    child,
    pid,
    /** Stdout and stderr together. */
    output: () => output,
    shows: (text: string) => vi.waitFor(() => check(text), { timeout: 60_000, interval: 10 }),
    /** Settles once every process that holds its output has gone. */
    closed: once(child, "close").then(([status, signal]) => ({ status, signal })),
  };
}
