// Only `syntax` may search Python source as text. Everything else decides from the tree.
import { expect, test } from "vitest";
import { check, explain } from "../src/analysis.js";
import { planRun } from "../src/repair/repair.js";
import { launchOf } from "./support/environment.js";
import { project } from "./support/project.js";
import { newestPython } from "./support/pythons.js";

const MARK = "only in a comment";
const SEARCHES = [
  [RegExp.prototype, "exec", (_, [text]) => text],
  ...["includes", "indexOf", "lastIndexOf"].map((name) => [
    String.prototype,
    name,
    (text, [word]) => (word === "\n" ? "" : text),
  ]),
] as const;

/** Where marked text is searched. Every method of a regular expression, and of a string given one, calls `exec`. */
async function searchersIn(action: () => Promise<unknown>): Promise<string[]> {
  const { includes } = String.prototype;
  const stacks = [];
  const restores = SEARCHES.map(([owner, name, subjectOf]) => {
    const original = owner[name];
    owner[name] = function (...args) {
      if (includes.call(String(subjectOf(this, args)), MARK)) stacks.push(new Error());
      return original.apply(this, args);
    };
    return () => Object.assign(owner, { [name]: original });
  });
  try {
    await action();
  } finally {
    for (const restore of restores) restore();
  }
  return [...new Set(stacks.map(({ stack }) => /\/src\/([\w/-]+\.ts)/.exec(stack)?.[1] ?? "elsewhere"))].sort();
}

/** A marked comment above each line, and within each pair of brackets. */
const marked = (source: string) =>
  source.replace(/^( *)(?=\S)/gm, `$1# ${MARK}\n$1`).replaceAll("( ", `(  # ${MARK}\n`);

const FILES = {
  "shop/__init__.py": "import sys\nif ( sys.platform == 'win32'):\n    import winreg\n",
  "shop/cart.py": "import atexit, threading\nfrom shop.tax import rate\nclass Cart:\n    pass\n",
  "shop/tax.py": "from shop.cart import Cart\ndef rate():\n    return Cart\n",
  "shop/late.py": `import sys, threading
def set_up():
    global ready
    sys.path.append("vendor")
    try:
        import absent
    except ( ImportError):
        from shop import gone
def use():
    if ( sys.argv):
        from shop.tax import nothing
threading.Thread(target=set_up)
print(ready, undefined)
`,
  "shop/report.py":
    "import pickle\nfrom . import late\nclass Row:\n    pass\nif __name__ == '__main__':\n    pickle.dumps(Row())\n",
  "tests/conftest.py": "import sys\nsys.path.insert(0, 'lib')\n",
  "tests/test_cart.py": "import shop.cart\ndef test_cart():\n    import helper\n",
};

test("no layer but `syntax` searches Python source, besides the filter that spares parsing", async () => {
  const cwd = project({
    "pyproject.toml": "",
    ...Object.fromEntries(Object.entries(FILES).map(([name, text]) => [name, marked(text)])),
  });
  const options = { cwd, python: newestPython.path };
  const searchers = await searchersIn(async () => {
    expect((await check([], { ...options, cache: false })).findings.length).toBeGreaterThan(1);
    await explain(["-m", "shop.late"], options);
    await explain(["-m", "shop.cart"], options);
    planRun(await launchOf(newestPython.path, ["shop/report.py"], { cwd }));
  });
  expect(searchers).toContain("facts/uses.ts");
  // An edit is made to text, and keeps its layout.
  expect(searchers.filter((file) => !/^(syntax\/|facts\/uses\.ts|fix\/(layout|splice|edit)\.ts)/.test(file))).toEqual(
    [],
  );
});
