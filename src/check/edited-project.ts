import { environmentWith } from "../fix/edit.js";
import type { FileEdit } from "../fix/fix.js";
import type { Subject } from "../project/subject.js";
import type { Outcome } from "../simulate/result.js";
import { ProjectSimulator, type Verdict } from "./project-simulator.js";
import type { Inventory } from "./subjects/discover.js";

const STANDINGS: Readonly<Record<Outcome["status"], number>> = { ok: 2, unknown: 1, fails: 0 };

/** How every module and entry point of a project fares, with some edits made in memory. */
export class EditedProject {
  readonly verdicts: readonly Verdict[];

  constructor(
    readonly simulator: ProjectSimulator,
    private readonly subjects: Pick<Inventory, "modules" | "entryPoints">,
  ) {
    this.verdicts = simulator.verdictsOn([...subjects.modules, ...subjects.entryPoints]);
  }

  after(edits: readonly FileEdit[]): EditedProject {
    const { exact, packages } = this.simulator;
    return new EditedProject(new ProjectSimulator(environmentWith(exact.environment, edits), packages), this.subjects);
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
