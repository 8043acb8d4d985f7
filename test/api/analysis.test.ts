import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { check, explain, findSpec } from "../../src/index.js";
import { python } from "../support/api.js";
import { mainspring } from "../support/cli.js";
import { project } from "../support/project.js";

test("findSpec, explain and check give what their commands print, and execute nothing", async () => {
  const cwd = project({
    "shop/__init__.py": "open('ran', 'w').close()",
    "shop/cart.py": "from shop.tax import RATE\nclass Cart: pass",
    "shop/tax.py": "from shop.cart import Cart\nRATE = 7",
    "tools/report.py": "import random",
    "tools/random.py": "",
  });
  const printed = (command: string, ...words: string[]) =>
    JSON.parse(mainspring([command, "--json", "--python", python, ...words], { cwd }).stdout);

  const found = await findSpec("random", { python, cwd, from: ["tools/report.py"] });
  expect(found.file).toBe(join(cwd, "tools/random.py"));
  expect(found).toEqual(printed("which", "random", "--from", "tools/report.py"));

  const explanation = await explain(["-m", "shop.cart"], { python, cwd });
  expect(explanation.outcome.status).toBe("fails");
  expect(explanation).toEqual(printed("explain", "-m", "shop.cart"));

  const report = await check("shop", { python, cwd });
  expect(report.findings.map(({ rule }) => rule)).toContain("circular-import");
  expect(report).toEqual(printed("check", "shop"));
  expect(existsSync(join(cwd, "ran"))).toBe(false);
});
