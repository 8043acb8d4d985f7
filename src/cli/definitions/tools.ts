import type { CommandDefinition } from "../command.js";

export const toolCommands: readonly CommandDefinition[] = [];
