import { environmentWith } from "../fix/edit.js";
import type { FileEdit } from "../fix/fix.js";
import type { Subject } from "../project/subject.js";
import type { Outcome } from "../simulate/result.js";
import type { ProjectSimulator, Verdict } from "./project-simulator.js";

const STANDINGS: Readonly<Record<Outcome["status"], number>> = { ok: 2, unknown: 1, fails: 0 };

/** How every module and entry point of a project fares, with some edits made in memory. */
export class EditedProject {
  constructor(
    readonly simulator: ProjectSimulator,
    readonly verdicts: readonly Verdict[],
  ) {}

  after(edits: readonly FileEdit[]): EditedProject {
    const environment = environmentWith(this.simulator.exact.environment, edits);
    const simulator = this.simulator.after(
      environment,
      edits.map(({ path }) => path),
    );
    return new EditedProject(simulator, simulator.verdictsOn(this.verdicts.map(({ subject }) => subject)));
  }

  worseOffThan(before: EditedProject): Subject | undefined {
    const isWorse = (verdict: Verdict, index: number) => {
      const earlier = standingsOf(before.verdicts[index] ?? verdict);
      return standingsOf(verdict).some((standing, at) => standing < (earlier[at] ?? 0));
    };
    return this.verdicts.find(isWorse)?.subject;
  }
}

function standingsOf({ first, best }: Verdict): number[] {
  return [first.outcome, best.outcome, best.assumedOutcome].map(({ status }) => STANDINGS[status]);
}
