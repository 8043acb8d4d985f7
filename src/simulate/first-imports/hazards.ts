// Which first imports a shared object could make a difference to, so that they must be simulated alone.
import { parentName } from "../../importlib/resolve.js";
import type { Components } from "./settled.js";
import type { Contact, Trace } from "./trace.js";
import type { Hazard, Trials } from "./trials.js";

/** At one site, unless it has proved harmful. */
const MOST_MEETINGS = 16;

interface Meeting {
  readonly module: string;
  readonly contact: Contact;
  readonly together: Hazard;
  readonly apart: Hazard;
}

export class Hazards {
  private readonly meetings = new Map<Contact["site"], Meeting[]>();
  private readonly unsorted: Trace[] = [];

  constructor(
    private readonly components: Components,
    private readonly trials: Trials,
  ) {}

  learn(trace: Trace): void {
    if (trace.contacts.length > 0) this.unsorted.push(trace);
  }

  /** Those that bear on importing these modules, and are worth a trial. */
  around(imports: readonly string[], isFailing: boolean): Hazard[] {
    for (const trace of this.unsorted.splice(0)) for (const contact of trace.contacts) this.sort(trace, contact);
    const executes = (module: string) => imports.some((name) => this.components.reaches(name, module));
    const isWorth = (hazard: Hazard) => this.trials.isWorthTrying(hazard, isFailing);
    const found = new Set<Hazard>();
    for (const meetings of this.meetings.values()) {
      for (const { module, contact, together, apart } of meetings) {
        if (!(isWorth(together) || (contact.isRead && isWorth(apart))) || !executes(module)) continue;
        if (executes(contact.other)) found.add(together);
        else if (contact.isRead) found.add(apart);
      }
    }
    return [...found].filter(isWorth);
  }

  /** Every main has the same name. */
  forgetMain(): void {
    for (const [site, meetings] of this.meetings) {
      this.meetings.set(
        site,
        meetings.filter(({ module }) => module !== "__main__"),
      );
    }
  }

  private sort(trace: Trace, contact: Contact): void {
    const meetings = this.meetings.get(contact.site) ?? [];
    const [together, apart] = [this.trials.hazardOf(contact, true), this.trials.hazardOf(contact, false)];
    const isFull = meetings.length >= MOST_MEETINGS && together.verdict !== "harmful" && apart.verdict !== "harmful";
    if (isFull || this.isOrderFixed(trace, contact)) return;
    this.meetings.set(contact.site, [...meetings, { module: trace.name, contact, together, apart }]);
  }

  /** Whether the module had imported the other by then, and no way into a cycle could change that. */
  private isOrderFixed({ name, steps }: Trace, { other, position }: Contact): boolean {
    const { components } = this;
    if (components.of(name) === components.of(other)) return false;
    const imported = steps.slice(0, position).flatMap((step) => (step.kind === "import" ? step.module : []));
    return [parentName(name), ...imported].some((module) => components.reaches(module, other));
  }
}
