// What `why` gives: plain data, which is also its JSON.
import { writeImport } from "../fix/layout.js";
import { stepAt } from "../frameworks/program.js";
import type { Launch } from "../launch/launch.js";
import { quoteWord, shellCommand } from "../launch/shell.js";
import { isFile, lineOf } from "../rules/compose.js";
import type { ChainLink } from "../rules/finding.js";
import { closestName } from "../rules/spelling.js";
import { type OutcomeSummary, summarize } from "../simulate/outcome.js";
import type { StackFrame } from "../simulate/result.js";
import { type Chain, chainsTo, isCertain } from "./chains.js";
import type { Form } from "./deferral.js";
import { INTERPRETER, type Link, type LinkKind, MAIN } from "./graph.js";
import type { Deferral } from "./judge.js";
import { type Plan, takesEffect } from "./plan.js";
import type { Startup } from "./startup.js";
import type { Saving, Weights } from "./weights.js";

export interface Source extends ChainLink {
  readonly code: string;
}

export interface Step extends Source {
  /** A `call` leads to the next step, which is in a function. */
  readonly kind: Exclude<LinkKind, "interpreter"> | "call";
  /** The module that it loads. Null for a call. */
  readonly loads: string | null;
}

export interface ChainReport {
  /** False if it hangs on a test that is decided at run time. */
  readonly isCertain: boolean;
  /** What the interpreter loads to begin the chain: main, an entry point's module, a package above either, or what `site` needs. */
  readonly start: string;
  readonly steps: readonly Step[];
}

export interface DeferralReport extends Source {
  readonly isSafe: boolean;
  /** Why it is not. */
  readonly reason: string | null;
  /** Null where no edit would serve. */
  readonly edit: {
    readonly form: Form;
    readonly description: string;
    /** False for `__lazy_modules__` on a Python before 3.15. */
    readonly takesEffect: boolean;
  } | null;
}

export interface StartupReport {
  readonly version: 1;
  /** The launch as a plain command. */
  readonly command: string;
  /** Unless it is `ok`, start-up may load more than is told. */
  readonly outcome: OutcomeSummary;
  readonly assumedInstalled: readonly string[];
  /** All that start-up loads, beyond what the interpreter always does. */
  readonly total: Saving;
}

export interface WhyReport extends StartupReport {
  readonly module: string;
  readonly loads: boolean;
  /** Where it does not: a module of nearly that name that does. */
  readonly nearest: string | null;
  readonly chains: readonly ChainReport[];
  /** Where it does not load: the imports that may load it once start-up is over. */
  readonly later: readonly Source[];
  /** The fewest imports that keep it out. */
  readonly deferrals: readonly DeferralReport[];
  /** Those that would have done as well, had they been safe. */
  readonly passedOver: readonly DeferralReport[];
  /** What all of `deferrals` would save. */
  readonly saves: Saving;
}

export function startupReport(startup: Startup, weights: Weights): StartupReport {
  const { launch, simulation, graph } = startup;
  const always = new Set([INTERPRETER, ...launch.startup.loadedModules]);
  return {
    version: 1,
    command: commandOf(startup.started?.by ?? launch),
    outcome: summarize(simulation.outcome),
    assumedInstalled: [...startup.assumedInstalled].sort(),
    total: weights.savingOf([...graph.loadedBy([INTERPRETER])].filter((name) => name === MAIN || !always.has(name))),
  };
}

export function whyReport(startup: Startup, module: string, plan: Plan, weights: Weights): WhyReport {
  const { graph } = startup;
  const runsAsMain = !graph.executions.has(module) && graph.executions.get(MAIN)?.spec?.name === module;
  const chains = chainsTo(graph, runsAsMain ? MAIN : module);
  const loaders = graph.loadersOf(module);
  const later = chains.length > 0 ? [] : graph.later.filter(({ to }) => loaders.has(to));
  return {
    ...startupReport(startup, weights),
    module,
    loads: chains.length > 0,
    nearest: chains.length + later.length > 0 ? null : (closestName(module, graph.loadedBy([INTERPRETER])) ?? null),
    chains: chains.map((chain) => chainReport(startup, chain)),
    later: [...new Set(later.flatMap(({ frames }) => frames.at(-1) ?? []))].map(sourceOf),
    deferrals: plan.deferrals.map((it) => deferralReport(startup, it)),
    passedOver: plan.passedOver.map((it) => deferralReport(startup, it)),
    saves: weights.savingOf(graph.lostWithout(plan.deferrals.flatMap(({ links }) => links))),
  };
}

/** A command of the project is better known by its name than by the code that stands for it. */
function commandOf(launch: Launch): string {
  const { main, command } = launch;
  if (main.kind !== "function" || command.target.kind !== "path") return shellCommand(launch);
  return [command.target.path, ...command.args].map((word) => quoteWord(word)).join(" ");
}

function chainReport({ launch: { main }, started }: Startup, chain: Chain): ChainReport {
  // An application's step stands at the string that asks for it.
  const placed = (frame: StackFrame) => ({ ...frame, ...(started && stepAt(started.application, frame)?.because.at) });
  const steps = chain.flatMap((link) => stepsOf({ ...link, frames: link.frames.map(placed) }));
  // The user never wrote the code that calls an entry point.
  const isWrapper = ({ file }: Step) => main.kind === "function" && !isFile(file);
  const start = steps.find(isWrapper)?.loads ?? chain[0]?.to ?? MAIN;
  return { isCertain: isCertain(chain), start, steps: steps.filter((step) => !isWrapper(step)) };
}

function stepsOf({ to, kind, frames }: Link): Step[] {
  if (kind === "interpreter") return [];
  return frames.map((frame, index) =>
    index < frames.length - 1
      ? { ...sourceOf(frame), kind: "call", loads: null }
      : { ...sourceOf(frame), kind, loads: to },
  );
}

export function deferralReport({ launch }: Startup, deferral: Deferral): DeferralReport {
  const { site, edit, objection } = deferral;
  return {
    ...sourceOf(site.at),
    ...(site.statement && { code: writeImport(site.statement, edit?.edge.aliases ?? site.statement.names) }),
    isSafe: objection === undefined,
    reason: objection?.reason ?? null,
    edit: edit
      ? {
          form: edit.form,
          description: edit.change.instruction,
          takesEffect: takesEffect(launch.environment, deferral),
        }
      : null,
  };
}

export function sourceOf(frame: StackFrame): Source {
  const { execution, source } = frame;
  const line = lineOf(frame);
  return { module: execution.name, file: source.path, line, code: source.lineText(line).trim() };
}
