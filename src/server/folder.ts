import { pauseAfter } from "../check/session/polling.js";
import { groupBy } from "../support/collections.js";
import { messageOf } from "../support/errors.js";
import type { CheckerOptions, Update } from "./checker.js";
import { CheckerThread } from "./checker-thread.js";
import type { FileDiagnostic } from "./diagnostics.js";

const POLL_MS = 1000;

export interface FolderListener {
  diagnosticsChanged(): void;
  tell(message: string, isError: boolean): void;
}

/** One folder of the workspace: gathers its changes, and has its diagnostics brought up to date. */
export class Folder {
  readonly thread: CheckerThread;
  /** By real path. */
  diagnostics: ReadonlyMap<string, readonly FileDiagnostic[]> = new Map();
  private unfinishedUpdates = 0;
  private hasNews = false;
  private buffers = new Map<string, string | undefined>();
  private looksAtDisk = false;
  private isUpdateQueued = false;
  private isClosed = false;
  private latest: Promise<void> = Promise.resolve();
  private poll: NodeJS.Timeout | undefined;
  private pause = POLL_MS;
  private told: readonly string[] = [];

  constructor(
    readonly options: CheckerOptions,
    private readonly listener: FolderListener,
  ) {
    this.thread = new CheckerThread(options);
    this.queueUpdate();
  }

  /** While it is, `diagnostics` may be those of an earlier text. */
  get isBusy(): boolean {
    return this.unfinishedUpdates > 0;
  }

  /** Undefined for a file that was closed. */
  setBuffer(file: string, text: string | undefined): void {
    this.buffers.set(file, text);
    this.thread.cancel();
    this.queueUpdate();
  }

  lookAtDisk(): void {
    this.looksAtDisk = true;
    this.queueUpdate();
  }

  /** Resolves once `diagnostics` reflects every change so far. */
  async settled(): Promise<void> {
    for (let awaited: Promise<void> | undefined; awaited !== this.latest; await awaited) awaited = this.latest;
  }

  close(): void {
    clearTimeout(this.poll);
    this.isClosed = true;
    this.thread.stop();
  }

  /** All that changes while an update waits for its turn goes into that one. */
  private queueUpdate(): void {
    clearTimeout(this.poll);
    if (this.isUpdateQueued || this.thread.isStopped) return;
    this.isUpdateQueued = true;
    this.unfinishedUpdates++;
    this.latest = this.update();
  }

  private async update(): Promise<void> {
    let lookBegan: number | undefined;
    const takeChanges = () => {
      const changes = { buffers: this.buffers, looksAtDisk: this.looksAtDisk };
      if (changes.looksAtDisk) lookBegan = performance.now();
      [this.buffers, this.looksAtDisk, this.isUpdateQueued] = [new Map(), false, false];
      return changes;
    };
    const update = await this.thread
      .call("update", takeChanges)
      .catch((error: unknown): Update => ({ kind: "failed", message: `internal error: ${messageOf(error)}` }));
    if (this.isClosed) return;
    if (lookBegan !== undefined && update.kind === "unchanged") this.pause = pauseAfter(lookBegan, POLL_MS);
    this.show(update);
    if (--this.unfinishedUpdates > 0) return;
    if (this.hasNews) this.listener.diagnosticsChanged();
    this.hasNews = false;
    this.poll = setTimeout(() => this.lookAtDisk(), this.pause);
  }

  private show(update: Update): void {
    if (update.kind !== "checked" && update.kind !== "failed") return;
    const isError = update.kind === "failed";
    const messages = isError ? [update.message] : update.notices;
    for (const message of messages) if (!this.told.includes(message)) this.listener.tell(message, isError);
    this.told = messages;
    this.diagnostics = groupBy(isError ? [] : update.diagnostics, ({ file }) => file);
    this.hasNews = true;
  }
}
