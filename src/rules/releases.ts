// What to say when an installed package lacks something: which release that is, and which one wants it.
import { type Distribution, installedDistributions } from "../environment/distributions.js";
import { topOf } from "../importlib/resolve.js";
import type { Launch } from "../launch/launch.js";
import type { Execution } from "../simulate/result.js";
import type { Reason } from "./compose.js";

type Module = Pick<Execution, "name" | "file" | "ownership"> & Partial<Pick<Execution, "spec">>;

export interface Release {
  /** The distribution's name, or the top-level module's where no metadata claims the file. */
  readonly name: string;
  /** As in "shop-kit 2.2.2". */
  readonly title: string;
  readonly distribution: Distribution | undefined;
}

export function releaseOf({ environment, startup }: Launch, module: Omit<Module, "ownership">): Release {
  const { file } = module;
  const name = module.spec?.name ?? module.name;
  const distributions = installedDistributions(environment.tree, startup);
  const distribution =
    (file === undefined ? undefined : distributions.ownerOf(file)) ?? distributions.providersOf(name)[0];
  if (!distribution) return { name: topOf(name), title: topOf(name), distribution };
  return { name: distribution.name, title: `${distribution.name} ${distribution.version}`.trim(), distribution };
}

/** Why `provider`, which is installed, has no `wanted` for `user`. */
export function lackOfRelease(
  launch: Launch,
  provider: Omit<Module, "ownership">,
  wanted: string,
  user: Module | undefined,
): Required<Pick<Reason, "cause" | "remedy">> {
  const release = releaseOf(launch, provider);
  const lack = `the installed ${release.title} has no ${wanted}`;
  const claimants = installedDistributions(launch.environment.tree, launch.startup).providersOf(provider.name);
  if (claimants.length > 1) {
    const names = claimants.map(({ name }) => name);
    return {
      cause: `${claimants.map(({ name, version }) => `${name} ${version}`).join(" and ")} each install ${topOf(provider.name)}, and what is left of them has no ${wanted}`,
      remedy: `uninstall ${names.join(" and ")}, then install only the one that you need`,
    };
  }
  if (user?.ownership !== "installed") {
    return {
      cause: lack,
      remedy: `adapt this line to ${release.title}, or ${pinning(release, "that this code was written for")}`,
    };
  }
  const dependent = releaseOf(launch, user);
  if (dependent.name === release.name) {
    return { cause: `${lack}, though it imports that itself`, remedy: reinstalling(release) };
  }
  return {
    cause: `${lack}, which ${dependent.title} imports`,
    remedy: `upgrade ${dependent.name}, or ${pinning(release, `that ${dependent.title} was written for`)}`,
  };
}

/** For a release that lacks a part of itself. */
export function reinstalling({ name, title }: Release): string {
  return `install ${name} again; if it is still missing, the wheel of ${title} left it out: use another release`;
}

function pinning({ name }: Release, which: string): string {
  return `pin ${name} to the release ${which}`;
}
