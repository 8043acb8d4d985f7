import type { Environment } from "../environment/environment.js";
import { variable } from "../environment/variables.js";
import { hasBehaviour } from "../environment/versions.js";
import type { LaunchOptions } from "./launch.js";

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
    return this.entries.filter((entry) => entry.flag === flag).length;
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

export function launchOptions(environment: Environment, flags: Flags): LaunchOptions {
  const isolated = flags.has("-I");
  const ignoreEnvironment = isolated || flags.has("-E");
  const setting = (name: string) => (ignoreEnvironment ? undefined : variable(environment, name));
  // As in CPython: a number is a level, and any other text counts as 1.
  const level = (name: string) => {
    const value = setting(name) ?? "0";
    return /^\d+$/.test(value) ? Number(value) : 1;
  };
  const wantsSafePath = flags.has("-P") || setting("PYTHONSAFEPATH") !== undefined;
  const isDevMode = flags.extra("dev") !== undefined || setting("PYTHONDEVMODE") !== undefined;
  return {
    isolated,
    safePath: isolated || (wantsSafePath && hasBehaviour(environment.interpreter.minor, "safePath")),
    ignoreEnvironment,
    noSite: flags.has("-S"),
    noUserSite: isolated || flags.has("-s") || level("PYTHONNOUSERSITE") > 0,
    inspect: flags.has("-i") || level("PYTHONINSPECT") > 0,
    optimize: Math.max(flags.count("-O"), level("PYTHONOPTIMIZE")),
    usesFrozenModules: (flags.extra("frozen_modules") ?? setting("PYTHON_FROZEN_MODULES")) !== "off",
    hasWarningOptions: flags.has("-W") || flags.has("-b") || isDevMode || setting("PYTHONWARNINGS") !== undefined,
    pycachePrefix: (flags.extra("pycache_prefix") ?? setting("PYTHONPYCACHEPREFIX")) || undefined,
  };
}
