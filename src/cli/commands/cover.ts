import { renderCoverage } from "../../report/coverage-text.js";
import { colorsFor } from "../../report/terminal.js";
import { type Coverage, lcovOf, sortCoverage } from "../../tools/coverage.js";
import type { Action } from "../command.js";
import type { RepairOptions } from "../definitions/run.js";
import { observe, outputTo, planForTool } from "../observing.js";

export const action: Action<RepairOptions & { readonly output?: string }> = async (invocation) => {
  const write = outputTo(invocation.options.output, "coverage");
  const plan = await planForTool(invocation);
  const { startup, cwd } = plan.launch;
  // Installed packages come first: a folder of the user's that is named "coverage" must not pass for the library.
  const entries = startup.sysPath.toSorted(
    (a, b) => Number(a.origin === "pythonpath") - Number(b.origin === "pythonpath"),
  );
  return observe<Coverage>(plan, invocation.options, {
    name: "cover",
    settings: { libraryPath: entries.map(({ path }) => path) },
    present(report) {
      const coverage = sortCoverage(report);
      write?.(lcovOf(coverage));
      return renderCoverage(coverage, cwd, colorsFor(process.stderr));
    },
  });
};
