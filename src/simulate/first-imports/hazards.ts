// Which first imports a shared object could make a difference to, so that they must be simulated alone.
import { parentName } from "../../importlib/resolve.js";
import type { Components } from "./settled.js";
import type { Contact, Trace } from "./trace.js";

/** Real code is full of registries that no import depends on. Past this many steps, one harmless trial clears a hazard. */
const STEPS_TO_SPARE = 20_000;
const MOST_MEETINGS = 16;

export interface Hazard {
  verdict: "untried" | "harmless" | "harmful";
}

/** A place in the code where modules use an object that they have in common. */
interface Site {
  meetings: { readonly trace: Trace; readonly contact: Contact }[];
  /** That both modules execute, perhaps in the other order. */
  readonly together: Hazard;
  /** That the reader executes without the writer whose change it saw. */
  readonly apart: Hazard;
}

export class Hazards {
  private readonly sites = new Map<Contact["site"], Site>();
  private readonly unsorted: Trace[] = [];
  private stepsSpent = 0;

  constructor(private readonly components: Components) {}

  learn(trace: Trace): void {
    if (trace.contacts.length > 0) this.unsorted.push(trace);
  }

  /** Those that bear on importing these modules. */
  around(imports: readonly string[]): Hazard[] {
    for (const trace of this.unsorted.splice(0)) for (const contact of trace.contacts) this.sort(trace, contact);
    const executes = (module: string) => imports.some((name) => this.components.reaches(name, module));
    const found = new Set<Hazard>();
    for (const { meetings, together, apart } of this.sites.values()) {
      if (!this.isLive(together) && !this.isLive(apart)) continue;
      for (const { trace, contact } of meetings) {
        if (!executes(trace.name)) continue;
        if (executes(contact.other)) found.add(together);
        else if (contact.isRead) found.add(apart);
      }
    }
    return [...found].filter((hazard) => this.isLive(hazard));
  }

  /** Takes what a simulation alone has shown of them. */
  judge(hazards: readonly Hazard[], madeDifference: boolean, steps: number): void {
    this.stepsSpent += steps;
    for (const hazard of hazards) {
      if (hazard.verdict !== "harmful") hazard.verdict = madeDifference ? "harmful" : "harmless";
    }
  }

  /** Every main has the same name. */
  forgetMain(): void {
    for (const site of this.sites.values())
      site.meetings = site.meetings.filter(({ trace }) => trace.name !== "__main__");
  }

  private isLive({ verdict }: Hazard): boolean {
    return verdict !== "harmless" || this.stepsSpent < STEPS_TO_SPARE;
  }

  private sort(trace: Trace, contact: Contact): void {
    const site = this.sites.get(contact.site) ?? newSite();
    const isHarmful = site.together.verdict === "harmful" || site.apart.verdict === "harmful";
    const isFull = !isHarmful && site.meetings.length >= MOST_MEETINGS && this.stepsSpent >= STEPS_TO_SPARE;
    if (isFull || this.isOrderFixed(trace, contact)) return;
    site.meetings.push({ trace, contact });
    this.sites.set(contact.site, site);
  }

  /** Whether the module had imported the other by then, and no way into a cycle could change that. */
  private isOrderFixed({ name, steps }: Trace, { other, position }: Contact): boolean {
    const { components } = this;
    if (components.of(name) === components.of(other)) return false;
    const imported = steps.slice(0, position).flatMap((step) => (step.kind === "import" ? step.module : []));
    return [parentName(name), ...imported].some((module) => components.reaches(module, other));
  }
}

function newSite(): Site {
  return { meetings: [], together: { verdict: "untried" }, apart: { verdict: "untried" } };
}
