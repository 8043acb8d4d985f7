import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { Ajv } from "ajv";
import { describe, expect, it } from "vitest";
import { plainFinding } from "../../src/check/report.js";
import { renderSarif } from "../../src/report/check/sarif.js";
import { CYCLE, check, checked, UNDECIDED } from "../check/support.js";
import { project } from "../support/project.js";

const ODD_NAME = "a,b:%\x1b[2J #?/bad.py";

/** The schema is written in draft 4, and differs from a later draft only in how it names itself. */
function errorsIn(log: unknown) {
  const file = createRequire(import.meta.url).resolve("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
  const { $schema: _draft, id: _id, ...schema } = JSON.parse(readFileSync(file, "utf8"));
  const validate = new Ajv({ strict: false, validateFormats: false, unicodeRegExp: false }).compile(schema);
  return validate(log) ? [] : validate.errors;
}

function sarifOf(files: Record<string, string>, folder = ".") {
  return JSON.parse(check(join(project(files), folder), ["--format", "sarif"]).stdout);
}

describe("SARIF", () => {
  it("is valid by the schema, and has what GitHub requires of rules and regions", () => {
    const log = sarifOf({ ...CYCLE, "luck.py": UNDECIDED, "bad.py": "x = = 1\n" });
    expect(errorsIn(log)).toEqual([]);
    expect(errorsIn({ ...log, runs: [{ ...log.runs[0], results: [{ level: "fatal" }] }] })).not.toEqual([]);
    const [{ tool, results }] = log.runs;
    const text = { text: expect.stringMatching(/\w/) };
    for (const rule of tool.driver.rules)
      expect(rule).toMatchObject({ shortDescription: text, fullDescription: text, help: text });
    expect(tool.driver.rules[results[1].ruleIndex].id).toBe("circular-import");
    expect(results[1].locations[0].physicalLocation.region).toEqual({
      startLine: 1,
      startColumn: 23,
      endLine: 1,
      endColumn: 27,
    });
    expect(results[1].codeFlows[0].threadFlows[0].locations).toHaveLength(2);
  });

  it("gives paths from the repository's root, also when run in a subfolder", () => {
    const [result] = sarifOf({ ".git/HEAD": "", [`back/${ODD_NAME}`]: "from os import nope\n" }, "back").runs[0]
      .results;
    expect(decodeURIComponent(result.locations[0].physicalLocation.artifactLocation.uri)).toBe(`back/${ODD_NAME}`);
  });

  it("doubles braces, and gives a finding without a file a location", async () => {
    const { report, root } = await checked({});
    const finding = plainFinding({ rule: "not-runnable", severity: "error", file: null, line: null, message: "{0}" });
    const [result] = JSON.parse(renderSarif({ ...report, findings: [finding] }, root, "1")).runs[0].results;
    expect(result).toMatchObject({
      message: { text: "{{0}}" },
      locations: [{ physicalLocation: { artifactLocation: { uri: "." } } }],
    });
  });
});
