import type { CommandDefinition } from "../command.js";

export const whichCommands: readonly CommandDefinition[] = [
  {
    name: "which",
    summary: "show the file that a module's name finds, every place tried, and the files that it hides",
    operands: "NAME",
    takesLaunch: false,
    options: [
      { flags: "--from <launch...>", description: "search as this launch would, not from the working folder" },
      { flags: "--json", description: "print the answer as JSON" },
    ],
    examples: [
      "mainspring which random",
      "mainspring which shop.tax --from scripts/report.py",
      "mainspring which --json settings --from -m shop.report",
    ],
    load: () => import("../commands/which.js"),
  },
];
