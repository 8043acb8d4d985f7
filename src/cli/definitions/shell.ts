import type { CommandDefinition } from "../command.js";

export const shellCommands: readonly CommandDefinition[] = [
  {
    name: "completions",
    summary: "print a script that completes mainspring's commands and options in a shell",
    operands: "bash|zsh|fish",
    takesLaunch: false,
    options: [],
    examples: [
      "mainspring completions bash > ~/.local/share/bash-completion/completions/mainspring",
      "source <(mainspring completions zsh)",
      "mainspring completions fish > ~/.config/fish/completions/mainspring.fish",
    ],
    load: () => import("../commands/completions.js"),
  },
];
