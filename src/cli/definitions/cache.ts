import type { CommandDefinition } from "../command.js";

export const cacheCommands: readonly CommandDefinition[] = [
  {
    name: "cache",
    summary: "empty the cache, or print its folder",
    operands: "clean|dir",
    takesLaunch: false,
    options: [],
    examples: ["mainspring cache clean", "mainspring cache dir"],
    load: () => import("../commands/cache.js"),
  },
];
