// The part of a check that asks what ships: declared dependencies, other versions of Python, and wheels.
import type { Environment } from "../../environment/environment.js";
import { groupBy } from "../../support/collections.js";
import type { CheckRequest } from "../check.js";
import type { ProjectSimulator, Verdict } from "../project-simulator.js";
import { type CheckFinding, type CheckReport, plainFinding } from "../report.js";
import type { Inventory } from "../subjects/discover.js";
import type { Packages } from "../third-party.js";
import { UndeclaredDependencies } from "./undeclared.js";
import { namesInFunctions } from "./versions/names-in-functions.js";
import { type Check, withOtherVersions } from "./versions/other-versions.js";
import { VersionSelection } from "./versions/selection.js";
import { withWheelsContents } from "./wheel/contents.js";
import { distributionsOf, installedAlone, inventoryOfWheel } from "./wheel/installed-alone.js";
import { withWheelsRequirements } from "./wheel/requirements.js";
import { openWheel, wheelAmong } from "./wheel/wheel.js";

interface Predicted {
  /** As it is on disk, also where a wheel is judged. */
  readonly environment: Environment;
  readonly request: CheckRequest;
  readonly simulator: ProjectSimulator;
  readonly verdicts: readonly Verdict[];
}

/** What to simulate, if the request names a wheel. `surroundings` gives an inventory of no files, made in a folder. */
export function wheelToCheck(
  environment: Environment,
  { operands, cwd }: CheckRequest,
  surroundings: (folder: string) => Inventory,
): { environment: Environment; inventory: Inventory } | undefined {
  const { tree } = environment;
  const file = wheelAmong(tree, operands);
  if (file === undefined) return undefined;
  const wheel = openWheel(tree, file);
  const inventory = inventoryOfWheel(surroundings(tree.paths.dirname(file)), wheel);
  return { environment: installedAlone(environment, wheel, cwd), inventory };
}

/** `found` are the findings of the simulation. They come back with those about what ships. */
export function withWhatShips(
  { environment, request, simulator, verdicts }: Predicted,
  found: readonly CheckFinding[],
  check: Check,
): Pick<CheckReport, "findings" | "pythonVersions"> {
  const { packages } = simulator;
  const { cwd, operands, pythonVersion, assumeInstalled } = request;
  const selection = new VersionSelection(pythonVersion, packages);
  const isJudged = selection.minors.length > 0;
  const crashes = isJudged ? withOtherVersions(found, packages, selection, check) : found;
  const installed = distributionsOf(environment, cwd);
  const undeclared = new UndeclaredDependencies(simulator, installed, selection.of).findings(verdicts, cwd);
  const file = wheelAmong(environment.tree, operands);
  const shipped =
    file === undefined
      ? [...crashes, ...undeclared]
      : withWheelsRequirements(
          withWheelsContents(crashes, openWheel(environment.tree, file), packages, cwd),
          undeclared,
          packages,
          packages.declarations.inFolder(file),
        );
  const all = [...shipped, ...namesInFunctions(packages, selection), ...selection.notes, ...malformed(packages)];
  return {
    findings: assumeInstalled ? assumingInstalled(all) : all,
    pythonVersions: isJudged ? selection.minors.map((minor) => `3.${minor}`) : undefined,
  };
}

/** While declared dependencies are absent, any other missing package may be one that they bring in. */
function assumingInstalled(findings: readonly CheckFinding[]): CheckFinding[] {
  const isBare = findings.some(({ packages, severity }) => packages !== undefined && severity !== "note");
  return findings.map((finding) => {
    if (finding.packages !== undefined) return { ...finding, severity: "note" };
    const isUnsure = isBare && finding.package !== undefined && finding.severity === "error";
    return isUnsure ? { ...finding, severity: "warning" } : finding;
  });
}

/** A requirements file that several others include is reported once. */
function malformed({ declarations }: Packages): CheckFinding[] {
  const problems = declarations.files.flatMap((file) => file.problems);
  return [...groupBy(problems, (problem) => JSON.stringify(problem)).values()].map(([{ file, line, reason }]) =>
    plainFinding({
      rule: "unchecked-file",
      severity: "warning",
      file,
      line,
      message: reason,
      remedy: "correct it: an installer would refuse it",
    }),
  );
}
