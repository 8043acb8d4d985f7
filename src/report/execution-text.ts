// What `check --execute` has to say beside its findings.
import type { Disagreement, ExecutionReport, Named, SkipReason } from "../check/execute/report.js";
import type { OutcomeSummary } from "../simulate/outcome.js";
import { groupBy } from "../support/collections.js";
import { listed } from "./check/wording.js";
import { counted } from "./table.js";
import { displayPath, printable } from "./terminal.js";

export interface ExecutionStyle {
  readonly cwd: string;
  readonly verbose?: boolean | undefined;
}

const SKIPPED: Readonly<Record<SkipReason, string>> = {
  program: "since importing a program would run it",
  exempt: "since they are exempt",
  "not-collected": "since their test runner did not collect them",
};

/** Whole lines, or nothing. */
export function renderExecution(execution: ExecutionReport, { cwd, verbose = false }: ExecutionStyle): string {
  const { notExecuted, conduct, slowest, disagreements, interpreter } = execution;
  const namesOf = (subjects: readonly Named[]) =>
    printable(listed([...new Set(subjects.map(({ name }) => name))], verbose));
  const lines = [
    ...[...groupBy(conduct, ({ remark }) => remark)].map(([remark, all]) => `Importing ${namesOf(all)} ${remark}.`),
    ...[...groupBy(notExecuted, ({ reason }) => reason)].map(
      ([reason, all]) => `Only predicted, ${SKIPPED[reason]}: ${namesOf(all)}.`,
    ),
  ];
  if (verbose && slowest.length > 0) {
    lines.push("Slowest to import first:");
    lines.push(...slowest.map(({ name, seconds }) => `${seconds.toFixed(2).padStart(8)} s  ${printable(name)}`));
  }
  if (disagreements.length > 0) {
    const count = `CPython corrected ${counted(disagreements.length, "prediction")}`;
    lines.push(verbose ? `${count}. For a bug report, with ${interpreter}:` : `${count}: --verbose lists them.`);
    if (verbose) lines.push(...disagreements.flatMap((each) => describeDisagreement(each, cwd)));
  }
  return lines.map((line) => `${line}\n`).join("");
}

function describeDisagreement({ name, predicted, observed }: Disagreement, cwd: string): string[] {
  return [
    `  ${printable(name)}`,
    `    predicted: ${describeOutcome(predicted, cwd)}`,
    `    observed:  ${describeOutcome(observed, cwd)}`,
  ];
}

function describeOutcome(outcome: OutcomeSummary, cwd: string): string {
  if (outcome.status === "ok") return "ok";
  const { exception, message, file, line } = outcome;
  const place = file === null ? "" : ` at ${displayPath(file, cwd)}:${line}`;
  return `fails${place}: ${printable([exception, message].filter(Boolean).join(": "))}`;
}
