// What a finding says of the modules and entry points that it stops.
import type { Subject } from "../../project/subject.js";
import type { ChainLink } from "../../rules/finding.js";
import { compareText } from "../../support/text.js";
import type { CheckFinding } from "../report.js";

/** A shared failure may have been reached from another module, and our own `-c` is no part of the story. */
export function chainFrom({ file }: Subject, chain: readonly ChainLink[], cycleLength = 0): ChainLink[] {
  const own = chain.findIndex((link) => link.file === file);
  const start = Math.min(Math.max(own, 0), chain.length - cycleLength);
  return chain.slice(start).filter((link) => link.file !== "<string>");
}

export function victimsOf(subjects: readonly Subject[]): Pick<CheckFinding, "modules" | "entryPoints"> {
  const namesOf = (role: Subject["role"]) =>
    [...new Set(subjects.filter((subject) => subject.role === role).map(({ name }) => name))].sort(compareText);
  return { modules: namesOf("module"), entryPoints: namesOf("entry-point") };
}
