// The data that the page of a launch carries for its script.

export interface Timeline {
  readonly modules: readonly TimelineModule[];
  readonly steps: readonly Step[];
}

export interface Line {
  readonly number: number;
  readonly text: string;
}

export interface TimelineModule {
  readonly name: string;
  readonly file: string;
  /** The module that was paused for this one, and the line at which it waited. */
  readonly importer: { readonly module: number; readonly line: Line } | null;
  readonly beginsAt: number;
  /** Null for one that is still executing when the launch ends. */
  readonly endsAt: number | null;
  readonly hasFailed: boolean;
  /** Each with the first step at which it exists, or null if it never does. Null for code whose names are not tracked. */
  readonly names: readonly (readonly [name: string, since: number | null])[] | null;
}

export interface Step {
  /** `reach` is an import of a module that is half built. `stop` ends a launch whose outcome is unknown. */
  readonly kind: "begin" | "end" | "reach" | "crash" | "stop";
  /** The module that is executing, or has just ended. */
  readonly module: number | null;
  readonly story: string;
  /** Where that module stands. */
  readonly line?: Line;
  /** The module that it asks something of, and the name that is not there. */
  readonly asks?: { readonly module: number; readonly name?: string };
}
