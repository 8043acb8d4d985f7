import { readFileSync } from "node:fs";
import { renderProfile } from "../../report/profile-text.js";
import { colorsFor } from "../../report/terminal.js";
import { UsageError } from "../../support/errors.js";
import type { ProfileOrder, ProfileRow } from "../../tools/profile.js";
import type { Action } from "../command.js";
import type { RepairOptions } from "../definitions/run.js";
import { observe, outputTo, planForTool } from "../observing.js";

interface ProfileOptions extends RepairOptions {
  readonly sort?: ProfileOrder;
  readonly limit?: string;
  readonly output?: string;
}

export const action: Action<ProfileOptions> = async (invocation) => {
  const { sort: order = "total", limit = "25", output } = invocation.options;
  if (!/^\d+$/.test(limit)) throw new UsageError(`--limit takes a number of rows, not '${limit}'`);
  const write = outputTo(output, "profile");
  const plan = await planForTool(invocation);
  return observe<ProfileRow[]>(plan, invocation.options, {
    name: "profile",
    settings: {},
    present(rows, pstats) {
      write?.(readFileSync(pstats));
      return renderProfile(rows, {
        order,
        limit: Number(limit),
        launch: plan.launch,
        color: colorsFor(process.stderr),
      });
    },
  });
};
