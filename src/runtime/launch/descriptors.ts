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
  const open = listed("/proc/self/fd").flatMap((number) => {
    const target = targetOf("self", number);
    return target === undefined ? [] : { number, target };
  });
  const pipes = open.filter(({ target }) => target.startsWith("pipe:"));
  const twinsOf = (number: number, target: string) =>
    pipes.filter((other) => other.target === target && other.number !== number).map((twin) => twin.number);
  // Node has a pipe for each event loop, and one more. If that accounts for all pairs, none needs a closer look.
  const loops = open.filter(({ target }) => target === "anon_inode:[eventpoll]").length;
  const areAllOwn = pipes.filter(({ number, target }) => twinsOf(number, target).length > 0).length === 2 * (loops + 1);
  const isOwnPipe = (number: number, target: string) =>
    twinsOf(number, target).some(
      // Make's job server hands on both ends too, but keeps them.
      (twin) => areAllOwn || (isWritable(twin) !== isWritable(number) && targetOf(process.ppid, number) !== target),
    );
  return open
    .filter(({ number, target }) => !target.startsWith("anon_inode:") && !isOwnPipe(number, target))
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
  return attempt(() => readlinkSync(`/proc/${owner}/fd/${descriptor}`));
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
