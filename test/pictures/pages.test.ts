import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { CYCLE } from "../check/support.js";
import { mainspring } from "../support/cli.js";
import { type Files, project } from "../support/project.js";
import { newestPython } from "../support/pythons.js";

const OFFLINE_FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
const executablePath = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
  .find(existsSync);

const SHOP = {
  ...CYCLE,
  "shop/cart.py": `import json\nCURRENCY = "EUR"\n${CYCLE["shop/cart.py"]}`,
  "app.py": "import shop.cart\n",
};

function draw(files: Files, command: string, words: readonly string[]) {
  const cwd = project(files);
  const result = mainspring([command, "--python", newestPython.path, "--html", "page.html", ...words], { cwd });
  return { ...result, file: join(cwd, "page.html") };
}

describe.skipIf(!executablePath)("in Chromium", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath, args: OFFLINE_FLAGS });
  });
  afterAll(() => browser.close());

  /** Fails the test on any console error, dialog or request for another file. */
  async function open(files: Files, command: string, ...words: string[]) {
    const url = pathToFileURL(draw(files, command, words).file).href;
    const page = await browser.newPage();
    const complaints: string[] = [];
    page.on("console", (message) => complaints.push(message.text()));
    page.on("pageerror", (error) => complaints.push(error.message));
    page.on("dialog", (dialog) => dialog.dismiss().then(() => complaints.push("a dialog")));
    page.on("request", (request) => request.url() === url || complaints.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(complaints).toEqual([]);
    });
    await page.goto(url);
    return { page, texts: (selector: string) => page.locator(`${selector}:visible`).allTextContents() };
  }

  it("a launch opens at its crash, with the half-built modules, the line and the remedy", async () => {
    const { texts } = await open(SHOP, "explain", "app.py");
    expect(await texts("#story")).toEqual([expect.stringContaining("shop.tax asks shop.cart for Cart")]);
    expect(await texts(".card summary code")).toEqual(["app.py", "shop.cart", "shop.tax"]);
    expect(await texts(".card:nth-child(2) .chip:not(.later, .wanted)")).toEqual(["json", "CURRENCY"]);
    expect(await texts(".chip.wanted")).toEqual(["Cart"]);
    expect(await texts(".crashed .source")).toEqual(["1from shop.cart import Cart"]);
    expect(await texts("#remedy")).toEqual([expect.stringContaining("total")]);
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
});

it("keeps the usual output and exit code, and never writes a page over a program", () => {
  expect(draw(SHOP, "check", [])).toMatchObject({ status: 1, stdout: expect.stringContaining("1 error") });
  const cwd = project(SHOP);
  expect(mainspring(["check", "--python", newestPython.path, "--html", "app.py"], { cwd }).status).toBe(2);
  expect(readFileSync(join(cwd, "app.py"), "utf8")).toBe(SHOP["app.py"]);
});
