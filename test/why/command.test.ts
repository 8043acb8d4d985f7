import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { briefly, checked } from "../check/support.js";
import { mainspring } from "../support/cli.js";
import { project } from "../support/project.js";
import { newestPython } from "../support/pythons.js";
import { HEAVY, USES_HEAVY } from "./support.js";

const why = (cwd: string, ...words: string[]) => mainspring(["why", "--python", newestPython.path, ...words], { cwd });

test("--diff changes nothing, --fix keeps the module out, and neither executes the program", () => {
  const app = `open("ran", "w")\n${USES_HEAVY}`;
  const cwd = project({ ...HEAVY, "app.py": app });
  const ask = (...flags: string[]) => why(cwd, "heavy", "--from", "app.py", ...flags);
  expect(ask("--diff")).toMatchObject({ status: 0, stdout: expect.stringContaining("+    import heavy\n") });
  expect(readFileSync(join(cwd, "app.py"), "utf8")).toBe(app);
  expect(ask("--fix")).toMatchObject({ status: 0, stderr: expect.stringContaining("heavy no longer loads") });
  const after = ask("--json");
  expect([after.status, JSON.parse(after.stdout).loads, existsSync(join(cwd, "ran"))]).toEqual([1, false, false]);
});

test("--fix refuses edits that would break another way into the project", () => {
  const files = {
    "app.py": "import lib\n",
    "lib.py": "import b\ndef f(): return b.B\n",
    "a.py": "import b\nclass A: pass\n",
    "b.py": "class B: pass\nfrom a import A\n",
    "other.py": "import lib\nimport a\n",
  };
  const cwd = project(files);
  const result = why(cwd, "b", "--fix", "--from", "app.py");
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining("may break other") });
  expect(readFileSync(join(cwd, "lib.py"), "utf8")).toBe(files["lib.py"]);
});

test("the ranking counts only what nothing else loads, and --measure orders it by time", () => {
  const cwd = project({
    "pyproject.toml": '[project]\nname = "x"\n[project.scripts]\nx = "app:main"\n',
    "app.py": "import big, shared\nimport slow\ndef main(): print('output')\n",
    "big.py": `import shared\n${"# filler\n".repeat(100)}`,
    "slow.py": "import time\ntime.sleep(0.3)\n",
    "shared.py": "",
  });
  const ranked = (...flags: string[]) => JSON.parse(why(cwd, "--json", ...flags).stdout).imports;
  expect(ranked()).toMatchObject([
    { line: 1, saves: { modules: 2 } },
    { imports: "slow", saves: { modules: 1 } },
  ]);
  expect(ranked("--measure", "--html", "chart.html")[0]).toMatchObject({ imports: "slow" });
  expect(readFileSync(join(cwd, "chart.html"), "utf8")).toMatch(/<title>slow \d+ ms<\/title>/);
});

test.each([
  [["heavy"], "name the launch"],
  [["--fix", "--from", "app.py"], "name it"],
  [["a b", "--from", "app.py"], "one module's name"],
  [["heavy", "--from", "nowhere.py"], "nowhere.py"],
])("why %j is a wrong call", (words, message) => {
  expect(why(project({ "app.py": "" }), ...words)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

const contract = (line: string) => ({
  "pyproject.toml": `[tool.mainspring.never-loads]\n${line}\n`,
  "shop/__init__.py": "",
  "shop/cli.py": "from shop import report\ndef later():\n    import sqlite3\n",
  "shop/report.py": "import os\nimport asyncio\n",
});

test("a broken contract is an error at the project's last import, with the chain", async () => {
  const { report, root } = await checked(contract('"shop.cli" = ["selectors", "sqlite3", "os.path.nothing"]'));
  expect(briefly(report, root)).toEqual(["error unwanted-import shop/report.py:2"]);
  expect(report.findings[0]?.chain.slice(0, 3).map(({ module }) => module)).toEqual([
    "shop.cli",
    "shop.report",
    "asyncio",
  ]);
});

test("a contract holds against a package that is not installed", async () => {
  const { found } = await checked({ ...contract('"shop.cli" = ["torch"]'), "shop/report.py": "import torch.nn\n" });
  expect(found).toContain("error unwanted-import shop/report.py:1");
});

test("a key that names no module is an error with a suggestion", async () => {
  const { found, report } = await checked(contract('"shop.clii" = ["asyncio"]'));
  expect([found, report.findings[0]?.remedy]).toEqual([
    ["error unwanted-import pyproject.toml:2"],
    'did you mean "shop.cli"?',
  ]);
});
