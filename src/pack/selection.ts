// What `--exclude` and `--external` keep out.
import ignore, { type Ignore } from "ignore";
import type { Distribution } from "../environment/distributions.js";
import { normalisedName } from "../environment/requirements.js";
import { isAtOrBelow } from "../facts/references.js";
import { isInside } from "../files/paths.js";
import { parentName } from "../importlib/resolve.js";
import type { Launch } from "../launch/launch.js";
import { UsageError } from "../support/errors.js";
import { type Modules, memberOf, moduleNameOf } from "./modules.js";

interface Exclusion {
  readonly word: string;
  readonly name: string;
  readonly pattern: Ignore;
  isUsed: boolean;
}

/** `shop.plugins.*` means the same as `shop.plugins`. */
export function moduleNameIn(word: string): string {
  return word.replace(/\.\*$/, "");
}

export function patternOf(word: string): Ignore {
  return ignore({ ignorecase: false, allowRelativePaths: true }).add(word.replace(/^\.\//, "/"));
}

export class Selection {
  private readonly exclusions: readonly Exclusion[];
  private readonly externalDistributions: ReadonlySet<Distribution | undefined>;

  constructor(
    private readonly launch: Launch,
    private readonly modules: Modules,
    exclude: readonly string[],
    private readonly external: readonly string[],
  ) {
    const { paths } = launch.environment.tree;
    this.exclusions = exclude.map((word) => {
      const written = paths.isAbsolute(word) ? `/${paths.relative(launch.cwd, word)}` : word;
      // Anchored, since a bare name would also match each folder of that name, in any package.
      const pattern = patternOf(modules.find(word) ? `/${word}` : written.replaceAll(paths.sep, "/"));
      return { word, name: moduleNameIn(word), pattern, isUsed: false };
    });
    this.externalDistributions = new Set(external.flatMap((name) => this.distributionMeantBy(name) ?? []));
  }

  get unusedExclusions(): string[] {
    return this.exclusions.filter(({ isUsed }) => !isUsed).map(({ word }) => word);
  }

  verdictOn(name: string): "excluded" | "external" | undefined {
    const module = this.modules.find(name);
    if (module?.kind === "standard") return undefined;
    if (this.external.some((it) => isAtOrBelow(name, it)) || this.externalDistributions.has(module?.distribution)) {
      return "external";
    }
    const isExcluded =
      this.matches((it) => isAtOrBelow(name, it.name) || normalisedName(it.name) === module?.distribution?.key) ||
      (module !== undefined && this.excludesFile(memberOf(module), module.file));
    return isExcluded ? "excluded" : undefined;
  }

  /** A pattern may spell the file as the archive does, or from the working folder. */
  excludesFile(member: string, file: string | undefined): boolean {
    const { cwd, environment } = this.launch;
    const { paths } = environment.tree;
    const fromCwd = file && isInside(paths, cwd, file) ? [paths.relative(cwd, file).replaceAll(paths.sep, "/")] : [];
    const dotted = moduleNameOf(member);
    return this.matches(
      ({ name, pattern }) => isAtOrBelow(dotted, name) || [member, ...fromCwd].some((it) => pattern.ignores(it)),
    );
  }

  private matches(test: (exclusion: Exclusion) => boolean): boolean {
    const matching = this.exclusions.filter(test);
    for (const exclusion of matching) exclusion.isUsed = true;
    return matching.length > 0;
  }

  /** A package cannot be split between the archive and the environment, so an external takes its distribution along. */
  private distributionMeantBy(name: string): Distribution | undefined {
    const distribution = this.modules.find(name)?.distribution ?? this.modules.distributions.named(name);
    const parent = name.includes(".") ? this.modules.find(parentName(name)) : undefined;
    if (distribution || parent?.kind !== "python") return distribution;
    throw new UsageError(`--external ${name}: Python looks for it only beside the rest of ${parent.name}`);
  }
}
