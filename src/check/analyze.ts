// The whole check, with no cache: find the subjects, judge them, and explain the failures.
import type { Environment } from "../environment/environment.js";
import type { DiskEnvironment } from "../environment/open.js";
import { summarize } from "../simulate/outcome.js";
import type { Place, SimulationOptions } from "../simulate/result.js";
import { groupBy } from "../support/collections.js";
import { compareText } from "../support/text.js";
import { applicationVerdicts } from "./application-verdicts.js";
import { type CheckRequest, requestOf } from "./check.js";
import { unwantedImports } from "./contracts.js";
import { DeferredImports } from "./findings/deferred-imports.js";
import { hazards, misplacedScripts } from "./findings/launch-warnings.js";
import { missingPackages, packageUsesOf } from "./findings/missing-packages.js";
import { unmetPythonRange } from "./findings/python-range.js";
import { withTriedRemedies } from "./findings/remedies.js";
import { rootCausesOf } from "./findings/root-causes.js";
import { clashFinding } from "./name-clashes.js";
import {
  type Attempt,
  type EarlierWork,
  type OnProgress,
  ProjectSimulator,
  type Verdict,
} from "./project-simulator.js";
import { type CheckFinding, type CheckReport, plainFinding } from "./report.js";
import { wheelToCheck, withWhatShips } from "./ships/ships.js";
import { discover, type Inventory } from "./subjects/discover.js";
import { hasIgnoreComment, reportedFindings } from "./suppressions.js";
import { Packages } from "./third-party.js";

/** The subjects of a check, each with what starting it would do. */
export interface Simulated {
  readonly inventory: Inventory;
  readonly simulator: ProjectSimulator;
  readonly verdicts: readonly Verdict[];
}

export interface Prediction extends Simulated {
  readonly environment: DiskEnvironment;
  readonly request: CheckRequest;
}

export interface Analysis extends Prediction {
  readonly operands: readonly string[];
  /** Before any baseline. */
  readonly report: CheckReport;
}

export interface SimulateOptions {
  readonly simulation?: SimulationOptions;
  readonly onProgress?: OnProgress | undefined;
  readonly earlier?: EarlierWork | undefined;
}

export function analyze(
  environment: DiskEnvironment,
  operands: readonly string[],
  cwd: string,
  exclude?: readonly string[],
): Analysis {
  return conclude(predict(environment, requestOf({ cwd, paths: operands, exclude })));
}

export function predict(environment: DiskEnvironment, request: CheckRequest, options?: SimulateOptions): Prediction {
  const wheel = wheelToCheck(environment, request, (folder) => discover(environment, [], folder));
  const inventory = wheel?.inventory ?? discover(environment, request.operands, request.cwd, request.exclude);
  return { environment, request, ...simulateAll(wheel?.environment ?? environment, inventory, options) };
}

export function simulateAll(environment: Environment, inventory: Inventory, options: SimulateOptions = {}): Simulated {
  const simulator = new ProjectSimulator(
    environment,
    new Packages(environment, inventory),
    options.simulation,
    options.earlier,
  );
  const verdicts = simulator.verdictsOn([...inventory.modules, ...inventory.entryPoints], options.onProgress);
  return { inventory, simulator, verdicts: [...verdicts, ...applicationVerdicts(simulator, inventory.applications)] };
}

export function conclude(prediction: Prediction): Analysis {
  const { request, simulator, verdicts } = prediction;
  const findingsUnder = (other: Environment, inventory: Inventory, simulation: SimulationOptions) =>
    findingsIn(simulateAll(other, inventory, { simulation }), request.cwd);
  const { findings, pythonVersions } = withWhatShips(prediction, findingsIn(prediction, request.cwd), findingsUnder);
  const report: CheckReport = {
    version: 1,
    ...outcomesOf(verdicts),
    ...reportedFindings(prediction, findings),
    ...(pythonVersions && { pythonVersions }),
    unmetPythonRange: unmetPythonRange(prediction.environment, prediction.inventory.project),
    assumedInstalled: [...simulator.assumed].sort(compareText),
  };
  return { ...prediction, operands: request.operands, report };
}

/** Before comments and settings have their say. */
export function findingsIn({ inventory, simulator, verdicts }: Simulated, cwd: string): CheckFinding[] {
  const { environment } = simulator.exact;
  const failures = withTriedRemedies(simulator, rootCausesOf(simulator, verdicts));
  // The probes for imports inside functions add to the shared work, so what it shows must be read first.
  const launchWarnings = [...misplacedScripts(simulator, verdicts, cwd), ...hazards(simulator, verdicts, inventory)];
  const uses = packageUsesOf(simulator, verdicts);
  const deferred = new DeferredImports(simulator, inventory.files);
  for (const [file, [host]] of groupBy(verdicts, ({ subject }) => subject.file)) if (file) deferred.check(host, file);
  const isIgnored = ({ source, start }: Place) =>
    hasIgnoreComment(environment, { rule: "module-not-found", file: source.path, line: source.positionOf(start).line });
  return [
    ...failures,
    ...unwantedImports({ inventory, simulator }),
    ...missingPackages(simulator.packages, [...uses, ...deferred.packageUses], isIgnored, cwd),
    ...launchWarnings,
    ...inventory.clashes.map((clash) => clashFinding(environment.tree.paths, cwd, clash)),
    ...deferred.findings,
    ...uncheckedFiles(inventory, simulator),
  ];
}

function uncheckedFiles({ files, unreadable }: Inventory, simulator: ProjectSimulator): CheckFinding[] {
  const unread = files.flatMap((file) => {
    const result = simulator.exact.environment.sources.load(file);
    return result.kind === "unread" ? [[file, result.reason] as const] : [];
  });
  const remedy = "mend it, or add it to `exclude` in [tool.mainspring]";
  return [...unreadable, ...unread].map(([file, reason]) =>
    plainFinding({
      rule: "unchecked-file",
      severity: "warning",
      file,
      line: null,
      message: `not checked: ${reason}`,
      remedy,
    }),
  );
}

function outcomesOf(verdicts: readonly Verdict[]): Pick<CheckReport, "modules" | "entryPoints"> {
  const firsts = [...groupBy(verdicts, ({ subject }) => subject).values()].map(([first]) => first);
  const sorted = firsts.toSorted(
    ({ subject: a }, { subject: b }) => compareText(a.name, b.name) || compareText(a.file ?? "", b.file ?? ""),
  );
  return {
    modules: sorted.flatMap(({ subject, first }) =>
      subject.role === "module" ? { name: subject.name, file: subject.file, ...summaryOf(first) } : [],
    ),
    entryPoints: sorted.flatMap(({ subject, first, best }) => {
      if (subject.role === "module") return [];
      return { name: subject.name, file: subject.file ?? null, ...summaryOf(subject.isStartMeant ? first : best) };
    }),
  };
}

function summaryOf({ outcome, isObserved }: Attempt) {
  return { outcome: summarize(outcome), basis: isObserved ? "observed" : "predicted" } as const;
}
