import type { DiskEnvironment } from "../../environment/open.js";
import { changedFiles, recordOf, type TreeRecord } from "../../files/record.js";
import { Sources } from "../../syntax/sources.js";
import type { Analysis } from "../analyze.js";
import type { CheckRequest, CheckResult } from "../check.js";
import type { EarlierWork, OnProgress } from "../project-simulator.js";
import { BufferedTree } from "./buffered-tree.js";
import { type Files, fitsFootprint, footprintOf } from "./footprint.js";
import { ResultStore } from "./store.js";

export interface SessionOptions {
  /** Called again whenever more than the text of a Python file has changed. */
  readonly open: () => Promise<DiskEnvironment>;
  /** Whether to start from the state on disk, and to leave its own there. */
  readonly cache?: boolean | undefined;
  /** Not called while the last result still holds. */
  readonly beforeAnalysis?: (() => void) | undefined;
}

interface Checked {
  readonly files: Files;
  readonly analysis: Analysis;
  readonly result: CheckResult;
}

/** One project's check, which outlives edits: it takes changes, and redoes only what they can affect. */
export class Session {
  private readonly buffers = new Map<string, string>();
  private current: DiskEnvironment & Files;
  private store: ResultStore | undefined;
  private last: Checked | undefined;
  /** The files that differ from those of `last`, each with whether it is known to make no difference. */
  private readonly edited = new Map<string, boolean>();

  private constructor(
    readonly request: CheckRequest,
    opened: DiskEnvironment,
    private readonly options: SessionOptions,
  ) {
    this.store = options.cache ? new ResultStore(request, opened) : undefined;
    const tree = new BufferedTree(opened.tree.seen, new Map());
    const sources = new Sources(tree.sourceReader, opened.interpreter.minor);
    this.current = { ...opened, variables: this.store?.watched.variables ?? opened.variables, tree, sources };
  }

  static async open(request: CheckRequest, options: SessionOptions): Promise<Session> {
    return new Session(request, await options.open(), options);
  }

  /** With all the changes that it has taken. */
  get environment(): DiskEnvironment {
    return this.current;
  }

  /** The analysis behind the last result. Its subjects hold, but its places may be those of an earlier text. */
  get lastAnalysis(): Analysis | undefined {
    return this.last?.analysis;
  }

  /** Puts an editor's text in place of a Python file, given by its real path. Undefined goes back to the disk. */
  setBuffer(file: string, text: string | undefined): void {
    if (this.buffers.get(file) === text) return;
    const { tree, sources } = this.current;
    const existed = tree.plainKind(file) !== undefined;
    if (text === undefined) this.buffers.delete(file);
    else this.buffers.set(file, text);
    const name = tree.paths.basename(file);
    const aliases = [...sources.loaded.keys()].filter((path) => path.endsWith(name) && tree.realPath(path) === file);
    this.takeEdits([file, ...aliases]);
    if (existed !== (this.current.tree.plainKind(file) !== undefined)) this.last = undefined;
  }

  /** Takes the changes on disk, and says whether there were any. This costs a `stat` for each path that was used. */
  async refresh(): Promise<boolean> {
    const record = recordOf(this.current.tree);
    const changed = changedFiles(record);
    if (changed?.length === 0) return false;
    const { tree, sources } = this.current;
    if (changed?.every((file) => sources.loaded.has(file) && !tree.readWhole.has(file))) this.takeEdits(changed);
    else await this.reopen(record);
    return true;
  }

  async result(onProgress?: OnProgress): Promise<CheckResult> {
    if (this.last && this.areEditsHarmless(this.last)) return this.last.result;
    return this.store?.load(this.current.sources) ?? (await this.check(onProgress)).result;
  }

  /** An analysis of the very text that the files have now, as an edit of them needs. */
  async analysis(onProgress?: OnProgress): Promise<Analysis> {
    return (this.last && this.edited.size === 0 ? this.last : await this.check(onProgress)).analysis;
  }

  private areEditsHarmless({ files }: Checked): boolean {
    for (const [file, isHarmless] of this.edited) {
      const mayMatter = !isHarmless && wasRead(files, file);
      if (mayMatter && !fitsFootprint(this.current.sources, file, footprintOf(files, file))) return false;
      this.edited.set(file, true);
    }
    return true;
  }

  private async check(onProgress: OnProgress | undefined): Promise<Checked> {
    // Loaded only now, so that a result from the disk does not pay for the simulator.
    const [{ conclude, predict }, { resultOf }] = await Promise.all([import("../analyze.js"), import("../result.js")]);
    this.options.beforeAnalysis?.();
    const files = this.current;
    const analysis = conclude(predict(files, this.request, { onProgress, earlier: this.earlierWork() }));
    const result = resultOf(analysis, this.request);
    this.store?.save(result, analysis.simulator.memory, files, editableIn(analysis));
    this.edited.clear();
    this.last = { files, analysis, result };
    return this.last;
  }

  private earlierWork(): EarlierWork | undefined {
    if (!this.last) return this.store?.loadMemory(this.current.sources);
    const { analysis, files } = this.last;
    const editable = new Set(editableIn(analysis));
    const edited = [...this.edited.keys()].filter((file) => wasRead(files, file));
    return edited.every((file) => editable.has(file)) ? { memory: analysis.simulator.memory, edited } : undefined;
  }

  private takeEdits(files: readonly string[]): void {
    for (const file of files) {
      this.current.tree.seen.files.delete(file);
      this.edited.set(file, false);
    }
    this.advance(this.current, this.current.sources, files);
  }

  /** Settings, packages or the interpreter may have changed, so only the parses of untouched files are kept. */
  private async reopen(record: TreeRecord): Promise<void> {
    const opened = await this.options.open();
    const { tree, sources, interpreter } = this.current;
    const changed = changedFiles({ ...record, directories: [], kinds: [], realPaths: [], linkTargets: [] });
    const isSameVersion = opened.interpreter.minor === interpreter.minor;
    const isKept = (file: string) => isSameVersion && tree.seen.files.has(file) && changed?.includes(file) === false;
    const stale = [...sources.loaded.keys()].filter((file) => !isKept(file));
    for (const [file, sighting] of tree.seen.files) {
      if (sources.loaded.has(file) && isKept(file)) opened.tree.seen.files.set(file, sighting);
    }
    this.advance(opened, isSameVersion ? sources : opened.sources, stale);
    this.last = undefined;
  }

  /** A new tree and environment each time, since others keep what they draw from one for as long as it lives. */
  private advance(environment: DiskEnvironment, earlier: Sources, changed: readonly string[]): void {
    const tree = new BufferedTree(environment.tree.seen, new Map(this.buffers));
    this.current = { ...environment, tree, sources: earlier.after(tree.sourceReader, new Set(changed)) };
    this.store = undefined;
  }
}

function wasRead({ tree, sources }: Files, file: string): boolean {
  return sources.loaded.has(file) || tree.readWhole.has(file);
}

/** The files after whose edit the work on the others can be reused: it is known which outcomes executed them. */
function editableIn({ inventory, environment }: Analysis): string[] {
  return inventory.files.filter((file) => environment.sources.load(file).kind !== "unread");
}
