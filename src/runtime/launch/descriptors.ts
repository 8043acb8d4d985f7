// Node marks the descriptors that it inherits close-on-exec, so each must be handed on by number.
import { fstatSync, lstatSync, readdirSync, readlinkSync } from "node:fs";

const WRITABLE = 0o200;

let inherited: readonly number[] | undefined;

/** Those above 2. Call this before anything is opened or spawned: the first answer is kept. */
export function inheritedDescriptors(): readonly number[] {
  inherited ??= process.platform === "win32" ? [] : process.platform === "linux" ? fromProc() : fromDev();
  return inherited;
}

/** The lowest number that the program does not inherit. */
export function freeDescriptor(): number {
  let number = 3;
  while (inheritedDescriptors().includes(number)) number++;
  return number;
}

/** Node's own are its event queues, and the pipes of which it holds both ends. */
function fromProc(): number[] {
  const open = listed("/proc/self/fd").map((number) => ({ number, target: targetOf("self", number) }));
  return open
    .filter(({ number, target }) => {
      if (target === undefined || target.startsWith("anon_inode:")) return false;
      const twins = open.filter((other) => other.target === target && other.number !== number);
      const hasBothEnds =
        target.startsWith("pipe:") && twins.some((twin) => isWritable(twin.number) !== isWritable(number));
      // Make's job server hands on both ends, and keeps them too.
      return !hasBothEnds || targetOf(process.ppid, number) === target;
    })
    .map(({ number }) => number);
}

/** Nothing here tells an inherited pipe from Node's own, so a pipe counts only where the command line names it. */
function fromDev(): number[] {
  return listed("/dev/fd").filter((number) => {
    const stats = attempt(() => fstatSync(number));
    return stats && (!stats.isFIFO() || process.argv.some((word) => word.endsWith(`/dev/fd/${number}`)));
  });
}

function listed(folder: string): number[] {
  return (attempt(() => readdirSync(folder)) ?? []).map(Number).filter((number) => number > 2);
}

function targetOf(owner: number | "self", descriptor: number): string | undefined {
  const link = `/proc/${owner}/fd/${descriptor}`;
  return attempt(() => lstatSync(link, { throwIfNoEntry: false }) && readlinkSync(link));
}

function isWritable(descriptor: number): boolean {
  return (lstatSync(`/proc/self/fd/${descriptor}`).mode & WRITABLE) !== 0;
}

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
