import type { CommandDefinition, OptionDefinition } from "../command.js";
import { graphOptions, type PictureFlags } from "./pictures.js";

const formats = ["text", "concise", "json", "sarif", "github", "dot", "mermaid"] as const;

/** The options below, as the parser gives them. */
export interface CheckFlags extends PictureFlags {
  readonly format?: (typeof formats)[number];
  readonly verbose?: boolean;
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
  {
    flags: "--html <file>",
    description: "also write the findings and a map of the project as one page; - is standard output",
  },
  { flags: "--verbose", description: "list all that each finding breaks, and everything that is undecided" },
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
  { flags: "--jobs <n>", description: "with --execute: how many imports run at once (default: all cores)" },
  { flags: "--timeout <seconds>", description: "with --execute: how long one import may take (default: 60)" },
  { flags: "--env-file <file>", description: "with --execute: variables for the imports, as NAME=value lines" },
];

const fixOptions: readonly OptionDefinition[] = [
  { flags: "--diff", description: "print the edits that mend crashing cycles, and change nothing" },
  { flags: "--fix", description: "apply those edits, then report what is left" },
  {
    flags: "--unsafe-fixes",
    description: "with --diff or --fix: also make the edits that some use of a name might notice",
  },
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
