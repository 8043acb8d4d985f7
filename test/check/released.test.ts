// The samples were written by the first release, and are never written anew.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { explain } from "../../src/index.js";
import { newestPython } from "../support/pythons.js";
import { briefly, checkIn, projectWithSite } from "./support.js";

const sample = (name: string) => new URL(`../fixtures/released/${name}`, import.meta.url);

function releasedProject() {
  const { root, python, site } = projectWithSite({}, {});
  cpSync(sample("project"), root, { recursive: true });
  cpSync(sample("site"), site, { recursive: true });
  const baseline = join(root, "baseline.json");
  writeFileSync(baseline, readFileSync(baseline, "utf8").replaceAll("python3.13", `python3.${newestPython.minor}`));
  return { root, python };
}

/** Prose may be reworded, and what describes the interpreter differs by machine. The rest must stay as it was. */
const FREE = ["message", "cause", "notes", "remedy", "fix", "python", "sysPath", "executions"];

function expectedFrom(name: string, root: string): object {
  const text = readFileSync(sample(name), "utf8").replaceAll("/project", root);
  return JSON.parse(text, (key, value) => (FREE.includes(key) ? expect.any(value.constructor) : value));
}

describe("what the first release wrote", () => {
  it("as settings and a baseline still excuses every finding, though some have moved or become errors", async () => {
    const { root, python } = releasedProject();
    expect(await checkIn(root, { python })).toMatchObject({ findings: [], suppressed: { baseline: 6 } });
    expect(briefly(await checkIn(root, { python, baseline: false }), root)).toEqual([
      "error name-not-found shop/config.py:1",
      "error name-not-found shop/legacy.py:1",
      "error raises-on-import shop/plugin.py:1",
      "error raises-on-import shop/rates.py:2",
      "error circular-import shop/tax.py:1",
      "warning module-not-found shop/export.py:1",
    ]);
  });

  it("as JSON is a part of what check and explain give", async () => {
    const { root, python } = releasedProject();
    const paths = ["shop/cart.py", "shop/tax.py", "shop/export.py"];
    expect(await checkIn(root, { python, paths, baseline: false })).toMatchObject(expectedFrom("check.json", root));
    expect(await explain("shop/tax.py", { python, cwd: root })).toMatchObject(expectedFrom("explain.json", root));
  });
});
