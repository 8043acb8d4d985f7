import { UsageError } from "../../support/errors.js";
import type { Action } from "../command.js";
import { completionScripts } from "../completions.js";
import { commands } from "../definitions/index.js";

export const action: Action<unknown> = ({ words }) => {
  const scriptOf = words.length === 1 ? completionScripts.get(words[0] ?? "") : undefined;
  if (!scriptOf) throw new UsageError(`completions takes one of: ${[...completionScripts.keys()].join(", ")}`);
  process.stdout.write(scriptOf(commands));
  return 0;
};
