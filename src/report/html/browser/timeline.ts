// The data that the page of a launch carries for its script. Numbers are places in the three lists.

export interface Timeline {
  readonly modules: readonly TimelineModule[];
  readonly frames: readonly Frame[];
  readonly steps: readonly Step[];
}

/** A line of source, split around the part that is at fault. One with no number stands for lines left out. */
export interface QuotedLine {
  readonly number: number | null;
  readonly parts: readonly [before: string, marked: string, after: string];
}

export interface TimelineModule {
  /** Its name. People know their main program by its file. */
  readonly title: string;
  readonly file: string;
  /** How many of the shown modules are executing when it begins. */
  readonly depth: number;
  /** Null for one that lies past the line in doubt. */
  readonly beginsAt: number | null;
  /** Null for one that has not ended at the last step. */
  readonly endsAt: number | null;
  readonly result: "done" | "exited" | "failed" | "uncompiled";
  /** Null for code whose names are not tracked. */
  readonly names: readonly NameLife[] | null;
}

/** The steps during which a module has a name. */
export interface NameLife {
  readonly name: string;
  /** Null if the statement that binds it is still ahead at the last step. */
  readonly from: number | null;
  /** The first step at which it has been deleted. */
  readonly until?: number;
  /** Only one side of an undecided test binds it, or deletes it. */
  readonly isUncertain?: boolean;
}

/** One frame of a traceback. */
export interface Frame {
  readonly caller: number | null;
  /** The module whose code this is. Null for one loaded before the launch, and for a setting that names a module. */
  readonly module: number | null;
  /** Whether it is the module's own body, and not a function or a class in it. */
  readonly isBody: boolean;
  readonly title: string;
  readonly file: string;
  /** Where it stands. Absent as a module begins or ends. */
  readonly at?: { readonly line: number; readonly column?: number; readonly quote: readonly QuotedLine[] };
}

export interface Step {
  /** `reach` is an import of a module that is half built. `stop` ends a launch whose outcome is unknown. */
  readonly kind: "begin" | "end" | "reach" | "crash" | "stop";
  readonly story: string;
  /** The innermost frame. */
  readonly frame: number | null;
  /** The module that it asks something of, and the name that is not there. */
  readonly asks?: { readonly module: number; readonly name?: string; readonly isToCome?: boolean };
}
