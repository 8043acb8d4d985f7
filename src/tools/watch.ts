import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { dirname, join, parse, resolve } from "node:path";
import { FSWatcher } from "chokidar";
import type { Launch } from "../launch/launch.js";
import { locateMain } from "../launch/locate.js";
import { isOwn, type OwnCode, ownCodeOf } from "./own-code.js";

const LOG_INTERVAL_MS = 100;

/** Watches the files of one run: main's, and those of its own that the program imports as it goes. */
export class ImportWatcher {
  /** Gives the first file that changed. */
  readonly changed: Promise<string>;
  /** Set after a failure, which a new file may mend. */
  wantsNewFiles = false;

  private readonly events = new EventTarget();
  private readonly files = new Set<string>();
  private readonly edited = new Set<string>();
  private readonly started = Date.now();
  private readonly own: OwnCode;
  private readonly timer: NodeJS.Timeout;
  /** Each folder has its own, since editors save by replacing a file. */
  private readonly watchers = new Map<string, FSWatcher>();

  constructor(
    private readonly launch: Launch,
    private readonly importLog: string,
  ) {
    this.own = ownCodeOf(launch);
    this.changed = once(this.events, "change").then(() => [...this.edited][0] as string);
    this.timer = setInterval(() => this.readLog(), LOG_INTERVAL_MS);
    const main = locateMain(launch);
    const { target } = launch.command;
    const file = main.kind === "script" ? main.file : main.kind === "module" ? main.spec.origin : undefined;
    this.add(file ?? resolve(launch.cwd, target.kind === "path" ? target.path : "__main__.py"));
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    await Promise.all([...this.watchers.values()].map((watcher) => watcher.close()));
    for (const file of this.edited) dropBytecode(file);
    rmSync(this.importLog, { force: true });
  }

  private readLog(): void {
    const logged = existsSync(this.importLog) ? readFileSync(this.importLog, "utf8").split("\0").slice(0, -1) : [];
    for (const file of logged) if (isOwn(this.own, file)) this.add(file);
  }

  private add(path: string): void {
    const { tree } = this.launch.environment;
    const file = tree.realPath(tree.archiveOf(path)?.archive ?? resolve(path));
    if (this.files.has(file)) return;
    this.files.add(file);
    const folder = dirname(file);
    if (!this.watchers.has(folder)) this.watchers.set(folder, this.watchFolder(folder));
    this.catchUp(file);
  }

  private watchFolder(folder: string): FSWatcher {
    const ignored = (path: string) => path !== folder && !path.endsWith(".py") && !this.files.has(path);
    return new FSWatcher({ depth: 0, ignoreInitial: true, ignored })
      .on("all", (event, path) => {
        if (this.files.has(path) || (event === "add" && this.wantsNewFiles)) this.report(path);
      })
      .on("ready", () => {
        for (const file of this.files) this.catchUp(file);
      })
      .add(folder);
  }

  /** A file can be saved between its import and the start of its watch. */
  private catchUp(file: string): void {
    const saved = statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (saved > this.started + 1 && saved <= Date.now() + 1) this.report(file);
  }

  private report(file: string): void {
    this.edited.add(file);
    this.events.dispatchEvent(new Event("change"));
  }
}

/** Python trusts cached bytecode if the source has the same size and was saved in the same second. */
function dropBytecode(file: string): void {
  const cache = join(dirname(file), "__pycache__");
  const isStale = (name: string) => name.startsWith(`${parse(file).name}.cpython-`) && name.endsWith(".pyc");
  try {
    for (const name of readdirSync(cache).filter(isStale)) rmSync(join(cache, name));
  } catch {
    // There is none, or it is not ours to remove.
  }
}
