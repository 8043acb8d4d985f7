// `check --execute` beside a new interpreter for each module, with as many jobs and with warm bytecode on both sides.
// MAINSPRING_BENCH_PYTHON names an interpreter that has the packages already.
import { execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import type { CheckReport } from "../../src/check/report.js";
import { groupBy } from "../../src/support/collections.js";
import { newestPython } from "../../test/support/pythons.js";
import { cli, holdTarget, printFigure, scratchFolder } from "../measure.js";

const PACKAGES = { django: "django==5.2.20", sphinx: "sphinx==9.2.0", sqlalchemy: "sqlalchemy==2.1.10" };
const JOBS = availableParallelism();

export async function run(): Promise<void> {
  const python = process.env.MAINSPRING_BENCH_PYTHON ?? install(Object.values(PACKAGES));
  for (const name of Object.keys(PACKAGES)) await compare(name, python);
}

async function compare(name: string, python: string): Promise<void> {
  const cwd = copyOf(name, python);
  const env = { ...process.env, MAINSPRING_CACHE_DIR: scratchFolder() };
  const check = (watch?: (pid: number) => void) => checkExecuting(python, { cwd, env }, watch);
  const [, cold] = await timed(check);
  const [report, warm] = await timed(check);
  const megabytes = await peakMemoryOf(check);

  execFileSync(python, ["-c", "import compileall; compileall.compile_dir('.', quiet=2)"], { cwd });
  const modules = report.modules.filter(({ basis }) => basis === "observed");
  const [failed, apart] = await timed(() =>
    failingAlone(
      python,
      cwd,
      modules.map((module) => module.name),
    ),
  );
  const wrong = modules.filter((module) => (module.outcome.status === "fails") !== failed.has(module.name));

  console.log(`${name}: ${modules.length} modules, of which ${failed.size} fail, with ${JOBS} jobs`);
  printFigure("a new interpreter for each module", apart, "s");
  printFigure("check --execute, which also predicts", warm, "s");
  printFigure("the same, when it has to compile the package", cold, "s");
  printFigure("peak memory of all its processes (PSS)", megabytes, "MB");
  holdTarget("outcomes that differ", wrong.length, "", { atMost: 0 });
  for (const module of wrong) console.log(`    ${module.name}: ${module.outcome.status}`);
  holdTarget("our speed over new interpreters", apart / warm, "x", { atLeast: 3 });
}

function install(requirements: readonly string[]): string {
  const python = join(scratchFolder(), "bin", "python");
  execFileSync(newestPython.path, ["-m", "venv", join(python, "../..")]);
  execFileSync(python, ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", ...requirements]);
  return python;
}

/** A project that holds the package's source. */
function copyOf(name: string, python: string): string {
  const source = execFileSync(python, ["-c", `import ${name}; print(*${name}.__path__)`], { encoding: "utf8" }).trim();
  const cwd = scratchFolder();
  cpSync(source, join(cwd, name), { recursive: true, filter: (path) => basename(path) !== "__pycache__" });
  return cwd;
}

async function timed<Result>(task: () => Promise<Result>): Promise<[Result, seconds: number]> {
  const start = performance.now();
  return [await task(), (performance.now() - start) / 1000];
}

async function checkExecuting(python: string, options: object, watch?: (pid: number) => void): Promise<CheckReport> {
  const words = [cli[1], "check", "--execute", "--json", "--jobs", String(JOBS), "--python", python];
  const child = spawn(cli[0], words, { ...options, stdio: ["ignore", "pipe", "inherit"] });
  if (child.pid !== undefined) watch?.(child.pid);
  const [output] = await Promise.all([text(child.stdout), once(child, "exit")]);
  return JSON.parse(output);
}

async function failingAlone(python: string, cwd: string, modules: readonly string[]): Promise<Set<string>> {
  const failed = new Set<string>();
  const queue = modules.values();
  const fails = (name: string) =>
    new Promise((resolve) => execFile(python, ["-c", `__import__("${name}")`], { cwd }, resolve).stdin?.end());
  const work = async () => {
    for (const name of queue) if (await fails(name)) failed.add(name);
  };
  await Promise.all(Array.from({ length: JOBS }, work));
  return failed;
}

/** In a run of its own, since looking costs time. Only Linux tells each process's share of what forks have in common. */
async function peakMemoryOf(check: (watch: (pid: number) => void) => Promise<unknown>): Promise<number> {
  let root: number | undefined;
  let peak = 0;
  const finished = check((pid) => (root = pid)).then(() => true);
  while (!(await Promise.race([finished, sleep(50, false)]))) peak = Math.max(peak, kilobytesBelow(String(root)));
  return peak / 1024;
}

function kilobytesBelow(root: string): number {
  const field = (pid: string, file: string, name: string) => {
    try {
      return new RegExp(`^${name}:\\s+(\\d+)`, "m").exec(readFileSync(`/proc/${pid}/${file}`, "utf8"))?.[1];
    } catch {
      return undefined; // It has just ended.
    }
  };
  const children = groupBy(readdirSync("/proc").filter(Number), (pid) => field(pid, "status", "PPid"));
  const total = (pid: string): number =>
    (children.get(pid) ?? []).reduce(
      (sum, child) => sum + total(child),
      Number(field(pid, "smaps_rollup", "Pss") ?? 0),
    );
  return total(root);
}
