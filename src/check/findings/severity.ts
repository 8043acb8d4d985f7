// How much a failure matters. Every one is real, but not every one is a fault.
import type { Environment } from "../../environment/environment.js";
import { ancestorsOf } from "../../files/paths.js";
import { isPackage } from "../../project/package-roots.js";
import type { Severity } from "../../project/rule-names.js";
import type { Subject } from "../../project/subject.js";
import { dependsOnPlatform, isDeliberate, wantOf } from "../../rules/intent.js";
import { failureOf, rootOf } from "../../rules/root-cause.js";
import { closestName } from "../../rules/spelling.js";
import { deepestFrame } from "../../simulate/outcome.js";
import type { Failure, StackFrame } from "../../simulate/result.js";
import type { Attempt } from "../project-simulator.js";
import { isPlatformName } from "./platforms.js";

/** A subject that a root cause breaks. */
export interface Breakage {
  readonly subject: Subject;
  readonly attempt: Attempt;
  readonly failure: Failure;
}

export function severityOf(environment: Environment, group: readonly [Breakage, ...Breakage[]]): Severity {
  const [{ attempt, failure }] = group;
  const root = rootOf(failure);
  // Whoever asks for a real import can supply its variables, and must not be told that all is well without them.
  if (attempt.isObserved && wantOf(root)?.kind === "variable") return "error";
  const severity = severityOfCause(
    environment,
    root,
    group.map(({ subject }) => subject),
  );
  return severity === "error" && liesBehindOptionalPackage(group) ? "warning" : severity;
}

function severityOfCause(environment: Environment, failure: Failure, victims: readonly Subject[]): Severity {
  const needsPlatform = needsOtherPlatform(environment, failure);
  if (!needsPlatform && !isDeliberate({ environment }, failure)) {
    return mayBeGivenGlobals(environment, failure, victims) ? "warning" : "error";
  }
  // A module may be meant for another platform, but a program that has it among its imports is broken here.
  const file = deepestFrame(failure)?.source.path;
  const stopped = victims.filter((victim) => victim.role === "entry-point").filter((victim) => victim.file !== file);
  if (stopped.length === 0) return "note";
  const turnsOnPlatform = needsPlatform || dependsOnPlatform({ environment }, failure);
  return turnsOnPlatform && stopped.some(({ declaredAt }) => declaredAt) ? "error" : "warning";
}

/** Nothing says that anyone meets a fault in a back end whose package the rest of the project does without. */
function liesBehindOptionalPackage(group: readonly Breakage[]): boolean {
  return (
    group.every(({ subject, attempt }) => subject.role === "module" && attempt.missing !== undefined) &&
    group.some(({ attempt }) => isBackEndsRefusal(failureOf(attempt.outcome)))
  );
}

/** A submodule answers the package's absence with an error of its own, and no top-level module depends on that. */
function isBackEndsRefusal(failure: Failure | undefined): boolean {
  const isInner = ({ execution }: StackFrame) => execution.name.includes(".") || execution.file === undefined;
  return failure?.cause.kind === "raised" && failure.stack.every(isInner);
}

function needsOtherPlatform({ interpreter }: Environment, { cause }: Failure): boolean {
  if (cause.kind === "module-missing") return interpreter.stdlibNames.includes(cause.name);
  if (cause.kind !== "name-missing") return false;
  if (cause.name === "WindowsError") return true;
  if (cause.module.ownership !== "stdlib" || cause.isHalfBuilt) return false;
  if (cause.definedAt) return true;
  return isPlatformName(cause.module.name, cause.name) && closestName(cause.name, cause.available) === undefined;
}

/** A loose file that nothing imports or starts may be one of settings, which its reader executes among names of its own. */
function mayBeGivenGlobals({ tree }: Environment, { cause }: Failure, victims: readonly Subject[]): boolean {
  if (cause.kind !== "name-missing" || cause.access !== "global" || cause.definedAt) return false;
  const { file } = cause.module;
  const isAlone = victims.every((victim) => victim.role === "module" && victim.file === file);
  if (!isAlone || file === undefined) return false;
  // A folder such as `management/commands` needs no `__init__.py` to be part of the package around it.
  const folders = ancestorsOf(tree.paths, tree.paths.dirname(file)).slice(0, cause.module.name.split(".").length);
  return !folders.some((folder) => isPackage(tree, folder));
}
