export interface OptionDefinition {
  /** In commander's notation, long form only: "--json", "--output <file>", "--no-cache". */
  readonly flags: string;
  readonly description: string;
  readonly choices?: readonly string[];
  /** Collects every use into an array. */
  readonly repeatable?: boolean;
}

export interface Invocation<Options> {
  /** By camel-cased name. Every command takes `--python`. */
  readonly options: Options & { readonly python?: string };
  /** For a command that takes a launch, all that follows its own options; else its operands. */
  readonly words: readonly string[];
}

/** Gives the exit code. */
export type Action<Options> = (invocation: Invocation<Options>) => number | Promise<number>;

/** Help, parsing and shell completions all come from this. */
export interface CommandDefinition {
  readonly name: string;
  readonly summary: string;
  /** For the usage line, as in "[PATH...]". */
  readonly operands: string;
  /** Whether its own options end where python's flags or the target begin. */
  readonly takesLaunch: boolean;
  readonly options: readonly OptionDefinition[];
  readonly examples: readonly string[];
  /** Loaded on use, so that no command pays for another's code. */
  readonly load: () => Promise<{ readonly action: Action<never> }>;
}

export interface Call {
  readonly definition: CommandDefinition;
  readonly invocation: Invocation<never>;
}

const pythonOption: OptionDefinition = {
  flags: "--python <path>",
  description: "the interpreter: a path, an environment's folder, a command, or a version such as 3.12",
};

/** A command's own options, and those that every command takes. */
export function optionsOf(definition: CommandDefinition): readonly OptionDefinition[] {
  return [...definition.options, pythonOption];
}
