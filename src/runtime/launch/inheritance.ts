// Node's start-up resets the ignored signals and raises the limit on open files. The wheel's launcher sees both first,
// and leaves them in a variable, as in "1,2;1024".
import { constants } from "node:os";
import type { Start } from "./start.js";

const VARIABLE = "MAINSPRING_INHERITED";
const RELAY = `
import _signal, posix, resource, sys
signals, limit = sys.argv[1].split(";")
for number in filter(None, signals.split(",")):
    _signal.signal(int(number), _signal.SIG_IGN)
if limit:
    resource.setrlimit(resource.RLIMIT_NOFILE, (int(limit), resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
posix.execv(sys.argv[2], sys.argv[2:])
`;

/** So that mainspring itself survives under `nohup`. */
export function keepIgnoringSignals(): void {
  const ignored = process.env[VARIABLE]?.split(";")[0]?.split(",").filter(Boolean).map(Number) ?? [];
  if (ignored.length === 0) return;
  for (const [name, number] of Object.entries(constants.signals))
    if (ignored.includes(number)) process.on(name, () => {});
}

/** Where there is something to hand on, starts the program through an interpreter that restores it. */
export function withInheritance(start: Start): Start {
  const { [VARIABLE]: inherited = "", ...variables } = start.variables;
  const isNeeded = inherited !== ";" && /^[\d,]*;\d*$/.test(inherited);
  const args = isNeeded ? ["-ISc", RELAY, inherited, start.executable, ...start.args] : start.args;
  return { ...start, args, variables };
}
