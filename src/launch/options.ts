import type { Environment } from "../environment/environment.js";
import { variable } from "../environment/variables.js";
import { hasBehaviour } from "../environment/versions.js";
import type { LaunchOptions, Refusal } from "./launch.js";
import { repr } from "./repr.js";

/** Python's flags, as `parseCommand` gives them. */
export class Flags {
  private readonly entries: { flag: string; value: string | undefined }[] = [];

  constructor(words: readonly string[]) {
    const rest = [...words];
    for (let flag = rest.shift(); flag !== undefined; flag = rest.shift()) {
      this.entries.push({ flag, value: /^(-W|-X|--check-.*)$/.test(flag) ? rest.shift() : undefined });
    }
  }

  count(flag: string): number {
    return this.valuesOf(flag).length;
  }

  valuesOf(flag: string): string[] {
    return this.entries.filter((entry) => entry.flag === flag).map(({ value }) => value ?? "");
  }

  has(flag: string): boolean {
    return this.count(flag) > 0;
  }

  /** The value of `-X name=value`; empty for a bare `-X name`. */
  extra(name: string): string | undefined {
    const entry = this.entries.find(({ flag, value }) => flag === "-X" && value?.split("=")[0] === name);
    return entry?.value?.slice(name.length + 1);
  }

  /** Whether the interpreter only prints its help or its version. */
  get runsNothing(): boolean {
    return this.entries.some(({ flag }) => /^(-[hV?]|--version|--help.*)$/.test(flag));
  }
}

/** The variables that Python reads, which under `-E` and `-I` are none. */
function settingsOf(environment: Environment, flags: Flags): (name: string) => string | undefined {
  return (name) => (flags.has("-I") || flags.has("-E") ? undefined : variable(environment, name));
}

export function launchOptions(environment: Environment, flags: Flags): LaunchOptions {
  const { minor } = environment.interpreter;
  const isolated = flags.has("-I");
  const setting = settingsOf(environment, flags);
  // As in CPython: a number is a level, and any other text counts as 1.
  const level = (name: string) => {
    const value = setting(name) ?? "0";
    return /^\d+$/.test(value) ? Number(value) : 1;
  };
  const wantsSafePath = flags.has("-P") || setting("PYTHONSAFEPATH") !== undefined;
  const isDevMode = flags.extra("dev") !== undefined || setting("PYTHONDEVMODE") !== undefined;
  const warnings = new Set([
    ...(isDevMode ? ["default"] : []),
    ...(setting("PYTHONWARNINGS")?.split(",").filter(Boolean) ?? []),
    ...flags.valuesOf("-W"),
    ...(flags.has("-b") ? [`${flags.count("-b") > 1 ? "error" : "default"}::BytesWarning`] : []),
  ]);
  const choice = (option: keyof typeof CHOICES) => givenValues(environment, flags, option).at(-1)?.value;
  return {
    isolated,
    safePath: isolated || (wantsSafePath && hasBehaviour(minor, "safePath")),
    ignoreEnvironment: isolated || flags.has("-E"),
    noSite: flags.has("-S"),
    noUserSite: isolated || flags.has("-s") || level("PYTHONNOUSERSITE") > 0,
    inspect: flags.has("-i") || level("PYTHONINSPECT") > 0,
    optimize: Math.max(flags.count("-O"), level("PYTHONOPTIMIZE")),
    usesFrozenModules: choice("frozen_modules") !== "off",
    hasWarningOptions: warnings.size > 0,
    warnings: [...warnings],
    lazyImports: choice("lazy_imports") === "all" ? "all" : "normal",
    pycachePrefix: (flags.extra("pycache_prefix") ?? setting("PYTHONPYCACHEPREFIX")) || undefined,
  };
}

/** The `-X` options that take one of a few values, each with its variable. Any other value stops the interpreter. */
const CHOICES = {
  frozen_modules: {
    since: "frozenModulesOption",
    variable: "PYTHON_FROZEN_MODULES",
    variableSince: "frozenModulesVariable",
    values: ["on", "off", ""],
    complaint: (source: string) => `bad value for ${source.replace("-X", "option -X")} (expected "on" or "off")`,
  },
  lazy_imports: {
    since: "lazyImports",
    variable: "PYTHON_LAZY_IMPORTS",
    variableSince: "lazyImports",
    values: ["all", "normal"],
    complaint: (source: string) => `config_init_lazy_imports: ${source}: invalid value; expected 'all' or 'normal'`,
  },
} as const;

/** The variable's value, then the flag's, which wins. */
function givenValues(environment: Environment, flags: Flags, option: keyof typeof CHOICES) {
  const { since, variable, variableSince } = CHOICES[option];
  const { minor } = environment.interpreter;
  return [
    { source: variable, value: settingsOf(environment, flags)(variable), since: variableSince },
    { source: `-X ${option}`, value: flags.extra(option), since },
  ].filter((given) => given.value !== undefined && hasBehaviour(minor, given.since));
}

export function refusalOfOptions(environment: Environment, flags: Flags): Refusal | undefined {
  for (const option of ["frozen_modules", "lazy_imports"] as const) {
    const { values, complaint } = CHOICES[option];
    const wrong = givenValues(environment, flags, option).find(({ value }) => !values.some((it) => it === value));
    if (!wrong) continue;
    const cause = `${wrong.source} is ${repr(wrong.value ?? "")}, with which Python does not start`;
    const reason = { cause, remedy: `set it to '${values[0]}' or '${values[1]}'` };
    return { kind: "refused", message: `Fatal Python error: ${complaint(wrong.source)}`, reason };
  }
  return undefined;
}
