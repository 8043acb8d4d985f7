import { buffer } from "node:stream/consumers";
import { decodeText } from "../../files/text.js";
import { createLaunch } from "../../launch/create.js";
import type { Launch } from "../../launch/launch.js";
import { explainLaunch } from "../../report/explanation.js";
import { renderExplanation } from "../../report/explanation-text.js";
import { colorsFor, printableJson } from "../../report/terminal.js";
import type { Action } from "../command.js";
import { launchFrom } from "../launch-from.js";

interface Options {
  readonly all?: boolean;
  readonly json?: boolean;
}

export const action: Action<Options> = async (invocation) => {
  const { all, json } = invocation.options;
  const launch = await withStandardInput(await launchFrom(invocation));
  const explanation = explainLaunch(launch);
  const text = json
    ? `${printableJson(explanation)}\n`
    : renderExplanation(explanation, { cwd: launch.cwd, color: colorsFor(process.stdout), all });
  process.stdout.write(text);
  return explanation.outcome.status === "fails" ? 1 : 0;
};

/** Only for `-`. With no target python would read a pipe too, but a forgotten target must not leave us waiting. */
async function withStandardInput(launch: Launch): Promise<Launch> {
  const { environment, command, cwd } = launch;
  if (command.target.kind !== "stdin") return launch;
  return createLaunch(environment, command, cwd, { stdin: decodeText(await buffer(process.stdin)).text });
}
