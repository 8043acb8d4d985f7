// What simulations alone have shown of the hazards of a check, and how many more it can afford.
import { memoize } from "../../support/collections.js";
import type { Contact } from "./trace.js";

/** Real code is full of registries that no import depends on. Past this many steps, one harmless trial clears a hazard. */
const STEPS_TO_SPARE = 20_000;
/** And from then on, harmless trials may add this much to the steps of the shared work. */
const SHARE_TO_SPARE = 0.15;

export interface Hazard {
  verdict: "untried" | "harmless" | "harmful";
  /** The steps of harmless trials. Libraries' objects have an account of their own, or they would use up all. */
  readonly account: { spent: number };
}

export class Trials {
  sharedSteps = 0;
  private readonly accounts = { project: { spent: 0 }, library: { spent: 0 } };
  private readonly bySite = memoize((_: Contact["site"]) => new Map<boolean, Hazard>());

  /** `isTogether`: that both modules execute, perhaps in the other order. Else, that the reader does without the writer. */
  hazardOf({ site, isProjects }: Contact, isTogether: boolean): Hazard {
    const account = isProjects ? this.accounts.project : this.accounts.library;
    const hazard = this.bySite(site).get(isTogether) ?? { verdict: "untried", account };
    this.bySite(site).set(isTogether, hazard);
    return hazard;
  }

  /** No failure is claimed without proof, so a hazard that may have led to one is tried whatever it costs. */
  isWorthTrying({ verdict, account }: Hazard, isFailing: boolean): boolean {
    if (verdict === "harmful" || account.spent < STEPS_TO_SPARE) return true;
    return verdict === "untried" && (isFailing || account.spent < STEPS_TO_SPARE + this.sharedSteps * SHARE_TO_SPARE);
  }

  judge(hazards: readonly Hazard[], madeDifference: boolean, steps: number): void {
    const open = hazards.filter(({ verdict }) => verdict !== "harmful");
    for (const hazard of open) hazard.verdict = madeDifference ? "harmful" : "harmless";
    if (!madeDifference) for (const account of new Set(open.map(({ account }) => account))) account.spent += steps;
  }
}
