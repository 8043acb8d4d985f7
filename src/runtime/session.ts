import type { Origin } from "./options.js";
import { Connection } from "./process/connection.js";
import { type ServerProcess, spawnServer } from "./process/server-process.js";

/** The collector knows nothing of processes. Past this many, each new one carries ballast to make it come sooner. */
const UNBALLASTED_SESSIONS = 8;
/** Never written to, so it takes no real memory. */
const BALLAST_BYTES = 8 * 2 ** 20;

const open = new Set<Connection>();
const forgotten = new FinalizationRegistry<Connection>((connection) => void connection.close());

/** Connects to a process, which will exit in good order when Node has nothing else to do, if not before. */
export function connect(server: ServerProcess): Connection {
  const connection = new Connection(server);
  if (open.size === 0) process.on("beforeExit", closeAll);
  open.add(connection);
  void connection.finished.then(() => {
    open.delete(connection);
    if (open.size === 0) process.off("beforeExit", closeAll);
  });
  return connection;
}

function closeAll(): void {
  // The newest first: a pool's children come before the parent, which would kill them.
  const connections = [...open].reverse();
  void connections.reduce((earlier, next) => earlier.then(() => next.close()), Promise.resolve());
}

/** An interpreter, for as long as a result, an error or a handle can still reach it. */
export class Session {
  readonly ballast = open.size > UNBALLASTED_SESSIONS ? new ArrayBuffer(BALLAST_BYTES) : undefined;
  /** The scopes that have not been closed. The process ends with the last. */
  users = 0;

  constructor(
    readonly connection: Connection,
    readonly origin: Origin,
  ) {
    forgotten.register(this, connection);
  }

  static spawn(origin: Origin, pipesInput = false): Session {
    return new Session(connect(spawnServer(origin.environment, origin.cwd, pipesInput)), origin);
  }
}
