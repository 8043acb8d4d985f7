// Turns the events of a simulation into steps that a person can follow.
import { parsedModule } from "../../facts/files.js";
import { namesAhead } from "../../facts/names-ahead.js";
import { lineOf } from "../../rules/compose.js";
import { rootOf } from "../../rules/root-cause.js";
import type { Event, Execution, Failure, Simulation, StackFrame } from "../../simulate/result.js";
import { bodyIn, type Ending, type Uncompiled } from "../launch-ending.js";
import type { LaunchPicture } from "../launch-picture.js";
import { displayPath } from "../terminal.js";
import type { Frame, Step, Timeline, TimelineModule } from "./browser/timeline.js";
import { NameHistory } from "./name-history.js";
import { quoteOf } from "./quote.js";
import { Stories } from "./stories.js";

interface Track {
  readonly index: number;
  readonly execution: Execution;
  /** The shown frames that wait for it. */
  readonly callers: readonly StackFrame[];
  /** The one that `importlib.reload` executes again, in the same namespace. */
  readonly earlier: Track | undefined;
  readonly names: NameHistory;
  readonly beginsAt: number | null;
  endsAt: number | null;
  isUncompiled: boolean;
}

export function timelineOf({ simulation, ending, isShown }: LaunchPicture): Timeline {
  return new TimelineBuilder(simulation, ending, isShown).build();
}

class TimelineBuilder {
  private readonly steps: Step[] = [];
  private readonly frames: Frame[] = [];
  private readonly frameIndexes = new Map<string, number>();
  private readonly tracks: Track[] = [];
  private readonly latest = new Map<Execution | undefined, Track>();
  private readonly stories: Stories;

  constructor(
    private readonly simulation: Simulation,
    private readonly ending: Ending,
    private readonly isShown: (execution: Execution) => boolean,
  ) {
    this.stories = new Stories(simulation.launch);
  }

  build(): Timeline {
    const { events, outcome } = this.simulation;
    for (const event of events.slice(0, this.ending.events)) this.add(event);
    if (outcome.status === "fails") this.crash(outcome.failure);
    if (outcome.status === "unknown") {
      this.steps.push({ kind: "stop", story: this.stories.stop(outcome), frame: this.lastFrame() });
      for (const event of events.slice(this.ending.events)) {
        if (event.kind === "begin" && this.isShown(event.module)) this.track(event.module, event.stack, null);
      }
    }
    return { modules: this.tracks.map((track) => this.moduleOf(track)), frames: this.frames, steps: this.steps };
  }

  private add(event: Event): void {
    if (!("module" in event) || !this.isShown(event.module)) return;
    const { stories, steps } = this;
    const { module } = event;
    const track = this.latest.get(module);
    if (event.kind === "begin") {
      const begun = this.track(module, event.stack, steps.length);
      steps.push({ kind: "begin", story: stories.begin(module, begun.callers.at(-1)), frame: this.bodyOf(begun) });
    } else if (event.kind === "uncompiled") {
      steps.push({ kind: "end", story: stories.uncompiled(event), frame: this.uncompiledFrame(event) });
    } else if (event.kind === "end" && track) this.end(track);
    else if (event.kind === "reach" && track) this.reach(track, event.stack);
    else if (event.kind === "bind" || event.kind === "unbind") {
      track?.names.record(event.kind, event.name, event.isCertain, steps.length);
    }
  }

  private track(execution: Execution, stack: readonly StackFrame[], beginsAt: number | null): Track {
    const earlier = this.latest.get(execution);
    const [index, callers, names] = [this.tracks.length, this.shownOf(stack), earlier?.names ?? new NameHistory()];
    const track = { index, execution, callers, earlier, names, beginsAt, endsAt: null, isUncompiled: false };
    this.tracks.push(track);
    this.latest.set(execution, track);
    return track;
  }

  private end(track: Track): void {
    const { execution, callers, earlier } = track;
    const story = this.ending.exited?.has(execution)
      ? this.stories.exit(execution)
      : this.stories.end(execution, callers.at(-1));
    track.endsAt = this.steps.length;
    this.steps.push({ kind: "end", story, frame: this.bodyOf(track) });
    if (earlier?.endsAt === null) this.latest.set(execution, earlier);
  }

  private reach({ execution, index }: Track, stack: readonly StackFrame[]): void {
    const importer = stack.at(-1);
    if (!importer || !this.isShown(importer.execution) || importer.execution === execution) return;
    const story = this.stories.reach(execution, importer);
    this.steps.push({ kind: "reach", story, frame: this.frameOf(this.shownOf(stack)), asks: { module: index } });
  }

  private crash(failure: Failure): void {
    const asks = this.askedBy(rootOf(failure));
    const story = this.stories.crash(failure, this.ending.uncompiled, asks?.isToCome ?? false);
    this.steps.push({ kind: "crash", story, frame: this.lastFrame(asks?.name), ...(asks && { asks }) });
  }

  private askedBy({ cause }: Failure): Step["asks"] {
    if (cause.kind !== "name-missing") return undefined;
    const { name, module, access, earlyStar, runningSubmodule } = cause;
    const track = this.latest.get(runningSubmodule ?? earlyStar?.from ?? (access === "global" ? undefined : module));
    if (!track) return undefined;
    // It is the package that lacks a submodule's name, and the submodule that is half built.
    if (runningSubmodule) return { module: track.index };
    return { module: track.index, name, isToCome: this.namesAheadIn(track.execution).has(name) };
  }

  private lastFrame(wanted?: string): number | null {
    const { stack, uncompiled } = this.ending;
    return uncompiled ? this.uncompiledFrame(uncompiled) : this.frameOf(this.shownOf(stack), wanted);
  }

  private uncompiledFrame({ module, stack, source, problem: { line, column } }: Uncompiled): number {
    const track = this.track(module, stack, this.steps.length);
    track.endsAt = this.steps.length;
    track.isUncompiled = true;
    const quote = quoteOf(this.sources, { file: source.path, line, column, text: source.lineText(line) });
    return this.bodyOf(track, { line, column, quote });
  }

  /** The frame of a module that stands at none of its statements. */
  private bodyOf({ index, execution, callers }: Track, at?: Frame["at"]): number {
    return this.intern(`body ${index}`, () => ({
      caller: this.frameOf(callers),
      module: index,
      isBody: true,
      title: this.stories.titleOf(execution),
      file: this.pathOf(execution.file),
      ...(at && { at }),
    }));
  }

  /** The innermost frame of a stack. `wanted` is the name that its statement fails to import. */
  private frameOf(stack: readonly StackFrame[], wanted?: string): number | null {
    return stack.reduce((caller: number | null, frame, depth) => {
      const { execution, source, start } = frame;
      const module = this.latest.get(execution)?.index ?? null;
      const sought = depth === stack.length - 1 ? wanted : undefined;
      return this.intern(`${caller} ${module} ${source.path} ${start} ${sought}`, () => {
        const line = lineOf(frame);
        const spot = { file: source.path, line, text: source.lineText(line), isWanted: (it: string) => it === sought };
        return {
          caller,
          module,
          isBody: module !== null && bodyIn(stack, execution) === frame,
          title: this.stories.titleOfFrame(frame),
          file: this.pathOf(source.path),
          at: { line, quote: quoteOf(this.sources, spot) },
        };
      });
    }, null);
  }

  /** Steps share their outer frames, which keeps a page of thousands of steps small. */
  private intern(key: string, make: () => Frame): number {
    const index = this.frameIndexes.get(key) ?? this.frames.push(make()) - 1;
    this.frameIndexes.set(key, index);
    return index;
  }

  private moduleOf({ execution, callers, names, beginsAt, endsAt, isUncompiled }: Track): TimelineModule {
    const cutShort = this.ending.exited?.has(execution) ? "exited" : "failed";
    return {
      title: this.stories.titleOf(execution),
      file: this.pathOf(execution.file),
      depth: new Set(callers.flatMap((frame) => bodyIn(callers, frame.execution) ?? [])).size,
      beginsAt,
      endsAt,
      result: isUncompiled ? "uncompiled" : execution.state === "failed" ? cutShort : "done",
      names: execution.ownership === "project" ? names.lives(this.namesAheadIn(execution)) : null,
    };
  }

  /** Empty for a module that the ending does not leave half built. */
  private namesAheadIn(execution: Execution): ReadonlySet<string> {
    const frame = bodyIn(this.ending.stack, execution);
    const parsed = frame && parsedModule(this.sources, execution.file);
    return parsed ? namesAhead(parsed, frame, execution.name === "__main__") : new Set();
  }

  private shownOf(stack: readonly StackFrame[]): StackFrame[] {
    return stack.filter(({ execution }) => this.isShown(execution));
  }

  private pathOf(file: string | undefined): string {
    return file === undefined ? "" : displayPath(file, this.simulation.launch.cwd);
  }

  private get sources() {
    return this.simulation.launch.environment.sources;
  }
}
