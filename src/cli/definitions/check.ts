import type { CommandDefinition } from "../command.js";

export const checkFormats = ["text", "concise", "json", "sarif", "github", "dot", "mermaid"] as const;

export const checkCommands: readonly CommandDefinition[] = [
  {
    name: "check",
    summary: "find the modules that cannot be imported and the entry points that do not start, executing nothing",
    operands: "[PATH...]",
    takesLaunch: false,
    options: [
      { flags: "--json", description: "print the report as JSON" },
      {
        flags: "--format <name>",
        description: "how to print; dot and mermaid give the module graph",
        choices: checkFormats,
      },
      { flags: "--html <file>", description: "also write the findings as one page" },
      { flags: "--verbose", description: "list all that each finding breaks, and every unknown outcome" },
      { flags: "--diff", description: "print the edits that mend crashing cycles, and change nothing" },
      { flags: "--fix", description: "apply those edits, then report what is left" },
      {
        flags: "--baseline <file>",
        description: "leave out the findings in this file (default: mainspring-baseline.json)",
      },
      { flags: "--no-baseline", description: "report the baseline's findings too" },
      { flags: "--write-baseline", description: "accept the present findings into the baseline" },
      { flags: "--watch", description: "check again whenever something changes" },
      { flags: "--no-cache", description: "neither read nor write the cache" },
    ],
    examples: [
      "mainspring check",
      "mainspring check src/shop scripts",
      "mainspring check --diff",
      "mainspring check --format github",
      "mainspring check --html report.html",
    ],
    load: () => import("../commands/check.js"),
  },
];
