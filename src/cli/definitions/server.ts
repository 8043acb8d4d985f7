import type { CommandDefinition } from "../command.js";

export const serverCommands: readonly CommandDefinition[] = [
  {
    name: "server",
    summary: "start the language server, which shows the findings of check in an editor while you type",
    operands: "",
    takesLaunch: false,
    options: [{ flags: "--stdio", description: "speak on standard input and output, as it always does" }],
    examples: ["mainspring server", "mainspring server --python .venv"],
    load: () => import("../commands/server.js"),
  },
];
