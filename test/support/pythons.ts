import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

export interface Python {
  readonly path: string;
  readonly minor: number;
}

function candidates(): string[] {
  const versions = join(process.env.PYENV_ROOT ?? join(homedir(), ".pyenv"), "versions");
  const installed = existsSync(versions) ? readdirSync(versions).filter((name) => /^3\.(9|1\d)\./.test(name)) : [];
  return [...installed.map((name) => join(versions, name, "bin", "python")), "python3"];
}

function discover(): Python[] {
  const byMinor = new Map<number, Python>();
  for (const candidate of candidates()) {
    const code = "import sys; print(sys.version_info[1], sys.executable, sep='\\n')";
    const { stdout } = spawnSync(candidate, ["-ISc", code], { encoding: "utf8" });
    const [minor, path] = (stdout ?? "").split(/\r?\n/);
    if (path && Number(minor) >= 9 && !byMinor.has(Number(minor)))
      byMinor.set(Number(minor), { path, minor: Number(minor) });
  }
  if (byMinor.size === 0) throw new Error("the tests need a CPython 3.9 or later, from pyenv or on PATH");
  return [...byMinor.values()].sort((a, b) => a.minor - b.minor);
}

/** One interpreter for each supported version that is installed, oldest first. */
export const pythons = discover();
export const newestPython = pythons[pythons.length - 1] as Python;
export const oldestAndNewest = [...new Set([pythons[0] as Python, newestPython])];
