import { withTree } from "../environment/open.js";
import { OverlayTree } from "../files/overlay-tree.js";
import { createLaunch } from "../launch/create.js";
import type { Launch } from "../launch/launch.js";
import { deepestFrame } from "../simulate/outcome.js";
import type { Failure, Place, Simulation } from "../simulate/result.js";
import { simulate } from "../simulate/simulate.js";
import type { Entry } from "./entry.js";
import type { Verdict } from "./result.js";
import { type Members, writeZip } from "./zip.js";

type NameTest = (name: string) => boolean;

/** Simulates an archive, alone in a folder and with nothing on the path but itself and the standard library. */
export function simulateArchive(original: Launch, members: Members, entry: Entry, isExternal: NameTest): Simulation {
  const { paths } = original.environment.tree;
  const cwd = paths.join(original.cwd, "<empty>");
  const path = paths.join(cwd, "archive.pyz");
  const tree = new OverlayTree(original.environment.tree, new Map([[path, writeZip(members, { level: 0 })]]));
  const written = Array.from(members.keys(), (name) => paths.join(path, name));
  const command = { flags: ["-I", "-S"], target: { kind: "path", path }, args: original.command.args } as const;
  const bare = createLaunch(withTree(original.environment, tree, written), command, cwd);
  // `-S` has emptied the environment. A real start does import `site`, which gives the built-in `exit`.
  const launch = { ...bare, options: { ...bare.options, noSite: false }, main: entry.main };
  return simulate(launch, { assumeInstalled: isExternal, shareMainAs: entry.sharedAs });
}

/** `original` is the simulation of the launch that was packed. */
export function verdictOf({ outcome }: Simulation, original: Simulation, isExternal: NameTest): Verdict {
  if (outcome.status === "ok") return { status: "ok", reason: null };
  if (outcome.status === "unknown") return { status: "unknown", reason: outcome.reason + where(outcome.place) };
  const { exception, message, cause } = outcome.failure;
  if (cause.kind === "module-missing" && isExternal(cause.name)) {
    return { status: "unknown", reason: `${cause.name} is left to the environment` };
  }
  const reason = [exception, message].filter(Boolean).join(": ") + where(deepestFrame(outcome.failure));
  // The archive will be started with arguments and variables of its own, and this error may hang on those.
  const isOwnError = original.outcome.status === "fails" && isAlike(original.outcome.failure, outcome.failure);
  if (cause.kind === "raised" && isOwnError && !outcome.failure.context && !/Import|NotFound/.test(exception ?? "")) {
    return {
      status: "unknown",
      reason: `with ${original.launch.command.args.length > 0 ? "these" : "no"} arguments, the program ends in ${reason}`,
    };
  }
  return { status: "fails", reason };
}

/** Not by the message, which may quote the program's own path. */
function isAlike(one: Failure, other: Failure): boolean {
  return one.exception === other.exception && deepestFrame(one)?.start === deepestFrame(other)?.start;
}

function where(place: Place | undefined): string {
  if (!place) return "";
  const { path } = place.source;
  return ` (${path.replace(/.*<empty>.archive\.pyz./, "")}:${place.source.positionOf(place.start).line})`;
}
