import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { checkRuleNames } from "../../src/project/rule-names.js";
import { patternOf, play } from "../support/sessions.js";

const pages = [
  "how-python-starts",
  "explain",
  "repair",
  "why",
  "execute",
  "testing-examples",
  ...checkRuleNames.map((rule) => `rules/${rule}`),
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

test.each([
  ["# mainspring", "shop"],
  ["## Find the crashes that are real", "library"],
])("the README's section %s, in examples/%s", (heading, example) => {
  const text = readFileSync(new URL("../../README.md", import.meta.url), "utf8");
  const section = text.split(/^(?=#+ )/m).find((each) => each.startsWith(heading)) ?? "";
  const exchanges = play(section, new URL(`../../examples/${example}`, import.meta.url));
  expect(exchanges).not.toEqual([]);
  for (const { command, shown, actual } of exchanges) expect(actual, command).toMatch(patternOf(shown));
});
