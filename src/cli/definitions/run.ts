import type { CommandDefinition } from "../command.js";

export const runCommands: readonly CommandDefinition[] = [];
