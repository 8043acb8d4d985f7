import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium, firefox, type Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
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
/** Offline, and with no back-forward cache, so that Back loads a page anew as it does in Chromium. */
const FIREFOX_PREFERENCES = {
  "network.dns.disabled": true,
  "network.proxy.type": 0,
  "browser.sessionhistory.max_total_viewers": 0,
};

export function findProgram(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return folders.flatMap((folder) => names.map((name) => join(folder, name))).find(existsSync);
}

/** The system's own browsers. Firefox is driven over WebDriver BiDi. */
export const browsers = [
  {
    name: "Chromium",
    path: findProgram("chromium", "chromium-browser", "google-chrome"),
    launch: (executablePath?: string) => chromium.launch({ executablePath, args: OFFLINE_FLAGS }),
  },
  {
    name: "Firefox",
    path: findProgram("firefox-esr", "firefox"),
    launch: (executablePath?: string) =>
      firefox.launch({ channel: "moz-firefox", executablePath, firefoxUserPrefs: FIREFOX_PREFERENCES }),
  },
] as const;

export function draw(files: Files | string, command: string, words: readonly string[]) {
  const cwd = typeof files === "string" ? files : project(files);
  const result = mainspring([command, "--python", newestPython.path, "--html", "page.html", ...words], { cwd });
  return { ...result, cwd, file: join(cwd, "page.html") };
}

/** Starts one tab for the tests of a suite. A test fails on any console message, dialog or request for another file. */
export function tabIn({ path, launch }: (typeof browsers)[number]) {
  let browser: Browser;
  let page: Page;
  let complaints: string[] = [];
  beforeAll(async () => {
    browser = await launch(path);
    page = await browser.newPage();
    page.on("console", (message) => complaints.push(message.text()));
    page.on("pageerror", (error) => complaints.push(error.message));
    page.on("dialog", (dialog) => dialog.dismiss().then(() => complaints.push("a dialog")));
    page.on(
      "request",
      (request) => /\/(page|other)\.html|^data:/.test(request.url()) || complaints.push(request.url()),
    );
  });
  afterAll(() => browser.close());

  /** `files` may be a folder that has them. */
  return async function open(files: Files | string, command: string, ...words: string[]) {
    const { cwd, file } = draw(files, command, words);
    complaints = [];
    onTestFinished(() => expect(complaints).toEqual([]));
    await page.setViewportSize({ width: 1100, height: 720 });
    await page.goto(pathToFileURL(file).href);
    return {
      page,
      texts: (selector: string) => page.locator(`${selector}:visible`).allTextContents(),
      async leaveAndReturn() {
        writeFileSync(join(cwd, "other.html"), '<!doctype html><meta charset="utf-8"><title>other</title>');
        await page.goto(pathToFileURL(join(cwd, "other.html")).href);
        // The call must return before its page is gone.
        await page.evaluate("void setTimeout(() => history.back(), 50)");
        await page.locator("main").waitFor();
      },
    };
  };
}

/** What axe-core finds serious or critical, in light and in dark. */
export async function seriousViolations(page: Page): Promise<string[]> {
  await page.evaluate(readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8"));
  const found: string[] = [];
  for (const colorScheme of ["dark", "light"] as const) {
    await page.emulateMedia({ colorScheme });
    const { violations, passes } = await page.evaluate("axe.run({ preload: false })");
    expect(passes.map(({ id }) => id)).toContain("color-contrast");
    for (const { id, impact, nodes } of violations) {
      if (impact === "serious" || impact === "critical") found.push(`${colorScheme} ${id}: ${nodes[0].html}`);
    }
  }
  return found;
}

/** Whether the whole of an element is in the window, and not scrolled out of a list. */
export function isInSight(page: Page, selector: string): Promise<boolean> {
  return page.locator(selector).evaluate(
    (node) =>
      new Promise<boolean>((resolve) => {
        new IntersectionObserver(([entry]) => resolve(entry.intersectionRatio > 0.99)).observe(node);
      }),
  );
}

/** The words that are laid out over more than one line. */
export function brokenWords(page: Page): Promise<string[]> {
  return page.evaluate(() => {
    const broken: string[] = [];
    const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    const range = document.createRange();
    for (let text = texts.nextNode(); text; text = texts.nextNode()) {
      if (text.parentElement?.localName === "script") continue;
      for (const word of text.textContent?.matchAll(/[a-z]{2,}/gi) ?? []) {
        range.setStart(text, word.index);
        range.setEnd(text, word.index + word[0].length);
        if (range.getClientRects().length > 1) broken.push(word[0]);
      }
    }
    return broken;
  });
}
