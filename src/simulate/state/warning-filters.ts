// The filters of `-W` and PYTHONWARNINGS, as far as they turn a warning into an exception.

import type { Machine } from "./machine.js";
import { ClassValue } from "./values.js";

/** The last filter that matches decides. One that names a module or a line is not judged, so neither is the warning. */
export function isWarningAnError(
  { launch, process }: Machine,
  category: ClassValue,
  message: string | undefined,
): boolean {
  if (process.hasOwnWarningFilters) return false;
  for (const filter of launch.options.warnings.toReversed()) {
    const [action = "", start = "", name = "", ...place] = filter.split(":").map((field) => field.trim());
    const isOfCategory =
      name === "" ||
      category.mro.some((base) => base instanceof ClassValue && [base.name, base.dottedName].includes(name));
    if (!isOfCategory || message?.toLowerCase().startsWith(start.toLowerCase()) === false) continue;
    const isJudged = place.every((field) => field === "") && (start === "" || message !== undefined);
    return isJudged && action !== "" && "error".startsWith(action);
  }
  return false;
}
