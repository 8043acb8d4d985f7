// How much a failure matters. Every one is real, but not every one is a fault.
import type { Environment } from "../../environment/environment.js";
import { isPackage } from "../../project/package-roots.js";
import type { Severity } from "../../project/rule-names.js";
import type { Subject } from "../../project/subject.js";
import { lineOf } from "../../rules/compose.js";
import { closestName } from "../../rules/spelling.js";
import { deepestFrame } from "../../simulate/outcome.js";
import type { Failure } from "../../simulate/result.js";
import { isPlatformName } from "./platforms.js";

/** `failure` is a root cause, and `victims` are what it breaks. */
export function severityOf(environment: Environment, failure: Failure, victims: readonly Subject[]): Severity {
  const isRaised = failure.cause.kind === "raised";
  if (isRaised && !raisesOnPurpose(failure) && !needsInput(failure)) return "warning";
  if (!isRaised && !needsOtherPlatform(environment, failure))
    return mayBeGivenGlobals(environment, failure, victims) ? "warning" : "error";
  // A module may be meant for another platform, but a program that has it among its imports is broken here.
  const file = deepestFrame(failure)?.source.path;
  const stopped = victims.filter((victim) => victim.role === "entry-point").filter((victim) => victim.file !== file);
  if (stopped.length === 0) return "note";
  const turnsOnPlatform = !isRaised || /\bplatform\b|\bos\.name\b/.test(failure.stack.at(-1)?.source.text ?? "");
  return turnsOnPlatform && stopped.some(({ declaredAt }) => declaredAt) ? "error" : "warning";
}

export function raisesOnPurpose(failure: Failure): boolean {
  return /(^|[:;])\s*(raise|assert)\b/.test(failingLine(failure));
}

export function needsInput(failure: Failure): boolean {
  return /\b(environ|argv)\b/.test(failingLine(failure));
}

function failingLine({ stack }: Failure): string {
  const last = stack.at(-1);
  return last ? last.source.lineText(lineOf(last)) : "";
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
  return isAlone && file !== undefined && !isPackage(tree, tree.paths.dirname(file));
}
