// Remedies that are commands. Each one has been simulated.
import { commandWords } from "../launch/command-line.js";
import type { Launch } from "../launch/launch.js";
import { quoteWord, shellCommand } from "../launch/shell.js";
import { withTarget } from "../repair/candidates.js";
import { failureOf } from "../repair/progress.js";
import { planRun } from "../repair/repair.js";
import { nearestLaunch } from "../repair/search.js";
import { tryLaunch, withSharing } from "../repair/trial.js";
import type { Simulation } from "../simulate/result.js";
import { simulate } from "../simulate/simulate.js";
import { errorLine, firstAnswer } from "./compose.js";
import type { Finding } from "./finding.js";

const MAX_GUESSES = 3;

/** Gives a failure's finding the nearest launch that works, if one does. */
export function withWorkingLaunch(typed: Simulation, finding: Finding, guesses: readonly Launch[]): Finding {
  const nearest = nearestLaunch(withSharing(typed, {}), (launch) => tryLaunch(launch, {}));
  const remaining = failureOf(nearest.simulation);
  if (!remaining) {
    const plain = nearest.importedBack?.isShared ? simulate(nearest.launch) : nearest.simulation;
    if (failureOf(plain)) {
      return offering(
        finding,
        runCommand(typed.launch),
        nearest.simulation,
        "the program gets past this if main executes only once",
      );
    }
    const isRepaired = planRun(typed.launch).launch !== typed.launch;
    const notes = isRepaired ? ["'mainspring run' repairs this launch by itself"] : [];
    return offering(finding, shellCommand(nearest.launch), plain, ...notes);
  }
  const guess = firstAnswer(guesses.slice(0, MAX_GUESSES), (launch) => {
    const trial = simulate(launch);
    return failureOf(trial) ? undefined : trial;
  });
  if (guess) return offering(finding, shellCommand(guess.launch), guess);
  const further =
    nearest.launch === typed.launch
      ? []
      : [`'${shellCommand(nearest.launch)}' gets past this, and then fails with ${errorLine(remaining)}`];
  return { ...finding, notes: [...finding.notes, ...further, ...harmlessOrder(typed.launch, finding)] };
}

/** Says of a main that executes twice whether `run` would make it one module. */
export function withSharedMain(typed: Simulation, findings: readonly Finding[]): Finding[] {
  const { importedBack, simulation } = withSharing(typed, {});
  const isAboutMain = ({ rule, message }: Finding) =>
    rule === "double-execution" && message.endsWith(`as '__main__' and as '${importedBack?.name}'`);
  return findings.map((finding) => {
    if (!isAboutMain(finding) || failureOf(typed)) return finding;
    if (importedBack?.isShared && !failureOf(simulation)) {
      return offering(finding, runCommand(typed.launch), simulation, "'mainspring run' makes the two one module");
    }
    return {
      ...finding,
      notes: [...finding.notes, "the program depends on its second copy, so 'mainspring run' keeps both"],
    };
  });
}

/** A command is said to work only if its trial was followed to the end. Otherwise it is only worth trying. */
export function offering<Given extends Finding>(
  finding: Given,
  command: string,
  { outcome, hasUnreadCode }: Simulation,
  ...notes: string[]
): Given {
  if (outcome.status === "ok" && !hasUnreadCode) return { ...finding, notes: [...finding.notes, ...notes], command };
  return { ...finding, notes: [...finding.notes, ...notes], unconfirmedCommand: command };
}

function runCommand({ command }: Launch): string {
  return ["mainspring", "run", ...commandWords(command)].map((word) => quoteWord(word)).join(" ");
}

/** A cycle often crashes from one side only. */
function harmlessOrder(launch: Launch, { cycle = [] }: Finding): string[] {
  const [first, last] = [cycle[0]?.module, cycle.at(-1)?.module];
  if (!first || !last || first === last || first === "__main__" || last.startsWith(`${first}.`)) return [];
  const code = `import importlib\nfor name in ${JSON.stringify([last, first])}: importlib.import_module(name)`;
  const { outcome } = simulate({ ...withTarget(launch, { kind: "code", code }), sysPath: launch.sysPath });
  return outcome.status === "ok" ? [`this crashes only when ${first} is imported before ${last}`] : [];
}
