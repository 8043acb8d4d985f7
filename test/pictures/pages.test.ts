import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { CYCLE, check } from "../check/support.js";
import { project } from "../support/project.js";
import { brokenWords, browsers, draw, isInSight, seriousViolations, tabIn } from "./browsers.js";

const SHOP = {
  ...CYCLE,
  "shop/cart.py": `import json\nCURRENCY = "EUR"\n${CYCLE["shop/cart.py"]}`,
  "app.py": "import shop.cart\n",
};

const ringName = (index: number) => `warehouse.inventory_management.stage_${index % 40}`;
/** A crashing cycle of 40 modules, each with many names. */
const RING = {
  "app.py": `import ${ringName(0)}\n`,
  "warehouse/__init__.py": "",
  "warehouse/inventory_management/__init__.py": "",
  ...Object.fromEntries(
    Array.from({ length: 40 }, (_, index) => [
      `${ringName(index).replaceAll(".", "/")}.py`,
      `${[..."abcdefghijklmnopqrstuvwxyz"].join(" = ")} = 0\nfrom ${ringName(index + 1)} import LAST as NEXT\nLAST = 1\n`,
    ]),
  ),
};

const [chromium] = browsers;

describe.skipIf(!chromium.path)("in Chromium", () => {
  const open = tabIn(chromium);

  it("a launch opens at its crash, with the half-built modules, the line and the remedy", async () => {
    const { texts } = await open(SHOP, "explain", "app.py");
    expect(await texts("#story")).toEqual([expect.stringContaining("shop.tax asks shop.cart for Cart")]);
    expect(await texts(".card summary code")).toEqual(["app.py", "shop.cart", "shop.tax"]);
    expect(await texts(".card:nth-child(2) .chip:not(.later, .wanted)")).toEqual(["json", "CURRENCY"]);
    expect(await texts(".chip.wanted")).toEqual(["Cart"]);
    expect(await texts(".crashed .source")).toEqual(["1from shop.cart import Cart"]);
    expect(await texts("#remedy")).toEqual([expect.stringMatching(/^Remedy: in shop\.\w+, move `/)]);
  });

  it("a launch can be stepped through by mouse and by keyboard", async () => {
    const { page, texts } = await open(SHOP, "explain", "app.py");
    const current = () => texts("#tree [aria-current] code");
    await page.getByRole("button", { name: "Start" }).click();
    await page.getByRole("button", { name: "Next" }).click();
    expect([await current(), await texts("#remedy")]).toEqual([["shop"], []]);
    await page.locator("#tree button", { hasText: "shop.cart" }).click();
    expect(await texts(".running .chip:not(.later)")).toEqual([]);
    await page.keyboard.press("ArrowDown");
    expect(await current()).toEqual(["shop.tax"]);
    await page.keyboard.press("Home");
    await page.keyboard.press("ArrowLeft");
    await page.keyboard.press("ArrowRight");
    expect(await texts("#position")).toEqual([expect.stringMatching(/^Step 2 of/)]);
    await page.keyboard.press("End");
    expect(await texts("#tree .state")).toEqual(["paused", "done", "paused", "crashes"]);
  });

  it.each([
    [["-c", "import json"], "has finished"],
    [["-c", "raise SystemExit"], "the program exits"],
    [["nowhere.py"], "refuses to start"],
    [["broken.py"], "SyntaxError"],
    [["-m", "shop.cart"], "has finished"],
  ])("the launch %j ends in a step that says how", async (words, ending) => {
    const { page, texts } = await open({ ...SHOP, "broken.py": "def\n" }, "explain", ...words);
    await page.keyboard.press("End");
    expect((await texts("#story")).join()).toContain(ending);
  });

  it("a project shows each cycle with its crashing edge, and can be filtered", async () => {
    const { page, texts } = await open({ ...SHOP, "extra.py": "import absent_one\n" }, "check");
    expect(await texts(".cycle .name")).toEqual(["shop.cart", "shop.tax"]);
    expect(await texts(".cycle .statement.crash")).toEqual(["line 1: from shop.cart import Cart"]);
    await page.getByLabel("1 warning").uncheck();
    expect(await texts(".badge")).toEqual(["error"]);
    await page.keyboard.press("/");
    await page.keyboard.type("absent_one");
    expect(await texts("#nothing")).toHaveLength(1);
  });

  it.each(["explain", "check"])("%s keeps file names and source as text", async (command) => {
    const folder = `"'><img src=x onerror=alert(1)>`;
    const source = "# </script><script>alert(2)</script><!--";
    const files = {
      [`${folder}/run.py`]: "import a\n",
      [`${folder}/a.py`]: `import b  ${source}\nA = 1\n`,
      [`${folder}/b.py`]: `from a import A  ${source}\n`,
    };
    const { page, texts } = await open(files, command, command === "check" ? "." : `${folder}/run.py`);
    expect(await page.locator("img").count()).toBe(0);
    const [text] = await texts("main");
    expect(text).toContain(folder);
    expect(text).toContain(source);
  });

  it("a long cycle keeps its two ends and its current row in sight, and can be searched", async () => {
    const { page, texts } = await open(RING, "explain", "app.py");
    for (const selector of [".chip.wanted", ".crashed .source", "#tree [aria-current] code"]) {
      expect(await isInSight(page, selector), selector).toBe(true);
    }
    await page.keyboard.press("/");
    await page.keyboard.type("ment/stage_3");
    expect(await texts("#matches")).toEqual(["11 of 43 files"]);
    await page.keyboard.press("Enter");
    await page.keyboard.press("Enter");
    await page.keyboard.press("Home");
    expect(await texts("#tree [aria-current] code")).toEqual([ringName(30)]);
  });

  it("the focus stays among the cards when they unfold or change", async () => {
    const { page, texts } = await open(RING, "explain", "app.py");
    await page.locator(".crashed").getByRole("button", { name: "19 more" }).click();
    expect([await texts(":focus"), (await texts(".crashed .chip:not(.later)")).length]).toEqual([["fewer"], 26]);
    await page.getByRole("button", { name: "38 more paused" }).click();
    expect(await texts(":focus code")).toEqual([ringName(1)]);
    await page.keyboard.press("ArrowLeft");
    expect(await texts(":focus code")).toEqual([ringName(39)]);
  });

  it("the filter finds a module by its path, and opens its table", async () => {
    const { page, texts } = await open({ ...SHOP, "tools/__init__.py": "", "tools/fine.py": "" }, "check");
    await page.getByLabel("Filter").fill("tools/fine.py");
    expect([await texts(".subject"), await texts("#nothing")]).toEqual([
      ["tools.fine"],
      ["Only the tables match, in 1 row."],
    ]);
    await page.getByLabel("Filter").fill("");
    expect([await texts(".subject"), await texts("#nothing")]).toEqual([[], []]);
  });

  it("the map opens a package on a click, down to the module that fails", async () => {
    const { page, texts } = await open({ ...SHOP, "tools/__init__.py": "", "tools/fine.py": "" }, "check");
    expect([await texts(".box.package code"), await texts(".box.fails code")]).toEqual([
      ["shop", "tools"],
      ["app", "shop"],
    ]);
    await page.locator(".box.fails.package").click();
    expect([await texts(":focus"), await texts(".box.fails code")]).toEqual([["shop"], ["cart"]]);
    expect(await page.locator(".to-crash").count()).toBe(1);
    await page.locator(".box.fails").click();
    expect(await page.getByLabel("Filter").inputValue()).toBe("shop.cart");
    await page.getByRole("button", { name: "project" }).click();
    expect(await texts(".box.package code")).toEqual(["shop", "tools"]);
  });

  it("a page quotes a whole import, and keeps tabs, line ends, backquotes and characters", async () => {
    const names = Array.from({ length: 30 }, (_, index) => `\tn${index},\n`).join("");
    const files = {
      "a`b`.py": "def\n",
      "names.py": Array.from({ length: 30 }, (_, index) => (index === 20 ? "" : `n${index} = 0\n`)).join(""),
      "many.py": `from names import (\n${names})\n`,
      "wide.py": `import absent  # .${"👩‍👩‍👧".repeat(99)}\n`,
      "stop.py": 'raise RuntimeError("first\\n\\tsecond")\n',
    };
    const { page, texts } = await open(files, "check");
    const lines = await texts(".source .line");
    expect(lines).toEqual(expect.arrayContaining(["1from names import (", "2\tn0,", "…", "22\tn20,", "32)"]));
    expect(lines).toContainEqual(expect.stringMatching(/# \.(👩‍👩‍👧)+…$/u));
    expect(await texts(".remedy")).toContainEqual(expect.stringContaining("a`b`.py"));
    expect(await page.locator("h3").allInnerTexts()).toContainEqual(expect.stringContaining("first\n\tsecond"));
  });

  it.each([
    ["explain", "app.py"],
    ["check", "."],
  ])("%s fits a phone, with controls for a finger, and passes axe-core", async (command, target) => {
    const undecided = "import random\nif random.random():\n    A = 1\nA + 1\n";
    const { page } = await open({ ...RING, "doubt.py": undecided, "extra.py": "import absent\n" }, command, target);
    expect(await seriousViolations(page)).toEqual([]);
    await page.setViewportSize({ width: 390, height: 800 });
    await page.reload();
    const sizes = (selector: string) =>
      page
        .locator(`${selector}:visible`)
        .evaluateAll((nodes) => nodes.map((node) => node.getBoundingClientRect().toJSON()));
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(390);
    expect(Math.max(...(await sizes(".cycle *")).map(({ right }) => right))).toBeLessThan(390);
    expect(await brokenWords(page)).toEqual([]);
    const controls = await sizes(":is(button, summary, label, [type=search], [type=range])");
    expect(Math.min(...controls.flatMap(({ width, height }) => [width, height]))).toBeGreaterThanOrEqual(44);
  });
});

it("keeps the usual output and exit code, and never writes a page over a user's file", () => {
  expect(draw(SHOP, "check", [])).toMatchObject({ status: 1, stdout: expect.stringContaining("1 error") });
  const cwd = project(SHOP);
  expect(check(cwd, ["--html", "app.py"]).status).toBe(2);
  expect(readFileSync(join(cwd, "app.py"), "utf8")).toBe(SHOP["app.py"]);
  const refused = draw({ ...SHOP, "page.html": "<p>mine</p>" }, "explain", ["app.py"]);
  expect([refused.status, readFileSync(refused.file, "utf8")]).toEqual([2, "<p>mine</p>"]);
});

it("prints the page alone for --html -, and refuses an empty name", () => {
  const cwd = project(SHOP);
  expect(check(cwd, ["--html", "-"]).stdout).toMatch(/^<!doctype html>.*<\/html>\n$/s);
  expect(existsSync(join(cwd, "-"))).toBe(false);
  expect(check(cwd, ["--html", "-", "--json"])).toMatchObject({ status: 2, stdout: "" });
  expect(check(cwd, ["--html", ""])).toMatchObject({ status: 2, stderr: expect.stringContaining("needs the name") });
});
