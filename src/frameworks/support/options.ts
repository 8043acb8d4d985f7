import type { Written } from "../adapter.js";

/** The arguments of a command, as click and argparse read them. */
export class Options {
  readonly operands: Written[] = [];
  private readonly values = new Map<string, Written>();

  /** Any option but the `flags` and those that begin with `--no-` takes a value. So an unknown one is never an operand. */
  constructor(args: readonly Written[], flags: readonly string[]) {
    const rest = [...args];
    for (let word = rest.shift(); word; word = rest.shift()) {
      const [, name, attached] = /^(--[^=]+|-[^-])(?:=?(.+))?$/s.exec(word.text) ?? [];
      if (name === undefined) this.operands.push(word);
      else if (attached !== undefined) this.values.set(name, { ...word, text: attached });
      else this.values.set(name, flags.includes(name) || name.startsWith("--no-") ? word : (rest.shift() ?? word));
    }
  }

  /** The value of an option by any of its names. A flag's value is its own word. */
  get(...names: readonly string[]): Written | undefined {
    return names.map((name) => this.values.get(name)).find(Boolean);
  }
}
