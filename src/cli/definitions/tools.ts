import type { CommandDefinition } from "../command.js";
import { launchOperands, repairOptions } from "./run.js";

const takingLaunch = { operands: launchOperands, takesLaunch: true };

export const toolCommands: readonly CommandDefinition[] = [
  {
    ...takingLaunch,
    name: "debug",
    summary: "run a launch under pdb, stopped at its first line",
    options: [{ flags: "--post-mortem", description: "stop only on an uncaught exception" }, ...repairOptions],
    examples: ["mainspring debug shop/report.py", "mainspring debug --post-mortem -m shop --year 2026"],
    load: () => import("../commands/debug.js"),
  },
  {
    ...takingLaunch,
    name: "profile",
    summary: "run a launch under cProfile, and show where the time went",
    options: [
      {
        flags: "--sort <order>",
        description: "the order of the table; total by default",
        choices: ["total", "self", "calls"],
      },
      { flags: "--limit <rows>", description: "the length of the table; 25 by default" },
      { flags: "--output <file>", description: "also write the profile as pstats" },
      ...repairOptions,
    ],
    examples: ["mainspring profile shop/report.py", "mainspring profile --sort self --output shop.pstats -m shop"],
    load: () => import("../commands/profile.js"),
  },
  {
    ...takingLaunch,
    name: "trace",
    summary: "run a launch, and show its imports, calls or lines as they happened",
    options: [
      { flags: "--compare", description: "set the imports beside the prediction of explain" },
      { flags: "--calls", description: "follow the calls of the program's own functions" },
      { flags: "--lines", description: "print each line of the program's own code as it executes" },
      { flags: "--all", description: "fold nothing: show what libraries import, and every call" },
      { flags: "--output <file>", description: "also write a Chrome trace, for Perfetto or speedscope" },
      { flags: "--dot <file>", description: "also write the call graph as DOT; implies --calls" },
      ...repairOptions,
    ],
    examples: [
      "mainspring trace shop/report.py",
      "mainspring trace --compare -m shop",
      "mainspring trace --calls --dot calls.dot --output trace.json shop/report.py",
    ],
    load: () => import("../commands/trace.js"),
  },
  {
    ...takingLaunch,
    name: "cover",
    summary: "run a launch, and show which lines and branches executed",
    options: [{ flags: "--output <file>", description: "also write the coverage as LCOV" }, ...repairOptions],
    examples: ["mainspring cover shop/report.py", "mainspring cover --output lcov.info -m pytest"],
    load: () => import("../commands/cover.js"),
  },
  {
    ...takingLaunch,
    name: "doctest",
    summary: "test the examples in a file, a module, a package or a document",
    options: [
      { flags: "--verbose", description: "show each example as it is tried" },
      { flags: "--option <name>", description: "turn on a doctest flag, such as ELLIPSIS", repeatable: true },
      ...repairOptions.filter(({ flags }) => !flags.endsWith("real-names")),
    ],
    examples: [
      "mainspring doctest shop/tax.py",
      "mainspring doctest --option ELLIPSIS -m shop",
      "mainspring doctest README.md",
    ],
    load: () => import("../commands/doctest.js"),
  },
  {
    name: "dis",
    summary: "show the bytecode of a file, a module or a function, executing nothing",
    operands: "[PYTHON FLAGS] TARGET[:QUALNAME]",
    takesLaunch: true,
    options: [],
    examples: ["mainspring dis shop/tax.py", "mainspring dis shop.cart:Cart.total", "mainspring dis -O -m shop"],
    load: () => import("../commands/dis.js"),
  },
];
