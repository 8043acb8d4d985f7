// What is wrong with the way that a program starts, though it need not crash.
import { shellCommand } from "../../launch/shell.js";
import { diagnose } from "../../rules/diagnose.js";
import { doubleExecutions } from "../../rules/double-execution.js";
import { offering } from "../../rules/other-launches.js";
import { silentShadows } from "../../rules/shadowed-module.js";
import { unguardedWork } from "../../rules/unguarded-main.js";
import type { ProjectSimulator, Verdict } from "../project-simulator.js";
import type { CheckFinding } from "../report.js";
import type { Inventory } from "../subjects/discover.js";
import { importTest } from "./imported-files.js";
import { evidenceOf } from "./root-causes.js";

/** Scripts that fail when started by their path, and work when started another way. */
export function misplacedScripts(
  simulator: ProjectSimulator,
  verdicts: readonly Verdict[],
  cwd: string,
): CheckFinding[] {
  return verdicts.flatMap(({ subject, first, best }) => {
    if (subject.role !== "entry-point" || !subject.isStartMeant || best === first || !first.fault) return [];
    const finding = diagnose(evidenceOf(simulator, first), first.fault);
    const pool = simulator.poolOf(best);
    const command = shellCommand(pool.typedLaunchOf(best.start, cwd));
    const remedy = "start it this way, or with `mainspring run`:";
    const warning = { ...finding, severity: "warning", remedy, modules: [], entryPoints: [subject.name] } as const;
    return offering(warning, command, simulator.exact.simulate(best.start));
  });
}

/** Shadowing, programs that others import unguarded, and scripts that execute twice, where they lie in a checked file. */
export function hazards(
  simulator: ProjectSimulator,
  verdicts: readonly Verdict[],
  { files, layout }: Inventory,
): CheckFinding[] {
  const { paths } = simulator.exact.environment.tree;
  // Not the paths that were tried in vain, which nobody uses.
  const used = new Set(verdicts.map(({ best }) => best.start.path));
  const work = [simulator.exact, simulator.assuming].flatMap((pool) => pool.allWork((path) => used.has(path)));
  const isImported = importTest(simulator, verdicts, work);
  // In shared work every file is imported, and every script started too, which alone is nothing to warn of.
  const shared = work
    .flatMap((each) => [...silentShadows(each), ...unguardedWork(each)])
    .filter(({ rule, file }) => rule !== "unguarded-main" || isImported(file));
  const twice = verdicts.flatMap(({ subject: { role, file }, best }) => {
    // A guard in a package's module is mostly a demonstration, which may well execute twice.
    const isProgram = role === "entry-point" && file !== undefined && !layout.isInPackage(paths.dirname(file));
    return isProgram && isImported(file) ? doubleExecutions(simulator.poolOf(best).simulate(best.start)) : [];
  });
  const checked = new Set<string | null>(files);
  // Shared work shows only the first import that reaches a library, which is no more to blame than any other.
  return [...shared, ...twice]
    .filter(({ severity, file, raisedAt }) => severity === "warning" && checked.has(file) && !raisedAt)
    .map((finding) => ({ ...finding, chain: [], modules: [], entryPoints: [] }));
}
