import { printable } from "../../report/terminal.js";
import { disassemble, isFound, splitQualname } from "../../tools/disassemble.js";
import type { Action } from "../command.js";
import { launchFrom } from "../launch-from.js";
import { planFor } from "../running.js";

export const action: Action<object> = async (invocation) => {
  const { launch, qualname } = splitQualname(await launchFrom(invocation));
  const repaired = isFound(launch) ? launch : (await planFor(launch, {})).launch;
  const { status, listing, complaint } = disassemble(repaired, qualname);
  const printableLines = (text: string) => text.split(/\r?\n/).map(printable).join("\n");
  process.stdout.write(printableLines(listing));
  process.stderr.write((status === 2 ? "mainspring: " : "") + printableLines(complaint));
  return status;
};
