import type { CommandDefinition } from "../command.js";

export interface WhyFlags {
  readonly from?: readonly string[];
  readonly all?: boolean;
  readonly json?: boolean;
  readonly diff?: boolean;
  readonly fix?: boolean;
  readonly unsafeFixes?: boolean;
  readonly measure?: boolean;
  readonly html?: string;
}

export const whyCommands: readonly CommandDefinition[] = [
  {
    name: "why",
    summary: "say why a module loads at start-up, and which imports can be deferred; with no module, rank them",
    operands: "[MODULE]",
    takesLaunch: false,
    options: [
      { flags: "--from <launch...>", description: "the launch; by default the project's one command" },
      { flags: "--all", description: "list every chain and every import" },
      { flags: "--json", description: "print the answer as JSON" },
      { flags: "--diff", description: "print the edits that defer the safe imports, and change nothing" },
      { flags: "--fix", description: "make those edits" },
      { flags: "--unsafe-fixes", description: "with --diff or --fix: also defer the imports that are only in doubt" },
      { flags: "--measure", description: "run the launch once, for the real time of each import" },
      { flags: "--html <file>", description: "also draw start-up as an icicle chart" },
    ],
    examples: [
      "mainspring why pandas --from -m shop --help",
      "mainspring why pandas --from app.py --fix",
      "mainspring why --from app.py --measure --html startup.html",
    ],
    load: () => import("../commands/why.js"),
  },
];
