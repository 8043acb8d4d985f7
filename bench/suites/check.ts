// `mainspring check` beside its peers on Django, as projects grow, and on Home Assistant.
import { execFileSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { newestPython, type Python, pythons } from "../../test/support/pythons.js";
import { writeLayeredProject } from "../layered-project.js";
import { cli, command, holdTarget, printFigure, printTimes, scratchFolder, sideBySide } from "../measure.js";

const PEERS = ["pylint==4.1.4", "ruff==0.17.5", "grimp==3.19", "oboros==0.8.3"];
const DJANGO = "django==3.2.25";
const DJANGO_NEEDS = ["asgiref==3.8.1", "pytz==2024.2", "sqlparse==0.5.3"];
const HOME_ASSISTANT = "homeassistant==2025.1.4";
/** Django 3.2 imports modules that left the standard library in 3.12. */
const djangoPython = pythons.findLast(({ minor }) => minor <= 11) ?? newestPython;
/** Kept between runs, since installing takes longer than measuring. */
const downloads = join(tmpdir(), "mainspring-bench-check");
const env = { MAINSPRING_CACHE_DIR: scratchFolder() };

export async function run(): Promise<void> {
  await againstPeers();
  for (const shape of ["layers", "one cycle"] as const) await scaling(shape);
  await homeAssistant();
}

async function againstPeers(): Promise<void> {
  const peers = environment("peers", newestPython, PEERS);
  const python = environment("django-needs", djangoPython, DJANGO_NEEDS)("python");
  const cwd = corpus("django", DJANGO);
  writeFileSync(join(cwd, "oboros.toml"), 'source-roots = ["."]\n');
  const check = [...cli, "check", "--python", python, "django"];
  const grimp = "import grimp; grimp.build_graph('django', cache_dir=None)";
  const quick = {
    "mainspring check --no-cache": [...check, "--no-cache"],
    "mainspring check, warm cache": check,
    "ruff analyze graph": [peers("ruff"), "analyze", "graph", "django"],
    "grimp.build_graph": [peers("python"), "-c", grimp],
    oboros: [peers("oboros")],
    "an empty Node start": [process.execPath, "-e", ""],
  };
  // The cache trusts a file's times only once they are a few seconds old.
  await sleep(3000);
  const tasks = Object.entries(quick).map(([name, words]) => [name, command(words, { cwd, env, exitCodes: [0, 1] })]);
  const times = await sideBySide<keyof typeof quick>(Object.fromEntries(tasks), { warmups: 2 });
  const pylint = measureOnce(
    [peers("pylint"), "--disable=all", "--enable=cyclic-import", "--persistent=n", "django"],
    cwd,
    [8],
  );
  const { "mainspring check --no-cache": cold, "mainspring check, warm cache": warm } = times;

  console.log(`${DJANGO} on Python 3.${djangoPython.minor}; ${PEERS.join(", ")}`);
  printTimes({ ...times, "pylint's cyclic-import (one run)": pylint.milliseconds });
  holdTarget("times as fast as pylint, no cache", pylint.milliseconds / cold, "x", { atLeast: 40 });
  holdTarget("times as fast as pylint, warm cache", pylint.milliseconds / warm, "x", { atLeast: 100 });
  printFigure("times Ruff's time, no cache", cold / times["ruff analyze graph"], "x");
  printFigure("times Ruff's time, warm cache", warm / times["ruff analyze graph"], "x");
  for (const [name, words] of Object.entries(quick)) {
    const { megabytes } = measureOnce(words, cwd);
    if (name.endsWith("--no-cache")) holdTarget(`peak memory: ${name}`, megabytes, "MB", { atMost: 300 });
    else printFigure(`peak memory: ${name}`, megabytes, "MB");
  }
  printFigure("peak memory: pylint", pylint.megabytes, "MB");
}

async function scaling(shape: "layers" | "one cycle"): Promise<void> {
  const words = [...cli, "check", "--python", newestPython.path, "--no-cache"];
  const [small, large] = [1000, 10_000].map((size) =>
    writeLayeredProject(scratchFolder(), size, shape === "one cycle"),
  ) as [string, string];
  const tasks = { "1,000 modules": command(words, { cwd: small }), "10,000 modules": command(words, { cwd: large }) };
  const times = await sideBySide(tasks, { rounds: 3 });
  const growth = measureOnce(words, large, [0]).megabytes / measureOnce(words, small, [0]).megabytes;
  console.log(`generated modules in ${shape}`);
  printTimes(times);
  holdTarget("time, for ten times the modules", times["10,000 modules"] / times["1,000 modules"], "x", { atMost: 12 });
  holdTarget("memory, for ten times the modules", growth, "x", { atMost: 12 });
}

async function homeAssistant(): Promise<void> {
  if (newestPython.minor < 12) return console.log("Home Assistant is left out: it needs Python 3.12");
  const cwd = corpus("homeassistant", HOME_ASSISTANT);
  const words = [...cli, "check", "--python", environment("empty", newestPython, [])("python"), "homeassistant"];
  await sleep(3000);
  const [cold, warm] = [measureOnce(words, cwd), measureOnce(words, cwd)];
  console.log(`${HOME_ASSISTANT} on Python 3.${newestPython.minor}, with none of its dependencies (one run each)`);
  printTimes({ "mainspring check, empty cache": cold.milliseconds, "mainspring check, warm cache": warm.milliseconds });
  printFigure("peak memory", cold.megabytes, "MB");
}

/** Node cannot ask for a child's peak memory, and Python can. */
function measureOnce(
  words: readonly string[],
  cwd: string,
  exitCodes = [0, 1],
): { milliseconds: number; megabytes: number } {
  const code = `import resource, subprocess, sys, time
start = time.perf_counter()
done = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
print([done.returncode, (time.perf_counter() - start) * 1000, peak])`;
  const options = { cwd, env: { ...process.env, ...env }, encoding: "utf8", stdio: "pipe" } as const;
  const [exitCode, milliseconds, megabytes] = JSON.parse(
    execFileSync(newestPython.path, ["-ISc", code, ...words], options),
  );
  if (!exitCodes.includes(exitCode)) throw new Error(`${words.join(" ")} exited with ${exitCode}`);
  return { milliseconds, megabytes };
}

/** Gives the path of each of its commands. */
function environment(name: string, python: Python, requirements: readonly string[]): (command: string) => string {
  const folder = installed([name, python.minor, ...requirements], (target) => {
    execFileSync(python.path, ["-m", "venv", target]);
    if (requirements.length > 0) pip(join(target, "bin", "python"), requirements);
  });
  return (command) => join(folder, "bin", command);
}

function corpus(name: string, requirement: string): string {
  const flags = ["--no-deps", "--no-compile", "--ignore-requires-python"];
  return installed([name, requirement], (target) =>
    pip(newestPython.path, [...flags, "--target", target, requirement]),
  );
}

function installed(key: readonly (string | number)[], install: (folder: string) => void): string {
  const folder = join(downloads, key.join("_").replace(/[^\w.]+/g, "-"));
  if (!existsSync(`${folder}.done`)) {
    install(folder);
    writeFileSync(`${folder}.done`, "");
  }
  return folder;
}

function pip(python: string, words: readonly string[]): void {
  execFileSync(python, ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", ...words], { stdio: "pipe" });
}
