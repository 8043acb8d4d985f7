import type { CommandDefinition } from "../command.js";

export const explainCommands: readonly CommandDefinition[] = [];
