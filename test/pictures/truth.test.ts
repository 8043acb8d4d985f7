// What the pages say is so, in each browser.
import { describe, expect, it } from "vitest";
import { CYCLE, check } from "../check/support.js";
import { project } from "../support/project.js";
import { browsers, tabIn } from "./browsers.js";

const APP = { ...CYCLE, "app.py": "import shop.cart\n" };
const UNDECIDED = "import random\nif random.random() > 0.5:\n    MODE = 1\nimport later\nMODE + 1\n";

for (const browser of browsers) {
  describe.skipIf(!browser.path)(`in ${browser.name}`, () => {
    const open = tabIn(browser);

    it("a crash in a function stands in that function's file, below its paused caller", async () => {
      const files = {
        "app.py": "import views\n",
        "views.py": "import registry\nregistry.setup()\nINDEX = 1\n",
        "registry.py": `${"\n".repeat(8)}def setup():\n    from views import INDEX\n`,
      };
      const { texts } = await open(files, "explain", "app.py");
      expect(await texts(".card summary code")).toEqual(["app.py", "views", "registry.setup()"]);
      expect(await texts(".card .state")).toEqual(["paused at line 1", "paused at line 2", "crashes here"]);
      expect(await texts(".card .source")).toEqual(["2registry.setup()", "10    from views import INDEX"]);
      expect(await texts(".crashed .file")).toEqual(["registry.py:10"]);
      expect(await texts("#count")).toEqual(["2"]);
    });

    it("the map of a cycle has the module outside the checked paths", async () => {
      const files = {
        "shop/__init__.py": "",
        "shop/cart.py": "import shop.order\nclass Cart: pass\n",
        "shop/order.py": "import billing.tax\n",
        "billing/__init__.py": "",
        "billing/tax.py": "from shop.cart import Cart\n",
      };
      const { page, texts } = await open(files, "check", "shop");
      expect(await texts(".box.outside > *")).toEqual(["billing.tax", "not checked"]);
      await page.locator(".box.outside").focus();
      expect([await texts(".box.importer code"), await texts(".box.imported code")]).toEqual([["order"], ["cart"]]);
      expect(await page.locator(".to-crash.imported").count()).toBe(1);
    });

    it("a baseline's findings are counted, and the verdict is not green", async () => {
      const root = project(CYCLE);
      check(root, ["--write-baseline"]);
      const { texts } = await open(root, "check");
      expect(await texts(".verdict.unknown")).toEqual([expect.stringContaining("The baseline hides 1 finding")]);
    });

    it("an unknown outcome stops at the line in doubt", async () => {
      const files = { "app.py": "import settings\n", "settings.py": UNDECIDED, "later.py": "" };
      const { texts } = await open(files, "explain", "app.py");
      expect(await texts("#tree .state")).toEqual(["paused", "in doubt", "may follow"]);
      expect(await texts(".doubted .source")).toEqual(["2if random.random() > 0.5:"]);
      expect(await texts("#story")).toEqual([expect.stringContaining("NameError at settings.py:5")]);
    });

    it("a file that does not compile is in the tree, with its column", async () => {
      const { texts } = await open({ "app.py": "import broken\n", "broken.py": "\ndef f(:\n" }, "explain", "app.py");
      expect(await texts("#tree button > *")).toEqual(["app.py", "paused", "broken", "does not compile"]);
      expect(await texts(".card .state")).toEqual(["paused at line 1", "does not compile at line 2, column 7"]);
      expect(await texts(".card mark")).toEqual([":"]);
    });

    it.each([
      {
        how: "wrapped",
        app: "try:\n    import pkg.a\nexcept ImportError as error:\n    raise RuntimeError('no') from error\n",
        b: "from pkg.a import A\n",
        story: /asks pkg.a for A, but that module is half built.*\n.*app.py:4 turns that into RuntimeError: no/,
      },
      { how: "of a star import", b: "from pkg.a import *\nA\n", story: /needs A.* names of pkg.a while .* half built/ },
      { how: "of an attribute", b: "import pkg.a\npkg.a.A\n", story: /asks pkg for a, but pkg.a is half built/ },
    ])("a cycle's error that is $how names the module and the name", async ({ app = "import pkg.a\n", b, story }) => {
      const files = { "app.py": app, "pkg/__init__.py": "", "pkg/a.py": "import pkg.b\nA = 1\n", "pkg/b.py": b };
      const { texts } = await open(files, "explain", "app.py");
      expect(await texts("#story")).toEqual([expect.stringMatching(story)]);
      expect(await texts(".card[open] summary code")).toEqual(["pkg.a", "pkg.b"]);
    });

    it("a crash in a loop comes after the rounds that succeed", async () => {
      const app = 'for name in ["one", "two", "absent"]:\n    __import__(name)\n    last = name\n';
      const { texts } = await open({ "app.py": app, "one.py": "", "two.py": "" }, "explain", "app.py");
      expect(await texts("#tree .state")).toEqual(["crashes", "done", "done"]);
    });

    it("a name that was deleted, or is for type checkers, is not listed", async () => {
      const typing = (name: string) => `if TYPE_CHECKING:\n    import ${name}\n`;
      const a = `from typing import TYPE_CHECKING\n${typing("early")}gone = 1\ndel gone\nimport b\n${typing("late")}A = brief = 1\ndel brief\n`;
      const { texts } = await open(
        { "app.py": "import a\n", "a.py": a, "b.py": "from a import A\n" },
        "explain",
        "app.py",
      );
      expect(await texts(".paused .names :is(dt, .chip)")).toEqual(["Has", "TYPE_CHECKING", "Not yet", "A", "b"]);
    });

    it("Back restores a step, and the slider with it", async () => {
      const { page, texts, leaveAndReturn } = await open(APP, "explain", "app.py");
      await page.locator("#tree button", { hasText: "shop.cart" }).click();
      await leaveAndReturn();
      expect(await texts("#position")).toEqual([expect.stringMatching(/^Step 4 of/)]);
      expect(await page.locator("#slider").inputValue()).toBe("3");
      expect(await texts("#tree [aria-current] code")).toEqual(["shop.cart"]);
    });

    it("Back restores a filter, and the findings with it", async () => {
      const files = { ...APP, "one.py": "import absent_one\n", "two.py": "import absent_two\n" };
      const { page, texts, leaveAndReturn } = await open(files, "check");
      await page.getByLabel("1 error").uncheck();
      await page.getByLabel("Filter").fill("two.py");
      await leaveAndReturn();
      expect(await texts("h3")).toEqual(["No module named 'absent_two'"]);
      expect(await page.getByLabel("Filter").inputValue()).toBe("two.py");
      expect(await page.getByLabel("1 error").isChecked()).toBe(false);
    });

    it("undecided modules are counted and listed", async () => {
      const { texts } = await open({ "settings.py": UNDECIDED, "later.py": "" }, "check");
      expect(await texts(".verdict.unknown")).toEqual([expect.stringContaining("1 module undecided")]);
      expect(await texts("#undecided dd li code")).toEqual(["settings"]);
      expect(await texts(".box.unknown code")).toEqual(["settings"]);
    });
  });
}
