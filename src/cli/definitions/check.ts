import type { CommandDefinition, OptionDefinition } from "../command.js";

const formats = ["text", "concise", "json", "sarif", "github", "dot", "mermaid"] as const;

/** The options below, as the parser gives them. */
export interface CheckFlags {
  readonly json?: boolean;
  readonly format?: (typeof formats)[number];
  readonly html?: string;
  readonly verbose?: boolean;
  readonly focus?: string;
  readonly depth?: string;
  readonly cycles?: boolean;
  readonly strict?: boolean;
  readonly exclude?: readonly string[];
  readonly ignore?: readonly string[];
  readonly baseline?: string | false;
  readonly writeBaseline?: boolean;
  readonly pythonVersion?: string;
  readonly assumeInstalled?: boolean;
  readonly execute?: boolean;
  readonly jobs?: string;
  readonly timeout?: string;
  readonly envFile?: string;
  readonly diff?: boolean;
  readonly fix?: boolean;
  readonly unsafeFixes?: boolean;
  readonly watch?: boolean;
  readonly cache?: boolean;
}

const outputOptions: readonly OptionDefinition[] = [
  { flags: "--json", description: "print the report as JSON" },
  { flags: "--format <name>", description: "how to print; dot and mermaid give the module graph", choices: formats },
  { flags: "--html <file>", description: "also write the findings as one page" },
  { flags: "--verbose", description: "list all that each finding breaks, and everything that is undecided" },
];

const graphOptions: readonly OptionDefinition[] = [
  { flags: "--focus <module>", description: "draw only this module or package, and its neighbours" },
  { flags: "--depth <n>", description: "fold the modules of a graph into packages of this many name parts" },
  { flags: "--cycles", description: "draw only the modules that are in a cycle" },
];

const gateOptions: readonly OptionDefinition[] = [
  { flags: "--strict", description: "also fail if a module or an entry point is undecided" },
  { flags: "--exclude <pattern>", description: "leave out the files that match, as in .gitignore", repeatable: true },
  { flags: "--ignore <rule>", description: "turn a rule off", repeatable: true },
  {
    flags: "--baseline <file>",
    description: "leave out the findings in this file (default: mainspring-baseline.json)",
  },
  { flags: "--no-baseline", description: "report the baseline's findings too" },
  { flags: "--write-baseline", description: "accept the present findings into the baseline" },
];

const shippingOptions: readonly OptionDefinition[] = [
  {
    flags: "--python-version <version>",
    description: "also judge the project's code for this version, or the lowest or all that it supports",
  },
  { flags: "--assume-installed", description: "do not fail for declared dependencies that are not installed" },
];

const executeOptions: readonly OptionDefinition[] = [
  { flags: "--execute", description: "have CPython import each module; its side effects happen for real" },
  { flags: "--jobs <n>", description: "how many imports --execute runs at once (default: one for each core)" },
  { flags: "--timeout <seconds>", description: "how long --execute waits for one import" },
  { flags: "--env-file <file>", description: "read environment variables from this file" },
];

const fixOptions: readonly OptionDefinition[] = [
  { flags: "--diff", description: "print the edits that mend crashing cycles, and change nothing" },
  { flags: "--fix", description: "apply those edits, then report what is left" },
  { flags: "--unsafe-fixes", description: "include the edits that could change what working code does" },
];

export const checkCommands: readonly CommandDefinition[] = [
  {
    name: "check",
    summary: "find the modules that cannot be imported and the entry points that do not start, executing nothing",
    operands: "[PATH...]",
    takesLaunch: false,
    options: [
      ...outputOptions,
      ...graphOptions,
      ...gateOptions,
      ...shippingOptions,
      ...executeOptions,
      ...fixOptions,
      { flags: "--watch", description: "check again whenever something changes" },
      { flags: "--no-cache", description: "neither read nor write the cache" },
    ],
    examples: [
      "mainspring check",
      "mainspring check src/shop scripts",
      "mainspring check --diff",
      "mainspring check --strict --format github",
      "mainspring check --html report.html",
    ],
    load: () => import("../commands/check.js"),
  },
];
