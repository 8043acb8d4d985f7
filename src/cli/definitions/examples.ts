import type { CommandDefinition } from "../command.js";

export const exampleCommands: readonly CommandDefinition[] = [
  {
    name: "test",
    summary: "run each example script as main, and compare its output and exit code with its baseline",
    operands: "FOLDER...",
    takesLaunch: false,
    options: [
      { flags: "--update", description: "write the baselines" },
      { flags: "--timeout <seconds>", description: "the time limit of each script; 30 by default" },
      { flags: "--jobs <count>", description: "how many scripts run at once; the number of processors by default" },
      { flags: "--exclude <pattern>", description: "skip files, by a pattern as in .gitignore", repeatable: true },
      { flags: "--preload <module>", description: "import a module once, for all the scripts", repeatable: true },
      { flags: "--junit <file>", description: "also write a JUnit report" },
    ],
    examples: [
      "mainspring test --update examples",
      "mainspring test examples",
      "mainspring test --timeout 5 --junit report.xml examples",
    ],
    load: () => import("../commands/test.js"),
  },
];
