import { buffer } from "node:stream/consumers";
import { type Explanation, explanationOf } from "../../explain/explanation.js";
import { decodeText } from "../../files/text.js";
import { throughFrameworks } from "../../frameworks/launches.js";
import { createLaunch } from "../../launch/create.js";
import type { Launch } from "../../launch/launch.js";
import { renderExplanation } from "../../report/explanation-text.js";
import { colorsFor, printableJson } from "../../report/terminal.js";
import type { Finding } from "../../rules/finding.js";
import type { Simulation } from "../../simulate/result.js";
import { simulate } from "../../simulate/simulate.js";
import { UsageError } from "../../support/errors.js";
import type { Action } from "../command.js";
import type { PictureFlags } from "../definitions/pictures.js";
import { launchFrom } from "../launch-from.js";
import { checkPictureFlags, printGraph, printsPicture, wantsPicture, writePage } from "../pictures.js";

interface Options extends PictureFlags {
  readonly all?: boolean;
}

export const action: Action<Options> = async (invocation) => {
  const { options } = invocation;
  if (options.json && options.format) throw new UsageError("--json and --format cannot be used together");
  checkPictureFlags(options);
  const launch = await withStandardInput(await launchFrom(invocation));
  const timeline = wantsPicture(options);
  const unfollowedCalls = Boolean(process.env.MAINSPRING_DEBUG);
  const simulation = throughFrameworks(simulate(launch, { timeline, unfollowedCalls }), { timeline });
  const explanation = explanationOf(simulation);
  if (wantsPicture(options)) await drawLaunch(simulation, explanation.findings, options);
  if (!printsPicture(options)) process.stdout.write(textOf(explanation, options));
  return explanation.outcome.status === "fails" ? 1 : 0;
};

function textOf(explanation: Explanation, { json, all }: Options): string {
  if (json) return `${printableJson(explanation)}\n`;
  return renderExplanation(explanation, { cwd: explanation.cwd, color: colorsFor(process.stdout), all });
}

async function drawLaunch(simulation: Simulation, findings: readonly Finding[], options: Options): Promise<void> {
  const { pictureOf } = await import("../../report/launch-picture.js");
  const picture = pictureOf(simulation, options.all);
  const { graphOfLaunch } = await import("../../report/graph/launch.js");
  await printGraph(() => graphOfLaunch(picture, findings), options);
  if (options.html === undefined) return;
  const { launchPage } = await import("../../report/html/launch-page.js");
  writePage(options.html, launchPage(picture, findings));
}

/** Only for `-`. With no target python would read a pipe too, but a forgotten target must not leave us waiting. */
async function withStandardInput(launch: Launch): Promise<Launch> {
  const { environment, command, cwd } = launch;
  if (command.target.kind !== "stdin") return launch;
  return createLaunch(environment, command, cwd, { stdin: decodeText(await buffer(process.stdin)).text });
}
