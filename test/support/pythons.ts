import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";

export interface Python {
  readonly path: string;
  readonly minor: number;
}

function candidates(): string[] {
  const versions = join(process.env.PYENV_ROOT ?? join(homedir(), ".pyenv"), "versions");
  const installed = existsSync(versions) ? readdirSync(versions).filter((name) => /^3\.(9|1\d)\./.test(name)) : [];
  return [...installed.map((name) => join(versions, name, "bin", "python")), "python3"];
}

function discover(paths: readonly string[]): Python[] {
  const byMinor = new Map<number, Python>();
  for (const candidate of paths) {
    const code = "import sys; print(sys.version_info[1], sys.executable, sep='\\n')";
    const { stdout } = spawnSync(candidate, ["-ISc", code], { encoding: "utf8" });
    const [minor, path] = (stdout ?? "").split(/\r?\n/);
    if (path && Number(minor) >= 9 && !byMinor.has(Number(minor)))
      byMinor.set(Number(minor), { path, minor: Number(minor) });
  }
  return [...byMinor.values()].sort((a, b) => a.minor - b.minor);
}

const installed = discover(candidates());
if (installed.length === 0) throw new Error("the tests need a CPython 3.9 or later, from pyenv or on PATH");

/** The interpreters that MAINSPRING_TEST_PYTHONS lists, as CI does 3.14 and 3.15. Only tests of every version use them. */
export const addedPythons = discover(process.env.MAINSPRING_TEST_PYTHONS?.split(delimiter) ?? []).filter(
  ({ minor }) => !installed.some((python) => python.minor === minor),
);

/** One interpreter for each supported version, oldest first. */
export const pythons = [...installed, ...addedPythons].sort((a, b) => a.minor - b.minor);
export const newestPython = installed[installed.length - 1] as Python;
export const oldestAndNewest = [...new Set([installed[0] as Python, newestPython])];
