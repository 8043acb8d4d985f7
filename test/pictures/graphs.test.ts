import { expect, it } from "vitest";
import { CYCLE } from "../check/support.js";
import { mainspring } from "../support/cli.js";
import { type Files, project } from "../support/project.js";
import { newestPython } from "../support/pythons.js";

const SHOP = { ...CYCLE, "app.py": "import json, shop.cart\ndef later():\n    from shop import tax\n" };

function graph(files: Files, command: string, format: string, ...words: string[]): string[] {
  const { stdout } = mainspring([command, "--python", newestPython.path, "--format", format, ...words], {
    cwd: project(files),
  });
  return stdout.split("\n").map((line) => line.trim());
}

it("draws a project in DOT, with deferred imports dashed and the crash marked", () => {
  expect(graph(SHOP, "check", "dot").filter((line) => line.includes("->"))).toEqual([
    '"app" -> "shop.cart";',
    expect.stringMatching(/^"app" -> "shop.tax" \[style=dashed/),
    expect.stringMatching(/^"shop.cart" -> "shop.tax" \[color/),
    expect.stringMatching(/^"shop.tax" -> "shop.cart" \[.*label="crashes"/),
  ]);
});

it("draws a launch in Mermaid, without the libraries", () => {
  const lines = graph(SHOP, "explain", "mermaid", "app.py");
  expect(lines.flatMap((line) => /^m\d\["([\w.]+)/.exec(line)?.[1] ?? [])).toEqual([
    "app.py",
    "shop",
    "shop.cart",
    "shop.tax",
  ]);
  expect(lines).toEqual(expect.arrayContaining(["flowchart LR", "m0 --> m2", "m2 ==> m3", "m3 ==>|crashes| m2"]));
});

it("keeps modules of one name apart, and odd names inside their quotes", () => {
  const files = { "a-1/util.py": "", "a-2/util.py": "", 'x"] <b>\\.py': "" };
  expect(graph(files, "check", "dot")).toEqual(expect.arrayContaining(['"util";', '"util (2)";', '"x\\"] <b>\\\\";']));
  expect(graph(files, "check", "mermaid")).toContain('m2["x#34;#93; #60;b#62;#92;"]');
});
