// SARIF 2.1.0, with the properties that GitHub's code scanning requires.
import { createHash } from "node:crypto";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { baselineEntryOf } from "../../check/baseline.js";
import type { CheckFinding, CheckReport } from "../../check/report.js";
import { isInside } from "../../files/paths.js";
import { type CheckRuleName, checkRuleNames } from "../../project/rule-names.js";
import { printableJson } from "../terminal.js";
import { ruleGuides } from "./rule-guides.js";
import { undecidedCounts, unlistedDoubts } from "./summary.js";
import { detailsOf } from "./wording.js";

type Region = Pick<CheckFinding, "file" | "line" | "column" | "endColumn" | "excerpt">;

/** Paths start from `root`, the repository's. */
export function renderSarif(report: CheckReport, root: string, version: string): string {
  const toolExecutionNotifications = unlistedDoubts(report).map((doubt) => ({
    descriptor: { id: doubt.rule },
    level: "note",
    message: messageOf(doubt, root),
    locations: [locationOf(doubt, root)],
  }));
  const run = {
    tool: { driver: { name: "mainspring", version, rules: checkRuleNames.map(ruleOf) } },
    originalUriBaseIds: { SRCROOT: { uri: pathToFileURL(path.join(root, path.sep)).href } },
    columnKind: "unicodeCodePoints",
    results: report.findings.map((finding) => resultOf(finding, root)),
    invocations: [{ executionSuccessful: true, toolExecutionNotifications }],
    properties: { undecided: undecidedCounts(report) },
  };
  return `${printableJson({ $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] })}\n`;
}

function ruleOf(id: CheckRuleName) {
  const { summary, description, help, severity } = ruleGuides[id];
  return {
    id,
    shortDescription: { text: summary },
    fullDescription: { text: description },
    help: { text: help, markdown: help },
    defaultConfiguration: { level: severity },
  };
}

function resultOf(finding: CheckFinding, root: string) {
  const { rule, severity, chain, modules, entryPoints } = finding;
  const steps = chain
    .filter(({ file }) => path.isAbsolute(file))
    .map((link) => ({ location: { ...locationOf(link, root), message: { text: plainText(link.module) } } }));
  const identity = JSON.stringify({ ...baselineEntryOf(finding, root), severity: undefined });
  return {
    ruleId: rule,
    ruleIndex: checkRuleNames.indexOf(rule),
    level: severity,
    message: messageOf(finding, root),
    locations: [locationOf(finding, root)],
    ...(steps.length > 1 && { codeFlows: [{ threadFlows: [{ locations: steps }] }] }),
    partialFingerprints: { "mainspring/v1": createHash("sha256").update(identity).digest("hex").slice(0, 32) },
    properties: { modules, entryPoints },
  };
}

function messageOf(finding: CheckFinding, root: string) {
  return { text: plainText([finding.message, ...detailsOf(finding, root)].join("\n")) };
}

/** In SARIF's plain text, `[text](target)` is a link and `{0}` a placeholder. */
function plainText(text: string): string {
  return text.replace(/\]\(/g, "\\](").replace(/[{}]/g, "$&$&");
}

/** GitHub refuses a result without a location, so a finding without a file stands at the root. */
function locationOf({ file, line, column, endColumn, excerpt = "" }: Region, root: string) {
  const target = path.resolve(root, file ?? ".");
  const uri = path.relative(root, target).split(path.sep).map(encodeURIComponent).join("/") || ".";
  const artifactLocation = isInside(path, root, target)
    ? { uri, uriBaseId: "SRCROOT" }
    : { uri: pathToFileURL(target).href };
  const startColumn = column || 1;
  const region = {
    startLine: line || 1,
    startColumn,
    endLine: line || 1,
    endColumn: Math.max(startColumn, endColumn || [...excerpt].length + 1),
  };
  return { physicalLocation: { artifactLocation, region } };
}
