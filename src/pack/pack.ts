import type { PathEntry } from "../environment/environment.js";
import { withTree } from "../environment/open.js";
import { writeOutput } from "../files/outputs.js";
import { OverlayTree } from "../files/overlay-tree.js";
import { createLaunch } from "../launch/create.js";
import type { Launch, Main } from "../launch/launch.js";
import type { RunPlan } from "../repair/plan.js";
import { planRun } from "../repair/repair.js";
import { findingsOf } from "../rules/diagnose.js";
import { keyInFile } from "../runtime/sealed/key.js";
import type { Simulation } from "../simulate/result.js";
import { simulate } from "../simulate/simulate.js";
import { UsageError } from "../support/errors.js";
import { plainArchive, sealedArchive } from "./archive.js";
import { compileSources } from "./compile.js";
import { licenceOf } from "./distributions.js";
import { dynamicImportsOf, warningsOf } from "./doubts.js";
import { type Choices, type Gathered, gather } from "./gather.js";
import type { PackResult } from "./result.js";
import { simulateArchive, verdictOf } from "./trial.js";

export interface PackSettings extends Choices {
  /** Absolute. */
  readonly output: string;
  readonly compile: boolean;
  /** Writes the archive although its simulated launch fails. */
  readonly force: boolean;
  /** The command of the shebang line. */
  readonly shebang: string | undefined;
  /** Seals the archive. */
  readonly key: Buffer | undefined;
}

/** Writes the archive, unless something stands in the way of its working. Executes nothing of the program's. */
export function pack(launch: Launch, settings: PackSettings): PackResult {
  const { output, key, shebang } = settings;
  const { tree, interpreter } = launch.environment;
  const plan = withLateImports(planRun(withCodeInFile(launch)));
  const simulation = simulatePlan(plan, settings);
  const isKey = (bytes: Uint8Array) => key !== undefined && keyInFile(bytes)?.equals(key) === true;
  const gathered = gather(plan, simulation, settings, { output: tree.realPath(output), isKey });
  const { contents, entry, selection } = gathered;
  refuseToReplaceInput(launch, gathered, output);
  if (gathered.reach.obstacles.size > 0) return describe(gathered, simulation, settings);

  const isExternal = (name: string) => selection.verdictOn(name) === "external";
  const trial = simulateArchive(launch, contents.members, entry, isExternal);
  const verdict = verdictOf(trial, simulation, isExternal);
  if (verdict.status === "fails" && !settings.force) {
    // The launch's own files make for a better account than their copies.
    const findings =
      simulation.outcome.status === "fails" ? findingsOf(simulation) : findingsOf(trial, { tryLaunches: false });
    const errors = findings.filter(({ severity }) => severity === "error");
    return { ...describe(gathered, simulation, settings), trial: verdict, findings: errors };
  }

  for (const [name, bytes] of settings.compile ? compileSources(contents.members, interpreter) : []) {
    contents.add({ name, kind: "bytecode", source: null, reason: "--compile" }, bytes);
  }
  const bytes = key ? sealedArchive(contents.members, key, shebang) : plainArchive(contents.members, shebang);
  writeOutput(output, "archive", bytes);
  const archive = { file: output, size: bytes.length, isSealed: key !== undefined };
  return { ...describe(gathered, simulation, settings), trial: verdict, archive };
}

/** The code of `-c` is packed as a script in the working folder would be. */
function withCodeInFile(launch: Launch): Launch {
  const { main, environment, command, cwd } = launch;
  if (main.kind !== "code") return launch;
  const path = environment.tree.paths.join(cwd, "__command__.py");
  const tree = new OverlayTree(environment.tree, new Map([[path, Buffer.from(main.code)]]));
  return createLaunch(withTree(environment, tree, [path]), { ...command, target: { kind: "path", path } }, cwd);
}

/** `run` mends an import in a function only when it fails. An archive must have what that needs from the start. */
function withLateImports(plan: RunPlan): RunPlan {
  const { launch, lateImports = [] } = plan;
  if (lateImports.length === 0) return plan;
  const added = lateImports.map(({ folder }): PathEntry => ({ path: folder, origin: "repair" }));
  const relative = lateImports.find((late) => late.package !== undefined);
  const stem = relative && launch.environment.tree.paths.parse(relative.file).name;
  const main: Main = relative ? { kind: "module", name: `${relative.package}.${stem}` } : launch.main;
  return { ...plan, launch: { ...launch, main, sysPath: [...launch.sysPath, ...added] } };
}

function simulatePlan({ launch, sharesMain, realName }: RunPlan, { external }: Choices): Simulation {
  const sharing = sharesMain && realName ? { shareMainAs: realName } : {};
  return simulate(launch, { ...sharing, assumeInstalled: (name) => external.includes(name) });
}

function refuseToReplaceInput({ environment: { tree } }: Launch, { contents }: Gathered, output: string): void {
  const real = tree.realPath(output);
  const isInput = contents.files.some(
    ({ source }) => source && tree.realPath(tree.archiveOf(source)?.archive ?? source) === real,
  );
  if (isInput) throw new UsageError(`--output would overwrite ${output}, which is part of the program`);
}

function describe(gathered: Gathered, simulation: Simulation, choices: Choices): PackResult {
  const { reach, contents } = gathered;
  return {
    version: 1,
    archive: null,
    files: contents.files,
    distributions: Array.from(reach.distributions, ([distribution, reason]) => ({
      name: distribution.name,
      version: distribution.version,
      licence: licenceOf(distribution) ?? null,
      reason,
    })),
    leftOut: [...reach.leftOut.values(), ...contents.leftOut.values()],
    dynamicImports: dynamicImportsOf(gathered, simulation, choices),
    warnings: warningsOf(gathered, simulation.launch.command),
    obstacles: [...reach.obstacles.values()],
    findings: [],
    trial: null,
  };
}
