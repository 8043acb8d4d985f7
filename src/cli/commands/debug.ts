import type { Action } from "../command.js";
import type { RepairOptions } from "../definitions/run.js";
import { planForTool, runTool } from "../observing.js";
import { endLike } from "../running.js";

export const action: Action<RepairOptions & { readonly postMortem?: boolean }> = async (invocation) => {
  const { options } = invocation;
  const settings = { postMortem: options.postMortem ?? false };
  return endLike(await runTool(await planForTool(invocation), options, { name: "debug", settings }));
};
