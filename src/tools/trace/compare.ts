import { diffArrays } from "diff";
import type { Simulation } from "../../simulate/result.js";
import { isOwn, type OwnCode } from "../own-code.js";
import type { Timeline, TraceNode } from "./timeline.js";

export type Verdict =
  | "same"
  /** Predicted as possible, and did not happen. */
  | "not-taken"
  /** Imported by code that the simulation does not follow: a function that waits on input, or an extension module. */
  | "at-run-time"
  | "only-predicted"
  | "only-happened";

export interface ComparedExecution {
  readonly name: string;
  readonly file: string;
  readonly verdict: Verdict;
}

export interface Comparison {
  readonly executions: readonly ComparedExecution[];
  /** "ok", "unknown", or an exception's class. */
  readonly predicted: string;
  readonly happened: string;
  readonly differences: number;
}

interface Step {
  readonly name: string;
  readonly file: string;
  /** Whether the other side may lack it. */
  readonly isOptional: boolean;
}

/** Sets the executions of the program's own files beside their prediction. */
export function compareTrace(timeline: Timeline, simulation: Simulation, own: OwnCode): Comparison {
  const { tree, interpreter } = simulation.launch.environment;
  const stepsOf = (name: string, file: string | null | undefined, isOptional: boolean): Step[] =>
    isOwn(own, file) && !file.startsWith("<") ? [{ name, file: tree.realPath(file), isOptional }] : [];
  const { outcome } = simulation;
  const unfollowed = unfollowedNodes(timeline, interpreter.extensionSuffixes);
  const happened = timeline.nodes.flatMap((node) => stepsOf(node.name, node.file, unfollowed.has(node)));
  const predicted = simulation.executions.flatMap(({ name, file, isCertain }) => stepsOf(name, file, !isCertain));
  const executions = align(predicted, happened);
  const ending = {
    predicted: outcome.status === "fails" ? (outcome.failure.exception ?? "refused") : outcome.status,
    happened: timeline.exception ?? (timeline.nodes.some(({ name }) => name === "__main__") ? "ok" : "refused"),
  };
  // "ok" speaks for the imports alone, so an exception that comes later contradicts nothing.
  const isContradicted =
    outcome.status === "fails"
      ? ending.predicted !== ending.happened
      : outcome.status === "ok" && diedImporting(timeline);
  const differences = executions.filter(({ verdict }) => verdict.startsWith("only-")).length + Number(isContradicted);
  return { executions, ...ending, differences };
}

function align(predicted: Step[], happened: Step[]): ComparedExecution[] {
  const comparator = (a: Step, b: Step) => a.name === b.name && a.file === b.file;
  return diffArrays(predicted, happened, { comparator }).flatMap(({ value, added, removed }) =>
    value.map(({ name, file, isOptional }): ComparedExecution => {
      if (added) return { name, file, verdict: isOptional ? "at-run-time" : "only-happened" };
      if (removed) return { name, file, verdict: isOptional ? "not-taken" : "only-predicted" };
      return { name, file, verdict: "same" };
    }),
  );
}

/** The imports that stand in a function or in compiled code, and all that they led to. */
function unfollowedNodes({ nodes }: Timeline, extensionSuffixes: readonly string[]): Set<TraceNode> {
  const unfollowed = new Set<TraceNode>();
  const hides = (node: TraceNode) => unfollowed.has(node) || extensionSuffixes.some((end) => node.file?.endsWith(end));
  for (const node of nodes) {
    const parent = node.parent === null ? undefined : nodes[node.parent];
    if (node.isInFunction || (parent && hides(parent))) unfollowed.add(node);
  }
  return unfollowed;
}

function diedImporting({ exception }: Timeline): boolean {
  return exception === "ImportError" || exception === "ModuleNotFoundError" || exception === "SyntaxError";
}
