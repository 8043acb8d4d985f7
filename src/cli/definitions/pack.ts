import type { CommandDefinition, OptionDefinition } from "../command.js";

/** Taken by the commands that seal or open an archive. */
export const keyOptions: readonly OptionDefinition[] = [
  { flags: "--key-file <file>", description: "the file that holds a sealed archive's key" },
  {
    flags: "--key-env <name>",
    description: "the variable that holds a sealed archive's key (default: MAINSPRING_KEY)",
  },
];

export const packCommands: readonly CommandDefinition[] = [
  {
    name: "pack",
    summary: "write a program and its dependencies into one archive that python runs",
    operands: "--output FILE TARGET",
    takesLaunch: true,
    options: [
      { flags: "--output <file>", description: "the archive to write" },
      {
        flags: "--include <what>",
        description: "also pack a module with its submodules, a distribution, a file, a folder or a pattern",
        repeatable: true,
      },
      { flags: "--exclude <what>", description: "leave out the like", repeatable: true },
      {
        flags: "--external <name>",
        description: "leave a module or a distribution to the environment that runs the archive",
        repeatable: true,
      },
      { flags: "--compile", description: "add bytecode, for a quicker start on this version of Python" },
      { flags: "--shebang <command>", description: "the first line's command (default: /usr/bin/env python3)" },
      { flags: "--seal", description: "encrypt the contents, so that only mainspring run with the key opens them" },
      ...keyOptions,
      { flags: "--force", description: "write the archive although its simulated launch fails" },
      { flags: "--json", description: "report as JSON, with every file" },
    ],
    examples: [
      "mainspring pack --output app.pyz shop/cli.py",
      "mainspring pack --output app.pyz --include shop.plugins --external numpy -m shop",
      "mainspring pack --output app.pyz --seal --key-file app.key shop.cli:main",
    ],
    load: () => import("../commands/pack.js"),
  },
];
