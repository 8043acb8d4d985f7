// The Node API beside python-shell (a run) and pythonia (a call), all on one interpreter.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { PythonShell } from "python-shell";
import { createPool, explain, runPath, startPython } from "../../dist/index.js";
import { holdTarget, printFigure, printTimes, scratchFolder, sideBySide } from "../measure.js";

const CALLS = 2000;
/** Runs come back to back, so that the pool cannot hide its work in its peer's turn. */
const RUNS_A_TURN = 10;

export async function run(): Promise<void> {
  const cwd = scratchFolder();
  const python = (await explain(["-c", "pass"], { cwd })).python.executable;
  await compareRuns("a one-line script", python, cwd, [], 4);
  await compareRuns(
    "a script that imports json, argparse and logging",
    python,
    cwd,
    ["json", "argparse", "logging"],
    8,
  );
  await compareCalls(python, cwd);
}

async function compareRuns(title: string, python: string, cwd: string, preload: string[], atLeast: number) {
  const script = join(cwd, "script.py");
  writeFileSync(script, `${preload.map((name) => `import ${name}\n`).join("")}print("hello")\n`);
  await using pool = createPool({ python, cwd, preload });
  const outputOf = async (running: ReturnType<typeof runPath>) => {
    await using finished = await running;
    return finished.stdout.trim();
  };
  const repeatedly = (once: () => Promise<unknown>) => async () => {
    for (let count = 0; count < RUNS_A_TURN; count++) if ((await once()) !== "hello") throw new Error("wrong output");
  };
  const times = await sideBySide({
    shell: repeatedly(async () => (await PythonShell.run(script, { pythonPath: python }))[0]),
    alone: repeatedly(() => outputOf(runPath(script, { python, cwd }))),
    pool: repeatedly(() => outputOf(pool.runPath(script))),
  });
  console.log(`${title}, from start to exit`);
  printTimes({
    "python-shell": times.shell / RUNS_A_TURN,
    "runPath, in a new interpreter": times.alone / RUNS_A_TURN,
    "pool.runPath": times.pool / RUNS_A_TURN,
  });
  holdTarget("the pool's speed over python-shell's", times.shell / times.pool, "x", { atLeast });
}

async function compareCalls(python: string, cwd: string) {
  // pythonia starts its interpreter when it is imported.
  process.env.PYTHON_BIN = python;
  const { python: pythonia } = await import("pythonia");
  await using lasting = await startPython({ python, cwd });
  const calling = (module: { add(a: number, b: number): Promise<number> }) => async () => {
    for (let n = 0; n < CALLS; n++) if ((await module.add(n, 1)) !== n + 1) throw new Error("wrong sum");
  };
  const tasks = { theirs: calling(await pythonia("operator")), ours: calling(await lasting.importModule("operator")) };
  const times = await sideBySide(tasks, { rounds: 5 });
  pythonia.exit();
  console.log("calls of operator.add, one after another");
  printFigure("pythonia", (1000 * CALLS) / times.theirs, "/s");
  printFigure("startPython", (1000 * CALLS) / times.ours, "/s");
  printFigure("our speed over pythonia's", times.theirs / times.ours, "x");
}
