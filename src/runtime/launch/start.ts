// How the interpreter is started. CPython does the launch itself wherever it can: then there is nothing to imitate.
import { delimiter, join } from "node:path";
import type { Variables } from "../../environment/variables.js";
import type { Launch } from "../../launch/launch.js";
import type { RunPlan } from "../../repair/plan.js";
import { type AgentOptions, bootFolder, hasOwnFirstEntry, type Launcher, mainFor, wordsOf } from "./instructions.js";

export interface Start {
  readonly executable: string;
  readonly args: readonly string[];
  readonly variables: Variables;
}

/** Undefined where the agent has no part. */
export function launcherOf(plan: RunPlan, options: AgentOptions): Launcher | undefined {
  const { launch } = plan;
  const agentIfAble = mainFor(launch.main) && "agent";
  if (options.tool || plan.usesRealNames || launch.main.kind === "function") return agentIfAble;
  const hasRepairedPath = launch.sysPath.some(({ origin }) => origin === "repair");
  const needsAgent = hasRepairedPath || plan.sharesMain || options.prelude || options.importLog;
  if (!needsAgent && options.isExact) return undefined;
  if (admitsSitecustomize(launch)) return "interpreter";
  return needsAgent ? agentIfAble : undefined;
}

function admitsSitecustomize(launch: Launch): boolean {
  const { options, main } = launch;
  // The interpreter puts its entry first after `site` has run. Only under -m does the agent get another turn.
  const canSetPath = hasOwnFirstEntry(launch) || (main.kind === "module" && !options.safePath);
  return canSetPath && !options.ignoreEnvironment && !options.noSite && !bootFolder().includes(delimiter);
}

/** `channel` is the descriptor from which the agent reads its instructions. */
export function startOf(plan: RunPlan, options: AgentOptions, launcher: Launcher | undefined, channel: number): Start {
  const { environment, command } = plan.launch;
  const { variables } = environment;
  const plain = { executable: environment.interpreter.executable, args: wordsOf(plan, options), variables };
  if (launcher === undefined) return plain;
  if (launcher === "agent") {
    const boot = join(bootFolder(), "sitecustomize.py");
    return { ...plain, args: [...command.flags, boot, String(channel), ...command.args] };
  }
  const PYTHONPATH = variables.PYTHONPATH ? bootFolder() + delimiter + variables.PYTHONPATH : bootFolder();
  return { ...plain, variables: { ...variables, PYTHONPATH, MAINSPRING_CHANNEL: String(channel) } };
}
