// How the interpreter is started. CPython does the launch itself wherever it can: then there is nothing to imitate.
import { delimiter, join } from "node:path";
import type { Environment } from "../../environment/environment.js";
import type { Variables } from "../../environment/variables.js";
import type { Launch } from "../../launch/launch.js";
import type { RunPlan } from "../../repair/plan.js";
import { freeDescriptor } from "./descriptors.js";
import {
  type AgentOptions,
  bootFolder,
  bytecodeCache,
  hasOwnFirstEntry,
  type Launcher,
  mainFor,
  wordsOf,
} from "./instructions.js";

export interface Start {
  readonly executable: string;
  readonly args: readonly string[];
  readonly variables: Variables;
  /** The descriptor from which the agent reads its instructions. */
  readonly channel?: number;
}

/** Undefined where the agent has no part. */
export function launcherOf(plan: RunPlan, options: AgentOptions): Launcher | undefined {
  const { launch } = plan;
  const agentIfAble = mainFor(launch.main) && "agent";
  const compilesMain = plan.usesRealNames || plan.lateImports?.some((late) => late.package !== undefined);
  if (options.tool || compilesMain || launch.main.kind === "function") return agentIfAble;
  const hasRepairedPath = launch.sysPath.some(({ origin }) => origin === "repair");
  const needsAgent =
    hasRepairedPath || plan.sharesMain || plan.lateImports?.length || options.prelude || options.importLog;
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

export function startOf(plan: RunPlan, options: AgentOptions, launcher: Launcher | undefined): Start {
  const { environment, command } = plan.launch;
  const { variables, interpreter } = environment;
  const words = wordsOf(plan, options);
  const plain = { executable: interpreter.executable, args: words, variables };
  if (launcher !== "agent") return (launcher && throughSitecustomize(environment, words)) || plain;
  const channel = freeDescriptor();
  const boot = join(bootFolder(), "sitecustomize.py");
  return { ...plain, args: [...command.flags, boot, bootWord(channel), ...command.args], channel };
}

/** Undefined where PYTHONPATH cannot name our folder. */
export function throughSitecustomize(environment: Environment, words: readonly string[]): Start | undefined {
  const { variables, interpreter } = environment;
  if (bootFolder().includes(delimiter)) return undefined;
  const channel = freeDescriptor();
  const PYTHONPATH = variables.PYTHONPATH ? bootFolder() + delimiter + variables.PYTHONPATH : bootFolder();
  const ours = { PYTHONPATH, MAINSPRING_BOOT: bootWord(channel) };
  return { executable: interpreter.executable, args: words, variables: { ...variables, ...ours }, channel };
}

/** What the agent needs before it has instructions: where they will come from, and where to cache its bytecode. */
function bootWord(channel: number): string {
  return `${channel} ${bytecodeCache()}`;
}
