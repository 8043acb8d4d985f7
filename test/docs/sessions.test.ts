import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { ruleNames } from "../../src/rules/finding.js";
import { patternOf, play } from "../support/sessions.js";

const pages = [
  "how-python-starts",
  "explain",
  "repair",
  "testing-examples",
  ...ruleNames.map((rule) => `rules/${rule}`),
];

describe.each(pages)("docs/%s.md", (page) => {
  const text = readFileSync(new URL(`../../docs/${page}.md`, import.meta.url), "utf8");
  const sections = text.split(/^#+ (?!file: )/m).filter((section) => section.includes("```console"));

  for (const section of sections) {
    test(section.slice(0, section.indexOf("\n")), () => {
      const exchanges = play(section);
      expect(exchanges).not.toEqual([]);
      for (const { command, shown, actual } of exchanges) expect(actual, command).toMatch(patternOf(shown));
    });
  }
});
