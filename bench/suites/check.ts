// `mainspring check` beside its peers on Django, as projects grow, and on Home Assistant.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { newestPython } from "../../test/support/pythons.js";
import { django, homeAssistant, PEERS, peer } from "../downloads.js";
import { writeLayeredProject } from "../layered-project.js";
import { cli, command, holdTarget, printFigure, printTimes, scratchFolder, sideBySide } from "../measure.js";

const env = { MAINSPRING_CACHE_DIR: scratchFolder() };

export async function run(): Promise<void> {
  await againstPeers();
  for (const shape of ["layers", "one cycle"] as const) await scaling(shape);
  await onHomeAssistant();
}

async function againstPeers(): Promise<void> {
  const { title, folder: cwd, python } = django();
  writeFileSync(join(cwd, "oboros.toml"), 'source-roots = ["."]\n');
  const check = [...cli, "check", "--python", python, "django"];
  const grimp = "import grimp; grimp.build_graph('django', cache_dir=None)";
  const quick = {
    "mainspring check --no-cache": [...check, "--no-cache"],
    "mainspring check, warm cache": check,
    "ruff analyze graph": [peer("ruff"), "analyze", "graph", "django"],
    "grimp.build_graph": [peer("python"), "-c", grimp],
    oboros: [peer("oboros")],
    "an empty Node start": [process.execPath, "-e", ""],
  };
  // The cache trusts a file's times only once they are a few seconds old.
  await sleep(3000);
  const tasks = Object.entries(quick).map(([name, words]) => [name, command(words, { cwd, env, exitCodes: [0, 1] })]);
  const times = await sideBySide<keyof typeof quick>(Object.fromEntries(tasks), { warmups: 2 });
  const pylint = measureOnce(
    [peer("pylint"), "--disable=all", "--enable=cyclic-import", "--persistent=n", "django"],
    cwd,
    [8],
  );
  const { "mainspring check --no-cache": cold, "mainspring check, warm cache": warm } = times;

  console.log(`${title}; ${PEERS.join(", ")}`);
  printTimes({ ...times, "pylint's cyclic-import (one run)": pylint.milliseconds });
  printFigure("times as fast as pylint, no cache", pylint.milliseconds / cold, "x");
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

async function onHomeAssistant(): Promise<void> {
  const corpus = homeAssistant();
  if (!corpus) return;
  const { title, folder: cwd, python } = corpus;
  const words = [...cli, "check", "--python", python, "homeassistant"];
  await sleep(3000);
  const [cold, warm] = [measureOnce(words, cwd), measureOnce(words, cwd)];
  console.log(`${title} (one run each)`);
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
