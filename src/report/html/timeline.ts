// Turns the events of a simulation into steps that a person can follow.
import { deepestFrame } from "../../simulate/outcome.js";
import type { Event, Execution, Failure, Place, Simulation, StackFrame } from "../../simulate/result.js";
import { bindingsOf } from "../../syntax/walk.js";
import { displayPath } from "../terminal.js";
import type { Line, Step, Timeline, TimelineModule } from "./browser/timeline.js";

const MAX_LINE = 200;

interface Track {
  readonly index: number;
  readonly execution: Execution;
  readonly importer: TimelineModule["importer"];
  readonly beginsAt: number;
  readonly bound: Map<string, number>;
  endsAt: number | null;
}

/** The simulation must have been made with `timeline`. */
export function timelineOf(simulation: Simulation, isShown: (execution: Execution) => boolean): Timeline {
  const builder = new TimelineBuilder(simulation, isShown);
  for (const event of simulation.events) builder.add(event);
  return builder.finish();
}

class TimelineBuilder {
  private readonly steps: Step[] = [];
  private readonly tracks = new Map<Execution, Track>();
  private readonly failure: Failure | undefined;
  /** The modules that the crash leaves half built. */
  private readonly interrupted = new Set<Execution>();

  constructor(
    private readonly simulation: Simulation,
    private readonly isShown: (execution: Execution) => boolean,
  ) {
    const { outcome } = simulation;
    this.failure = outcome.status === "fails" ? outcome.failure : undefined;
    for (const { execution, functionName } of this.failure?.stack ?? []) {
      if (functionName === undefined) this.interrupted.add(execution);
    }
  }

  add(event: Event): void {
    if (event.kind === "begin") this.begin(event.module);
    else if (event.kind === "end") this.end(event.module);
    else if (event.kind === "import" && event.wasHalfBuilt) this.reach(event.at, event.module);
    else if (event.kind === "bind") {
      const bound = this.tracks.get(event.module)?.bound;
      if (!bound?.has(event.name)) bound?.set(event.name, this.steps.length);
    }
  }

  finish(): Timeline {
    const { outcome } = this.simulation;
    if (this.failure) this.crash(this.failure);
    if (outcome.status === "unknown") {
      this.steps.push({
        kind: "stop",
        module: null,
        story: `What happens cannot be known without running it: ${outcome.reason}.`,
      });
    }
    return { modules: [...this.tracks.values()].map((track) => this.moduleOf(track)), steps: this.steps };
  }

  private get running(): Track | undefined {
    return this.open.at(-1);
  }

  private readonly open: Track[] = [];

  private begin(execution: Execution): void {
    if (!this.isShown(execution) && !this.interrupted.has(execution)) return;
    const { running } = this;
    const at = running && this.pauseOf(running.execution, execution);
    const importer = running && at ? { module: running.index, line: lineOf(at) } : null;
    const track = {
      index: this.tracks.size,
      execution,
      importer,
      beginsAt: this.steps.length,
      bound: new Map(),
      endsAt: null,
    };
    this.tracks.set(execution, track);
    this.open.push(track);
    const name = this.nameOf(execution);
    const start = execution.isCertain ? "starts" : "may start";
    const story = running
      ? `${this.nameOf(running.execution)} pauses, and ${name} ${start} from its first line.`
      : `Python starts ${name}${execution.name === "__main__" ? " as the main program" : ""}.`;
    this.steps.push({ kind: "begin", module: track.index, story });
  }

  /** The statement that led from `paused` to `execution`, perhaps through modules that are not shown. */
  private pauseOf(paused: Execution, execution: Execution): StackFrame | undefined {
    let at = execution.importedAt;
    while (at && at.execution !== paused && at.functionName === undefined && !this.tracks.has(at.execution)) {
      at = at.execution.importedAt;
    }
    return at ?? execution.importedAt;
  }

  private end(execution: Execution): void {
    const track = this.running;
    if (track?.execution !== execution || this.interrupted.has(execution)) return;
    this.open.pop();
    track.endsAt = this.steps.length;
    const ending = execution.state === "failed" ? "stops before its end" : "has finished";
    const next = this.running ? `, and ${this.nameOf(this.running.execution)} takes over again` : "";
    this.steps.push({ kind: "end", module: track.index, story: `${this.nameOf(execution)} ${ending}${next}.` });
  }

  private reach(at: StackFrame, target: Execution): void {
    const [from, to] = [this.running, this.tracks.get(target)];
    if (!from || !to || from === to || from.execution !== at.execution) return;
    const story = `${this.nameOf(from.execution)} imports ${target.name}, which is still half built. Python does not start it again, but hands it over as it is.`;
    this.steps.push({ kind: "reach", module: from.index, story, line: lineOf(at), asks: { module: to.index } });
  }

  private crash(failure: Failure): void {
    const { cause, exception, message } = failure;
    const frame = deepestFrame(failure);
    const module = this.running?.index ?? null;
    const asked = cause.kind === "name-missing" ? this.tracks.get(cause.module) : undefined;
    const step = { kind: "crash", module, ...(frame && { line: lineOf(frame) }) } as const;
    if (cause.kind !== "name-missing" || !asked || !frame || cause.access === "global") {
      this.steps.push({
        ...step,
        story: exception ? `${exception}: ${message}` : `Python refuses to start: ${message}`,
      });
      return;
    }
    const lacks =
      cause.isHalfBuilt && cause.definedAt ? "is half built, and has not defined it yet" : "does not have it";
    const story = `${this.nameOf(frame.execution)} asks ${cause.module.name} for ${cause.name}, but that module ${lacks}. Python raises ${exception}.`;
    this.steps.push({ ...step, story, asks: { module: asked.index, name: cause.name } });
  }

  private moduleOf({ execution, importer, beginsAt, endsAt, bound }: Track): TimelineModule {
    const { launch } = this.simulation;
    const source = execution.file === undefined ? undefined : launch.environment.sources.load(execution.file);
    const written = source?.kind === "parsed" ? [...bindingsOf(source.module.body).keys()] : [];
    const names = [...new Set([...bound.keys(), ...written])].filter((name) => name !== "*" && name !== "__doc__");
    return {
      name: execution.name,
      file: execution.file === undefined ? "" : displayPath(execution.file, launch.cwd),
      importer,
      beginsAt,
      endsAt,
      hasFailed: execution.state === "failed",
      names: execution.ownership === "project" ? names.map((name) => [name, bound.get(name) ?? null]) : null,
    };
  }

  private nameOf({ name, file }: Execution): string {
    if (name !== "__main__") return name;
    return file === undefined ? "the command" : displayPath(file, this.simulation.launch.cwd);
  }
}

function lineOf({ source, start }: Place): Line {
  const number = source.positionOf(start).line;
  return { number, text: source.lineText(number).trim().slice(0, MAX_LINE) };
}
