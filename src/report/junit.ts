import { basename, dirname } from "node:path";
import type { ExampleResult } from "../tools/examples/suite.js";
import { detailsOf } from "./examples-text.js";
import { displayPath, noColors, printable } from "./terminal.js";

/** The XML that CI servers read. A script that has no result was interrupted, and counts as skipped. */
export function renderJunit(scripts: readonly string[], results: readonly ExampleResult[], cwd: string): string {
  const byScript = new Map(results.map((result) => [result.script, result]));
  const totals = attributes({
    name: "examples",
    tests: scripts.length,
    failures: results.filter(({ status }) => status === "failed").length,
    errors: 0,
    skipped: scripts.length - results.length,
    time: results.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(3),
  });
  const cases = scripts.map((script) => `    ${testCase(script, byScript.get(script), cwd)}\n`);
  return `<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
  <testsuite ${totals}>
${cases.join("")}  </testsuite>
</testsuites>
`;
}

function testCase(script: string, result: ExampleResult | undefined, cwd: string): string {
  const names = attributes({
    classname: displayPath(dirname(script), cwd),
    name: basename(script),
    file: displayPath(script, cwd),
    time: (result?.seconds ?? 0).toFixed(3),
  });
  if (result && result.status !== "failed") return `<testcase ${names}/>`;
  if (!result) return `<testcase ${names}><skipped/></testcase>`;
  const summary = attributes({ type: result.uncaught?.type ?? "failure", message: result.reason ?? "" });
  const details = detailsOf(result, cwd, noColors).map(escapeXml).join("\n");
  return `<testcase ${names}><failure ${summary}>${details}</failure></testcase>`;
}

function attributes(values: Readonly<Record<string, string | number>>): string {
  return Object.entries(values)
    .map(([name, value]) => `${name}="${escapeXml(String(value))}"`)
    .join(" ");
}

/** XML has no way to write a control character, U+FFFE or U+FFFF. */
function escapeXml(text: string): string {
  const legal = printable(text).replace(/[\ufffe\uffff]/g, "\ufffd");
  return legal.replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
