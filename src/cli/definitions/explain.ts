import type { CommandDefinition } from "../command.js";
import { launchOperands } from "./run.js";

export const explainCommands: readonly CommandDefinition[] = [
  {
    name: "explain",
    summary: "say what plain python will do with a launch, and why it fails, without executing anything",
    operands: launchOperands,
    takesLaunch: true,
    options: [
      { flags: "--all", description: "unfold installed packages and the standard library" },
      { flags: "--json", description: "print the explanation as JSON" },
    ],
    examples: [
      "mainspring explain shop/report.py",
      "mainspring explain --all -m shop.report",
      'mainspring explain -c "import shop.cart"',
      "mainspring explain --json - < script.py",
    ],
    load: () => import("../commands/explain.js"),
  },
];
