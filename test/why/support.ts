import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { applyEdits } from "../../src/fix/apply.js";
import { mergeEdits } from "../../src/fix/edit.js";
import { editsFor } from "../../src/why/edits.js";
import { planFor } from "../../src/why/plan.js";
import { type Source, whyReport } from "../../src/why/report.js";
import { simulateStartup } from "../../src/why/startup.js";
import { Weights } from "../../src/why/weights.js";
import { execute } from "../support/cli.js";
import { launchOf } from "../support/environment.js";
import { type Files, project } from "../support/project.js";
import { newestPython } from "../support/pythons.js";

export const HEAVY = { "heavy.py": "print('heavy loads')\ndef work(): return 1\n" };
export const USES_HEAVY = "import heavy\ndef report():\n    return heavy.work()\n";

/** What `why MODULE --from app.py` makes of a new project. */
export async function why(module: string, files: Files, { python = newestPython.path, words = ["app.py"] } = {}) {
  const cwd = project(files);
  const startup = simulateStartup(await launchOf(python, words, { cwd }));
  const plan = planFor(startup, module);
  const report = whyReport(startup, module, plan, new Weights(startup));
  const placeOf = ({ file, line }: Source) => `${relative(cwd, file)}:${line}`;
  const safe = plan.deferrals.filter(({ objection }) => !objection);
  return {
    report,
    chains: report.chains.map(({ steps }) => steps.map((step) => `${placeOf(step)} ${step.kind}`).join(", ")),
    deferrals: report.deferrals.map((it) => `${placeOf(it)} ${it.reason ?? it.edit?.form}`),
    fix: () => applyEdits(mergeEdits(editsFor(startup, safe))),
    read: (name: string) => readFileSync(join(cwd, name), "utf8"),
    run: (...args: string[]) => execute(python, args.length > 0 ? args : words, { cwd }),
  };
}
