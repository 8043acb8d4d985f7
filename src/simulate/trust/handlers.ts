// Which handlers may run for an error that the simulator did not foresee.

import { exceptionNames } from "../../facts/expressions.js";
import type { ExceptHandler, Try } from "../../syntax/ast.js";

const FORESEEN_OR_GENERAL =
  /^(?:(?:Import|ModuleNotFound|Attribute|Name|Syntax)Error|(?:Base)?Exception|KeyboardInterrupt)$/;

/** `wasOpaque` says whether the body did something whose result is not known. Anything else raises only what we saw. */
export function mayRunUnforeseen(node: Try, handler: ExceptHandler, wasOpaque: boolean): boolean {
  return wasOpaque ? isForErrors(handler) : awaitsModule(node, handler);
}

function isForErrors({ type }: ExceptHandler): boolean {
  return !(type?.kind === "Name" && type.id === "KeyboardInterrupt");
}

/** `except OSError` around an import says that the module's own work can raise it, which we take on trust otherwise. */
function awaitsModule({ body }: Try, { type }: ExceptHandler): boolean {
  const imports = body.some(({ kind }) => kind === "Import" || kind === "ImportFrom");
  return imports && !exceptionNames(type).some((name) => FORESEEN_OR_GENERAL.test(name));
}
