import { compareText } from "../support/text.js";
import type { CheckFinding } from "./report.js";

const severityRanks = { error: 0, warning: 1, note: 2 };

export function compareFindings(a: CheckFinding, b: CheckFinding): number {
  return (
    severityRanks[a.severity] - severityRanks[b.severity] ||
    compareText(a.file ?? "", b.file ?? "") ||
    (a.line ?? 0) - (b.line ?? 0) ||
    (a.column ?? 0) - (b.column ?? 0) ||
    compareText(a.rule, b.rule) ||
    compareText(a.message, b.message)
  );
}
