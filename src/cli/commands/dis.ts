import { printable } from "../../report/terminal.js";
import { disassemble, splitQualname } from "../../tools/disassemble.js";
import { withImportableName } from "../../tools/module-target.js";
import type { Action } from "../command.js";
import { launchFrom } from "../launch-from.js";

export const action: Action<object> = async (invocation) => {
  const { launch, qualname } = splitQualname(await launchFrom(invocation));
  const { status, listing, complaint } = disassemble(withImportableName(launch), qualname);
  const printableLines = (text: string) => text.split(/\r?\n/).map(printable).join("\n");
  process.stdout.write(printableLines(listing));
  process.stderr.write((status === 2 ? "mainspring: " : "") + printableLines(complaint));
  return status;
};
