// SARIF 2.1.0, for code scanning services.
import { createHash } from "node:crypto";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { baselineEntryOf } from "../../check/baseline.js";
import type { CheckFinding, CheckReport } from "../../check/report.js";
import { isInside } from "../../files/paths.js";
import { checkRuleNames } from "../../project/rule-names.js";
import { printableJson } from "../terminal.js";
import { detailsOf, ruleSummaries } from "./wording.js";

export function renderSarif({ findings }: CheckReport, cwd: string, version: string): string {
  const rules = checkRuleNames.map((id) => ({ id, shortDescription: { text: ruleSummaries[id] } }));
  const run = {
    tool: { driver: { name: "mainspring", version, rules } },
    originalUriBaseIds: { SRCROOT: { uri: pathToFileURL(path.join(cwd, path.sep)).href } },
    columnKind: "unicodeCodePoints",
    results: findings.map((finding) => resultOf(finding, cwd)),
  };
  return `${printableJson({ $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] })}\n`;
}

function resultOf(finding: CheckFinding, cwd: string) {
  const { rule, severity, message, chain, modules, entryPoints } = finding;
  const steps = chain
    .filter(({ file }) => path.isAbsolute(file))
    .map((link) => ({ location: { ...locationOf(link, cwd), message: { text: plainText(link.module) } } }));
  const identity = JSON.stringify({ ...baselineEntryOf(finding, cwd), severity: undefined });
  return {
    ruleId: rule,
    ruleIndex: checkRuleNames.indexOf(rule),
    level: severity,
    message: { text: plainText([message, ...detailsOf(finding, cwd)].join("\n")) },
    locations: finding.file === null ? [] : [locationOf({ ...finding, file: finding.file }, cwd)],
    ...(steps.length > 1 && { codeFlows: [{ threadFlows: [{ locations: steps }] }] }),
    partialFingerprints: { "mainspring/v1": createHash("sha256").update(identity).digest("hex").slice(0, 32) },
    properties: { modules, entryPoints },
  };
}

/** In SARIF's plain text, `[text](target)` is a link. */
function plainText(text: string): string {
  return text.replace(/\]\(/g, "\\](");
}

function locationOf(place: { file: string } & Pick<CheckFinding, "line" | "column" | "endColumn">, cwd: string) {
  const { file, line, column, endColumn } = place;
  const artifactLocation = isInside(path, cwd, file)
    ? { uri: path.relative(cwd, file).split(path.sep).map(encodeURIComponent).join("/"), uriBaseId: "SRCROOT" }
    : { uri: pathToFileURL(file).href };
  const region = { startLine: line || 1, startColumn: column || undefined, endColumn: endColumn || undefined };
  return { physicalLocation: { artifactLocation, region } };
}
