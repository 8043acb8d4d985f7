import { spawnSync } from "node:child_process";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const cliPath = fileURLToPath(new URL("../../dist/mainspring.cjs", import.meta.url));

export interface ExecuteOptions {
  cwd?: string;
  env?: Record<string, string | undefined>;
  input?: string;
}

/** This process's variables, less those that steer Python, and with a cache apart from the user's. */
export function cleanEnv(extra: ExecuteOptions["env"] = {}) {
  const kept = Object.entries(process.env).filter(([name]) => !/^(PYTHON|VIRTUAL_ENV|CONDA|NODE_EXTRA_CA)/.test(name));
  const cache = join(tmpdir(), "mainspring-test-cache");
  return {
    ...Object.fromEntries(kept),
    PYTHONDONTWRITEBYTECODE: "1",
    NO_COLOR: "1",
    MAINSPRING_CACHE_DIR: cache,
    ...extra,
  };
}

export function execute(command: string, args: readonly string[], { cwd, env, input = "" }: ExecuteOptions = {}) {
  const options = { cwd, env: cleanEnv(env), input, encoding: "utf8", timeout: 110_000, maxBuffer: 1 << 28 } as const;
  const { status, signal, stdout, stderr, error } = spawnSync(command, args, options);
  if (error && (error as NodeJS.ErrnoException).code !== "EPIPE") throw error;
  return { status, signal, stdout, stderr };
}

/** Runs the built CLI. */
export function mainspring(args: readonly string[], options?: ExecuteOptions) {
  return execute(process.execPath, [cliPath, ...args], options);
}
