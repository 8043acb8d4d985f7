// The peers, and the environments in which the `ships` suite works.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { CheckReport } from "../../src/check/report.js";
import { newestPython, pythons } from "../../test/support/pythons.js";
import { cli, scratchFolder } from "../measure.js";

const PEERS = ["deptry==0.25.1", "vermin==1.9.2", "check-wheel-contents==0.6.3", "ty==1.5.0"];
const BUILDERS = ["uv==0.13.15", "hatchling"];

const home = scratchFolder();

export function output([program = "", ...args]: readonly string[], cwd = home): string {
  return execFileSync(program, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"], maxBuffer: 1 << 30 });
}

export function writeFiles(root: string, files: Record<string, string | Uint8Array>): void {
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), contents);
  }
}

export function tool(name: string): string {
  return join(home, "bin", name);
}

export function installTools(): void {
  output([newestPython.path, "-m", "venv", home]);
  output([tool("pip"), "install", "--quiet", ...PEERS, ...BUILDERS]);
}

/** The interpreter of a new venv of Python 3.`minor`, with these requirements. */
export function environment(minor: number, requirements: readonly string[]): string {
  const base = pythons.find((python) => python.minor === minor);
  if (!base) throw new Error(`this suite needs Python 3.${minor}`);
  const python = join(scratchFolder(), "bin", "python");
  output([base.path, "-m", "venv", "--without-pip", join(python, "../..")]);
  if (requirements.length > 0) output([tool("uv"), "pip", "install", "--quiet", "--python", python, ...requirements]);
  return python;
}

export function checkCommand(python: string, ...words: string[]): string[] {
  return [...cli, "check", "--no-cache", "--python", python, ...words];
}

export function reportOf(python: string, cwd: string, ...words: string[]): CheckReport {
  const [program = "", ...args] = checkCommand(python, "--format", "json", ...words);
  const { stdout, stderr } = spawnSync(program, args, { cwd, encoding: "utf8", maxBuffer: 1 << 30 });
  if (stdout === "") throw new Error(stderr);
  return JSON.parse(stdout);
}

/** The modules that CPython cannot import first. */
export function realFailures(python: string, cwd: string, modules: readonly string[]): Set<string> {
  const script = fileURLToPath(new URL("first_imports.py", import.meta.url));
  return new Set(output([python, "-E", script, ...modules], cwd).match(/\S+/g));
}
