import { buffer } from "node:stream/consumers";
import { explanationOf } from "../../explain/explanation.js";
import { decodeText } from "../../files/text.js";
import { createLaunch } from "../../launch/create.js";
import type { Launch } from "../../launch/launch.js";
import { renderExplanation } from "../../report/explanation-text.js";
import { drawingOfLaunch } from "../../report/graph/drawing.js";
import { notations } from "../../report/graph/notations.js";
import { colorsFor, printableJson } from "../../report/terminal.js";
import type { Execution, Simulation } from "../../simulate/result.js";
import { simulate } from "../../simulate/simulate.js";
import { UsageError } from "../../support/errors.js";
import type { Action } from "../command.js";
import { launchFrom } from "../launch-from.js";

interface Options {
  readonly all?: boolean;
  readonly json?: boolean;
  readonly format?: keyof typeof notations;
  readonly html?: string;
}

export const action: Action<Options> = async (invocation) => {
  const { all, json, format, html } = invocation.options;
  if (json && format) throw new UsageError("--json and --format cannot be used together");
  const launch = await withStandardInput(await launchFrom(invocation));
  const simulation = simulate(launch, { timeline: html !== undefined });
  const explanation = explanationOf(simulation);
  const isShown = shownIn(simulation, all);
  if (html !== undefined) {
    const { launchPage } = await import("../../report/html/launch-page.js");
    const { writePage } = await import("../../report/html/page.js");
    writePage(html, launchPage(simulation, explanation.findings, isShown));
  }
  if (format) process.stdout.write(notations[format](drawingOfLaunch(simulation, explanation.findings, isShown)));
  else if (json) process.stdout.write(`${printableJson(explanation)}\n`);
  else process.stdout.write(renderExplanation(explanation, { cwd: launch.cwd, color: colorsFor(process.stdout), all }));
  return explanation.outcome.status === "fails" ? 1 : 0;
};

/** A picture has the project's files. Where there are none, it is an installed package that was asked about. */
function shownIn({ executions }: Simulation, all = false): (execution: Execution) => boolean {
  const hasOwnFiles = executions.some(({ ownership, file }) => ownership === "project" && file !== undefined);
  return ({ name, ownership }) => all || name === "__main__" || ownership === (hasOwnFiles ? "project" : "installed");
}

/** Only for `-`. With no target python would read a pipe too, but a forgotten target must not leave us waiting. */
async function withStandardInput(launch: Launch): Promise<Launch> {
  const { environment, command, cwd } = launch;
  if (command.target.kind !== "stdin") return launch;
  return createLaunch(environment, command, cwd, { stdin: decodeText(await buffer(process.stdin)).text });
}
