import type { CommandDefinition } from "../command.js";
import { graphOptions } from "./pictures.js";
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
      { flags: "--format <name>", description: "print the graph of the modules instead", choices: ["dot", "mermaid"] },
      ...graphOptions,
      { flags: "--html <file>", description: "also write a page that steps through the launch; - is standard output" },
    ],
    examples: [
      "mainspring explain shop/report.py",
      "mainspring explain --all -m shop.report",
      'mainspring explain -c "import shop.cart"',
      "mainspring explain --html launch.html shop/report.py",
      "mainspring explain --json - < script.py",
    ],
    load: () => import("../commands/explain.js"),
  },
];
