import type { CommandDefinition } from "../command.js";

export const shellCommands: readonly CommandDefinition[] = [];
