import type { CommandDefinition, OptionDefinition } from "../command.js";
import { keyOptions } from "./pack.js";

/** Taken by every command that executes a launch. */
export interface RepairOptions {
  readonly exact?: boolean;
  readonly quiet?: boolean;
  readonly realNames?: boolean;
}

export const repairOptions: readonly OptionDefinition[] = [
  { flags: "--exact", description: "repair nothing, and add nothing to Python's output" },
  { flags: "--quiet", description: "print neither the repaired command nor the findings of a failure" },
  { flags: "--real-names", description: "give main's classes their real module name" },
  { flags: "--no-real-names", description: "leave main's classes in __main__" },
];

export const launchOperands = "[PYTHON FLAGS] TARGET [ARGS...]";

export const runCommands: readonly CommandDefinition[] = [
  {
    name: "run",
    summary: "run a file, module, package, archive or entry point, repairing the launch if it needs it",
    operands: launchOperands,
    takesLaunch: true,
    options: [
      ...repairOptions,
      { flags: "--print", description: "print the equivalent plain command, and run nothing" },
      { flags: "--watch", description: "start again when a file that the launch imported changes" },
      ...keyOptions,
    ],
    examples: [
      "mainspring run shop/report.py --year 2026",
      "mainspring run -X dev -m shop.report",
      "mainspring run shop.cli:main",
      "mainspring run --print shop/report.py",
      "mainspring run --watch server.py",
    ],
    load: () => import("../commands/run.js"),
  },
];
