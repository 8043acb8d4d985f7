import type { CommandDefinition } from "../command.js";

export const packCommands: readonly CommandDefinition[] = [];
