// Which outcomes of shared work an interpreter of its own must bear out.
import { deepestFrame } from "../outcome.js";
import type { Failure, Outcome } from "../result.js";

export function siteOf(outcome: Outcome): string | undefined {
  const failure = outcome.status === "ok" ? undefined : outcome.failure;
  const frame = failure && deepestFrame(failure);
  return failure && `${outcome.status} ${failure.exception} ${frame?.source.path}:${frame?.start}`;
}

/** Undefined for an outcome that claims nothing of imports, or that no object has a say in. */
export function siteToConfirm(outcome: Outcome): string | undefined {
  const failure = outcome.status === "ok" ? undefined : outcome.failure;
  // Without the unread code of other modules, a doubt about a name may turn into a proof.
  if (!failure || (outcome.status === "fails" ? isPlain(failure) : failure.cause.kind !== "name-missing"))
    return undefined;
  return siteOf(outcome);
}

/** A module's own statement imports what is malformed or nowhere to be found, or passes that on in its own words. */
function isPlain({ cause, stack, context }: Failure): boolean {
  if (stack.at(-1)?.functionName !== undefined) return false;
  if (cause.kind === "raised") return context !== undefined && isPlain(context);
  if (cause.kind !== "name-missing") return true;
  return cause.access === "from-import" && !cause.isHalfBuilt && !cause.definedAt && !cause.earlyStar;
}
