// Which outcomes of shared work an interpreter of its own must bear out.
import { deepestFrame } from "../outcome.js";
import type { Failure, Outcome } from "../simulation.js";

/** Where the outcome arises. Undefined for one that claims nothing of imports, or that no object has a say in. */
export function siteToConfirm(outcome: Outcome): string | undefined {
  const failure = outcome.status === "ok" ? undefined : outcome.failure;
  // Without the unread code of other modules, a doubt about a name may turn into a proof.
  if (!failure || (outcome.status === "fails" ? isPlain(failure) : failure.cause.kind !== "name-missing"))
    return undefined;
  const frame = deepestFrame(failure);
  return `${outcome.status} ${failure.exception} ${frame?.source.path}:${frame?.start}`;
}

/** A module's own statement imports what is malformed or nowhere to be found, or passes that on in its own words. */
function isPlain({ cause, stack, context }: Failure): boolean {
  if (stack.at(-1)?.functionName !== undefined) return false;
  if (cause.kind === "raised") return context !== undefined && isPlain(context);
  if (cause.kind !== "name-missing") return true;
  return cause.access === "from-import" && !cause.isHalfBuilt && !cause.definedAt && !cause.earlyStar;
}
